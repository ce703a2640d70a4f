import type { Names } from '../../../core/decode/explain';
import { BLOCK, BLOCK_TYPES } from '../names';
import type { TextBudget } from './budget';
import { floatText } from './floats';
import { Operands } from './operands';
import { binaryText, castText, comparisonText, elementPointerText } from './operators';
import { flagWords, quoted, unknownMark } from './spelling';
import { braced, scalarOf, type Type, type Types } from './types';
import type { Value, Values } from './values';

const RECORDS: Names = BLOCK_TYPES[BLOCK.constants]!.records;
const DEEPEST_CONSTANT = 256;
/** From this version on, a vector of one number is written as a splat. */
const FIRST_WITH_SPLATS = 20;
const INBOUNDS = 3;

export interface ConstantContext {
  version: number;
  types: Types;
  budget: TextBudget;
  notesUses: boolean;
  /** How another function spells one of its basic blocks. */
  blockOf(functionId: number, block: number): string;
}

function integerText({ count }: Type, value: bigint): string {
  return count === 1 ? String((value & 1n) === 1n) : String(BigInt.asIntN(count || 64, value));
}

function zeroText(type: Type): string {
  if (type.kind === 'integer') return integerText(type, 0n);
  if (type.kind === 'float') return floatText(type.text, 0n);
  return type.kind === 'pointer' ? 'null' : type.kind === 'token' ? 'none' : 'zeroinitializer';
}

/** Spells the constants among some values. */
export class Constants {
  private depth = 0;
  /** Of the constant that is being spelled. */
  private uses?: Value['uses'];

  constructor(
    private readonly context: ConstantContext,
    private readonly values: Values,
  ) {}

  text(value: Value): string {
    this.uses?.values.push(value);
    return (value.text ??= this.spell(value, this.context.version >= FIRST_WITH_SPLATS));
  }

  /** The mask of a shuffle is always written out. */
  maskText(value: Value): string {
    return value.constant ? this.spell(value, false) : this.text(value);
  }

  private spell(value: Value, allowsSplat: boolean): string {
    const { type, constant } = value;
    if (!constant) return '<lost>';
    const operands = new Operands(constant);
    if (this.depth >= DEEPEST_CONSTANT) throw operands.damage('a constant that contains itself');
    const outerUses = this.uses;
    if (this.context.notesUses) this.uses = value.uses = { values: [], types: [] };
    this.depth++;
    try {
      const name = RECORDS[constant.code] ?? '';
      const text = this.literal(name, type, operands, allowsSplat) ?? this.expression(name, type, operands);
      return this.context.budget.charge(
        operands.left > 0 ? `${text} ${unknownMark('operands', operands.left)}` : text,
      );
    } finally {
      this.depth--;
      this.uses = outerUses;
    }
  }

  private typed(value: Value): string {
    return `${value.type.text} ${this.text(value)}`;
  }

  private literal(name: string, type: Type, operands: Operands, allowsSplat: boolean): string | undefined {
    const element = name === 'DATA' ? (type.parts[0] ?? type) : scalarOf(type);
    const number = (text: string): string =>
      type.kind === 'vector' ? `splat (${element.text} ${text})` : text;
    switch (name) {
      case 'NULL':
        return zeroText(type);
      case 'UNDEF':
      case 'POISON':
        return name.toLowerCase();
      case 'INTEGER':
        return number(integerText(element, operands.signed()));
      case 'WIDE_INTEGER':
        return number(integerText(element, operands.wide(operands.left)));
      case 'FLOAT':
        return number(floatText(element.text, operands.exact(), operands.left > 0 ? operands.exact() : 0n));
      case 'STRING':
      case 'CSTRING':
        return `c${quoted(operands.text() + (name === 'CSTRING' ? '\0' : ''))}`;
      case 'DATA': {
        const spell = (bits: bigint): string =>
          element.kind === 'float' ? floatText(element.text, bits) : integerText(element, bits);
        return this.aggregate(
          type,
          operands.rest(() => `${element.text} ${spell(operands.exact())}`),
          allowsSplat,
        );
      }
      case 'AGGREGATE': {
        const parts = operands.rest(() => this.values.at(operands.next(), operands.record));
        const isNumber = /^(WIDE_INTEGER|INTEGER|FLOAT)$/.test(RECORDS[parts[0]?.constant?.code ?? 0] ?? '');
        return this.aggregate(
          type,
          parts.map((part) => this.typed(part)),
          allowsSplat && isNumber,
        );
      }
      default:
        return undefined;
    }
  }

