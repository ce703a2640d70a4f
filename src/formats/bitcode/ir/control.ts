import type { Instruction, InstructionOperands, InstructionReaders, Operand, Spell } from './frame';
import { conventionText, fastMathText } from './operators';
import { quoted, unknownMark } from './spelling';
import { BOOLEAN, scalarOf, TOKEN, VOID } from './types';

const CALL = { tail: 1, mustTail: 1 << 14, noTail: 1 << 16, fastMath: 1 << 17 };
const CONVENTION_MASK = 0x3ff;
const CONTINUATION = '\n          ';

const ending = (successors: number[], spell: Spell): Instruction => ({ type: VOID, successors, spell });

function labelsText(o: InstructionOperands, blocks: number[]): string {
  return `[${o.joined(blocks, (block) => o.label(block))}]`;
}

function unwindText(o: InstructionOperands, blocks: number[]): string {
  return `unwind ${blocks[0] === undefined ? 'to caller' : o.label(blocks[0])}`;
}

/** What the three sorts of call share, from the function's type on. `opening` ends with the convention. */
function call(
  o: InstructionOperands,
  opening: string,
  attributesId: number,
  forwardsRest = false,
): Instruction {
  const { frame } = o;
  const { context, bundles } = frame;
  const attributes = context.attributes.at(attributesId);
  const [signature, callee] = [o.type(), o.value()];
  const [type, ...parameters] = signature.parts;
  if (signature.kind !== 'function') throw o.damage('a call of something that is no function');
  const values = parameters
    .map((parameter) => o.valueOfType(parameter))
    .concat(signature.flag ? o.rest(() => o.value()) : []);
  frame.bundles = [];
  if (callee.id < context.values.length && context.values.find(callee.id)!.text?.startsWith('@llvm.dbg.')) {
    frame.metadataOperands = [];
    return { type: type! };
  }
  const space = scalarOf(callee.type).count;
  const place = space !== 0 || context.programSpace !== 0 ? ` addrspace(${space})` : '';
  const argument = (value: Operand, index: number): string =>
    `${value.type.text}${attributes.parameters.get(index) ?? ''} ${o.name(value)}`;
  function spell(): string {
    const target = `${attributes.result}${place} ${(signature.flag ? signature : type!).text} ${o.name(callee)}`;
    const rest = forwardsRest && frame.type.flag ? ', ...' : '';
    const bundled = bundles.length > 0 ? ` [ ${o.joined(bundles, (bundle) => bundle())} ]` : '';
    return `${opening}${target}(${o.joined(values, argument)}${rest})${context.groupText(attributes)}${bundled}`;
  }
  return { type: type!, spell };
}

function withDestinations(
  { type, spell }: Instruction,
  successors: number[],
  destinations: Spell,
): Instruction {
  return { type, successors, spell: () => `${spell?.() ?? ''}${CONTINUATION}to ${destinations()}` };
}

function pad(o: InstructionOperands, name: string): Instruction {
  const [parent, values] = [o.valueOfType(TOKEN), o.list(o.next(), () => o.value())];
  return {
    type: TOKEN,
    spell: () => `${name} within ${o.name(parent)} [${o.joined(values, (value) => o.typed(value))}]`,
  };
}

/** A bundle is a record of its own, before its call. */
export function readBundle(o: InstructionOperands): Spell {
  const id = o.next();
  const tag = o.frame.context.bundleTags[id];
  const values = o.rest(() => o.value());
  return () =>
    `${tag === undefined ? unknownMark('bundle', id) : quoted(tag)}(${o.joined(values, (value) => o.typed(value))})`;
}

