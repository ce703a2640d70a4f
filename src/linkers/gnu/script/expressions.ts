// Parses the expressions of a linker script, which have the operators and the precedence of C.
import { limits } from '../../../core/model/limits';
import type { ScriptScanner } from './scanner';
import type { Expression } from './syntax';

export const SYMBOL_NAME = /[A-Za-z_.$][\w.$]*/y;
const SECTION_OR_REGION_NAME = /[^\s(),]+/y;
const NUMBER = /0x[\da-f]+[km]?|[\da-f]+h\b|\d+[km]?/iy;
const NUMBER_START = /\d/y;
const UNARY_OPERATOR = /[-+!~]/y;

/** From the loosest to the tightest. The "/" of "/DISCARD/" may follow an expression, and is no division. */
const BINARY_OPERATORS = [
  /\|\|/y,
  /&&/y,
  /\|(?![|=])/y,
  /\^(?!=)/y,
  /&(?![&=])/y,
  /[=!]=/y,
  /<=|>=|<(?!<)|>(?!>)/y,
  /(?:<<|>>)(?!=)/y,
  /[-+](?!=)/y,
  /[*%](?!=)|\/(?!=|DISCARD\/)/y,
];

/** These take the name of a section, a region, a symbol or a constant, and no value. */
const FUNCTIONS_OF_A_NAME = /^(ADDR|LOADADDR|SIZEOF|ALIGNOF|ORIGIN|LENGTH|DEFINED|CONSTANT)$/;
const FUNCTIONS_OF_VALUES = /^(ABSOLUTE|ALIGN|BLOCK|NEXT|MAX|MIN|LOG2CEIL|SEGMENT_START|DATA_SEGMENT_\w+)$/;

function numberOf(text: string): bigint {
  if (/h$/i.test(text)) return BigInt(`0x${text.slice(0, -1)}`);
  const scale = { k: 1024n, m: 1024n * 1024n }[text.at(-1)!.toLowerCase()];
  const digits = scale ? text.slice(0, -1) : text;
  return BigInt(/^0[0-7]+$/.test(digits) ? `0o${digits}` : digits) * (scale ?? 1n);
}

function readOperand(scanner: ScriptScanner): Expression {
  if (scanner.peek(/\(/y)) return scanner.inParentheses(() => readExpression(scanner));
  if (scanner.peek(NUMBER_START)) return { kind: 'number', value: numberOf(scanner.expect(NUMBER)) };
  const operator = scanner.take(UNARY_OPERATOR);
  if (operator)
    return { kind: 'operation', operator, operands: [scanner.nested(() => readOperand(scanner))] };
  const name = scanner.name(SYMBOL_NAME);
  if (name === 'SIZEOF_HEADERS') return { kind: 'call', name, operands: [] };
  const operands: Expression[] = [];
  if (FUNCTIONS_OF_A_NAME.test(name)) {
    operands.push({ kind: 'name', name: scanner.inParentheses(() => scanner.name(SECTION_OR_REGION_NAME)) });
  } else if (FUNCTIONS_OF_VALUES.test(name)) {
    scanner.expect('(');
    scanner.itemsUntil(')', () => operands.push(readExpression(scanner)));
  } else {
    return { kind: 'name', name };
  }
  return { kind: 'call', name, operands };
}

function readOperation(scanner: ScriptScanner, level: number): Expression {
  const operators = BINARY_OPERATORS[level];
  if (!operators) return readOperand(scanner);
  let left = readOperation(scanner, level + 1);
  for (let terms = 1, operator; (operator = scanner.take(operators)); terms++) {
    if (terms > limits.scriptNesting) scanner.refuse();
    left = { kind: 'operation', operator, operands: [left, readOperation(scanner, level + 1)] };
  }
  return left;
}

export function readExpression(scanner: ScriptScanner): Expression {
  const condition = readOperation(scanner, 0);
  if (!scanner.take('?')) return condition;
  return scanner.nested(() => {
    const whenTrue = readExpression(scanner);
    scanner.expect(':');
    return { kind: 'operation', operator: '?', operands: [condition, whenTrue, readExpression(scanner)] };
  });
}

/** The symbols without which an expression has no value. Those in the branches of a condition may not be needed. */
export function symbolsIn(expression: Expression): string[] {
  if (expression.kind === 'number') return [];
  if (expression.kind === 'name') return expression.name === '.' ? [] : [expression.name];
  const { operands } = expression;
  if (expression.kind === 'operation')
    return (expression.operator === '?' ? [operands[0]!] : operands).flatMap(symbolsIn);
  if (FUNCTIONS_OF_A_NAME.test(expression.name)) return [];
  return operands.slice(expression.name === 'SEGMENT_START' ? 1 : 0).flatMap(symbolsIn);
}
