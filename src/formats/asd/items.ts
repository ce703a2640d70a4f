// The layouts of the items in an ASD table. In each function, `table` is the file offset of the table's start.
import { hex } from '../../core/base/text';
import type { Cursor } from '../../core/decode/cursor';
import { asEnum, asFlags, asHex, type NamesByValue } from '../../core/decode/explain';
import {
  readAddress,
  readLine,
  readName,
  readReference,
  readType,
  type AddressField,
  type TypeWord,
} from './fields';

export const ITEM_HEAD_SIZE = 4;
export const SECTION_CODE = 1;
export const FILE_INFO_CODE = 10;

export const ITEM_NAMES: NamesByValue = {
  1: 'Section',
  2: 'Procedure',
  3: 'End of procedure',
  4: 'Variable',
  5: 'Type name',
  6: 'Structure',
  7: 'Array',
  8: 'Subrange',
  9: 'Set',
  10: 'File information',
  11: 'Contiguous enumeration',
  12: 'Enumeration',
  13: 'Function declaration',
  14: 'Start of scope',
  15: 'End of scope',
  16: 'Bit field',
  17: 'Macro',
  18: 'End of macro',
  19: 'Class',
  20: 'Union',
  32: 'Frame map',
};

export const LANGUAGE = { none: 0, c: 1, assembler: 4 };
export const LANGUAGE_NAMES: NamesByValue = { 0: 'none', 1: 'C', 2: 'Pascal', 3: 'Fortran', 4: 'assembler' };
export const DETAIL = { variables: 2, frameMap: 4 };
const DETAIL_NAMES: NamesByValue = { 1: 'lines', 2: 'variables', 4: 'frame map' };
export const STORAGE = { external: 1, static: 2 };
const STORAGE_NAMES: NamesByValue = {
  1: 'external',
  2: 'static',
  3: 'on the stack',
  4: 'in a register',
  5: 'Pascal argument by reference',
  6: 'Fortran argument',
  7: 'Fortran character argument',
};
const BOUND_NAMES: NamesByValue = {
  1: 'no lower bound',
  2: 'constant lower bound',
  4: 'no upper bound',
  8: 'constant upper bound',
  16: 'variable lower bound',
  32: 'variable upper bound',
};
const BOTH_BOUNDS_CONSTANT = 2 | 8;

export interface SectionItem {
  language: number;
  /** A combination of the bits of `DETAIL`. */
  detail: number;
  version: number;
  /** The file offset of the file information. */
  fileInfo?: number;
  /** The size of the whole table. */
  size: number;
  name?: string;
}

export interface FieldEntry {
  name: string;
  offset: number;
  type: TypeWord;
}

export type ItemBody =
  | {
      kind: 'procedure';
      name: string;
      type: TypeWord;
      parameterCount: number;
      line: number;
      start: AddressField;
      /** The file offset of the item that ends the procedure. A label has none. */
      endItem?: number;
      fileEntry?: number;
    }
  | { kind: 'end of procedure'; line: number; end: AddressField; fileEntry?: number }
  | { kind: 'variable'; name: string; type: TypeWord; line: number; storage: number; location: AddressField }
  | { kind: 'type name'; name: string; type: TypeWord }
  | { kind: 'record'; keyword: 'struct' | 'class' | 'union'; byteSize: number; fields: FieldEntry[] }
  | { kind: 'array'; type: TypeWord; count?: number }
  | { kind: 'enumeration'; type: TypeWord; enumerators: { name: string; value: number }[] }
  /** `shift` counts from the least significant bit of the container, in either byte order. */
  | { kind: 'bit field'; type: TypeWord; container: TypeWord; width: number; shift: number }
  | { kind: 'macro'; name: string }
  | { kind: 'start of scope' | 'other type' | 'other' };

export function readItemHead(cursor: Cursor): { code: number; length: number } {
  const word = cursor.u32(
    'Length and code',
    "The item's size in the upper half, and its kind in the lower.",
    (value) => ({ value: hex(value), meaning: ITEM_NAMES[value & 0xffff] ?? 'unknown' }),
  );
  return { code: word & 0xffff, length: word >>> 16 };
}

