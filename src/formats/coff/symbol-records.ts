// The layout of a symbol and its auxiliary records, as in "COFF Symbol Table" of the PE Format.
import { hex } from '../../core/base/text';
import { utf8 } from '../../core/bytes/encodings';
import type { Cursor, Explain } from '../../core/decode/cursor';
import { asEnum, asHex, type NamesByValue } from '../../core/decode/explain';
import type { StringTable } from '../../core/decode/string-table';

export const IMAGE_SYM_CLASS_EXTERNAL = 2;
const IMAGE_SYM_CLASS_STATIC = 3;
export const IMAGE_SYM_CLASS_LABEL = 6;
export const IMAGE_SYM_CLASS_FILE = 103;
export const IMAGE_SYM_CLASS_SECTION = 104;
const IMAGE_SYM_CLASS_WEAK_EXTERNAL = 105;
const STORAGE_CLASSES: NamesByValue = {
  0: 'none', // IMAGE_SYM_CLASS_NULL
  1: 'automatic', // IMAGE_SYM_CLASS_AUTOMATIC
  [IMAGE_SYM_CLASS_EXTERNAL]: 'external',
  [IMAGE_SYM_CLASS_STATIC]: 'static',
  4: 'register', // IMAGE_SYM_CLASS_REGISTER
  [IMAGE_SYM_CLASS_LABEL]: 'label',
  8: 'member', // IMAGE_SYM_CLASS_MEMBER_OF_STRUCT
  9: 'argument', // IMAGE_SYM_CLASS_ARGUMENT
  100: 'block', // IMAGE_SYM_CLASS_BLOCK
  101: 'function bound', // IMAGE_SYM_CLASS_FUNCTION
  [IMAGE_SYM_CLASS_FILE]: 'source file',
  [IMAGE_SYM_CLASS_SECTION]: 'section',
  [IMAGE_SYM_CLASS_WEAK_EXTERNAL]: 'weak external',
  107: '.NET token', // IMAGE_SYM_CLASS_CLR_TOKEN
  255: 'end of function', // IMAGE_SYM_CLASS_END_OF_FUNCTION
};

export const IMAGE_SYM_UNDEFINED = 0;
export const IMAGE_SYM_ABSOLUTE = -1;
const IMAGE_SYM_DEBUG = -2;
const SPECIAL_SECTIONS: NamesByValue = {
  [IMAGE_SYM_UNDEFINED]: 'none',
  [IMAGE_SYM_ABSOLUTE]: 'absolute',
  [IMAGE_SYM_DEBUG]: 'debugging',
};
/** A 16-bit `SectionNumber` above this is negative. */
const IMAGE_SYM_SECTION_MAX = 0xfeff;

const IMAGE_SYM_DTYPE_FUNCTION = 2;

export const IMAGE_COMDAT_SELECT_NODUPLICATES = 1;
const IMAGE_COMDAT_SELECT_ASSOCIATIVE = 5;
export const SELECTIONS: NamesByValue = {
  [IMAGE_COMDAT_SELECT_NODUPLICATES]: 'no duplicates',
  2: 'any', // IMAGE_COMDAT_SELECT_ANY
  3: 'same size', // IMAGE_COMDAT_SELECT_SAME_SIZE
  4: 'exact match', // IMAGE_COMDAT_SELECT_EXACT_MATCH
  [IMAGE_COMDAT_SELECT_ASSOCIATIVE]: 'associative',
  6: 'largest', // IMAGE_COMDAT_SELECT_LARGEST
};

export const IMAGE_WEAK_EXTERN_SEARCH_ALIAS = 3;
export const IMAGE_WEAK_EXTERN_ANTI_DEPENDENCY = 4;
const WEAK_SEARCHES: NamesByValue = {
  1: 'no library', // IMAGE_WEAK_EXTERN_SEARCH_NOLIBRARY
  2: 'library', // IMAGE_WEAK_EXTERN_SEARCH_LIBRARY
  [IMAGE_WEAK_EXTERN_SEARCH_ALIAS]: 'alias',
  [IMAGE_WEAK_EXTERN_ANTI_DEPENDENCY]: 'anti-dependency',
};

/** An `IMAGE_SYMBOL` or `IMAGE_SYMBOL_EX`, with what its auxiliary records tell. */
export interface CoffSymbolRecord {
  /** The name itself or, if the name is long, its offset in the string table. */
  Name: string | number;
  Value: number;
  /** The number of the symbol's section, counted from 1, or a special number such as IMAGE_SYM_UNDEFINED. */
  SectionNumber: number;
  isFunction: boolean;
  StorageClass: number;
  NumberOfAuxSymbols: number;
  /** Present if the symbol defines a section. It says how the linker picks among COMDAT sections, or is 0. */
  Selection?: number;
  /** The number of the section that an associative COMDAT is kept or dropped with. */
  associatedSection?: number;
  /**
   * Present for a weak external. `TagIndex` is the symbol that stands in for it, and `Characteristics` says where the
   * linker looks for a definition first.
   */
  weakExternal?: { TagIndex: number; Characteristics: number };
  fileName?: string;
}

/** What is needed to read a symbol, and to explain the fields that refer to strings and sections. */
export interface CoffSymbolContext {
  isBigObj: boolean;
  strings?: StringTable;
  explainSection?: Explain<number>;
}

