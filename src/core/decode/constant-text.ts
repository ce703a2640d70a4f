// Spells the bytes of a constant as source code would, for the comment on an instruction that refers to them.
import { visible } from '../base/text';
import { isUtf8, utf8 } from '../bytes/encodings';

/** No more than this of a string is looked at. */
export const STRING_BYTES_READ = 256;
const SHOWN_CHARACTERS = 60;

const ESCAPES: Record<string, string | undefined> = {
  '"': '\\"',
  '\\': '\\\\',
  '\x07': '\\a',
  '\b': '\\b',
  '\t': '\\t',
  '\n': '\\n',
  '\v': '\\v',
  '\f': '\\f',
  '\r': '\\r',
  '\x1b': '\\e',
};

function isControl(byte: number): boolean {
  return byte < 0x20 || byte === 0x7f;
}

/** Spells text as a string literal, however long it is. */
export function stringLiteral(text: string): string {
  return `"${visible(Array.from(text, (character) => ESCAPES[character] ?? character).join(''))}"`;
}

/** Spells bytes as a string literal, unless they do not look like text. A long one is cut short, and ends in "...". */
export function textLiteral(bytes: Uint8Array): string | undefined {
  let end = Math.min(bytes.length, STRING_BYTES_READ);
  // What was read of a longer string may end inside a character.
  if (end === STRING_BYTES_READ) while (end > STRING_BYTES_READ - 4 && bytes[end - 1]! >= 0x80) end--;
  const text = bytes.subarray(0, end);
  const controls = text.filter(isControl);
  if (!controls.every((byte) => ESCAPES[String.fromCharCode(byte)])) return undefined;
  if (!isUtf8(text) && end < STRING_BYTES_READ - 4) return undefined;
  // A table of small numbers could pass for a string of nothing but control characters.
  if (controls.length === text.length && !text.every((byte) => '\t\n\r'.includes(String.fromCharCode(byte))))
    return undefined;
  const characters = Array.from(utf8(text));
  if (characters.slice(0, SHOWN_CHARACTERS).includes('\ufffd')) return undefined;
  const shown = stringLiteral(characters.slice(0, SHOWN_CHARACTERS).join(''));
  return characters.length > SHOWN_CHARACTERS ? `${shown}...` : shown;
}

/** Spells the C string that `bytes` start with. Gives undefined for an empty one, and for bytes that are no string. */
export function stringValueText(bytes: Uint8Array): string | undefined {
  const start = bytes.subarray(0, STRING_BYTES_READ);
  const terminator = start.indexOf(0);
  if (terminator > 0) return textLiteral(start.subarray(0, terminator));
  return terminator < 0 && start.length === STRING_BYTES_READ ? textLiteral(start) : undefined;
}

/** The shortest decimal that reads back as the same single-precision number. */
function shortestSingle(value: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return rounded;
  }
  return Number(value.toPrecision(9));
}

/** Spells the four or eight bytes of a view as a floating-point number, if that is what they look like. */
export function floatText(view: DataView, littleEndian: boolean): string | undefined {
  const isSingle = view.byteLength === 4;
  const value = isSingle ? view.getFloat32(0, littleEndian) : view.getFloat64(0, littleEndian);
  // Floating-point instructions also move masks and packed integers, which read as NaNs or as tiny numbers.
  if (!Number.isFinite(value) || Math.abs(value) < (isSingle ? 1e-30 : 1e-200)) return undefined;
  const text = String(isSingle ? shortestSingle(value) : value);
  return /[.e]/.test(text) ? text : `${text}.0`;
}

function unsignedText(bytes: Uint8Array, littleEndian: boolean): string {
  const highFirst = littleEndian ? [...bytes].reverse() : [...bytes];
  return `0x${highFirst.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n).toString(16)}`;
}

/** What an instruction takes the bytes that it loads for. */
export interface LoadedType {
  size: number;
  /** The size of each floating-point number among those bytes, where the instruction says that they are such. */
  floatSize?: 4 | 8;
}

/** Spells a number, or a vector as its elements in braces. The elements of an integer vector are shown as words. */
export function numberValueText(bytes: Uint8Array, { floatSize }: LoadedType, littleEndian: boolean): string {
  const elementSize = floatSize ?? (bytes.length <= 8 ? bytes.length : 4);
  const elements: string[] = [];
  for (let offset = 0; offset + elementSize <= bytes.length; offset += elementSize) {
    const element = bytes.subarray(offset, offset + elementSize);
    const view = new DataView(element.buffer, element.byteOffset, elementSize);
    elements.push((floatSize && floatText(view, littleEndian)) ?? unsignedText(element, littleEndian));
  }
  if (elements.length === 1) return elements[0]!;
  return new Set(elements).size === 1 ? `{${elements[0]} x ${elements.length}}` : `{${elements.join(', ')}}`;
}