/** Reads what follows the first word of a section item. */
export function readSection(cursor: Cursor, table: number): SectionItem {
  const language = cursor.u8('Language', 'The source language.', asEnum(LANGUAGE_NAMES));
  const detail = cursor.u8('Flags', 'What the table describes.', asFlags(DETAIL_NAMES));
  cursor.skip('Unused', 1, 'Has no meaning.');
  const version = cursor.u8('Version', 'The version of the table format.');
  readAddress(cursor, 'Code start', "Where the unit's code starts.");
  readAddress(cursor, 'Data start', "Where the unit's data starts.");
  cursor.u32('Code size', 'The size of that code.');
  cursor.u32('Data size', 'The size of that data.');
  const fileInfo = readReference(cursor, table, 'File information', 'Where the table lists files and lines.');
  const size = cursor.u32('Table size', 'The size of the table, this item included.');
  const section = { language, detail, version, fileInfo, size };
  if (language !== LANGUAGE.none) return { ...section, name: readName(cursor, 'Names the unit.') };
  cursor.u32('Symbols', 'How many symbols follow.');
  return section;
}

function readFileReference(cursor: Cursor, table: number): number | undefined {
  return readReference(cursor, table, 'File', 'The entry of the source file.');
}

function readProcedure(cursor: Cursor, table: number): ItemBody {
  const type = readType(cursor, table, 'Result', 'The type that the procedure returns.');
  const parameterCount = cursor.u32('Parameters', 'How many parameters it has.');
  const line = readLine(cursor);
  const start = readAddress(cursor, 'Start', 'The address of its first instruction.');
  readAddress(cursor, 'Body', 'The address of the first instruction after its prologue.');
  const endItem = readReference(cursor, table, 'End', 'The item that ends it. A label has none.');
  const fileEntry = readFileReference(cursor, table);
  const name = readName(cursor, 'Names the procedure.');
  return { kind: 'procedure', name, type, parameterCount, line, start, endItem, fileEntry };
}

function readEndOfProcedure(cursor: Cursor, table: number): ItemBody {
  const line = readLine(cursor);
  const end = readAddress(cursor, 'Limit', "The address after the procedure's last byte.");
  const fileEntry = readFileReference(cursor, table);
  const count = cursor.u32('Returns', 'How many addresses follow.');
  for (let index = 0; index < count; index++) readAddress(cursor, 'Return', 'A place where it returns.');
  return { kind: 'end of procedure', line, end, fileEntry };
}

function readVariable(cursor: Cursor, table: number): ItemBody {
  const type = readType(cursor, table, 'Type', "The variable's type.");
  const line = readLine(cursor);
  const storage = cursor.u32('Storage class', 'Where the variable is kept.', asEnum(STORAGE_NAMES));
  const location = readAddress(cursor, 'Location', 'Its address, its offset in the frame, or its register.');
  return { kind: 'variable', name: readName(cursor, 'Names the variable.'), type, line, storage, location };
}

function readTypeName(cursor: Cursor, table: number): ItemBody {
  const type = readType(cursor, table, 'Type', 'The type that gets the name.');
  return { kind: 'type name', name: readName(cursor, 'Names the type.'), type };
}

function readRecord(cursor: Cursor, table: number, keyword: 'struct' | 'class' | 'union'): ItemBody {
  const count = cursor.u32('Fields', 'How many fields follow.');
  const byteSize = cursor.u32('Size', 'The size of the type in bytes.');
  const readField = (inner: Cursor): FieldEntry => ({
    offset: inner.u32('Offset', 'Where in the type the field starts.'),
    type: readType(inner, table, 'Type', "The field's type."),
    name: readName(inner, 'Names the field.'),
  });
  const heading = { label: 'Field', about: 'One field of the type.' };
  const fields: FieldEntry[] = [];
  while (fields.length < count)
    fields.push(
      cursor.group(heading, readField, ({ name, offset }) => ({ value: name, meaning: `at ${offset}` })),
    );
  return { kind: 'record', keyword, byteSize, fields };
}

function readArray(cursor: Cursor, table: number): ItemBody {
  cursor.u32('Element size', 'The size of one element in bytes.');
  const bounds = cursor.u32('Flags', 'Which bounds are known.', asFlags(BOUND_NAMES));
  const type = readType(cursor, table, 'Element type', 'The type of the elements.');
  const lower = cursor.i32('Lower bound', 'The first index, if it is constant.');
  const upper = cursor.i32('Upper bound', 'The last index, if it is constant.');
  const isFixed = (bounds & BOTH_BOUNDS_CONSTANT) === BOTH_BOUNDS_CONSTANT && upper + 1 >= lower;
  return { kind: 'array', type, count: isFixed ? upper - lower + 1 : undefined };
}

