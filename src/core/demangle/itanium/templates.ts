// Parses <template-param>, <template-param-decl> and <template-args>.

import { limits } from '../../model/limits';
import {
  argumentPack,
  CANNOT_DEMANGLE,
  combine,
  combineTwo,
  commaList,
  nameTerm,
  spell,
  templateParam,
  textTerm,
  type PrintedTerm,
  type Term,
} from './printing';
import type { ItaniumReader } from './reader';

/** The mangling has no names for template parameters, so one is made from a prefix that tells the parameter's kind. */
type InventName = (prefix: '$T' | '$N' | '$TT') => string;

const unnumberedName: InventName = (prefix) => prefix;

/** <template-param> ::= T [L <level - 1> _] [<index - 1>] _ */
export function readTemplateParam(reader: ItaniumReader): Term {
  reader.expect('T');
  const level = reader.take('L') ? reader.index() : 0;
  return templateParam(level, reader.index());
}

export function isAtTemplateParamDecl(reader: ItaniumReader): boolean {
  return reader.peek() === 'T' && reader.isAtOneOf('yknpt', 1);
}

/**
 * <template-param-decl> ::= Tp <template-param-decl>      a parameter pack
 *                       ::= Ty                            a type parameter
 *                       ::= Tk <type-constraint>          a constrained type parameter
 *                       ::= Tn <type>                     a non-type parameter
 *                       ::= Tt <template-param-decl>* E   a template template parameter
 */
export function readTemplateParamDecl(
  reader: ItaniumReader,
  inventName: InventName,
  ellipsis = '',
  depth = 0,
): Term {
  if (depth > limits.nesting) throw CANNOT_DEMANGLE;
  if (reader.take('Tp')) return readTemplateParamDecl(reader, inventName, '...', depth + 1);
  if (reader.take('Ty')) return textTerm(`typename ${ellipsis}${inventName('$T')}`);
  if (reader.take('Tk')) return spell`${reader.name().term} ${ellipsis}${inventName('$T')}`;
  if (reader.take('Tn')) {
    const name = ellipsis + inventName('$N');
    return combine([reader.type()], ([{ text, suffix }]) =>
      suffix ? text + name + suffix : `${text} ${name}`,
    );
  }
  reader.expect('Tt');
  const name = ellipsis + inventName('$TT');
  const innerDeclarations = reader.readUntil('E', () =>
    reader.take('Q')
      ? spell`requires ${reader.expression()}`
      : readTemplateParamDecl(reader, unnumberedName, '', depth + 1),
  );
  return spell`template<${commaList(innerDeclarations)}> typename ${name}`;
}

/** Whether an expression has ">" or ">>" outside brackets, where that would end a list of template arguments. */
function hasBareGreaterThan({ precedence, text }: PrintedTerm): boolean {
  return precedence !== undefined && / >>? /.test(text.replace(/\(.*\)|<.*>/g, ''));
}

/** <template-arg> ::= <type> | X <expression> E | <expr-primary> | J <template-arg>* E */
export function readTemplateArg(reader: ItaniumReader, depth = 0): Term {
  // Since clang 18 an argument may follow its parameter's declaration, which adds nothing to the text.
  if (isAtTemplateParamDecl(reader)) readTemplateParamDecl(reader, unnumberedName);
  if (reader.peek() === 'L') return reader.exprPrimary();
  if (depth > limits.nesting) throw CANNOT_DEMANGLE;
  // GCC opened a pack with "I" before version 6 of its ABI, and libstdc++ still has such names.
  if (reader.take('J') || reader.take('I'))
    return argumentPack(reader.readUntil('E', () => readTemplateArg(reader, depth + 1)));
  if (!reader.take('X')) return reader.type();
  const expression = reader.expression();
  reader.expect('E');
  return combine([expression], ([printed]) => (hasBareGreaterThan(printed) ? `(${printed.text})` : printed));
}

/** <template-args> ::= I <template-arg>+ [Q <requires-clause expression>] E. The requires-clause is not shown. */
export function readTemplateArgs(reader: ItaniumReader): Term[] {
  const wasInConversionType = reader.isInConversionType;
  reader.isInConversionType = false;
  reader.expect('I');
  const templateArgs: Term[] = [];
  while (!reader.take('E')) {
    if (reader.take('Q')) reader.expression();
    else templateArgs.push(readTemplateArg(reader));
  }
  reader.isInConversionType = wasInConversionType;
  return templateArgs;
}

function printTemplateId(template: PrintedTerm, argumentList: PrintedTerm): PrintedTerm {
  return nameTerm(template.text + '<' + argumentList.text + '>', template.baseName);
}

/** Spells "template<arguments>". */
export function templateId(template: Term, templateArgs: Term[]): Term {
  return combineTwo(template, commaList(templateArgs), printTemplateId);
}

/** Reads <template-args> if they come next, and appends them to `name`. */
export function readOptionalTemplateArgs(reader: ItaniumReader, name: Term): Term {
  return reader.peek() === 'I' ? templateId(name, readTemplateArgs(reader)) : name;
}
