// The header of a line table: the parameters of its program, and its lists of directories and files.
import { grouped, hex, hexDigits } from '../../../core/base/text';
import { limits } from '../../../core/model/limits';
import { dwarfFaults } from '../faults';
import { DwarfReader } from '../reader';
import type { DebugSection } from '../sections';

/** The sections that a line table is read from. */
export interface LineSections {
  line: DebugSection;
  str?: DebugSection;
  lineStr?: DebugSection;
  littleEndian: boolean;
}

/** Where a path lies. Few of a table's paths are ever asked for, so none is decoded beforehand. */
export interface PathReference {
  sectionName: 'line' | 'str' | 'lineStr';
  offset: number;
}

/** A directory or a file. `start` and `end` enclose its bytes in the table. */
export interface PathEntry {
  start: number;
  end: number;
  /** It is absent if its form needs a unit to be understood. */
  path?: PathReference;
  directory: number;
  md5?: Uint8Array;
}

export interface LineHeader {
  version: number;
  offsetSize: 4 | 8;
  minimumInstructionLength: number;
  operationsPerInstruction: number;
  startsAsStatement: boolean;
  lineBase: number;
  lineRange: number;
  opcodeBase: number;
  /** The number of operands of each standard opcode, from opcode 1 on. */
  operandCounts: Uint8Array;
  directories: PathEntry[];
  files: PathEntry[];
  /** The index of the first directory and of the first file. It is 0 from version 5 on, and 1 before. */
  firstIndex: 0 | 1;
  programStart: number;
  /** The end of the table as its length gives it, which may lie past the end of the section. */
  end: number;
  /** The offsets at which the two lists start, and at which the second ends. */
  parts: { directories: number; files: number; end: number };
}

const CONTENT = { path: 1, directoryIndex: 2, md5: 5 };
const FORM = {
  string: 0x08,
  block: 0x09,
  strp: 0x0e,
  udata: 0x0f,
  strx: 0x1a,
  strpSup: 0x1d,
  data16: 0x1e,
  lineStrp: 0x1f,
};
/** The sizes of the forms data1, data2, data4, data8 and strx1 to strx4. */
const NUMBER_SIZES: Record<number, number> = {
  0x0b: 1,
  0x05: 2,
  0x06: 4,
  0x07: 8,
  0x25: 1,
  0x26: 2,
  0x27: 3,
  0x28: 4,
};
const MD5_SIZE = 16;

export function readLineHeader(sections: LineSections, offset: number): LineHeader {
  const { line, littleEndian } = sections;
  const opening = new DwarfReader(line, littleEndian, offset);
  const { end, offsetSize } = opening.initialLength();
  const table = new DwarfReader(line, littleEndian, opening.offset, end);
  const version = table.unsigned(2);
  if (version < 2 || version > 5) {
    table.fail(
      `a line table has version ${version}, but 2 to 5 are known.`,
      dwarfFaults.unknownVersion,
      offset,
    );
  }
  // The sizes of an address and of a segment selector are not needed, since each address comes with its own length.
  if (version >= 5) table.skip(2);
  const headerLength = table.unsigned(offsetSize);
  const programStart = table.offset + headerLength;

  const reader = new DwarfReader(line, littleEndian, table.offset, Math.min(end, programStart));
  const minimumInstructionLength = reader.u8();
  const operationsPerInstruction = version >= 4 ? Math.max(1, reader.u8()) : 1;
  const startsAsStatement = reader.u8() !== 0;
  const lineBase = (reader.u8() << 24) >> 24;
  const lineRange = reader.u8();
  const opcodeBase = reader.u8();
  if (opcodeBase === 0) reader.fail('a line table has an opcode base of 0.', dwarfFaults.invalid, offset);
  const operandCounts = line.bytes.subarray(reader.skip(opcodeBase - 1), reader.offset);

  const directoriesStart = reader.offset;
  const directories =
    version >= 5 ? readDescribedList(reader, offsetSize) : readEndedList(reader, readDirectory);
  const filesStart = reader.offset;
  const files = version >= 5 ? readDescribedList(reader, offsetSize) : readEndedList(reader, readFile);
  return {
    version,
    offsetSize,
    minimumInstructionLength,
    operationsPerInstruction,
    startsAsStatement,
    lineBase,
    lineRange,
    opcodeBase,
    operandCounts,
    directories,
    files,
    firstIndex: version >= 5 ? 0 : 1,
    programStart,
    end,
    parts: { directories: directoriesStart, files: filesStart, end: reader.offset },
  };
}

