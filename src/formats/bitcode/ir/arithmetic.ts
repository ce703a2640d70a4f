import type { InstructionOperands, InstructionReaders, Operand } from './frame';
import { binaryText, castText, comparisonText, fastMathText } from './operators';
import { nameIn } from './spelling';
import { BOOLEAN, scalarOf, vectorOf, type Type } from './types';

/** The type of one field or element. */
export function partOf(o: InstructionOperands, type: Type, index: number): Type {
  const part = type.parts[type.kind === 'struct' ? index : 0];
  if (!part)
    throw o.damage(
      `an index into ${type.kind === 'struct' ? 'a struct without that field' : 'a type without parts'}`,
    );
  return part;
}

function indexesText(indexes: number[]): string {
  return indexes.map((index) => `, ${index}`).join('');
}

function pair(o: InstructionOperands): [Operand, Operand] {
  const left = o.value();
  return [left, o.valueOfType(left.type)];
}

/** The instructions that compute a value from others. */
export const ARITHMETIC: InstructionReaders = {
  UNOP(o) {
    const [value, code, flags] = [o.value(), o.next(), o.optional()];
    return {
      type: value.type,
      spell: () => `${nameIn(['fneg'], code, 'operation')}${fastMathText(flags)} ${o.typed(value)}`,
    };
  },
  BINOP(o) {
    const [left, right] = pair(o);
    const operation = binaryText(left.type, o.next(), o.optional());
    return { type: left.type, spell: () => `${operation} ${o.typed(left)}, ${o.name(right)}` };
  },
  CAST(o) {
    const [value, type] = [o.value(), o.type()];
    const operation = castText(o.next(), o.optional());
    return { type, spell: () => `${operation} ${o.typed(value)} to ${type.text}` };
  },
  CMP(o) {
    const [left, right] = pair(o);
    const operation = comparisonText(o.next(), o.optional());
    const type = left.type.kind === 'vector' ? vectorOf(BOOLEAN, left.type) : BOOLEAN;
    return { type, spell: () => `${operation} ${o.typed(left)}, ${o.name(right)}` };
  },
  SELECT(o) {
    const [[yes, no], condition, flags] = [pair(o), o.value(), o.optional()];
    return { type: yes.type, spell: () => `select${fastMathText(flags)} ${o.typedList(condition, yes, no)}` };
  },
  FREEZE(o) {
    const value = o.value();
    return { type: value.type, spell: () => `freeze ${o.typed(value)}` };
  },
  PHI(o) {
    const type = o.type();
    const incoming = o.list(o.left >> 1, () => [o.signedValue(type), o.next()] as const);
    const flags = fastMathText(o.optional());
    const spellOne = ([value, block]: readonly [Operand, number]): string =>
      `[ ${o.name(value)}, ${o.block(block)} ]`;
    return { type, spell: () => `phi${flags} ${type.text} ${o.joined(incoming, spellOne)}` };
  },
  EXTRACTVAL(o) {
    const [whole, indexes] = [o.value(), o.rest(() => o.next())];
    const type = indexes.reduce((outer, index) => partOf(o, outer, index), whole.type);
    return { type, spell: () => `extractvalue ${o.typed(whole)}${indexesText(indexes)}` };
  },
  INSERTVAL(o) {
    const [whole, part, indexes] = [o.value(), o.value(), o.rest(() => o.next())];
    return {
      type: whole.type,
      spell: () => `insertvalue ${o.typedList(whole, part)}${indexesText(indexes)}`,
    };
  },
  EXTRACTELT(o) {
    const [vector, index] = [o.value(), o.value()];
    return { type: scalarOf(vector.type), spell: () => `extractelement ${o.typedList(vector, index)}` };
  },
  INSERTELT(o) {
    const vector = o.value();
    const [element, index] = [o.valueOfType(scalarOf(vector.type)), o.value()];
    return { type: vector.type, spell: () => `insertelement ${o.typedList(vector, element, index)}` };
  },
  SHUFFLEVEC(o) {
    const [[left, right], mask] = [pair(o), o.value()];
    const maskText = (): string => o.frame.constants.maskText(o.frame.values.at(mask.id, o.record));
    return {
      type: vectorOf(scalarOf(left.type), mask.type),
      spell: () => `shufflevector ${o.typedList(left, right)}, ${mask.type.text} ${maskText()}`,
    };
  },
  VAARG(o) {
    const [list, type] = [o.valueOfType(o.type()), o.type()];
    return { type, spell: () => `va_arg ${o.typed(list)}, ${type.text}` };
  },
};
