import { describe, expect, test } from 'vitest';
import { DiagnosticList } from '../../../src/core/model/diagnostic';
import { LineTable, type LineTableContext } from '../../../src/formats/dwarf/lines';
import { DwarfError } from '../../../src/formats/dwarf/reader';
import type { DebugSection } from '../../../src/formats/dwarf/sections';
import { bytes, patched, zeros } from '../builders/bytes';
import { lineTable, op } from '../builders/dwarf-lines';
import { task } from '../support/decode';

/** Each 4 KiB of addresses is a section, and the address 0 is in none. */
const sectionOf = (name: string, data: Uint8Array): DebugSection => ({
  name,
  bytes: data,
  rangeInFile: (offset, size) => ({ offset, size }),
  placeOf: (_, stored) => (stored ? { section: stored >>> 12, offset: stored & 0xfff } : undefined),
});

async function read(data: Uint8Array, more: Partial<LineTableContext> = {}, offset = 0) {
  const diagnostics = new DiagnosticList();
  const line = sectionOf('.debug_line', data);
  const table = LineTable.read({ line, littleEndian: true, addressSize: 4, diagnostics, ...more }, offset);
  const runs = await table.runs(task);
  return {
    table,
    runs,
    rows: runs.map(
      ({ section, start, end, file, line }) => `${section}:${start}-${end} ${file.name}:${line}`,
    ),
    codes: () => diagnostics.toArray().map(({ code }) => code),
  };
}

const twoLines = [op.setAddress(0x1000), op.copy, op.special(4, 2), op.advancePc(2), op.endSequence];

const layouts = [2, 3, 4, 5].flatMap((version) =>
  [false, true].flatMap((is64Bit) => [false, true].map((bigEndian) => ({ version, is64Bit, bigEndian }))),
);

test.each(layouts)('a line table %j', async (layout) => {
  const { version, bigEndian } = layout;
  const files = [{ name: 'main.c' }, { name: 'list.h', directory: 1 }];
  const data = lineTable({
    ...layout,
    directories: version === 5 ? ['/build', 'include'] : ['include'],
    files: version === 5 ? [files[0], ...files] : files,
    program: [
      [op.setAddress(0x1010, 8, bigEndian), op.advanceLine(99), op.copy],
      [op.setFile(2), op.setColumn(7), op.negateStatement, op.special(3, -2)],
      [op.constAddPc, op.fixedAdvancePc(0x102, bigEndian), op.endSequence],
      [op.setAddress(0x2000, 4, bigEndian), op.copy, op.advancePc(1), op.endSequence],
    ],
  });
  const context = { littleEndian: !bigEndian, compilationFolder: '/build' };
  const { runs, codes } = await read(bytes(zeros(3), data, 'next'), context, 3);
  const main = { name: 'main.c', compilationFolder: '/build' };
  const header = { name: 'include/list.h', compilationFolder: '/build' };
  expect(runs).toEqual([
    { section: 1, start: 16, end: 19, file: main, line: 100, isStatement: true },
    { section: 1, start: 19, end: 19 + 17 + 0x102, file: header, line: 98, column: 7, isStatement: false },
    { section: 2, start: 0, end: 1, file: main, line: 1, isStatement: true },
  ]);
  expect(codes()).toEqual([]);
});

describe('files', () => {
  test('count from 1 before version 5, and are joined with any directory but the compilation folder', async () => {
    const directories = ['/build', 'inc/', 'C:\\sdk', '/usr/include'];
    const files = [0, 1, 2, 3, 4].map((directory) => ({ name: 'a.h', directory }));
    const absolute = ['/abs/b.h', 'D:\\b.h'].map((name) => ({ name, directory: 4 }));
    const data = lineTable({ directories, files: [...files, ...absolute] });
    const { table } = await read(data, { compilationFolder: '/build' });
    expect(Array.from({ length: 9 }, (_, index) => table.fileAt(index)?.name)).toEqual([
      ...[undefined, 'a.h', 'a.h', 'inc/a.h', 'C:\\sdk\\a.h'],
      ...['/usr/include/a.h', '/abs/b.h', 'D:\\b.h', undefined],
    ]);
  });

  test('count from 0 in version 5, where a file that is listed twice is one value', async () => {
    const md5 = '00112233445566778899aabbccddeeff';
    const files = [0, 0, 4].map((name) => ({ name, md5: name ? '0'.repeat(32) : md5 }));
    const lineStr = sectionOf('.debug_line_str', bytes('a.c\0b.s\0'));
    const { table } = await read(lineTable({ version: 5, directories: ['/build'], files }), { lineStr });
    expect(table.fileAt(0)).toEqual({ name: 'a.c', compilationFolder: '/build', md5 });
    expect(table.fileAt(1)).toBe(table.fileAt(0));
    expect(table.fileAt(2)).toEqual({ name: 'b.s', compilationFolder: '/build' });
  });

  test('can be defined by the program, which may run twice', async () => {
    const { table, rows } = await read(
      lineTable({ program: [op.defineFile('late.c'), op.setFile(2), twoLines] }),
    );
    expect(rows).toEqual(['1:0-4 late.c:1', '1:4-6 late.c:3']);
    expect(await table.runs(task)).toHaveLength(2);
    expect(table.fileAt(3)).toBeUndefined();
  });
});