  private aggregate({ kind, flag }: Type, parts: string[], allowsSplat: boolean): string {
    const list = this.context.budget.list(parts);
    if (kind === 'struct') return braced(list, flag);
    if (kind !== 'vector') return `[${list}]`;
    return allowsSplat && parts.every((part) => part === parts[0]) ? `splat (${parts[0]})` : `<${list}>`;
  }

  private expression(name: string, type: Type, operands: Operands): string {
    const { context } = this;
    const value = (): Value => this.values.at(operands.next(), operands.record);
    const afterType = (): Value => (operands.next(), value());
    const of = (...parts: Value[]): string =>
      `(${context.budget.list(parts.map((part) => this.typed(part)))})`;
    switch (name) {
      case 'CE_BINOP': {
        const [code, pair] = [operands.next(), of(value(), value())];
        return `${binaryText(type, code, operands.optional())} ${pair}`;
      }
      case 'CE_UNOP':
        return `fneg ${of(afterType())}`;
      case 'CE_CAST':
        return `${castText(operands.next(), 0)} (${this.typed(afterType())} to ${type.text})`;
      case 'CE_CMP': {
        const pair = of(afterType(), value());
        return `${comparisonText(operands.next(), 0)} ${pair}`;
      }
      case 'CE_SELECT':
        return `select ${of(value(), value(), value())}`;
      case 'CE_EXTRACTELT':
        return `extractelement ${of(afterType(), afterType())}`;
      case 'CE_INSERTELT':
        return `insertelement ${of(value(), value(), afterType())}`;
      case 'CE_SHUFFLEVEC':
      case 'CE_SHUFVEC_EX':
        return `shufflevector ${of(name === 'CE_SHUFVEC_EX' ? afterType() : value(), value(), value())}`;
      case 'BLOCKADDRESS': {
        const [, id, block] = [operands.next(), operands.next(), operands.next()];
        return `blockaddress(${this.text(this.values.at(id, operands.record))}, ${context.blockOf(id, block)})`;
      }
      case 'DSO_LOCAL_EQUIVALENT':
        return `dso_local_equivalent ${this.text(afterType())}`;
      case 'NO_CFI_VALUE':
        return `no_cfi ${this.text(afterType())}`;
      case 'PTRAUTH':
      case 'PTRAUTH2': {
        const parts = operands.rest(value);
        while (parts.length > 2 && RECORDS[parts.at(-1)!.constant?.code ?? 0] === 'NULL') parts.pop();
        return `ptrauth ${of(...parts.slice(0, 8))}`;
      }
      case 'INLINEASM':
      case 'INLINEASM_OLD3':
        return inlineAssembly(name, operands);
      default:
        if (name.includes('GEP')) return this.elementPointer(name, operands);
        operands.text();
        return unknownMark('constant', operands.record.code);
    }
  }

  private elementPointer(name: string, operands: Operands): string {
    const source = this.context.types.next(operands);
    this.uses?.types.push(source);
    let [flags, range, markedIndex] = [name === 'CE_INBOUNDS_GEP' ? INBOUNDS : 0, '', -1];
    if (name === 'CE_GEP_WITH_INRANGE_INDEX') {
      const packed = operands.next();
      [flags, markedIndex] = [packed & 1 ? INBOUNDS : 0, packed >> 1];
    } else if (name === 'CE_GEP' || name === 'CE_GEP_WITH_INRANGE') flags = operands.next();
    if (name === 'CE_GEP_WITH_INRANGE') range = ` inrange(${operands.range(operands.next())})`;
    const parts = operands
      .rest(() => (operands.next(), this.typed(this.values.at(operands.next(), operands.record))))
      .map((part, position) => (position > 0 && position - 1 === markedIndex ? `inrange ${part}` : part));
    return `${elementPointerText(flags)}${range} (${this.context.budget.list([source.text, ...parts])})`;
  }
}

function inlineAssembly(name: string, operands: Operands): string {
  if (name === 'INLINEASM') operands.next();
  const flags = flagWords(operands.next(), ['sideeffect', 'alignstack', 'inteldialect', 'unwind']);
  return `asm${flags} ${quoted(operands.text(operands.next()))}, ${quoted(operands.text(operands.next()))}`;
}
