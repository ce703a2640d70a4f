import { hasSignature, latin1 } from '../../core/bytes/encodings';
import type { ByteRange } from '../../core/bytes/source';
import { Cursor, type Heading } from '../../core/decode/cursor';
import { asFlags, asHex, asOffset, type Names } from '../../core/decode/explain';
import { isKnownMachine, readMachine, readTimeStamp } from './machines';

const BIG_OBJECT_CLASS = '\xc7\xa1\xba\xd1\xee\xba\xa9\x4b\xaf\x20\xfa\xf6\x6a\xa4\xdc\xb8';
const WHOLE_PROGRAM_CLASS = '\x38\xfe\xb3\x0c\xa5\xd9\xab\x4d\xac\x9b\xd6\xb6\x22\x26\x53\xc2';
export const FILE_HEADER_SIZE = 20;
export const BIG_HEADER_SIZE = 56;
export const PE_OFFSET_FIELD = 60;
export const DLL_FLAG = 0x2000;

const FILE_FLAGS: Names = {
  0x1: 'relocations stripped',
  0x2: 'executable',
  0x4: 'line numbers stripped',
  0x8: 'local symbols stripped',
  0x20: 'large addresses',
  0x80: 'little-endian',
  0x100: '32-bit',
  0x200: 'debug data stripped',
  0x1000: 'system file',
  [DLL_FLAG]: 'DLL',
};

export const FILE_HEADING: Heading = {
  label: 'Header',
  about: 'The target, and where the tables are.',
  region: 'header',
};

/** The kinds of file that are built on COFF. An "anonymous" object has a layout that only its compiler knows. */
export type Variant =
  'object' | 'big object' | 'import' | 'whole-program object' | 'anonymous object' | 'image';

export function variantOf(head: Uint8Array): Variant | undefined {
  if (head.length < 8) return undefined;
  const u16 = (at: number): number => head[at]! | (head[at + 1]! << 8);
  if (hasSignature(head, '\0\0\xff\xff')) {
    if (!isKnownMachine(u16(6))) return undefined;
    if (u16(4) === 0) return 'import';
    if (hasSignature(head, BIG_OBJECT_CLASS, 12)) return 'big object';
    return hasSignature(head, WHOLE_PROGRAM_CLASS, 12) ? 'whole-program object' : 'anonymous object';
  }
  if (hasSignature(head, 'MZ'))
    return head.length >= PE_OFFSET_FIELD + 4 &&
      u16(PE_OFFSET_FIELD + 2) === 0 &&
      hasSignature(head, 'PE\0\0', u16(PE_OFFSET_FIELD))
      ? 'image'
      : undefined;
  // An object has no magic, but it has no optional header either, and its sections or symbols follow at once.
  if (head.length < FILE_HEADER_SIZE || u16(16) !== 0) return undefined;
  if (u16(0) === 0)
    return u16(2) > 0 && /^\.[a-z]{3}/.test(latin1(head.subarray(20, 24))) ? 'object' : undefined;
  return isKnownMachine(u16(0)) && (u16(2) > 0 || u16(8) === FILE_HEADER_SIZE) ? 'object' : undefined;
}

/** The machine of an object or an import, from its first eight bytes. */
export function machineOf(head: Uint8Array): number {
  const at = hasSignature(head, '\0\0\xff\xff') ? 6 : 0;
  return head[at]! | (head[at + 1]! << 8);
}

export interface CoffHeader {
  machine: number;
  sectionCount: number;
  symbolsOffset: number;
  symbolCount: number;
  optionalSize: number;
  flags: number;
  /** Section numbers have 32 bits, which makes each symbol two bytes longer. */
  isBig: boolean;
  record: ByteRange;
}

function readSymbolFields(c: Cursor): Pick<CoffHeader, 'symbolsOffset' | 'symbolCount'> {
  return {
    symbolsOffset: c.u32('Symbols offset', 'Where the symbol table starts.', asOffset()),
    symbolCount: c.u32('Symbol count', 'How many records the symbol table has, auxiliary ones included.'),
  };
}

export function readFileHeader(c: Cursor): CoffHeader {
  const record = { offset: c.offset, size: FILE_HEADER_SIZE };
  const machine = readMachine(c);
  const sectionCount = c.u16('Section count', 'How many sections there are.');
  readTimeStamp(c);
  return {
    machine,
    sectionCount,
    ...readSymbolFields(c),
    optionalSize: c.u16('Optional header size', 'The size of the header that only a linked image has.'),
    flags: c.u16('Flags', 'What sort of file this is.', asFlags(FILE_FLAGS)),
    isBig: false,
    record,
  };
}

/** What import records and all objects but the plain one start with. Returns the machine. */
export function readMarkedStart(c: Cursor): number {
  c.bytes('Signature', 4, 'Sets the file apart from a plain object, which cannot start so.');
  c.u16('Version', 'The version of this header; 0 marks an import.');
  const machine = readMachine(c);
  readTimeStamp(c);
  return machine;
}

export function readAnonymousHeader(c: Cursor): { machine: number; dataSize: number } {
  const machine = readMarkedStart(c);
  c.bytes('Class', 16, 'Tells what sort of object follows.');
  return {
    machine,
    dataSize: c.u32('Data size', 'The size of what follows the header, unless that is a section table.'),
  };
}

export function readBigHeader(c: Cursor): CoffHeader {
  const { machine } = readAnonymousHeader(c);
  c.u32('Flags', 'Whether the object has .NET metadata.', asHex);
  c.u32('Metadata size', 'The size of that metadata.');
  c.u32('Metadata offset', 'Where it starts.', asOffset());
  const sectionCount = c.u32('Section count', 'How many sections there are.');
  return {
    machine,
    sectionCount,
    ...readSymbolFields(c),
    optionalSize: 0,
    flags: 0,
    isBig: true,
    record: { offset: 0, size: BIG_HEADER_SIZE },
  };
}
