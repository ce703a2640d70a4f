import { hex } from '../../core/base/text';
import { utf8 } from '../../core/bytes/encodings';
import { Cursor, type Explain } from '../../core/decode/cursor';
import { asEnum, asHex, type Names } from '../../core/decode/explain';
import { StringTable } from '../../core/decode/string-table';

export const STORAGE = { external: 2, static: 3, label: 6, file: 103, section: 104, weakExternal: 105 };
const STORAGE_CLASSES: Names = {
  0: 'none',
  1: 'automatic',
  2: 'external',
  3: 'static',
  4: 'register',
  6: 'label',
  8: 'member',
  9: 'argument',
  100: 'block',
  101: 'function bound',
  103: 'source file',
  104: 'section',
  105: 'weak external',
  107: '.NET token',
  255: 'end of function',
};
export const ABSOLUTE_SECTION = -1;
const NO_SECTION: Names = { 0: 'none', [ABSOLUTE_SECTION]: 'absolute', [-2]: 'debugging' };
const FUNCTION_TYPE = 0x20;
/** Numbers above this in a 16-bit field are negative. */
const LAST_SECTION = 0xfeff;

export const NO_DUPLICATES = 1;
export const SELECTIONS: Names = {
  [NO_DUPLICATES]: 'no duplicates',
  2: 'any',
  3: 'same size',
  4: 'exact match',
  5: 'associative',
  6: 'largest',
};
export const ALIAS_SEARCH = 3;
const SEARCHES: Names = { 1: 'no library', 2: 'library', [ALIAS_SEARCH]: 'alias', 4: 'anti-dependency' };

export interface CoffSymbolRecord {
  /** The name itself or, if it is long, its offset in the string table. */
  name: string | number;
  value: number;
  /** From 1. */
  section: number;
  isFunction: boolean;
  storage: number;
  auxiliaryCount: number;
  /** Of a symbol that defines a section: how the linker picks among COMDAT sections, or 0. */
  selection?: number;
  /** Of a weak external: the symbol that stands in for it, and where a definition is looked for first. */
  fallback?: { index: number; search: number };
  fileName?: string;
}

/** What the fields of a symbol refer to. */
export interface SymbolContext {
  isBig: boolean;
  strings?: StringTable;
  explainSection?: Explain<number>;
}

function readName(c: Cursor, strings?: StringTable): string | number {
  const nameIn = (bytes: Uint8Array): string | number =>
    bytes[0] === 0 ? new DataView(bytes.buffer).getUint32(4, true) || '' : utf8(bytes).split('\0', 1)[0]!;
  return nameIn(
    c.bytes('Name', 8, 'The name or, after four zeros, its offset in the string table.', (bytes) => {
      const name = nameIn(bytes);
      return typeof name === 'string'
        ? { value: name }
        : { value: `offset ${name}`, ...strings?.explain(name) };
    }),
  );
}

function readSectionNumber(c: Cursor, { isBig, explainSection }: SymbolContext): number {
  const signed = (value: number): number => (!isBig && value > LAST_SECTION ? value - 0x10000 : value);
  const explain: Explain<number> = (value) => {
    const number = signed(value);
    return {
      value: String(number),
      ...(number > 0 ? explainSection?.(number) : { meaning: NO_SECTION[number] }),
    };
  };
  return signed(
    c[isBig ? 'i32' : 'u16']('Section', 'The section that defines the symbol, counted from 1.', explain),
  );
}

function readSectionDefinition(c: Cursor): number {
  c.u32('Section size', "The section's size in bytes.");
  c.u16('Relocation count', 'How many relocations it has.');
  c.u16('Line number count', 'How many line numbers it has.');
  c.u32('Checksum', 'Lets the linker compare COMDAT sections.', asHex);
  c.u16('Associated section', 'The section that an associative COMDAT is kept or dropped with.');
  return c.u8('Selection', 'For a COMDAT section, how the linker picks one of its copies.', (value) => ({
    meaning: value === 0 ? 'no COMDAT' : (SELECTIONS[value] ?? 'unknown'),
  }));
}

/** A symbol with its auxiliary records. */
export function readCoffSymbol(c: Cursor, context: SymbolContext): CoffSymbolRecord {
  const symbol: CoffSymbolRecord = {
    name: readName(c, context.strings),
    value: c.u32('Value', 'The offset in its section, a constant, or the size of a common symbol.', asHex),
    section: readSectionNumber(c, context),
    isFunction:
      (c.u16('Type', 'Whether it is a function.', (type) => ({
        value: hex(type),
        meaning: (type & 0x30) === FUNCTION_TYPE ? 'function' : undefined,
      })) &
        0x30) ===
      FUNCTION_TYPE,
    storage: c.u8('Storage class', 'What sort of symbol it is, and who can see it.', asEnum(STORAGE_CLASSES)),
    auxiliaryCount: c.u8('Auxiliary records', 'How many of the following records belong to this symbol.'),
  };
  const size = symbol.auxiliaryCount * (context.isBig ? 20 : 18);
  if (size === 0 || size > c.left) return symbol;
  const end = c.offset + size;
  if (symbol.storage === STORAGE.file) symbol.fileName = c.paddedText('File name', size, 'The source file.');
  else if (symbol.storage === STORAGE.static && !symbol.isFunction)
    symbol.selection = readSectionDefinition(c);
  else if (symbol.storage === STORAGE.weakExternal) {
    symbol.fallback = {
      index: c.u32('Default', 'The symbol that stands in if no object defines this one.'),
      search: c.u32('Search', 'Where the linker looks for a definition first.', asEnum(SEARCHES)),
    };
  }
  c.skip('Auxiliary data', end - c.offset, 'Unused bytes, or facts for old debuggers.');
  return symbol;
}
