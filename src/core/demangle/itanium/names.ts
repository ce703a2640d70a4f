// Parses <name> and its parts: <nested-name>, <local-name>, <unqualified-name> and <operator-name>.

import { OPERATORS, spaceIfKeyword } from './operators';
import {
  CANNOT_DEMANGLE,
  combine,
  combineTwo,
  commaList,
  fullText,
  nameTerm,
  printWithParamNames,
  spell,
  textTerm,
  type PrintedTerm,
  type Term,
} from './printing';
import type { ItaniumReader, ParsedName } from './reader';
import { readAbiTags, readSubstitution, type StdAbbreviation } from './substitutions';
import {
  isAtTemplateParamDecl,
  readTemplateArgs,
  readTemplateParam,
  readTemplateParamDecl,
  templateId,
} from './templates';

const STD_NAMESPACE: PrintedTerm = textTerm('std');

/** A name up to and including its latest <unqualified-name>. */
interface NameSoFar {
  term: Term;
  /** A constructor, destructor or conversion operator has no return type, even if it is a template. */
  isCtorDtorOrConversion?: boolean;
}

function printQualifiedName(scope: PrintedTerm, name: PrintedTerm): PrintedTerm {
  return nameTerm(fullText(scope) + '::' + name.text, name.baseName);
}

/** Spells "scope::name", or the name alone if there is no scope. */
export function qualifiedName(scope: Term | undefined, name: Term): Term {
  if (!scope) return name;
  return combineTwo(scope, name, printQualifiedName);
}

/** <operator-name> ::= cv <type> | li <source-name> | a code of two letters */
export function readOperatorName(reader: ItaniumReader): Term {
  if (reader.take('cv')) {
    const wasInConversionType = reader.isInConversionType;
    reader.isInConversionType = true;
    const type = reader.type();
    reader.isInConversionType = wasInConversionType;
    return spell`operator ${type}`;
  }
  if (reader.take('li')) return textTerm(`operator"" ${reader.sourceName()}`);
  const symbol = reader.takeCode(OPERATORS, 2)?.symbol;
  if (symbol === undefined) throw CANNOT_DEMANGLE;
  return textTerm(`operator${spaceIfKeyword(symbol)}${symbol}`);
}

/**
 * <closure-type-name> ::= Ul <lambda-sig> E [<number>] _, read from after "Ul".
 * A <template-param> in the signature is the lambda's own: first come those that it declares, then one for each "auto".
 */
function readClosureTypeName(reader: ItaniumReader): PrintedTerm {
  const paramNames: string[] = [];
  /** Numbers the parameters of each kind as LLVM does: $T, $T0, $T1 and so on. */
  function inventName(prefix: string): string {
    const earlierCount = paramNames.filter((name) => name.replace(/\d+$/, '') === prefix).length;
    const name = prefix + (earlierCount > 0 ? earlierCount - 1 : '');
    paramNames.push(name);
    return name;
  }
  function readRequiresClause(): Term | string {
    return reader.take('Q') ? spell` requires ${reader.expression()}` : '';
  }

  const declarations: Term[] = [];
  while (isAtTemplateParamDecl(reader)) declarations.push(readTemplateParamDecl(reader, inventName));
  const templateHead =
    declarations.length > 0
      ? spell`<${commaList(declarations)}>${readRequiresClause()}`
      : readRequiresClause();
  const parameters: Term[] = [];
  if (!reader.take('v')) {
    while (!reader.isAtOneOf('EQ')) parameters.push(reader.type());
  }
  const trailingRequiresClause = readRequiresClause();
  reader.expect('E');
  const number = reader.digits();
  reader.expect('_');
  return printWithParamNames(
    spell`'lambda${number}'${templateHead}(${commaList(parameters)})${trailingRequiresClause}`,
    (_level, index) => paramNames[index] ?? 'auto',
    reader.budget,
  );
}

function isAtCtorDtorName(reader: ItaniumReader): boolean {
  return (reader.peek() === 'C' || reader.peek() === 'D') && reader.isAtOneOf('012345I', 1);
}

/** <ctor-dtor-name> ::= C <digit> | CI <digit> <base class type> | D <digit>. The result includes the class. */
function readCtorDtorName(reader: ItaniumReader, className: Term): Term {
  const isDestructor = reader.take('D');
  if (!isDestructor) reader.expect('C');
  const isInheriting = !isDestructor && reader.take('I');
  // The digit tells variants apart, such as those for complete and base objects, which are all spelled alike.
  reader.skip(1);
  if (isInheriting) reader.type();
  const tilde = isDestructor ? '~' : '';
  return combine([className], ([owner]) => {
    const scope = (owner as StdAbbreviation).expandedText ?? owner.text;
    return `${scope}::${tilde}${owner.baseName ?? ''}`;
  });
}

