import { deflateSync } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { items } from '../../../src/core/base/sequence';
import { objectOf } from '../../../src/core/model/contents';
import { ObjectDebugSections } from '../../../src/formats/dwarf/object-sections';
import { bytes, integers, patched, zeros, type Piece } from '../builders/bytes';
import { lineTable, op } from '../builders/dwarf-lines';
import { elf, SHT_PROGBITS } from '../builders/elf';
import { assertSound, decode, nodesOf, outlineOf, task } from '../support/decode';

const SHF_COMPRESSED = 0x800;
const TEXT_ADDRESS = 0x1000;
const { u16, u32, u64 } = integers();

const ABBREVIATIONS = bytes(
  // A compile unit with children: name as strp, language as data1, stmt_list as sec_offset.
  [1, 0x11, 1, 0x03, 0x0e, 0x13, 0x0b, 0x10, 0x17, 0, 0],
  // A base type: name as string, byte_size as the implicit constant 4.
  [2, 0x24, 0, 0x03, 0x08, 0x0b, 0x21, 4, 0, 0],
  // A subprogram with children: external as flag_present, low_pc as addr, decl_file as data1.
  [3, 0x2e, 1, 0x3f, 0x19, 0x11, 0x01, 0x3a, 0x0b, 0, 0],
  // A formal parameter: type as ref4, location as exprloc.
  [4, 0x05, 0, 0x49, 0x13, 0x02, 0x18, 0, 0],
  [0],
);
const ROOT = bytes([1], u32(2), [0x0c], u32(0));
const FUNCTION = bytes([3], u32(TEXT_ADDRESS + 4), [1], [4], u32(0x15), [2, 0x91, 0x6c], [0]);
const LINES = lineTable({
  directories: ['src'],
  files: [{ name: 'a.c', directory: 1 }],
  program: [op.setAddress(TEXT_ADDRESS + 4), op.special(0, 2), op.advancePc(6), op.endSequence],
});

const unit = (entries: Piece, version = 4) =>
  bytes(u32(7 + bytes(entries).length), u16(version), u32(0), [4], entries);
const SECTIONS = {
  '.debug_info': unit([ROOT, [2], 'int\0', FUNCTION, [0]]),
  '.debug_abbrev': ABBREVIATIONS,
  '.debug_str': bytes('x\0a.c\0'),
  '.debug_line': LINES,
};

const section = (name: string, data: Buffer, flags = 0) => ({ name, type: SHT_PROGBITS, flags, data });
const objectWith = (replaced: Record<string, Buffer> = {}, more: ReturnType<typeof section>[] = []) =>
  elf({
    address: TEXT_ADDRESS,
    moreSections: [
      ...Object.entries({ ...SECTIONS, ...replaced }).map(([name, data]) => section(name, data)),
      ...more,
    ],
  });

/** The nodes within the sections of a name, each as one indented line. */
async function linesIn(data: Buffer, name: string) {
  const lines: string[] = [];
  let isInside = false;
  for (const { node, path } of await nodesOf(await decode(data))) {
    const text =
      node.label + (node.value ? `: ${node.value}` : '') + (node.meaning ? ` (${node.meaning})` : '');
    if (path.length === 1) isInside = node.label === name;
    else if (isInside) lines.push('  '.repeat(path.length - 2) + text);
  }
  return lines;
}

test('a unit shows its header and the tree of its entries', async () => {
  expect(await linesIn(objectWith(), '.debug_info')).toEqual([
    'Unit at 0x0: a.c (DWARF 4)',
    '  Header',
    '    unit_length: 38 (32-bit format)',
    '    version: 4',
    '    debug_abbrev_offset: 0x0',
    '    address_size: 4',
    '  DW_TAG_compile_unit: a.c (at 0xB)',
    '    Abbreviation: 1',
    '    DW_AT_name: a.c',
    '    DW_AT_language: 12 (DW_LANG_C99)',
    '    DW_AT_stmt_list: 0x0',
    '    DW_TAG_base_type: int (at 0x15)',
    '      Abbreviation: 2',
    '      DW_AT_name: int',
    '      DW_AT_byte_size: 4',
    '    DW_TAG_subprogram (at 0x1A)',
    '      Abbreviation: 3',
    '      DW_AT_external: true',
    '      DW_AT_low_pc: 0x1004 (.text+0x4)',
    '      DW_AT_decl_file: 1 (src/a.c)',
    '      DW_TAG_formal_parameter (at 0x20)',
    '        Abbreviation: 4',
    '        DW_AT_type: 0x15 (int)',
    '        DW_AT_location: 91 6C',
    '      End',
    '    End',
  ]);
});

test('values link to what they point at', async () => {
  const all = await nodesOf(await decode(objectWith()));
  const first = (label: string) => all.find(({ node }) => node.label === label)!;
  expect(first('DW_AT_type').node.link).toBe(first('DW_TAG_base_type').offset);
  expect(first('DW_AT_name').node.link).toBe(first('.debug_str').offset + 2);
  expect(first('DW_AT_stmt_list').node.link).toBe(first('.debug_line').offset);
  expect(first('DW_AT_low_pc').node.link).toBe(first('.text').offset + 4);
  expect(first('debug_abbrev_offset').node.link).toBe(first('.debug_abbrev').offset);
});

