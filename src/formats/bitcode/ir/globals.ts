import { latin1 } from '../../../core/bytes/encodings';
import type { BitRecord } from '../blocks';
import type { GlobalValue } from '../module';
import type { AttributeList } from './attributes';
import type { ModuleContext } from './context';
import { conventionText } from './operators';
import { addressSpaceText, alignmentText, flagWords, identifier, nameIn, quoted } from './spelling';

/** Where each sort of record has the fields that all share. */
const FIELDS = {
  variable: { visibility: 8, threadLocal: 9, unnamed: 10, dll: 12, local: 15 },
  function: { visibility: 9, threadLocal: -1, unnamed: 11, dll: 13, local: 17 },
  alias: { visibility: 6, threadLocal: 8, unnamed: 9, dll: 7, local: 10 },
  ifunc: { visibility: 6, threadLocal: -1, unnamed: -1, dll: -1, local: 7 },
};
const THREAD_MODELS = [
  '',
  ' thread_local',
  ...['localdynamic', 'initialexec', 'localexec'].map((model) => ` thread_local(${model})`),
];
const SELECTIONS = { 1: 'any', 2: 'exactmatch', 3: 'largest', 4: 'nodeduplicate', 5: 'samesize' };
const SANITIZERS = [
  'no_sanitize_address',
  'no_sanitize_hwaddress',
  'sanitize_memtag',
  'sanitize_address_dyninit',
];
const CODE_MODELS = ['', 'tiny', 'small', 'kernel', 'medium', 'large'];

/** Spells one global. The text of each property starts with a space. */
export class GlobalText {
  private readonly global: GlobalValue;
  private readonly name: string;
  private readonly attributes: AttributeList;

  constructor(
    private readonly context: ModuleContext,
    id: number,
  ) {
    this.attributes = context.attributesOf(id);
    this.global = context.module.globals[id]!;
    this.name = context.values.at(id, this.global.record).text!;
  }

  /** From "define" or "declare" on. A declaration's parameters have no names. */
  signature(parameterNames: string[] = []): string {
    const { context, attributes } = this;
    const { parts, flag } = context.valueTypeOf(this.global);
    const parameters = parts.slice(1).map(({ text }, index) => {
      const name = parameterNames[index];
      return text + (attributes.parameters.get(index) ?? '') + (name === undefined ? '' : ` ${name}`);
    });
    const space = this.field(18);
    return [
      this.global.isDeclaration ? 'declare' : 'define',
      this.scope() + conventionText(this.field(3)) + attributes.result,
      ` ${parts[0]?.text ?? '<lost>'} ${this.name}(${context.budget.list(flag ? [...parameters, '...'] : parameters)})`,
      this.addressing(),
      space !== 0 || context.programSpace !== 0 ? ` addrspace(${space})` : '',
      context.groupText(attributes),
      this.tableText('section', 'SECTIONNAME', 8) + this.comdat(14) + alignmentText(this.field(7)),
      this.tableText('gc', 'GCNAME', 10),
      this.constant(' prefix', 15) + this.constant(' prologue', 12) + this.constant(' personality', 16),
    ].join('');
  }

  /** The line of a variable, an alias or an indirect function. */
  definition(): string {
    const { context } = this;
    const { kind, record, isDeclaration, linkage } = this.global;
    const start = `${this.name} =${isDeclaration && linkage === 'external' ? ' external' : ''}${this.scope()}${this.addressing()}`;
    const type = context.valueTypeOf(this.global).text;
    const value = (id: number): string => context.constants.text(context.values.at(id, record));
    if (kind !== 'variable') {
      const target = context.values.at(this.field(4), record);
      return `${start} ${kind} ${type}, ${target.constant ? '' : `${target.type.text} `}${value(this.field(4))}`;
    }
    const model = this.field(19) === 0 ? '' : ` code_model "${nameIn(CODE_MODELS, this.field(19), 'model')}"`;
    const sanitizers = flagWords(this.field(18), SANITIZERS).replace(/(?<=.) (?=[ns])/g, ', ');
    const properties = [
      this.tableText('section', 'SECTIONNAME', 7),
      model,
      sanitizers,
      this.comdat(13),
      alignmentText(this.field(6)),
    ];
    return [
      start + addressSpaceText(this.field(3) >> 2) + (this.field(11) ? ' externally_initialized' : ''),
      ` ${this.field(3) & 1 ? 'constant' : 'global'} ${type}${isDeclaration ? '' : ` ${value(this.field(4) - 1)}`}`,
      ...properties.map((property) => property && `,${property}`),
      context.groupText(this.attributes),
    ].join('');
  }

  private field(position: number): number {
    return this.global.record.operands[position] ?? 0;
  }

  private scope(): string {
    const { kind, linkage } = this.global;
    const fields = FIELDS[kind];
    const visibility = this.field(fields.visibility);
    const isLocalAnyway =
      linkage === 'internal' || linkage === 'private' || (visibility !== 0 && linkage !== 'extern_weak');
    return [
      linkage === 'external' ? '' : ` ${linkage}`,
      this.field(fields.local) && !isLocalAnyway ? ' dso_local' : '',
      nameIn(['', ' hidden', ' protected'], visibility, 'visibility'),
      nameIn(['', ' dllimport', ' dllexport'], this.field(fields.dll), 'storage class'),
    ].join('');
  }

  private addressing(): string {
    const { threadLocal, unnamed } = FIELDS[this.global.kind];
    return (
      nameIn(THREAD_MODELS, this.field(threadLocal), 'model') +
      nameIn(['', ' unnamed_addr', ' local_unnamed_addr'], this.field(unnamed), 'addressing')
    );
  }

  /** The fields that refer to a table count from 1. */
  private tableText(keyword: string, table: string, position: number): string {
    const number = this.field(position);
    const text = this.context.module.texts.get(table)?.[number - 1];
    return number === 0 ? '' : ` ${keyword} ${text === undefined ? '<lost>' : quoted(text)}`;
  }

  private comdat(position: number): string {
    if (this.field(position) === 0) return '';
    const name = comdatName(this.context, this.context.module.comdats[this.field(position) - 1]);
    return name === this.name.slice(1) ? ' comdat' : ` comdat($${name})`;
  }

  private constant(keyword: string, position: number): string {
    if (this.field(position) === 0) return '';
    const value = this.context.values.at(this.field(position) - 1, this.global.record);
    return `${keyword} ${value.type.text} ${this.context.constants.text(value)}`;
  }
}

function comdatName({ module }: ModuleContext, record: BitRecord | undefined): string {
  const name = record && module.nameBytes(record);
  return name ? identifier(latin1(name)) : '<lost name>';
}

export function comdatText(context: ModuleContext, record: BitRecord): string {
  return `$${comdatName(context, record)} = comdat ${nameIn(SELECTIONS, record.operands[2] ?? 0, 'selection')}`;
}