function readEnumeration(cursor: Cursor, table: number, isContiguous: boolean): ItemBody {
  const type = readType(cursor, table, 'Container', 'The integer type that holds the values.');
  const count = cursor.u32('Enumerators', 'How many enumerators follow.');
  const first = isContiguous ? cursor.i32('First value', 'The others count up from it.') : undefined;
  const enumerators: { name: string; value: number }[] = [];
  for (let index = 0; index < count; index++) {
    const read = (inner: Cursor): { name: string; value: number } => ({
      value: first === undefined ? inner.i32('Value', '') : (first + index) | 0,
      name: readName(inner, ''),
    });
    const about = 'One named value.';
    enumerators.push(
      cursor.leaf(read, ({ name, value }) => ({
        label: 'Enumerator',
        about,
        value: name,
        meaning: `${value}`,
      })),
    );
  }
  return { kind: 'enumeration', type, enumerators };
}

function readBitField(cursor: Cursor, table: number): ItemBody {
  const type = readType(cursor, table, 'Type', 'The type with which the field is declared.');
  const container = readType(cursor, table, 'Container', 'The integer type that holds its bits.');
  const width = cursor.u8('Width', 'How many bits it has.');
  const shift = cursor.u8('Shift', 'How many less significant bits the container has.');
  return { kind: 'bit field', type, container, width, shift };
}

function readMacro(cursor: Cursor, table: number, isDefinition: boolean): ItemBody {
  readFileReference(cursor, table);
  readLine(cursor);
  if (isDefinition) {
    readReference(cursor, table, 'Body', 'The text that replaces the macro.');
    cursor.i32('Parameters', 'How many parameters it has, or -1 if it takes no parentheses.');
    readReference(cursor, table, 'Parameter names', 'Where the names of the parameters are.');
  }
  const name = readName(cursor, 'Names the macro.');
  cursor.skip('Text', cursor.left, "The macro's parameters and body.");
  return { kind: 'macro', name };
}

function readFrameMap(cursor: Cursor): ItemBody {
  cursor.u32('Map size', 'How many bytes the steps take.');
  readAddress(cursor, 'Code start', 'The code that the map is for.');
  readAddress(cursor, 'Save address', 'The instruction that saves the registers.');
  cursor.u32('Code size', 'The size of that code.', asHex);
  cursor.i32('First offset', 'The distance from the stack pointer to the frame at the start.');
  cursor.skip('Steps', cursor.left, 'How that distance changes along the code.');
  return { kind: 'other' };
}

function skipItem(cursor: Cursor, kind: 'other type' | 'other'): ItemBody {
  cursor.skip('Contents', cursor.left, 'Libscope does not read this kind of item.');
  return { kind };
}

function readScopeEdge(cursor: Cursor, kind: 'start of scope' | 'other'): ItemBody {
  readAddress(cursor, 'Address', 'Where in the code the scope starts or ends.');
  return { kind };
}

const BODY_READERS: Readonly<Record<number, (cursor: Cursor, table: number) => ItemBody>> = {
  2: readProcedure,
  3: readEndOfProcedure,
  4: readVariable,
  5: readTypeName,
  6: (cursor, table) => readRecord(cursor, table, 'struct'),
  7: readArray,
  8: (cursor) => skipItem(cursor, 'other type'),
  9: (cursor) => skipItem(cursor, 'other type'),
  11: (cursor, table) => readEnumeration(cursor, table, true),
  12: (cursor, table) => readEnumeration(cursor, table, false),
  13: (cursor) => skipItem(cursor, 'other type'),
  14: (cursor) => readScopeEdge(cursor, 'start of scope'),
  15: (cursor) => readScopeEdge(cursor, 'other'),
  16: readBitField,
  17: (cursor, table) => readMacro(cursor, table, true),
  18: (cursor, table) => readMacro(cursor, table, false),
  19: (cursor, table) => readRecord(cursor, table, 'class'),
  20: (cursor, table) => readRecord(cursor, table, 'union'),
  32: readFrameMap,
};

/** Reads an item other than a section or the file information. The cursor must end where the item does. */
export function readItem(cursor: Cursor, table: number): ItemBody {
  const read = BODY_READERS[readItemHead(cursor).code];
  return read ? read(cursor, table) : skipItem(cursor, 'other');
}