/** Decodes the path of a directory or a file. Throws a `DwarfError` if it leads nowhere. */
export function pathOf(sections: LineSections, entry: PathEntry): string {
  const { line, littleEndian } = sections;
  const section = entry.path && sections[entry.path.sectionName];
  if (!entry.path || !section || entry.path.offset >= section.bytes.length) {
    return new DwarfReader(line, littleEndian, entry.start).fail(
      'a path of a line table is in no table of strings.',
    );
  }
  return new DwarfReader(section, littleEndian, entry.path.offset).string();
}

/** Gives a file's digest in hex. A digest of zeros is the assembler's filler for a file that has none. */
export function md5Of({ md5 }: PathEntry): string | undefined {
  if (!md5?.some((byte) => byte !== 0)) return undefined;
  return Array.from(md5, (byte) => hexDigits(byte, 2))
    .join('')
    .toLowerCase();
}

function readDirectory(reader: DwarfReader): PathEntry {
  const start = reader.offset;
  reader.skipString();
  return { start, end: reader.offset, path: { sectionName: 'line', offset: start }, directory: 0 };
}

/** Reads a file in the layout of versions 2 to 4. */
export function readFile(reader: DwarfReader): PathEntry {
  const start = reader.offset;
  reader.skipString();
  const directory = reader.uleb();
  // The time of the last change and the size follow. Few compilers fill them in.
  reader.uleb();
  reader.uleb();
  return { start, end: reader.offset, path: { sectionName: 'line', offset: start }, directory };
}

/** Reads a list of versions 2 to 4, which ends at an empty name. */
function readEndedList(reader: DwarfReader, readEntry: (reader: DwarfReader) => PathEntry): PathEntry[] {
  const entries: PathEntry[] = [];
  while (reader.u8() !== 0) {
    reader.offset--;
    expectWithinLimit(reader, entries.push(readEntry(reader)));
  }
  return entries;
}

/** Reads a list of version 5, which opens with the contents and forms of its entries, and with their count. */
function readDescribedList(reader: DwarfReader, offsetSize: number): PathEntry[] {
  const fields = Array.from({ length: reader.u8() }, () => ({ content: reader.uleb(), form: reader.uleb() }));
  const count = reader.uleb();
  expectWithinLimit(reader, count);
  if (count > 0 && fields.length === 0) reader.fail('the paths of a line table have no fields.');
  const entries: PathEntry[] = [];
  while (entries.length < count) {
    const entry: PathEntry = { start: reader.offset, end: 0, directory: 0 };
    for (const { content, form } of fields) {
      const value = readValue(reader, form, offsetSize);
      if (value instanceof Uint8Array) {
        if (content === CONTENT.md5 && value.length === MD5_SIZE) entry.md5 = value;
      } else if (typeof value === 'number') {
        if (content === CONTENT.directoryIndex) entry.directory = value;
      } else if (content === CONTENT.path) entry.path = value;
    }
    entry.end = reader.offset;
    entries.push(entry);
  }
  return entries;
}

function readValue(
  reader: DwarfReader,
  form: number,
  offsetSize: number,
): PathReference | Uint8Array | number {
  switch (form) {
    case FORM.string:
      return readDirectory(reader).path!;
    case FORM.strp:
      return { sectionName: 'str', offset: reader.unsigned(offsetSize) };
    case FORM.lineStrp:
      return { sectionName: 'lineStr', offset: reader.unsigned(offsetSize) };
    case FORM.strpSup:
      return reader.unsigned(offsetSize);
    case FORM.udata:
    case FORM.strx:
      return reader.uleb();
    case FORM.data16:
    case FORM.block: {
      const start = reader.skip(form === FORM.block ? reader.uleb() : MD5_SIZE);
      return reader.section.bytes.subarray(start, reader.offset);
    }
    default:
      return reader.unsigned(
        NUMBER_SIZES[form] ?? reader.fail(`the paths of a line table have the unknown form ${hex(form)}.`),
      );
  }
}

function expectWithinLimit(reader: DwarfReader, count: number): void {
  if (count <= limits.entries) return;
  reader.fail(`a line table lists more than ${grouped(limits.entries)} paths.`, dwarfFaults.limit);
}
