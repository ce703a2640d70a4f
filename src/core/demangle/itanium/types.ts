// Parses <type>, and adds each type other than a built-in one to the table of substitutions.

import {
  combine,
  commaList,
  cvQualified,
  fullText,
  modify,
  packExpansion,
  pointerTo,
  referenceTo,
  spell,
  textTerm,
  type PrintedTerm,
  type Term,
} from './printing';
import { codeTable, type ItaniumReader } from './reader';
import { readSubstitution } from './substitutions';
import { readOptionalTemplateArgs, readTemplateArgs, readTemplateParam } from './templates';

function typeTable(names: Record<string, string>): ReadonlyMap<string, PrintedTerm> {
  return new Map(Object.entries(names).map(([code, text]) => [code, textTerm(text)]));
}

/** Each <builtin-type> that has a fixed code. */
const BUILTIN_TYPES = typeTable({
  v: 'void',
  w: 'wchar_t',
  b: 'bool',
  c: 'char',
  a: 'signed char',
  h: 'unsigned char',
  s: 'short',
  t: 'unsigned short',
  i: 'int',
  j: 'unsigned int',
  l: 'long',
  m: 'unsigned long',
  x: 'long long',
  y: 'unsigned long long',
  n: '__int128',
  o: 'unsigned __int128',
  f: 'float',
  d: 'double',
  e: 'long double',
  g: '__float128',
  z: '...',
  Dd: 'decimal64',
  De: 'decimal128',
  Df: 'decimal32',
  Dh: 'half',
  Di: 'char32_t',
  Ds: 'char16_t',
  Du: 'char8_t',
  Da: 'auto',
  Dc: 'decltype(auto)',
  Dn: 'std::nullptr_t',
});

/** A <class-enum-type> starts with one of these codes if the source has an elaborated type specifier. */
const ELABORATED_TYPE_KEYWORDS = codeTable({ Ts: 'struct', Tu: 'union', Te: 'enum' });

/** Reads expressions up to an "E", and separates them with commas. */
function readExpressions(reader: ItaniumReader): Term {
  return commaList(reader.readUntil('E', () => reader.expression()));
}

function isAtFunctionType(reader: ItaniumReader): boolean {
  return reader.peek() === 'F' || (reader.peek() === 'D' && reader.isAtOneOf('oOwx', 1));
}

/** Reads an optional <exception-spec> ::= Do | DO <expression> E | Dw <type>+ E. */
function readExceptionSpec(reader: ItaniumReader): Term | string {
  if (reader.take('Do')) return ' noexcept';
  if (reader.take('DO')) return spell` noexcept(${readExpressions(reader)})`;
  if (!reader.take('Dw')) return '';
  const thrownTypes = reader.readUntil('E', () => reader.type());
  return spell` throw(${commaList(thrownTypes)})`;
}

/**
 * <function-type> ::= [<CV-qualifiers>] [<exception-spec>] [Dx] F [Y] <bare-function-type> [<ref-qualifier>] E
 * The caller has read the <CV-qualifiers>. "Dx" (transaction-safe) and "Y" (extern "C") are not shown.
 */
function readFunctionType(reader: ItaniumReader, cvQualifiers: string): Term {
  const exceptionSpec = readExceptionSpec(reader);
  reader.take('Dx');
  reader.expect('F');
  reader.take('Y');
  const returnType = reader.type();
  const parameters: Term[] = [];
  let qualifiers = cvQualifiers;
  while (!reader.take('E')) {
    // Anywhere but at the end, "R" and "O" start a parameter of reference type.
    if (reader.isAtOneOf('RO') && reader.peek(1) === 'E') qualifiers += reader.refQualifier();
    else if (!reader.take('v')) parameters.push(reader.type());
  }
  return combine(
    [returnType, commaList(parameters), spell`${qualifiers}${exceptionSpec}`],
    ([{ text, suffix }, parameterList, specifiers]) =>
      textTerm(`${text} `, `(${parameterList.text})${specifiers.text}${suffix}`, 'function'),
  );
}

/** Reads the size of an array, vector or _BitInt, which is a number, an expression or nothing, and the "_" after it. */
function readDimension(reader: ItaniumReader): Term {
  const isExpression = !reader.isAtDigit() && reader.peek() !== '_';
  const dimension = isExpression ? reader.expression() : textTerm(reader.digits());
  reader.expect('_');
  return dimension;
}

/** <array-type> ::= A [<dimension>] _ <element type>, read from after "A". */
function readArrayType(reader: ItaniumReader): Term {
  return combine([readDimension(reader), reader.type()], ([dimension, { text, suffix, shape }]) => {
    // Only the first of several dimensions has a space before it: "int [2][3]".
    const elementSuffix = shape === 'array' ? suffix.slice(1) : suffix;
    return textTerm(text, ` [${dimension.text}]${elementSuffix}`, 'array');
  });
}

