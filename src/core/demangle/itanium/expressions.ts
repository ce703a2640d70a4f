// Parses <expression>, which appears in template arguments, decltype, array bounds and constraints. The mangling is in
// prefix notation, so parentheses are added where the precedence of C++ needs them.

import { qualifiedName, readOperatorName } from './names';
import { operandText, OPERATORS, PRECEDENCE, spaceIfKeyword, type CxxOperator } from './operators';
import {
  CANNOT_DEMANGLE,
  combine,
  concatenate,
  joinWithCommas,
  packExpansion,
  spell,
  textTerm,
  type Term,
} from './printing';
import { codeTable, type ItaniumReader } from './reader';
import { readOptionalTemplateArgs, readTemplateArg, readTemplateParam } from './templates';

const NAMED_CASTS = codeTable({
  dc: 'dynamic_cast',
  sc: 'static_cast',
  cc: 'const_cast',
  rc: 'reinterpret_cast',
});
const KEYWORDS_BEFORE_TYPE = codeTable({ st: 'sizeof', at: 'alignof', ti: 'typeid' });
const KEYWORDS_BEFORE_EXPRESSION = codeTable({ sz: 'sizeof', az: 'alignof', te: 'typeid', nx: 'noexcept' });

/** Backtracking is charged to the step budget, since nested attempts would take exponential time. */
const BACKTRACKING_STEPS = 1000;

const { postfix, unary, cast, pointerToMember, logicalAnd, logicalOr, assignment, comma } = PRECEDENCE;

function withPrecedence(precedence: number, expression: Term): Term {
  return combine([expression], ([{ text }]) => ({ ...textTerm(text), precedence }));
}

/** Reads an expression, and puts it in parentheses if it binds more loosely than `loosestAllowed`. */
function readOperand(reader: ItaniumReader, loosestAllowed: number): Term {
  return combine([reader.expression()], ([operand]) => operandText(operand, loosestAllowed));
}

/** Reads items up to `terminator` and separates them with commas. A comma expression among them gets parentheses. */
function readList(reader: ItaniumReader, terminator: string, readItem: () => Term): Term {
  return combine(reader.readUntil(terminator, readItem), (items) =>
    joinWithCommas(items, (item) => operandText(item, assignment)),
  );
}

function readExpressionList(reader: ItaniumReader, terminator = 'E'): Term {
  return readList(reader, terminator, () => reader.expression());
}

function readTemplateArgList(reader: ItaniumReader): Term {
  return readList(reader, 'E', () => readTemplateArg(reader));
}

/** <simple-id> ::= <source-name> [<template-args>] */
function readSimpleId(reader: ItaniumReader): Term {
  return readOptionalTemplateArgs(reader, textTerm(reader.sourceName()));
}

function isAtBaseUnresolvedName(reader: ItaniumReader): boolean {
  return reader.isAtDigit() || (reader.isAtOneOf('od') && reader.peek(1) === 'n');
}

/** <base-unresolved-name> ::= <simple-id> | on <operator-name> [<template-args>] | dn <destructor-name> */
function readBaseUnresolvedName(reader: ItaniumReader): Term {
  if (reader.isAtDigit()) return readSimpleId(reader);
  if (reader.take('dn')) return spell`~${reader.isAtDigit() ? readSimpleId(reader) : reader.type()}`;
  reader.take('on');
  return readOptionalTemplateArgs(reader, readOperatorName(reader));
}

/** Tries <unresolved-qualifier-level>+ E <base-unresolved-name>. On a mismatch it backtracks and returns undefined. */
function tryReadQualifierLevels(reader: ItaniumReader): Term | undefined {
  const start = reader.position;
  const substitutionCount = reader.substitutions.length;
  const levels = [readSimpleId(reader)];
  while (reader.isAtDigit()) levels.push(readSimpleId(reader));
  if (reader.take('E') && isAtBaseUnresolvedName(reader)) {
    levels.push(readBaseUnresolvedName(reader));
    return levels.reduce((scope, name) => qualifiedName(scope, name));
  }
  reader.moveTo(start);
  reader.substitutions.length = substitutionCount;
  reader.budget.steps -= BACKTRACKING_STEPS;
  if (reader.budget.steps < 0) throw CANNOT_DEMANGLE;
  return undefined;
}

/** Reads an <unresolved-name>, which is a name whose meaning depends on a template parameter. */
function readUnresolvedName(reader: ItaniumReader): Term {
  if (!reader.take('sr')) return readBaseUnresolvedName(reader);
  // GCC mangles the qualifying class as a <type> with no "E" after it, which starts just as a qualifier level does.
  const name = reader.isAtDigit() ? tryReadQualifierLevels(reader) : undefined;
  return name ?? qualifiedName(reader.type(), readBaseUnresolvedName(reader));
}

