// The kinds of field that recur in ASD's items: names, types, source positions, references and addresses.
import { hex } from '../../core/base/text';
import { latin1 } from '../../core/bytes/encodings';
import type { Cursor } from '../../core/decode/cursor';
import { asHex, asOffset } from '../../core/decode/explain';

const WORD_SIZE = 4;
const LINE_BITS = 22;
export const VOID_CODE = 0;
/** Stands for every function type, whatever its result and parameters. */
export const FUNCTION_CODE = 100;

export interface BaseType {
  name: string;
  size: number;
  isUnsigned?: boolean;
  isFloat?: boolean;
}

/** The types that need no item, by their code. */
export const BASE_TYPES: Readonly<Record<number, BaseType>> = {
  10: { name: 'signed char', size: 1 },
  11: { name: 'short', size: 2 },
  12: { name: 'int', size: 4 },
  13: { name: 'long long', size: 8 },
  20: { name: 'unsigned char', size: 1, isUnsigned: true },
  21: { name: 'unsigned short', size: 2, isUnsigned: true },
  22: { name: 'unsigned int', size: 4, isUnsigned: true },
  23: { name: 'unsigned long long', size: 8, isUnsigned: true },
  30: { name: 'float', size: 4, isFloat: true },
  31: { name: 'double', size: 8, isFloat: true },
  40: { name: 'float _Complex', size: 8, isFloat: true },
  41: { name: 'double _Complex', size: 16, isFloat: true },
};

/** A type as one word gives it. */
export interface TypeWord {
  /** The code of a base type or, if it is negative, the negated offset of an item from the start of the table. */
  code: number;
  /** How many levels of pointer lead to that type. */
  pointers: number;
}

/** A field that the linker fills with an address. Its relocation tells where it leads, so only its place is kept. */
export interface AddressField {
  fileOffset: number;
}

export function roundUpToWord(size: number): number {
  return Math.ceil(size / WORD_SIZE) * WORD_SIZE;
}

function splitTypeWord(word: number): TypeWord {
  return { code: word >> 8, pointers: word & 0xff };
}

function describeCode(code: number): string {
  if (code < 0) return `the type at ${hex(-code)}`;
  if (code === VOID_CODE) return 'void';
  return code === FUNCTION_CODE ? 'function' : (BASE_TYPES[code]?.name ?? `unknown type ${code}`);
}

/** `table` is the file offset of the table that the field is in. */
export function readType(cursor: Cursor, table: number, label: string, about: string): TypeWord {
  const word = cursor.u32(label, about, (value) => {
    const { code, pointers } = splitTypeWord(value);
    const meaning = `${describeCode(code)} ${'*'.repeat(pointers)}`.trimEnd();
    return { value: hex(value), meaning, link: code < 0 ? table - code : undefined };
  });
  return splitTypeWord(word);
}

/** Reads a length byte, that many characters, and the padding up to the next word. */
export function readName(cursor: Cursor, about: string): string {
  const read = (inner: Cursor): string => {
    const length = inner.u8('Name length', '');
    const name = inner.text('Name', length, '', latin1);
    inner.skip('Padding', Math.min(inner.left, roundUpToWord(1 + length) - 1 - length), '');
    return name;
  };
  return cursor.leaf(read, (value) => ({ label: 'Name', about, value }));
}

/** Reads a source position, and gives its line. */
export function readLine(cursor: Cursor): number {
  const lineOf = (word: number): number => word % 2 ** LINE_BITS;
  const about = 'The line in the lower 22 bits, and the place within that line in the upper 10.';
  return lineOf(
    cursor.u32('Source position', about, (word) => ({ value: hex(word), meaning: `line ${lineOf(word)}` })),
  );
}

/** Reads an offset from the start of the table, and gives it as a file offset. The value 0 gives undefined. */
export function readReference(
  cursor: Cursor,
  table: number,
  label: string,
  about: string,
): number | undefined {
  const offset = cursor.u32(label, about, asOffset(table));
  return offset === 0 ? undefined : table + offset;
}

export function readAddress(cursor: Cursor, label: string, about: string): AddressField {
  const fileOffset = cursor.offset;
  cursor.u32(label, about, asHex);
  return { fileOffset };
}