/** <pointer-to-member-type> ::= M <class type> <member type>, read from after "M". */
function readPointerToMemberType(reader: ItaniumReader): Term {
  return combine([reader.type(), reader.type()], ([classType, memberType]) => {
    const sigil = `${fullText(classType)}::*`;
    if (memberType.shape) return pointerTo(memberType, sigil);
    return textTerm(`${memberType.text} ${sigil}`, memberType.suffix);
  });
}

/** Reads a pack expansion, a <decltype>, a constrained placeholder, a _BitInt or a vector type. */
function readTypeStartingWithD(reader: ItaniumReader): Term {
  if (reader.take('Dp')) return packExpansion(reader.type());
  if (reader.take('Dt') || reader.take('DT')) return spell`decltype(${readExpressions(reader)})`;
  if (reader.take('Dk')) return spell`${reader.name().term} auto`;
  if (reader.take('DK')) return spell`${reader.name().term} decltype(auto)`;
  if (reader.take('DB')) return spell`_BitInt(${readDimension(reader)})`;
  if (reader.take('DU')) return spell`unsigned _BitInt(${readDimension(reader)})`;
  reader.expect('Dv');
  const dimension = readDimension(reader);
  return spell`${reader.type()} vector[${dimension}]`;
}

/** Reads a vendor extended type, u <source-name> [<template-args>], from after "u". */
function readVendorType(reader: ItaniumReader): Term {
  const name = reader.sourceName();
  return reader.peek() === 'I' ? spell`${name}(${commaList(readTemplateArgs(reader))})` : textTerm(name);
}

/** Reads an <extended-qualifier> ::= U <source-name> [<template-args>], and the type that it qualifies. */
function readExtendedQualifiedType(reader: ItaniumReader): Term {
  reader.expect('U');
  const qualifier = readOptionalTemplateArgs(reader, textTerm(reader.sourceName()));
  return spell`${reader.type()} ${qualifier}`;
}

/** Reads a <template-param>, or a <template-template-param> with its <template-args>. */
function readTemplateParamType(reader: ItaniumReader): Term {
  const param = readTemplateParam(reader);
  if (reader.peek() !== 'I' || reader.isInConversionType) return param;
  return readOptionalTemplateArgs(reader, reader.addSubstitution(param));
}

/** Reads a type that becomes a candidate for substitution. */
function readSubstitutableType(reader: ItaniumReader): Term {
  // Most types are classes, so those go first.
  if (reader.peek() === 'N' || reader.peek() === 'S' || reader.isAtDigit()) return reader.name().term;
  if (reader.take('P')) return modify(reader.type(), '*', pointerTo);
  if (reader.take('R')) return modify(reader.type(), '&', referenceTo);
  if (reader.take('O')) return modify(reader.type(), '&&', referenceTo);
  const qualifiers = reader.cvQualifiers();
  if (isAtFunctionType(reader)) return readFunctionType(reader, qualifiers);
  if (qualifiers) return modify(reader.type(), qualifiers, cvQualified);
  if (reader.take('A')) return readArrayType(reader);
  if (reader.take('M')) return readPointerToMemberType(reader);
  if (reader.take('C')) return spell`${reader.type()} complex`;
  if (reader.take('G')) return spell`${reader.type()} imaginary`;
  if (reader.peek() === 'D') return readTypeStartingWithD(reader);
  if (reader.take('u')) return readVendorType(reader);
  if (reader.peek() === 'U' && reader.isAtDigit(1)) return readExtendedQualifiedType(reader);
  const keyword = reader.takeCode(ELABORATED_TYPE_KEYWORDS, 2);
  if (keyword) return spell`${keyword} ${reader.name().term}`;
  if (reader.peek() === 'T') return readTemplateParamType(reader);
  return reader.name().term;
}

/** Reads a <builtin-type> if one comes next. */
function readBuiltinType(reader: ItaniumReader): PrintedTerm | undefined {
  if (reader.isAtLowerCase()) return reader.takeCode(BUILTIN_TYPES, 1);
  if (reader.peek() !== 'D') return undefined;
  const fixedType = reader.takeCode(BUILTIN_TYPES, 2);
  if (fixedType) return fixedType;
  if (reader.take('DF16b')) return textTerm('std::bfloat16_t');
  if (!reader.take('DF')) return undefined;
  const name = `_Float${reader.digits()}`;
  if (reader.take('x')) return textTerm(`${name}x`);
  reader.expect('_');
  return textTerm(name);
}

export function readType(reader: ItaniumReader): Term {
  const builtinType = readBuiltinType(reader);
  if (builtinType) return builtinType;
  const isSubstitution = reader.peek() === 'S' && reader.peek(1) !== 't';
  if (!isSubstitution) return reader.addSubstitution(readSubstitutableType(reader));

  const substituted = readSubstitution(reader);
  // A deferred term contains a <template-param>, so in a conversion operator's type the arguments are not its own.
  const canTakeArguments = !(reader.isInConversionType && typeof substituted === 'function');
  if (reader.peek() !== 'I' || !canTakeArguments) return substituted;
  return reader.addSubstitution(readOptionalTemplateArgs(reader, substituted));
}