/** Reads ".field", "[index]" or "[first ... last]", if one of those designators comes next. */
function readDesignator(reader: ItaniumReader): Term | undefined {
  if (reader.take('di')) return textTerm(`.${reader.sourceName()}`);
  if (reader.take('dx')) return spell`[${reader.expression()}]`;
  if (reader.take('dX')) return spell`[${reader.expression()} ... ${reader.expression()}]`;
  return undefined;
}

/** Reads a <braced-expression>: an element of an initialiser list, with any designators. */
function readBracedExpression(reader: ItaniumReader): Term {
  const designators: Term[] = [];
  for (let designator = readDesignator(reader); designator; designator = readDesignator(reader))
    designators.push(designator);
  const value = reader.expression();
  return designators.length > 0 ? spell`${concatenate(designators)} = ${value}` : value;
}

function readBracedExpressionList(reader: ItaniumReader): Term {
  return readList(reader, 'E', () => readBracedExpression(reader));
}

/** <function-param> ::= fpT | (fp | fL <level - 1> p) <CV-qualifiers> [<number>] _ */
function readFunctionParam(reader: ItaniumReader): Term {
  if (reader.take('fpT')) return textTerm('this');
  if (reader.take('fL')) reader.digits();
  else reader.expect('f');
  reader.expect('p');
  reader.cvQualifiers();
  const text = `fp${reader.digits()}`;
  reader.expect('_');
  return textTerm(text);
}

/** "fl" and "fr" start the unary left and right folds, and "fL" and "fR" the binary ones. */
function readFoldExpression(reader: ItaniumReader): Term {
  const foldKind = reader.peek(1);
  reader.skip(2);
  const symbol = reader.takeCode(OPERATORS, 2)?.symbol;
  if (symbol === undefined) throw CANNOT_DEMANGLE;
  const readPack = (): Term => spell`(${packExpansion(reader.expression())})`;
  const readInitialValue = (): Term => readOperand(reader, cast);
  if (foldKind === 'l') return spell`(... ${symbol} ${readPack()})`;
  if (foldKind === 'r') return spell`(${readPack()} ${symbol} ...)`;
  if (foldKind === 'L') return spell`(${readInitialValue()} ${symbol} ... ${symbol} ${readPack()})`;
  return spell`(${readPack()} ${symbol} ... ${symbol} ${readInitialValue()})`;
}

/** <requirement> ::= T <type> | Q <constraint-expression> | X <expression> [N] [R <type-constraint>] */
function readRequirement(reader: ItaniumReader): Term {
  if (reader.take('T')) return spell` typename ${reader.type()};`;
  if (reader.take('Q')) return spell` requires ${reader.expression()};`;
  reader.expect('X');
  const expression = reader.expression();
  const noexcept = reader.take('N') ? ' noexcept' : '';
  if (reader.take('R')) return spell` {${expression}}${noexcept} -> ${reader.name().term};`;
  return noexcept ? spell` {${expression}}${noexcept};` : spell` ${expression};`;
}

/** Reads the body of a requires-expression, whose parameters the caller has read. */
function readRequiresExpression(reader: ItaniumReader, parameters: Term | string): Term {
  const requirements = reader.readUntil('E', () => readRequirement(reader));
  return spell`requires${parameters} {${concatenate(requirements)} }`;
}

/** Reads the end of a new-expression: "E" alone, <initializer> ::= pi <expression>* E, or an initialiser list. */
function readInitializer(reader: ItaniumReader): Term | string {
  if (reader.take('pi')) return spell`(${readExpressionList(reader)})`;
  if (reader.take('E')) return '';
  return reader.expression();
}

/** Reads the placement arguments, type and initialiser that follow "nw" or "na". */
function readNewExpression(reader: ItaniumReader, keyword: string): Term {
  const placement = combine([readExpressionList(reader, '_')], ([{ text }]) =>
    text === '' ? '' : `(${text})`,
  );
  const type = reader.type();
  const initializer = readInitializer(reader);
  return withPrecedence(unary, spell`${keyword}${placement} ${type}${initializer}`);
}

function spacedSymbol({ symbol, precedence }: CxxOperator): string {
  if (precedence === comma) return ', ';
  if (precedence === pointerToMember) return symbol;
  return ` ${symbol} `;
}

function readBinaryOperands(reader: ItaniumReader, operator: CxxOperator): Term {
  const { precedence } = operator;
  // Assignments associate to the right, and all other binary operators to the left.
  const isAssignment = precedence === assignment;
  const left = readOperand(reader, isAssignment ? logicalAnd : precedence);
  const right = readOperand(reader, isAssignment ? precedence : precedence - 1);
  return withPrecedence(precedence, spell`${left}${spacedSymbol(operator)}${right}`);
}