export function coffSymbolSize({ isBigObj }: { isBigObj: boolean }): number {
  return isBigObj ? 20 : 18;
}

/** A `Name` field that starts with a zero holds an offset in its last four bytes. All zeros are the empty name. */
function nameIn(field: Uint8Array): string | number {
  if (field[0] !== 0) return utf8(field).split('\0', 1)[0]!;
  return new DataView(field.buffer).getUint32(4, true) || '';
}

function readName(cursor: Cursor, strings?: StringTable): string | number {
  const field = cursor.bytes(
    'Name',
    8,
    'The name or, after four zeros, its offset in the string table.',
    (bytes) => {
      const name = nameIn(bytes);
      return typeof name === 'string'
        ? { value: name }
        : { value: `offset ${name}`, ...strings?.explain(name) };
    },
  );
  return nameIn(field);
}

function readSectionNumber(cursor: Cursor, { isBigObj, explainSection }: CoffSymbolContext): number {
  const signed = (value: number): number =>
    !isBigObj && value > IMAGE_SYM_SECTION_MAX ? value - 0x10000 : value;
  const explain: Explain<number> = (value) => {
    const number = signed(value);
    const detail = number > 0 ? explainSection?.(number) : { meaning: SPECIAL_SECTIONS[number] };
    return { value: String(number), ...detail };
  };
  const about = 'The section that defines the symbol, counted from 1.';
  return signed(isBigObj ? cursor.i32('Section', about, explain) : cursor.u16('Section', about, explain));
}

/** Bits 4 and 5 of `Type` hold the complex type, which tells a function from a pointer, an array or a scalar. */
function isFunctionType(Type: number): boolean {
  return ((Type >> 4) & 0x3) === IMAGE_SYM_DTYPE_FUNCTION;
}

function readType(cursor: Cursor): number {
  return cursor.u16('Type', 'Whether it is a function.', (Type) => ({
    value: hex(Type),
    meaning: isFunctionType(Type) ? 'function' : undefined,
  }));
}

/** Reads the auxiliary record of a symbol that defines a section. */
function readSectionDefinition(
  cursor: Cursor,
  { isBigObj }: CoffSymbolContext,
): Pick<CoffSymbolRecord, 'Selection' | 'associatedSection'> {
  cursor.u32('Section size', "The section's size in bytes.");
  cursor.u16('Relocation count', 'How many relocations it has.');
  cursor.u16('Line number count', 'How many line numbers it has.');
  cursor.u32('Checksum', 'Lets the linker compare COMDAT sections.', asHex);
  const lowNumber = cursor.u16(
    'Associated section',
    'The section that an associative COMDAT is kept or dropped with.',
  );
  const Selection = cursor.u8(
    'Selection',
    'For a COMDAT section, how the linker picks one of its copies.',
    (value) => ({
      meaning: value === 0 ? 'no COMDAT' : (SELECTIONS[value] ?? 'unknown'),
    }),
  );
  if (Selection !== IMAGE_COMDAT_SELECT_ASSOCIATIVE) return { Selection };
  if (!isBigObj) return { Selection, associatedSection: lowNumber };
  cursor.u8('Reserved', 'Always 0.');
  const highNumber = cursor.u16('Associated section, high half', 'The upper bits of that number.');
  return { Selection, associatedSection: highNumber * 0x10000 + lowNumber };
}

/** Reads a symbol with its auxiliary records. Auxiliary records that reach past the cursor's end are left unread. */
export function readCoffSymbol(cursor: Cursor, context: CoffSymbolContext): CoffSymbolRecord {
  const symbol: CoffSymbolRecord = {
    Name: readName(cursor, context.strings),
    Value: cursor.u32(
      'Value',
      'The offset in its section, a constant, or the size of a common symbol.',
      asHex,
    ),
    SectionNumber: readSectionNumber(cursor, context),
    isFunction: isFunctionType(readType(cursor)),
    StorageClass: cursor.u8(
      'Storage class',
      'What sort of symbol it is, and who can see it.',
      asEnum(STORAGE_CLASSES),
    ),
    NumberOfAuxSymbols: cursor.u8(
      'Auxiliary records',
      'How many of the following records belong to this symbol.',
    ),
  };
  const auxiliarySize = symbol.NumberOfAuxSymbols * coffSymbolSize(context);
  if (auxiliarySize === 0 || auxiliarySize > cursor.left) return symbol;
  const end = cursor.offset + auxiliarySize;
  if (symbol.StorageClass === IMAGE_SYM_CLASS_FILE)
    symbol.fileName = cursor.paddedText('File name', auxiliarySize, 'The source file.');
  else if (symbol.StorageClass === IMAGE_SYM_CLASS_STATIC && !symbol.isFunction)
    Object.assign(symbol, readSectionDefinition(cursor, context));
  else if (symbol.StorageClass === IMAGE_SYM_CLASS_WEAK_EXTERNAL) {
    symbol.weakExternal = {
      TagIndex: cursor.u32('Default', 'The symbol that stands in if no object defines this one.'),
      Characteristics: cursor.u32(
        'Search',
        'Where the linker looks for a definition first.',
        asEnum(WEAK_SEARCHES),
      ),
    };
  }
  cursor.skip('Auxiliary data', end - cursor.offset, 'Unused bytes, or facts for old debuggers.');
  return symbol;
}