test('abbreviations and strings are listed', async () => {
  const abbreviations = await linesIn(objectWith(), '.debug_abbrev');
  expect(abbreviations.slice(8, 15)).toEqual([
    '[2]: DW_TAG_base_type',
    '  Code: 2',
    '  Tag: 0x24 (DW_TAG_base_type)',
    '  Children: 0 (DW_CHILDREN_no)',
    '  DW_AT_name: DW_FORM_string',
    '  DW_AT_byte_size: DW_FORM_implicit_const (always 4)',
    '  End',
  ]);
  expect(abbreviations.at(-1)).toBe('End');
  expect(await linesIn(objectWith(), '.debug_str')).toEqual(['[0]: x', '[2]: a.c']);
});

test('a line table shows its files, and its rows with their opcodes', async () => {
  const lines = await linesIn(objectWith(), '.debug_line');
  expect(lines).toContain('    line_base: -5');
  expect(lines.slice(lines.indexOf('    Files (1 file)'))).toEqual([
    '    Files (1 file)',
    '      [1]: a.c (in directory 1)',
    '      End',
    '  Program',
    '    .text+0x4: src/a.c:3 (statement)',
    '      DW_LNE_set_address: 0x1004 (.text+0x4)',
    '      Special opcode: 20 (address +0, line +2)',
    '    .text+0xA (end of sequence)',
    '      DW_LNS_advance_pc: 6',
    '      DW_LNE_end_sequence',
  ]);
});

test('each of several sections of one name shows its own units', async () => {
  const data = objectWith({}, [section('.debug_info', bytes(unit([ROOT, [0]]), zeros(6)))]);
  const lines = await linesIn(data, '.debug_info');
  expect(lines.filter((line) => !line.startsWith(' '))).toEqual([
    'Unit at 0x0: a.c (DWARF 4)',
    'Unit at 0x2A: a.c (DWARF 4)',
    'Padding',
  ]);
  await assertSound(await decode(data));
});

test('a compressed section shows its header, and still serves the others', async () => {
  const stream = deflateSync(SECTIONS['.debug_str']);
  const data = objectWith({ '.debug_str': zeros(0) }, [
    section('.debug_str', bytes(u32(1, 0), u64(6, 1), stream), SHF_COMPRESSED),
    section('.zdebug_loc', bytes('ZLIB', integers(true).u64(6), stream)),
  ]);
  expect((await linesIn(data, '.debug_str')).slice(0, 4)).toEqual([
    'Compression header',
    '  ch_type: 1 (ELFCOMPRESS_ZLIB)',
    '  ch_reserved: 0',
    '  ch_size: 6',
  ]);
  expect(await linesIn(data, '.zdebug_loc')).toContain('  Size: 6');
  expect(await linesIn(data, '.debug_info')).toContain('    DW_AT_name: a.c');
});

test('no debug section is loaded before its node is expanded', async () => {
  const load = vi.spyOn(ObjectDebugSections.prototype, 'load');
  const outline = outlineOf(await decode(objectWith()));
  const top = [...items(await outline.children(outline.root))];
  expect(load).not.toHaveBeenCalled();
  await outline.children(top.find(({ node }) => node.label === '.debug_str')!);
  expect(load.mock.calls.map(([name]) => name)).toEqual(['.debug_str']);
  load.mockRestore();
});

describe('damage', () => {
  test('the entries before an unknown code are shown, and the outline adds no warning', async () => {
    const data = objectWith({ '.debug_info': unit([ROOT, [2], 'int\0', [9, 9]]) });
    expect((await linesIn(data, '.debug_info')).slice(-2)).toEqual([
      '      DW_AT_byte_size: 4',
      '  Unreadable',
    ]);
    const library = await decode(data);
    await nodesOf(library);
    expect((await objectOf(library)!.debugInfo!(task))!.diagnostics.toArray()).toEqual([]);
  });

  test('a unit of an unknown version does not hide the next', async () => {
    const data = objectWith({ '.debug_info': bytes(unit(ROOT, 9), SECTIONS['.debug_info']) });
    expect((await linesIn(data, '.debug_info')).slice(0, 5)).toEqual([
      'Unit at 0x0',
      '  unit_length: 17 (32-bit format)',
      '  version: 9',
      '  Unreadable',
      'Unit at 0x15: a.c (DWARF 4)',
    ]);
  });

  test.each(Object.entries(SECTIONS))(
    'the outline stays sound when %s is cut or changed',
    async (name, data) => {
      for (let at = 0; at < data.length; at++) {
        const damaged = [data.subarray(0, at), patched(data, at, [0]), patched(data, at, [0xff])][at % 3];
        await assertSound(await decode(objectWith({ [name]: damaged })));
      }
    },
  );
});
