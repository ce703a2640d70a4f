import { partOf } from './arithmetic';
import type { Instruction, InstructionOperands, InstructionReaders, Operand } from './frame';
import { elementPointerText } from './operators';
import { addressSpaceText, alignmentText, nameIn, quoted, unknownMark } from './spelling';
import { BOOLEAN, scalarOf, vectorOf, VOID, type Type } from './types';

const ORDERINGS = ['notatomic', 'unordered', 'monotonic', 'acquire', 'release', 'acq_rel', 'seq_cst'];
const UPDATES =
  `xchg add sub and nand or xor max min umax umin fadd fsub fmax fmin uinc_wrap udec_wrap usub_cond
  usub_sat fmaximum fminimum`.split(/\s+/);
const SYSTEM_SCOPE = 1;

function orderingText(code: number): string {
  return ` ${nameIn(ORDERINGS, code, 'ordering')}`;
}

function scopeText(o: InstructionOperands): string {
  const id = o.next();
  if (id === SYSTEM_SCOPE) return '';
  const name = o.frame.context.syncScopes[id];
  return name === undefined ? ` ${unknownMark('scope', id)}` : ` syncscope(${quoted(name)})`;
}

function atomicText(o: InstructionOperands): string {
  const ordering = orderingText(o.next());
  return scopeText(o) + ordering;
}

function alignedText(exponentPlusOne: number): string {
  return exponentPlusOne === 0 ? '' : `,${alignmentText(exponentPlusOne)}`;
}

const volatileText = (o: InstructionOperands): string => (o.next() ? ' volatile' : '');

/** What stands before and after the operands of a load or store. */
function accessText(o: InstructionOperands, isAtomic: boolean): [before: string, after: string] {
  const [alignment, volatile] = [alignedText(o.next()), volatileText(o)];
  return isAtomic ? [` atomic${volatile}`, atomicText(o) + alignment] : [volatile, alignment];
}

function load(o: InstructionOperands, isAtomic: boolean): Instruction {
  const [pointer, type, [before, after]] = [o.value(), o.type(), accessText(o, isAtomic)];
  return { type, spell: () => `load${before} ${type.text}, ${o.typed(pointer)}${after}` };
}

function store(o: InstructionOperands, isAtomic: boolean): Instruction {
  const [pointer, value, [before, after]] = [o.value(), o.value(), accessText(o, isAtomic)];
  return { type: VOID, spell: () => `store${before} ${o.typed(value)}, ${o.typed(pointer)}${after}` };
}

function update(o: InstructionOperands, pointer: Operand, value: Operand): Instruction {
  const [operation, volatile] = [nameIn(UPDATES, o.next(), 'operation'), volatileText(o)];
  const after = atomicText(o) + alignedText(o.optional());
  return {
    type: value.type,
    spell: () => `atomicrmw${volatile} ${operation} ${o.typedList(pointer, value)}${after}`,
  };
}

/** With typed pointers the result follows from the indexes, of which those into a struct are constant. */
function elementPointerType(o: InstructionOperands, source: Type, operands: Operand[]): Type {
  const base = operands[0] && scalarOf(operands[0].type);
  if (!base) throw o.damage('an address without a base');
  const fieldOf = (index: Operand): number => Number(/(\d+)[>)]?$/.exec(o.name(index))?.[1] ?? 0);
  const step = (type: Type, index: Operand): Type =>
    partOf(o, type, type.kind === 'struct' ? fieldOf(index) : 0);
  const pointer =
    base.parts.length === 0
      ? base
      : o.frame.context.types.pointerTo(operands.slice(2).reduce(step, source), base.count);
  const vector = operands.find(({ type }) => type.kind === 'vector');
  return vector ? vectorOf(pointer, vector.type) : pointer;
}

/** The instructions that work on memory. */
export const MEMORY: InstructionReaders = {
  ALLOCA(o) {
    const { context } = o.frame;
    const [type, count, bits] = [o.type(), o.absoluteValue(o.type()), o.next()];
    const space = o.left > 0 ? o.next() : context.stackSpace;
    const before = (bits & 0x20 ? ' inalloca' : '') + (bits & 0x80 ? ' swifterror' : '');
    const after =
      alignedText((bits & 31) | ((bits >> 8) << 5)) + (space ? `,${addressSpaceText(space)}` : '');
    function spell(): string {
      const size = o.typed(count);
      return `alloca${before} ${type.text}${size === 'i32 1' ? '' : `, ${size}`}${after}`;
    }
    return { type: context.types.pointerTo(type, space), spell };
  },
  GEP(o) {
    const [operation, source, operands] = [elementPointerText(o.next()), o.type(), o.rest(() => o.value())];
    return {
      type: elementPointerType(o, source, operands),
      spell: () => `${operation} ${source.text}, ${o.joined(operands, (operand) => o.typed(operand))}`,
    };
  },
  LOAD: (o) => load(o, false),
  LOADATOMIC: (o) => load(o, true),
  STORE: (o) => store(o, false),
  STOREATOMIC: (o) => store(o, true),
  FENCE(o) {
    const text = `fence${atomicText(o)}`;
    return { type: VOID, spell: () => text };
  },
  CMPXCHG(o) {
    const [pointer, expected] = [o.value(), o.value()];
    const [replacement, volatile] = [o.valueOfType(expected.type), volatileText(o)];
    const orderings = atomicText(o) + orderingText(o.next());
    const [weak, alignment] = [o.optional() ? ' weak' : '', alignedText(o.optional())];
    return {
      type: o.frame.context.types.structOf([expected.type, BOOLEAN]),
      spell: () =>
        `cmpxchg${weak}${volatile} ${o.typedList(pointer, expected, replacement)}${orderings}${alignment}`,
    };
  },
  ATOMICRMW: (o) => update(o, o.value(), o.value()),
  ATOMICRMW_OLD(o) {
    const pointer = o.value();
    return update(o, pointer, o.valueOfType(partOf(o, pointer.type, 0)));
  },
};