/** Reads the operands that follow an operator's code. `globalScope` is the "::" of "::new" and "::delete", or empty. */
function readOperands(reader: ItaniumReader, operator: CxxOperator, globalScope: string): Term {
  const { symbol, form, precedence } = operator;
  if (form === 'binary') return readBinaryOperands(reader, operator);
  if (form === 'prefix')
    return withPrecedence(
      precedence,
      spell`${symbol}${spaceIfKeyword(symbol)}${readOperand(reader, postfix)}`,
    );
  switch (symbol) {
    case 'new':
    case 'new[]':
      return readNewExpression(reader, globalScope + symbol);
    case 'delete':
    case 'delete[]':
      return withPrecedence(precedence, spell`${globalScope}${symbol} ${reader.expression()}`);
    case '?': {
      const condition = readOperand(reader, logicalOr);
      const whenTrue = reader.expression();
      const whenFalse = readOperand(reader, assignment);
      return withPrecedence(precedence, spell`${condition} ? ${whenTrue} : ${whenFalse}`);
    }
    case '()':
      return withPrecedence(
        precedence,
        spell`${readOperand(reader, postfix)}(${readExpressionList(reader)})`,
      );
    case '[]':
      return withPrecedence(precedence, spell`${readOperand(reader, postfix)}[${reader.expression()}]`);
    case '->':
      return withPrecedence(precedence, spell`${readOperand(reader, postfix)}->${reader.expression()}`);
    default:
      // Only "++" and "--" are left. An underscore marks the prefix form.
      if (reader.take('_')) return withPrecedence(unary, spell`${symbol}${readOperand(reader, postfix)}`);
      return withPrecedence(postfix, spell`${readOperand(reader, postfix)}${symbol}`);
  }
}

/** Reads cv <type> <expression> or cv <type> _ <expression>* E, from after "cv". */
function readConversion(reader: ItaniumReader): Term {
  const type = reader.type();
  const operands = reader.take('_') ? readExpressionList(reader) : reader.expression();
  return withPrecedence(cast, spell`(${type})(${operands})`);
}

/** Reads an expression that C++ starts with a keyword, such as a named cast or sizeof, if one comes next. */
function readKeywordExpression(reader: ItaniumReader): Term | undefined {
  const castKeyword = reader.takeCode(NAMED_CASTS, 2);
  if (castKeyword)
    return withPrecedence(postfix, spell`${castKeyword}<${reader.type()}>(${reader.expression()})`);
  const beforeType = reader.takeCode(KEYWORDS_BEFORE_TYPE, 2);
  if (beforeType) return withPrecedence(unary, spell`${beforeType} (${reader.type()})`);
  const beforeExpression = reader.takeCode(KEYWORDS_BEFORE_EXPRESSION, 2);
  if (beforeExpression) return withPrecedence(unary, spell`${beforeExpression} (${reader.expression()})`);

  if (reader.take('sZ')) {
    const pack = reader.peek() === 'T' ? packExpansion(readTemplateParam(reader)) : reader.expression();
    return spell`sizeof...(${pack})`;
  }
  if (reader.take('sP')) return spell`sizeof... (${readTemplateArgList(reader)})`;
  if (reader.take('tw')) return spell`throw ${reader.expression()}`;
  if (reader.take('tr')) return textTerm('throw');
  if (reader.take('rq')) return readRequiresExpression(reader, '');
  if (reader.take('rQ')) {
    const parameters = readList(reader, '_', () => reader.type());
    return readRequiresExpression(reader, spell` (${parameters})`);
  }
  return undefined;
}

export function readExpression(reader: ItaniumReader): Term {
  if (reader.peek() === 'L') return reader.exprPrimary();
  if (reader.peek() === 'T') return readOptionalTemplateArgs(reader, readTemplateParam(reader));
  if (reader.peek() === 'f') {
    // "fL" starts both a parameter and a fold. Only a parameter has a digit next.
    const isFunctionParam = reader.peek(1) === 'p' || reader.isAtDigit(2);
    return isFunctionParam ? readFunctionParam(reader) : readFoldExpression(reader);
  }
  const globalScope = reader.take('gs') ? '::' : '';
  const operator = reader.takeCode(OPERATORS, 2);
  if (operator) return readOperands(reader, operator, globalScope);
  const keywordExpression = readKeywordExpression(reader);
  if (keywordExpression) return keywordExpression;

  if (reader.take('cv')) return readConversion(reader);
  if (reader.take('dt'))
    return withPrecedence(postfix, spell`${readOperand(reader, postfix)}.${reader.expression()}`);
  if (reader.take('il')) return spell`{${readBracedExpressionList(reader)}}`;
  if (reader.take('tl')) return spell`${reader.type()}{${readBracedExpressionList(reader)}}`;
  if (reader.take('sp')) return packExpansion(reader.expression());
  // A vendor extended expression is u <source-name> <template-arg>* E.
  if (reader.take('u')) return spell`${reader.sourceName()}(${readTemplateArgList(reader)})`;
  return spell`${globalScope}${readUnresolvedName(reader)}`;
}
