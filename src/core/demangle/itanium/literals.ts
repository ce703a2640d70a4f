// Parses <expr-primary>: a literal, or the mangled name of an entity that is used as a value.

import { combine, fullText, type Term } from './printing';
import type { ItaniumReader } from './reader';

/** A literal of any other integer type is shown with a cast. */
const INTEGER_SUFFIXES: ReadonlyMap<string, string> = new Map([
  ['int', ''],
  ['unsigned int', 'u'],
  ['long', 'l'],
  ['unsigned long', 'ul'],
  ['long long', 'll'],
  ['unsigned long long', 'ull'],
]);

const FLOAT_HEX_DIGITS = 8;
const DOUBLE_HEX_DIGITS = 16;
/** Nine significant digits are enough for every float. */
const FLOAT_PRECISIONS = [6, 7, 8, 9];

/** A floating-point literal is mangled as its IEEE 754 bits in hexadecimal, high-order byte first. */
function isFloatingLiteral(type: string, mangledValue: string): boolean {
  const hasLengthOfType =
    (type === 'float' && mangledValue.length === FLOAT_HEX_DIGITS) ||
    (type === 'double' && mangledValue.length === DOUBLE_HEX_DIGITS);
  return hasLengthOfType && /^[\da-f]+$/.test(mangledValue);
}

/** Spells a float or double with the fewest decimal digits that give the same number. */
function floatingLiteralText(hexDigits: string): string {
  const view = new DataView(new ArrayBuffer(8));
  view.setBigUint64(0, BigInt(`0x${hexDigits.padEnd(DOUBLE_HEX_DIGITS, '0')}`));
  if (hexDigits.length === DOUBLE_HEX_DIGITS) return String(view.getFloat64(0));
  const value = view.getFloat32(0);
  const roundings = FLOAT_PRECISIONS.map((precision) => Number(value.toPrecision(precision)));
  const shortest = roundings.find((rounded) => Math.fround(rounded) === value);
  return `${shortest ?? value}f`;
}

function literalText(type: string, mangledValue: string): string {
  if (type === 'std::nullptr_t') return 'nullptr';
  // A string literal is mangled as its type alone.
  if (mangledValue === '') return `"<${type}>"`;
  if (type === 'bool' && mangledValue === '0') return 'false';
  if (type === 'bool' && mangledValue === '1') return 'true';
  if (isFloatingLiteral(type, mangledValue)) return floatingLiteralText(mangledValue);
  const value = mangledValue.replace(/^n/, '-');
  const suffix = INTEGER_SUFFIXES.get(type);
  return suffix === undefined ? `(${type})${value}` : value + suffix;
}

/** <expr-primary> ::= L <type> [<value>] E | L <mangled-name> E */
export function readExprPrimary(reader: ItaniumReader): Term {
  reader.expect('L');
  // Old versions of GCC leave out the underscore.
  if (reader.take('_Z') || reader.take('Z')) {
    const entity = reader.encoding();
    reader.expect('E');
    return entity;
  }
  const type = reader.type();
  const start = reader.position;
  // "n" is a minus sign, and "_" parts the halves of a complex number.
  while (reader.isAtOneOf('n0123456789abcdef_')) reader.skip(1);
  const mangledValue = reader.text.slice(start, reader.position);
  reader.expect('E');
  return combine([type], ([printedType]) => literalText(fullText(printedType), mangledValue));
}