/** Reads any <unqualified-name> other than a <ctor-dtor-name>, without its <abi-tags>. */
function readUntaggedName(reader: ItaniumReader): Term {
  if (reader.isAtDigit()) {
    const text = reader.sourceName();
    return nameTerm(text, text);
  }
  if (reader.take('Ul')) return readClosureTypeName(reader);
  // <unnamed-type-name> ::= Ut [<number>] _
  if (reader.take('Ut')) {
    const number = reader.digits();
    reader.expect('_');
    return textTerm(`'unnamed${number}'`);
  }
  // A structured binding declaration is DC <source-name>+ E.
  if (reader.take('DC')) {
    const bindings = reader.readUntil('E', () => reader.sourceName());
    return textTerm(`[${bindings.join(', ')}]`);
  }
  return readOperatorName(reader);
}

/** Reads an <unqualified-name>, and appends it to `scope`. */
function readUnqualifiedName(reader: ItaniumReader, scope: Term | undefined): NameSoFar {
  if (scope && isAtCtorDtorName(reader))
    return { term: readAbiTags(reader, readCtorDtorName(reader, scope)), isCtorDtorOrConversion: true };
  const isFriend = scope !== undefined && reader.take('F');
  // "L" marks internal linkage, which is not shown.
  reader.take('L');
  const isConversion = reader.peek() === 'c' && reader.peek(1) === 'v';
  const name = readAbiTags(reader, readUntaggedName(reader));
  return {
    term: qualifiedName(scope, isFriend ? spell`friend ${name}` : name),
    isCtorDtorOrConversion: isConversion,
  };
}

/** <nested-name> ::= N [H] [<CV-qualifiers>] [<ref-qualifier>] <prefix> <unqualified-name> E, read from after "N". */
function readNestedName(reader: ItaniumReader): ParsedName {
  const hasExplicitThis = reader.take('H');
  const qualifiers = reader.cvQualifiers() + reader.refQualifier();
  let prefix: Term | undefined;
  let templateArgs: Term[] | undefined;
  let hasReturnType = false;
  let isCtorDtorOrConversion: boolean | undefined;
  while (!reader.take('E')) {
    hasReturnType = false;
    // A <substitution> is not added to the table a second time, and a <decltype> is added by `readType`.
    if (!prefix && reader.peek() === 'S') {
      prefix = reader.take('St') ? STD_NAMESPACE : readSubstitution(reader);
      continue;
    }
    if (!prefix && reader.peek() === 'D' && reader.isAtOneOf('tT', 1)) {
      prefix = reader.type();
      continue;
    }
    if (!prefix && reader.peek() === 'T') {
      prefix = readTemplateParam(reader);
    } else if (prefix && reader.peek() === 'I') {
      templateArgs = readTemplateArgs(reader);
      prefix = templateId(prefix, templateArgs);
      hasReturnType = !isCtorDtorOrConversion;
    } else {
      const name = readUnqualifiedName(reader, prefix);
      prefix = name.term;
      isCtorDtorOrConversion = name.isCtorDtorOrConversion;
    }
    // Every <prefix> can be substituted. The whole name can be only if it is a type, and `readType` adds it then.
    if (reader.peek() !== 'E') reader.addSubstitution(prefix);
    // "M" ends a <closure-prefix>, which names a variable whose initialiser contains a lambda.
    reader.take('M');
  }
  if (!prefix) throw CANNOT_DEMANGLE;
  return { term: prefix, templateArgs, hasReturnType, qualifiers, hasExplicitThis };
}

/** <discriminator> ::= _ <digit> | __ <number> _. It tells apart local entities of the same name. */
function skipDiscriminator(reader: ItaniumReader): void {
  if (reader.peek() !== '_') return;
  if (reader.isAtDigit(1)) {
    reader.skip(2);
  } else if (reader.peek(1) === '_' && reader.isAtDigit(2)) {
    reader.skip(2);
    reader.digits();
    reader.expect('_');
  }
}

/** <local-name> ::= Z <function encoding> E (<entity name> | s) [<discriminator>], read from after "Z". */
function readLocalName(reader: ItaniumReader): ParsedName {
  const enclosingFunction = reader.encoding();
  reader.expect('E');
  // An entity inside a default argument has the number of that parameter, which is not shown.
  if (reader.take('d')) reader.index();
  const entity = reader.take('s') ? { term: textTerm('string literal') } : reader.name();
  skipDiscriminator(reader);
  return { ...entity, term: qualifiedName(enclosingFunction, entity.term) };
}

/** <unscoped-name> ::= [St] <unqualified-name> */
function readUnscopedName(reader: ItaniumReader): NameSoFar {
  return readUnqualifiedName(reader, reader.take('St') ? STD_NAMESPACE : undefined);
}

/** <name> ::= <nested-name> | <local-name> | <unscoped-name> | <unscoped-template-name> <template-args> */
export function readName(reader: ItaniumReader): ParsedName {
  if (reader.take('N')) return readNestedName(reader);
  if (reader.take('Z')) return readLocalName(reader);
  const isSubstitution = reader.peek() === 'S' && reader.peek(1) !== 't';
  const name: NameSoFar = isSubstitution ? { term: readSubstitution(reader) } : readUnscopedName(reader);
  if (reader.peek() !== 'I') return { term: name.term };
  if (!isSubstitution) reader.addSubstitution(name.term);
  const templateArgs = readTemplateArgs(reader);
  return {
    term: templateId(name.term, templateArgs),
    templateArgs,
    hasReturnType: !name.isCtorDtorOrConversion,
  };
}
