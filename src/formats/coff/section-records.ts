// The layout and flags of a section header, as in "Section Table" of the PE Format.
import type { ByteRange } from '../../core/bytes/source';
import type { Cursor } from '../../core/decode/cursor';
import { asHex, asOffset, flagNames, withFlags, type NamesByValue } from '../../core/decode/explain';
import type { StringTable } from '../../core/decode/string-table';

export const SECTION_HEADER_SIZE = 40;
export const COFF_RELOCATION_SIZE = 10;
const LINE_NUMBER_SIZE = 6;
const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

export const IMAGE_SCN_CNT_CODE = 0x20;
export const IMAGE_SCN_CNT_UNINITIALIZED_DATA = 0x80;
export const IMAGE_SCN_LNK_INFO = 0x200;
export const IMAGE_SCN_LNK_REMOVE = 0x800;
export const IMAGE_SCN_LNK_COMDAT = 0x1000;
export const IMAGE_SCN_LNK_NRELOC_OVFL = 0x1000000;
export const IMAGE_SCN_MEM_EXECUTE = 0x20000000;
export const IMAGE_SCN_MEM_WRITE = 0x80000000;
/** These four bits are not flags. They hold N for an alignment of 2^(N-1) bytes, or 0. */
const IMAGE_SCN_ALIGN_MASK = 0xf00000;
const SECTION_FLAGS: NamesByValue = {
  0x8: 'not padded', // IMAGE_SCN_TYPE_NO_PAD
  [IMAGE_SCN_CNT_CODE]: 'code',
  0x40: 'data', // IMAGE_SCN_CNT_INITIALIZED_DATA
  [IMAGE_SCN_CNT_UNINITIALIZED_DATA]: 'zero-filled',
  [IMAGE_SCN_LNK_INFO]: 'for the linker',
  [IMAGE_SCN_LNK_REMOVE]: 'left out of the image',
  [IMAGE_SCN_LNK_COMDAT]: 'COMDAT',
  0x8000: 'addressed from the global pointer', // IMAGE_SCN_GPREL
  0x20000: 'Thumb', // IMAGE_SCN_MEM_16BIT
  [IMAGE_SCN_LNK_NRELOC_OVFL]: 'extended relocation count',
  0x2000000: 'discardable', // IMAGE_SCN_MEM_DISCARDABLE
  0x4000000: 'not cached', // IMAGE_SCN_MEM_NOT_CACHED
  0x8000000: 'not paged', // IMAGE_SCN_MEM_NOT_PAGED
  0x10000000: 'shared', // IMAGE_SCN_MEM_SHARED
  [IMAGE_SCN_MEM_EXECUTE]: 'executable',
  0x40000000: 'readable', // IMAGE_SCN_MEM_READ
  [IMAGE_SCN_MEM_WRITE]: 'writable',
};

/** An `IMAGE_SECTION_HEADER`, in which the pointer and count of each table are joined into a range. */
export interface CoffSection {
  /** The name as stored, which for a long name is a reference to the string table. */
  Name: string;
  VirtualSize: number;
  VirtualAddress: number;
  SizeOfRawData: number;
  PointerToRawData: number;
  relocations: ByteRange;
  lineNumbers: ByteRange;
  Characteristics: number;
  record: ByteRange;
}

/** A long name is "/N" for offset N in the string table or, past 9,999,999, "//" and the offset in base 64. */
export function longNameOffset(storedName: string): number | undefined {
  if (/^\/\d+$/.test(storedName)) return Number(storedName.slice(1));
  if (!/^\/\/[A-Za-z\d+/]+$/.test(storedName)) return undefined;
  return Array.from(storedName.slice(2)).reduce((offset, digit) => offset * 64 + BASE64.indexOf(digit), 0);
}

export function alignmentIn(flags: number): number | undefined {
  const code = (flags & IMAGE_SCN_ALIGN_MASK) >>> 20;
  return code === 0 ? undefined : 2 ** (code - 1);
}

export function sectionFlagNames(flags: number): string[] {
  const alignment = alignmentIn(flags);
  return [
    ...flagNames((flags & ~IMAGE_SCN_ALIGN_MASK) >>> 0, SECTION_FLAGS),
    ...(alignment ? [`aligned to ${alignment}`] : []),
  ];
}

export function readCoffSection(cursor: Cursor, strings?: StringTable): CoffSection {
  const record = { offset: cursor.offset, size: SECTION_HEADER_SIZE };
  const Name = cursor.paddedText(
    'Name',
    8,
    'The name, or "/N" for the long name at offset N in the string table.',
    (name) => {
      const nameOffset = longNameOffset(name);
      return nameOffset === undefined ? {} : (strings?.explain(nameOffset) ?? {});
    },
  );
  const VirtualSize = cursor.u32('Memory size', "In a linked image, the section's size in memory.");
  const VirtualAddress = cursor.u32(
    'Address',
    'In a linked image, where the section is, from the image base.',
    asHex,
  );
  const SizeOfRawData = cursor.u32('Size', "The section's size in bytes.");
  const PointerToRawData = cursor.u32('Offset', "Where the section's bytes start.", asOffset());
  const PointerToRelocations = cursor.u32('Relocations offset', 'Where its relocations start.', asOffset());
  const PointerToLinenumbers = cursor.u32(
    'Line numbers offset',
    'Where its line numbers start. Only old compilers write any.',
    asOffset(),
  );
  const NumberOfRelocations = cursor.u16('Relocation count', 'How many relocations it has.');
  const NumberOfLinenumbers = cursor.u16('Line number count', 'How many line numbers it has.');
  const Characteristics = cursor.u32('Flags', 'What the section holds, and how it is linked.', (value) =>
    withFlags(value, sectionFlagNames(value)),
  );
  return {
    Name,
    VirtualSize,
    VirtualAddress,
    SizeOfRawData,
    PointerToRawData,
    relocations: { offset: PointerToRelocations, size: NumberOfRelocations * COFF_RELOCATION_SIZE },
    lineNumbers: { offset: PointerToLinenumbers, size: NumberOfLinenumbers * LINE_NUMBER_SIZE },
    Characteristics,
    record,
  };
}
