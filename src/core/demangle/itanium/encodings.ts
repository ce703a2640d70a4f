// Parses <encoding>, the whole of a function's or variable's name, and <special-name>, which names what the compiler
// generates for a class, variable or function.

import {
  CANNOT_DEMANGLE,
  combineTwo,
  commaList,
  fullText,
  NO_TEXT,
  print,
  printWithParamNames,
  spell,
  textTerm,
  type PrintedTerm,
  type Term,
} from './printing';
import { codeTable, type ItaniumReader, type ParsedName } from './reader';
import { readTemplateArg, readTemplateArgs } from './templates';

const SPECIAL_NAMES_OF_TYPES = codeTable({
  TV: 'vtable for',
  TT: 'VTT for',
  TI: 'typeinfo for',
  TS: 'typeinfo name for',
});
const SPECIAL_NAMES_OF_VARIABLES = codeTable({
  GV: 'guard variable for',
  TW: 'thread-local wrapper routine for',
  TH: 'thread-local initialization routine for',
});
const SPECIAL_NAMES_OF_FUNCTIONS = codeTable({
  GTt: 'transaction clone for',
  GTn: 'non-transaction clone for',
});

/** Skips a <number>, which starts with "n" if it is negative, and the "_" after it. */
function skipOffset(reader: ItaniumReader): void {
  reader.take('n');
  reader.index();
}

/** <call-offset> ::= h <nv-offset> _ | v <v-offset> _ */
function skipCallOffset(reader: ItaniumReader): 'virtual' | 'non-virtual' {
  if (reader.take('v')) {
    skipOffset(reader);
    skipOffset(reader);
    return 'virtual';
  }
  reader.expect('h');
  skipOffset(reader);
  return 'non-virtual';
}

function readSpecialName(reader: ItaniumReader): Term {
  const ofType = reader.takeCode(SPECIAL_NAMES_OF_TYPES, 2);
  if (ofType) return spell`${ofType} ${reader.type()}`;
  const ofVariable = reader.takeCode(SPECIAL_NAMES_OF_VARIABLES, 2);
  if (ofVariable) return spell`${ofVariable} ${reader.name().term}`;
  const ofFunction = reader.takeCode(SPECIAL_NAMES_OF_FUNCTIONS, 3);
  if (ofFunction) return spell`${ofFunction} ${reader.encoding()}`;

  if (reader.take('TA')) return spell`template parameter object for ${readTemplateArg(reader)}`;
  if (reader.take('GR')) {
    const { term } = reader.name();
    if (!reader.isAtEnd()) reader.seqId();
    return spell`reference temporary for ${term}`;
  }
  if (reader.take('TC')) {
    const derived = reader.type();
    // The base's offset in the derived class is not shown.
    reader.index();
    const base = reader.type();
    return spell`construction vtable for ${base}-in-${derived}`;
  }
  if (reader.take('Tc')) {
    // The first offset adjusts "this", and the second adjusts the result.
    skipCallOffset(reader);
    skipCallOffset(reader);
    return spell`covariant return thunk to ${reader.encoding()}`;
  }
  reader.expect('T');
  const thunkKind = skipCallOffset(reader);
  return spell`${thunkKind} thunk to ${reader.encoding()}`;
}

/** Spells a <template-param> as it is mangled, less the last "_": T, T0, TL0_, TL0_0. */
function mangledParamName(level: number, index: number): string {
  const levelPart = level > 0 ? `L${level - 1}_` : '';
  const indexPart = index > 0 ? index - 1 : '';
  return `T${levelPart}${indexPart}`;
}

/**
 * Reads a trailing requires-clause, if there is one. Its template parameters are shown by their mangled names, because
 * a constraint numbers them from the outermost template, whose arguments the name need not give.
 */
function readRequiresClause(reader: ItaniumReader): string {
  if (!reader.take('Q')) return '';
  const constraint = printWithParamNames(reader.expression(), mangledParamName, reader.budget);
  return ` requires ${constraint.text}`;
}

/** Makes each <template-param> in `term` print as the matching one of `templateArgs`. */
function bindTemplateArgs(term: Term, templateArgs: Term[] | undefined): Term {
  if (typeof term !== 'function' || !templateArgs) return term;
  return (outerScope) => {
    const argumentFor = (level: number, index: number): PrintedTerm => {
      const argument = level === 0 ? templateArgs[index] : undefined;
      if (!argument) throw CANNOT_DEMANGLE;
      return print(argument, outerScope);
    };
    return print(term, { argumentFor, budget: outerScope.budget });
  };
}

/** None of these characters can start a <type>, so each ends the list of parameters. */
function isAfterParameters(reader: ItaniumReader): boolean {
  return reader.isAtEnd() || reader.isAtOneOf('E._Q@');
}

function printDeclaration({ text, suffix }: PrintedTerm, declarator: PrintedTerm): PrintedTerm {
  const space = text && !suffix ? ' ' : '';
  return textTerm(text + space + declarator.text + suffix);
}

/** Reads a <bare-function-type>, and returns the declaration of the function called `name`. */
function readBareFunctionType(reader: ItaniumReader, name: ParsedName): Term {
  const returnType = name.hasReturnType ? reader.type() : NO_TEXT;
  const parameters: Term[] = [];
  // A lone "void" stands for no parameters.
  if (!reader.take('v')) {
    do parameters.push(reader.type());
    while (!isAfterParameters(reader));
  }
  const explicitThis = name.hasExplicitThis ? 'this ' : '';
  const declarator = combineTwo(name.term, commaList(parameters), (declared, list) =>
    textTerm(`${fullText(declared)}(${explicitThis}${list.text})${name.qualifiers ?? ''}`),
  );
  return name.hasReturnType ? combineTwo(returnType, declarator, printDeclaration) : declarator;
}

/** <encoding> ::= <function name> <bare-function-type> | <data name> | <special-name> */
export function readEncoding(reader: ItaniumReader): Term {
  if (reader.isAtOneOf('TG')) return readSpecialName(reader);
  const name = reader.name();
  if (isAfterParameters(reader)) return bindTemplateArgs(name.term, name.templateArgs);
  const enableIf = reader.take('Ua9enable_if')
    ? spell` [enable_if:${commaList(readTemplateArgs(reader))}]`
    : '';
  const declaration = readBareFunctionType(reader, name);
  const requiresClause = readRequiresClause(reader);
  const whole = enableIf || requiresClause ? spell`${declaration}${enableIf}${requiresClause}` : declaration;
  return bindTemplateArgs(whole, name.templateArgs);
}
