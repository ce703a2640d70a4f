// Reads the records of `records.ts` straight from memory. A large library has a million of them, and a cursor would
// cost several times as much.
import type { ByteRange } from '../../core/bytes/source';
import type { InputFile } from '../../core/decode/input-file';
import {
  recordSizes,
  stBind,
  stType,
  stVisibility,
  type ElfSectionHeader,
  type ElfSymbolRecord,
} from './records';

/** The bytes that records are read from: a file's buffer, or a table in memory. */
interface RecordBytes {
  buffer: { view: DataView };
  littleEndian: boolean;
}

export function uint32At({ buffer: { view }, littleEndian }: RecordBytes, at: number): number {
  return view.getUint32(at, littleEndian);
}

/** Reads a 32-bit or 64-bit number at an index of the buffer. A number past 2^53 loses its low bits. */
export function wordAt(
  { buffer: { view }, littleEndian }: RecordBytes,
  is64Bit: boolean,
  at: number,
): number {
  if (!is64Bit) return view.getUint32(at, littleEndian);
  const low = view.getUint32(littleEndian ? at : at + 4, littleEndian);
  const high = view.getUint32(littleEndian ? at + 4 : at, littleEndian);
  // Without the product, a small number stays an integer, and the engine need not box it.
  return high === 0 ? low : high * 2 ** 32 + low;
}

export function addressAt(bytes: RecordBytes, is64Bit: boolean, at: number): bigint {
  // In an object most addresses are 0, and making a bigint costs more than reading the rest of a record.
  const value = wordAt(bytes, is64Bit, at);
  if (value === 0) return 0n;
  return is64Bit ? bytes.buffer.view.getBigUint64(at, bytes.littleEndian) : BigInt(value);
}

/** A whole table of records in memory. */
export interface RecordTable extends RecordBytes {
  /** Where in the file the table starts. */
  offset: number;
}

/** Reads as much of a table as the file has. One that is past the limit is reported, and is empty. */
export async function readRecordTable(
  file: InputFile,
  what: string,
  { offset, size }: ByteRange,
): Promise<RecordTable> {
  const bytes = (await file.readTable(what, offset, size)) ?? new Uint8Array(0);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return { offset, buffer: { view }, littleEndian: file.littleEndian };
}

/** Does what `readSectionHeader` does, several times faster for having no cursor. `at` is an index in the table. */
export function sectionHeaderAt(table: RecordTable, is64Bit: boolean, at: number): ElfSectionHeader {
  const word = recordSizes(is64Bit).address;
  return {
    headerOffset: table.offset + at,
    sh_name: uint32At(table, at),
    sh_type: uint32At(table, at + 4),
    sh_flags: wordAt(table, is64Bit, at + 8),
    sh_addr: addressAt(table, is64Bit, at + 8 + word),
    sh_offset: wordAt(table, is64Bit, at + 8 + 2 * word),
    sh_size: wordAt(table, is64Bit, at + 8 + 3 * word),
    sh_link: uint32At(table, at + 8 + 4 * word),
    sh_info: uint32At(table, at + 12 + 4 * word),
    sh_addralign: wordAt(table, is64Bit, at + 16 + 4 * word),
    sh_entsize: wordAt(table, is64Bit, at + 16 + 5 * word),
  };
}

/** Does what `readSymbol` does, without a cursor. `at` is an index in the buffer, which must have the whole record. */
export function symbolRecordAt(bytes: RecordBytes, is64Bit: boolean, at: number): ElfSymbolRecord {
  const { view } = bytes.buffer;
  const infoAt = at + (is64Bit ? 4 : 12);
  const st_info = view.getUint8(infoAt);
  return {
    st_name: uint32At(bytes, at),
    binding: stBind(st_info),
    type: stType(st_info),
    visibility: stVisibility(view.getUint8(infoAt + 1)),
    st_shndx: view.getUint16(infoAt + 2, bytes.littleEndian),
    st_value: addressAt(bytes, is64Bit, at + (is64Bit ? 8 : 4)),
    st_size: wordAt(bytes, is64Bit, at + (is64Bit ? 16 : 8)),
  };
}
