import type { Task } from '../../../core/base/task';
import { latin1 } from '../../../core/bytes/encodings';
import { Malformed } from '../../../core/decode/cursor';
import type { CodeOptions } from '../../../core/model/code';
import { diagnose, DiagnosticList } from '../../../core/model/diagnostic';
import { recordText, type BitRecord } from '../blocks';
import { faults } from '../faults';
import type { BitcodeModule, GlobalValue } from '../module';
import { BLOCK } from '../names';
import { Attributes, ofIntrinsic, type AttributeList } from './attributes';
import { TextBudget } from './budget';
import { Constants, type ConstantContext } from './constants';
import { identifier } from './spelling';
import { Types, type Type } from './types';
import { Values } from './values';

const NEWEST_VERSION = 22;
/** The LLVM behind each major version of Apple's clang. */
const APPLE_VERSIONS: Record<string, number> = { 13: 13, 14: 14, 15: 16, 16: 17, 17: 19 };
/** Where a global's record has its attribute list. */
const ATTRIBUTES_FIELD = { function: 6, variable: 14, alias: -1, ifunc: -1 };
const FUNCTION_SPACE_FIELD = 18;

function versionOf(producer = ''): number {
  const apple = /^APPLE_\d+_(\d\d)/.exec(producer)?.[1];
  return Number(/^LLVM(\d+)/.exec(producer)?.[1] ?? APPLE_VERSIONS[apple ?? ''] ?? NEWEST_VERSION);
}

function attributesIdOf({ kind, record }: GlobalValue): number {
  return record.operands[ATTRIBUTES_FIELD[kind]] ?? 0;
}

/** The tables of a module that the text of every function draws on. */
export class ModuleContext implements ConstantContext {
  readonly diagnostics = new DiagnosticList();
  readonly version: number;
  /** The address spaces of the stack and of functions. */
  readonly stackSpace: number;
  readonly programSpace: number;
  readonly budget: TextBudget;
  readonly types: Types;
  readonly attributes: Attributes;
  readonly values = new Values();
  readonly constants = new Constants(this, this.values);
  readonly bundleTags: string[] = [];
  readonly syncScopes: string[] = [];
  /** Whether constants and instructions keep what they refer to, for a walk through the types. */
  notesUses = false;

  constructor(
    readonly module: BitcodeModule,
    readonly options: CodeOptions,
    readonly blockOf: ConstantContext['blockOf'],
  ) {
    this.version = versionOf(module.producer);
    const layout = module.text('DATALAYOUT') ?? '';
    this.stackSpace = Number(/-A(\d+)/.exec(layout)?.[1] ?? 0);
    this.programSpace = Number(/-P(\d+)/.exec(layout)?.[1] ?? 0);
    this.budget = new TextBudget(module.source.size);
    this.types = new Types(this.budget, this.version);
    this.attributes = new Attributes(this.version, this.types, (text) => this.budget.charge(text));
  }

  /** Reports damage, and gives a line that marks it. */
  report(failure: unknown): string {
    if (!(failure instanceof Malformed)) throw failure;
    const { fault = faults.invalid, offset, length, message } = failure;
    this.diagnostics.add(diagnose(fault, Math.min(offset, this.module.source.size - 1), length, message));
    return `; ${fault.severity} ${fault.code}: ${message}`;
  }

  /** The type of what a global holds, as against that of its address. */
  valueTypeOf({ record }: GlobalValue): Type {
    return this.types.at(record.operands[2]!, record);
  }

  attributesOf(id: number): AttributeList {
    const list = this.attributes.at(attributesIdOf(this.module.globals[id]!));
    return this.values.find(id)!.text!.startsWith('@llvm.') ? ofIntrinsic(list) : list;
  }

  /** Refers to the attributes of a function or call, after a space. */
  groupText(list: AttributeList): string {
    if (list.group === '') return '';
    return this.options.comparable ? ` ${list.group}` : ` #${this.attributes.numberOf(list)}`;
  }

  async eachRecord(id: number, task: Task, visit: (record: BitRecord) => void): Promise<void> {
    for (const block of this.module.blocks.get(id) ?? [])
      await this.module.reader(block).eachRecord(task, visit);
  }

  /** Throws `Malformed`. */
  async read(task: Task, structNumbers?: number[]): Promise<void> {
    const { types, attributes } = this;
    const records: BitRecord[] = [];
    await this.eachRecord(BLOCK.types, task, (record) => records.push(record));
    const declared = await types.declare(records, task, structNumbers);
    this.notesUses = types.unnamed.length > 0 && !structNumbers;
    await task.each(declared.length, (id) => types.define(id, ...declared[id]!));
    await this.eachRecord(BLOCK.attributeGroups, task, (record) => attributes.addGroup(record));
    await this.eachRecord(BLOCK.attributeLists, task, (record) => attributes.addList(record));
    await this.eachRecord(BLOCK.bundleTags, task, (record) => this.bundleTags.push(recordText(record)));
    await this.eachRecord(BLOCK.syncScopes, task, (record) => this.syncScopes.push(recordText(record)));
    await this.addGlobals(task);
    await this.eachRecord(BLOCK.constants, task, this.values.constantReader(types));
    await this.numberAttributes(task);
  }

  private async addGlobals(task: Task): Promise<void> {
    const { module, values } = this;
    const unnamed: Record<GlobalValue['kind'], number[]> = {
      variable: [],
      alias: [],
      ifunc: [],
      function: [],
    };
    await task.each(module.globals.length, (id) => {
      const global = module.globals[id]!;
      const { kind, record } = global;
      const name = module.nameBytes(record);
      const stored = record.operands[kind === 'function' ? FUNCTION_SPACE_FIELD : 3] ?? 0;
      const type = this.types.pointerTo(this.valueTypeOf(global), kind === 'variable' ? stored >> 2 : stored);
      values.own.push({
        type,
        text: name ? `@${identifier(latin1(name))}` : `@<lost name ${id}>`,
        constant: undefined,
      });
      if (name?.length === 0) unnamed[kind].push(id);
    });
    for (const [number, id] of Object.values(unnamed).flat().entries()) values.own[id]!.text = `@${number}`;
  }

  /**
   * The text numbers attributes in the order of their first use: by variables, by functions, then by calls. The
   * writer lists those of calls in that same order, so no body need be read for it.
   */
  private async numberAttributes(task: Task): Promise<void> {
    const { attributes, module } = this;
    const ofGlobals = new Set<number>();
    for (const kind of ['variable', 'function']) {
      await task.each(module.globals.length, (id) => {
        if (module.globals[id]!.kind !== kind) return;
        attributes.numberOf(this.attributesOf(id));
        ofGlobals.add(attributesIdOf(module.globals[id]!));
      });
    }
    await task.each(attributes.length, (id) => ofGlobals.has(id) || attributes.numberOf(attributes.at(id)));
  }
}
