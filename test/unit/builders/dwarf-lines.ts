// Builds line tables of DWARF 2 to 5.
import { bytes, int, type Piece } from './bytes';
import { sleb, uleb } from './wasm';

const LINE_BASE = -5;
const LINE_RANGE = 14;
const OPERAND_COUNTS = [0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1];
const PATH_AS_STRING = [1, 0x08];
const PATH_IN_LINE_STRINGS = [1, 0x1f];
const DIRECTORY_AS_NUMBER = [2, 0x0f];
const MD5_AS_DATA = [5, 0x1e];

const extended = (opcode: number, operands: Piece = '') =>
  bytes([0], uleb(1 + bytes(operands).length), [opcode], operands);

/** The opcodes of a line program. `special` holds for the default `operandCounts`. */
export const op = {
  copy: bytes([1]),
  advancePc: (operations: number) => bytes([2], uleb(operations)),
  advanceLine: (lines: number) => bytes([3], sleb(lines)),
  setFile: (index: number) => bytes([4], uleb(index)),
  setColumn: (column: number) => bytes([5], uleb(column)),
  negateStatement: bytes([6]),
  constAddPc: bytes([8]),
  fixedAdvancePc: (size: number, bigEndian = false) => bytes([9], int(2, size, bigEndian)),
  special: (operations: number, lines: number) =>
    bytes([OPERAND_COUNTS.length + 1 + lines - LINE_BASE + LINE_RANGE * operations]),
  endSequence: extended(1),
  setAddress: (address: number, size = 4, bigEndian = false) => extended(2, int(size, address, bigEndian)),
  defineFile: (name: string) => extended(3, [`${name}\0`, [0, 0, 0]]),
  extended,
};

export interface LineFile {
  /** A number is an offset in .debug_line_str, which all files of the table must then have. */
  name: string | number;
  directory?: number;
  md5?: string;
}

/** A line table. `directories` and `files` are its lists as they are stored, so version 5 counts them from 0. */
export function lineTable({
  version = 4,
  is64Bit = false,
  bigEndian = false,
  instructionLength = 1,
  operationsPerInstruction = 1,
  lineRange = LINE_RANGE,
  operandCounts = OPERAND_COUNTS,
  directories = [] as string[],
  files = [{ name: 'main.c' }] as LineFile[],
  program = [] as Piece[],
} = {}) {
  const offset = (value: number) => int(is64Bit ? 8 : 4, value, bigEndian);
  const path = (name: string | number) => (typeof name === 'number' ? offset(name) : `${name}\0`);
  const hasMd5 = files.some(({ md5 }) => md5);
  const fileFields = [
    typeof files[0]?.name === 'number' ? PATH_IN_LINE_STRINGS : PATH_AS_STRING,
    DIRECTORY_AS_NUMBER,
    ...(hasMd5 ? [MD5_AS_DATA] : []),
  ];
  const lists =
    version >= 5
      ? bytes(
          [1, ...PATH_AS_STRING, directories.length],
          directories.map(path),
          [fileFields.length, ...fileFields.flat(), files.length],
          files.map(({ name, directory = 0, md5 = '' }) =>
            bytes(path(name), [directory], Buffer.from(md5, 'hex')),
          ),
        )
      : bytes(
          directories.map(path),
          [0],
          files.map(({ name, directory = 0 }) => bytes(path(name), [directory, 0, 0])),
          [0],
        );
  const header = bytes(
    [instructionLength, ...(version >= 4 ? [operationsPerInstruction] : []), 1, LINE_BASE & 0xff, lineRange],
    [operandCounts.length + 1, ...operandCounts],
    lists,
  );
  const body = bytes(
    int(2, version, bigEndian),
    version >= 5 ? [4, 0] : '',
    offset(header.length),
    header,
    program,
  );
  return bytes(is64Bit ? int(4, -1) : '', offset(body.length), body);
}
