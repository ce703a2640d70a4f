// Works out the values of a linker script's expressions, with the 64-bit arithmetic of GNU ld.
import type { Expression } from './syntax';

/** Within an output section, a plain number that is assigned to "." counts from the section's start. */
export interface Value {
  amount: bigint;
  isAddress: boolean;
}

/** Each method gives undefined for what is not known, or not known yet. */
export interface ScriptScope {
  valueOf(symbol: string): Value | undefined;
  isDefined(symbol: string): boolean;
  /** Answers ADDR, SIZEOF, ORIGIN and the other functions of a section's or a region's name. */
  measure(functionName: string, name: string): bigint | undefined;
}

const ADDRESS_FUNCTIONS = ['ADDR', 'LOADADDR', 'ORIGIN'];

export function alignUp(amount: bigint, alignment: bigint): bigint {
  return alignment > 1n ? ((amount + alignment - 1n) / alignment) * alignment : amount;
}

const signed = (amount: bigint): bigint => BigInt.asIntN(64, amount);

const BINARY: Record<string, (a: bigint, b: bigint) => bigint | boolean | undefined> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => (b === 0n ? undefined : signed(a) / signed(b)),
  '%': (a, b) => (b === 0n ? undefined : signed(a) % signed(b)),
  '<<': (a, b) => a << (b & 63n),
  '>>': (a, b) => a >> (b & 63n),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '&&': (a, b) => a !== 0n && b !== 0n,
  '||': (a, b) => a !== 0n || b !== 0n,
  MAX: (a, b) => (a > b ? a : b),
  MIN: (a, b) => (a < b ? a : b),
  ALIGN: alignUp,
};

const UNARY: Record<string, (a: bigint) => bigint | boolean> = {
  '+': (a) => a,
  '-': (a) => -a,
  '~': (a) => ~a,
  '!': (a) => a === 0n,
  ABSOLUTE: (a) => a,
  DATA_SEGMENT_END: (a) => a,
  LOG2CEIL: (a) => BigInt(a > 1n ? (a - 1n).toString(2).length : 0),
};

function apply(operator: string, operands: (Value | undefined)[]): Value | undefined {
  const [a, b] = operands;
  if (!a || operands.includes(undefined)) return undefined;
  const result = b ? BINARY[operator]?.(a.amount, b.amount) : UNARY[operator]?.(a.amount);
  if (result === undefined) return undefined;
  if (typeof result === 'boolean') return { amount: BigInt(result), isAddress: false };
  const isDistance = operator === '-' && b?.isAddress === true;
  const isAddress = operator === 'ABSOLUTE' || (!isDistance && (a.isAddress || b?.isAddress === true));
  return { amount: BigInt.asUintN(64, result), isAddress };
}

export function evaluate(expression: Expression, scope: ScriptScope): Value | undefined {
  if (expression.kind === 'number') return { amount: expression.value, isAddress: false };
  if (expression.kind === 'name') return scope.valueOf(expression.name);
  const operator = expression.kind === 'call' ? expression.name : expression.operator;
  const { operands } = expression;
  const valueOf = (operand: Expression | undefined): Value | undefined => operand && evaluate(operand, scope);
  const [first, second, third] = operands;
  if (operator === '?') {
    const condition = valueOf(first);
    return condition && valueOf(condition.amount === 0n ? third : second);
  }
  if (operator === 'SEGMENT_START') return valueOf(second);
  if (/^(ALIGN|BLOCK|NEXT)$/.test(operator) && !second)
    return apply('ALIGN', [scope.valueOf('.'), valueOf(first)]);
  if (operator in BINARY || operator in UNARY) return apply(operator, operands.map(valueOf));
  if (first?.kind !== 'name') return undefined;
  const amount =
    operator === 'DEFINED' ? BigInt(scope.isDefined(first.name)) : scope.measure(operator, first.name);
  return amount === undefined ? undefined : { amount, isAddress: ADDRESS_FUNCTIONS.includes(operator) };
}
