import type { Cursor, Explain } from '../../core/decode/cursor';
import { asHex, withFlags } from '../../core/decode/explain';
import type { Detail } from '../../core/model/node';
import {
  areaFlags,
  relocationFlagNames,
  relocationFlagsOf,
  SYMBOL,
  symbolFlags,
  type RelocationFlags,
} from './attributes';

export const RELOCATABLE = 0xc5e2d080;
export const VERSIONS = [150, 200, 300, 310, 311];
export const OBJECT_HEADER_SIZE = 24;
export const AREA_HEADER_SIZE = 20;
export const SYMBOL_SIZE = 16;
export const RELOCATION_SIZE = 8;

/** Explains an offset into the string table. */
type NameAt = (offset: number) => Detail;

export interface ObjectHeader {
  type: number;
  version: number;
  areaCount: number;
  symbolCount: number;
  entryArea: number;
}

export function readObjectHeader(c: Cursor): ObjectHeader {
  const header = {
    type: c.u32('Object type', 'Marks a relocatable object.', asHex),
    version: c.u32('Version', 'The object format version.'),
    areaCount: c.u32('Areas', 'How many area headers follow.'),
    symbolCount: c.u32('Symbols', 'How many symbols the symbol table has.'),
    entryArea: c.u32('Entry area', 'The area in which the program starts, counted from 1.', (area) =>
      area ? {} : { meaning: 'no entry point' },
    ),
  };
  c.u32('Entry offset', 'Where in that area the program starts.', asHex);
  return header;
}

export interface AreaHeader {
  nameOffset: number;
  attributes: number;
  size: number;
  relocationCount: number;
}

export function readAreaHeader(c: Cursor, version: number, nameAt: NameAt): AreaHeader {
  const header = {
    nameOffset: c.u32('Name', "The area's name, as an offset into the string table.", nameAt),
    attributes: c.u32('Attributes', 'What the area holds, and its alignment.', (word) =>
      withFlags(word, areaFlags(word, version)),
    ),
    size: c.u32('Size', "The area's size in bytes."),
    relocationCount: c.u32('Relocations', "How many relocations follow the area's bytes."),
  };
  c.u32('Base address', 'Where an absolute area is placed.', asHex);
  return header;
}

export interface SymbolRecord {
  nameOffset: number;
  attributes: number;
  value: number;
  /** Only of a symbol that is defined relative to an area. */
  areaNameOffset?: number;
}

export function readSymbol(c: Cursor, nameAt: NameAt): SymbolRecord {
  const nameOffset = c.u32('Name', "The symbol's name, as an offset into the string table.", nameAt);
  const attributes = c.u32('Attributes', "The symbol's scope and properties.", (word) =>
    withFlags(word, symbolFlags(word)),
  );
  const value = c.u32(
    'Value',
    'The offset in its area, the constant, or the size of the common block.',
    asHex,
  );
  const inArea = (attributes & (SYMBOL.defined | SYMBOL.absolute)) === SYMBOL.defined;
  const area = c.u32(
    'Area',
    'The name of the defining area, as an offset into the string table.',
    inArea ? nameAt : () => ({ meaning: 'unused' }),
  );
  return { nameOffset, attributes, value, areaNameOffset: inArea ? area : undefined };
}

export function readRelocation(
  c: Cursor,
  explainOffset?: Explain<number>,
): { offset: number; flags: RelocationFlags } {
  const offset = c.u32('Offset', 'Where in the area the field to patch is.', explainOffset);
  const word = c.u32('Flags', 'How the field is patched, and against what.', (value) =>
    withFlags(value, relocationFlagNames(relocationFlagsOf(value, offset))),
  );
  return { offset, flags: relocationFlagsOf(word, offset) };
}