/** Calls, exception handling, and the instructions that end a basic block. */
export const CONTROL: InstructionReaders = {
  RET(o) {
    const value = o.left > 0 ? o.value() : undefined;
    return ending([], () => `ret ${value ? o.typed(value) : 'void'}`);
  },
  BR(o) {
    const first = o.next();
    if (o.left === 0) return ending([first], () => `br ${o.label(first)}`);
    const [second, condition] = [o.next(), o.valueOfType(BOOLEAN)];
    return ending([first, second], () => `br ${o.typed(condition)}, ${o.label(first)}, ${o.label(second)}`);
  },
  SWITCH(o) {
    const [value, fallback] = [o.valueOfType(o.type()), o.next()];
    const cases = o.rest(() => [o.absoluteValue(value.type), o.next()] as const);
    const { budget } = o.frame.context;
    const casesText = (): string =>
      cases.map(([match, block]) => budget.charge(`\n    ${o.typed(match)}, ${o.label(block)}`)).join('');
    return ending(
      [fallback, ...cases.map(([, block]) => block)],
      () => `switch ${o.typed(value)}, ${o.label(fallback)} [${casesText()}\n  ]`,
    );
  },
  INDIRECTBR(o) {
    const [address, blocks] = [o.valueOfType(o.type()), o.rest(() => o.next())];
    return ending(blocks, () => `indirectbr ${o.typed(address)}, ${labelsText(o, blocks)}`);
  },
  UNREACHABLE: () => ending([], () => 'unreachable'),
  RESUME(o) {
    const value = o.value();
    return ending([], () => `resume ${o.typed(value)}`);
  },
  CALL(o) {
    const [attributes, bits] = [o.next(), o.next()];
    const tail =
      bits & CALL.mustTail ? 'musttail ' : bits & CALL.tail ? 'tail ' : bits & CALL.noTail ? 'notail ' : '';
    const flags = bits & CALL.fastMath ? fastMathText(o.next()) : '';
    return call(
      o,
      `${tail}call${flags}${conventionText((bits >> 1) & CONVENTION_MASK)}`,
      attributes,
      (bits & CALL.mustTail) !== 0,
    );
  },
  INVOKE(o) {
    const [attributes, bits, normal, unwind] = [o.next(), o.next(), o.next(), o.next()];
    const invocation = call(o, `invoke${conventionText(bits & CONVENTION_MASK)}`, attributes);
    return withDestinations(
      invocation,
      [normal, unwind],
      () => `${o.label(normal)} unwind ${o.label(unwind)}`,
    );
  },
  CALLBR(o) {
    const [attributes, bits, normal, others] = [
      o.next(),
      o.next(),
      o.next(),
      o.list(o.next(), () => o.next()),
    ];
    const invocation = call(o, `callbr${conventionText((bits >> 1) & CONVENTION_MASK)}`, attributes);
    return withDestinations(
      invocation,
      [normal, ...others],
      () => `${o.label(normal)} ${labelsText(o, others)}`,
    );
  },
  LANDINGPAD(o) {
    const [type, cleanup] = [o.type(), o.next() ? `${CONTINUATION}cleanup` : ''];
    const clauses = o.list(o.next(), () => [o.next() ? 'filter' : 'catch', o.value()] as const);
    const { budget } = o.frame.context;
    const clausesText = (): string =>
      clauses.map(([kind, value]) => budget.charge(`${CONTINUATION}${kind} ${o.typed(value)}`)).join('');
    return { type, spell: () => `landingpad ${type.text}${cleanup}${clausesText()}` };
  },
  CATCHPAD: (o) => pad(o, 'catchpad'),
  CLEANUPPAD: (o) => pad(o, 'cleanuppad'),
  CATCHRET(o) {
    const [from, block] = [o.valueOfType(TOKEN), o.next()];
    return ending([block], () => `catchret from ${o.name(from)} to ${o.label(block)}`);
  },
  CLEANUPRET(o) {
    const [from, unwind] = [o.valueOfType(TOKEN), o.left > 0 ? [o.next()] : []];
    return ending(unwind, () => `cleanupret from ${o.name(from)} ${unwindText(o, unwind)}`);
  },
  CATCHSWITCH(o) {
    const [parent, handlers] = [o.valueOfType(TOKEN), o.list(o.next(), () => o.next())];
    const unwind = o.left > 0 ? [o.next()] : [];
    return {
      type: TOKEN,
      successors: [...unwind, ...handlers],
      spell: () => `catchswitch within ${o.name(parent)} ${labelsText(o, handlers)} ${unwindText(o, unwind)}`,
    };
  },
};