describe('runs', () => {
  test('leave out line 0, rows without code, and sequences in no section', async () => {
    const program = [
      [op.setAddress(0), op.copy, op.advancePc(8), op.endSequence],
      [op.setAddress(0x1000), op.copy, op.special(2, -1), op.special(2, 5), op.special(0, 1)],
      [op.advancePc(2), op.endSequence],
    ];
    expect((await read(lineTable({ program }))).rows).toEqual(['1:0-2 main.c:1', '1:4-6 main.c:6']);
  });

  test('start a statement if an empty row of their line does', async () => {
    const program = [
      [op.setAddress(0x1000), op.copy, op.negateStatement, op.setColumn(9), op.copy],
      [op.special(2, 0), op.advancePc(2), op.endSequence],
    ];
    expect((await read(lineTable({ program }))).runs).toMatchObject([
      { column: 9, isStatement: true },
      { column: 9, isStatement: false },
    ]);
  });

  test('pass over the opcodes of vendors', async () => {
    const program = [op.extended(0x80, 'any'), bytes([10, 0x81, 1, 2]), op.setAddress(0x1000), op.copy];
    const operandCounts = [0, 1, 1, 1, 1, 0, 0, 0, 1, 2];
    const data = lineTable({ operandCounts, program: [program, op.advancePc(2), op.endSequence] });
    expect((await read(data)).rows).toEqual(['1:0-2 main.c:1']);
  });

  test('count the operations of long instruction words', async () => {
    const data = lineTable({ instructionLength: 16, operationsPerInstruction: 3, program: twoLines });
    expect((await read(data)).rows).toEqual(['1:0-16 main.c:1', '1:16-32 main.c:3']);
  });

  test.each([0, 1, 2, 3])(
    "read ARM SDT's short list of opcodes, a Thumb address and %i bytes of padding",
    async (size) => {
      const { rows, codes } = await read(
        lineTable({
          version: 2,
          instructionLength: 2,
          operandCounts: [0, 1, 1, 1, 1, 0, 0, 0, 0],
          // With an opcode base of 10, the opcode 16 is a special one that adds a line.
          program: [op.setAddress(0x1005), bytes([16]), op.fixedAdvancePc(6), op.endSequence, zeros(size)],
        }),
      );
      expect(rows).toEqual(['1:4-10 main.c:2']);
      expect(codes()).toEqual([]);
    },
  );
});

describe('damage', () => {
  test('an unknown version is refused', async () => {
    await expect(read(lineTable({ version: 6 }))).rejects.toMatchObject({ fault: { code: 'DWF3509' } });
  });

  test('a table that is cut short keeps its first runs', async () => {
    const { rows, codes } = await read(lineTable({ program: twoLines }).subarray(0, -3));
    expect(rows).toEqual(['1:0-4 main.c:1']);
    expect(codes()).toEqual(['DWF3510']);
  });

  test.each([
    ['a line range of 0', { lineRange: 0 }],
    ['a file that is not listed', { files: [] }],
    ['a directory that is not listed', { files: [{ name: 'a.c', directory: 3 }] }],
    ['a name in no table of strings', { version: 5, files: [{ name: 0 }, { name: 0 }] }],
  ])('%s gives one warning and no runs', async (_, options) => {
    const { rows, codes } = await read(lineTable({ ...options, program: twoLines }));
    expect(rows).toEqual([]);
    expect(codes()).toEqual(['DWF3512']);
  });

  test.each([3, 5])(
    'no changed byte of version %i gives another failure or an unsound run',
    async (version) => {
      const files = [{ name: 'a.c' }, { name: 'b.h', directory: 1 }];
      const data = lineTable({ version, directories: ['x', 'y'], files, program: twoLines });
      for (let at = 0; at < data.length; at++)
        for (const byte of [0, 1, 0x7f, 0x80, 0xff]) {
          const result = await read(patched(data, at, [byte])).catch((failure: unknown) => {
            expect(failure).toBeInstanceOf(DwarfError);
          });
          for (const { start, end, line } of result?.runs ?? []) expect(start < end && line > 0).toBe(true);
        }
    },
  );
});
