import { deflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { Task } from '../../../src/core/base/task';
import { spellDefinition } from '../../../src/core/debug/spelling';
import { objectOf } from '../../../src/core/model/contents';
import type { EnumType, RecordType } from '../../../src/core/model/debug-types';
import { DW_FORM } from '../../../src/formats/dwarf/constants';
import { bytes, integers } from '../builders/bytes';
import { CODE, coffOf } from '../builders/coff';
import { DW_LANGUAGES, dwarfObject, shipObject, type DwarfEntry } from '../builders/dwarf';
import { elf, type ElfSection } from '../builders/elf';
import { assertSoundDebugInfo } from '../support/debug-info';
import { decode } from '../support/decode';

const task = new Task();
const { u16, u32, u64 } = integers();
const SHF_COMPRESSED = 0x800;
const STEER = 'int steer(struct Ship *ship, int dx)';
const int: DwarfEntry = { tag: 'base_type', id: 'int', name: 'int', byte_size: 4 };

async function open(data: Buffer) {
  const library = await decode(data);
  const object = objectOf(library)!;
  const info = (await object.debugInfo!(task))!;
  const definitionAt = (position: number) => info.definitionOf(object.symbols.at(position)!, task);
  const codes = () => info.diagnostics.toArray().map(({ code }) => code);
  return { library, info, definitionAt, codes };
}

const changing = (name: string, change: (data: Buffer) => Partial<ElfSection>) => (section: ElfSection) =>
  section.name === name ? { ...section, ...change(section.data) } : section;

async function fieldsOf(member: Partial<DwarfEntry>) {
  const record: DwarfEntry = {
    tag: 'structure_type',
    byte_size: 16,
    children: [{ tag: 'member', type: { to: 'int' }, ...member }],
  };
  const [type] = await (await open(dwarfObject({ entries: [int, record] }))).info.types(task);
  return (type as RecordType).contents().fields;
}

describe('definitions', () => {
  test('a symbol gives its declaration, its source and its lines', async () => {
    const { info, definitionAt, codes } = await open(shipObject());
    const definition = (await definitionAt(0))!;
    expect(spellDefinition(definition).text).toBe(STEER);
    expect(definition).toMatchObject({
      source: { file: { name: 'src/ship.c' }, line: 8 },
      ranges: [{ section: 1, start: 0, end: 7 }],
    });
    expect(await info.lines({ section: 1, start: 3, end: 6 }, task)).toMatchObject([
      { start: 3, end: 6, line: 10 },
    ]);
    expect([info.title, codes()]).toEqual(['DWARF 4', []]);
  });

  test('a method takes its name from its declaration, and an inlined call from its origin', async () => {
    const declaration: DwarfEntry = {
      tag: 'subprogram',
      id: 'area',
      name: 'area',
      type: { to: 'int' },
      declaration: true,
      external: true,
    };
    const entries: DwarfEntry[] = [
      int,
      {
        tag: 'namespace',
        name: 'ui',
        children: [{ tag: 'class_type', name: 'Box', byte_size: 1, children: [declaration] }],
      },
      {
        tag: 'namespace',
        children: [
          { tag: 'subprogram', id: 'twice', name: 'twice' },
          { tag: 'union_type', name: 'Own', byte_size: 1 },
        ],
      },
      {
        tag: 'subprogram',
        specification: { to: 'area' },
        low_pc: { address: 8 },
        high_pc: { address: 16 },
        children: [
          { tag: 'formal_parameter', name: 'scale', type: { to: 'int' } },
          {
            tag: 'inlined_subroutine',
            abstract_origin: { to: 'twice' },
            low_pc: { address: 10 },
            high_pc: 2,
            call_file: 1,
            call_line: 7,
          },
        ],
      },
    ];
    const { info, definitionAt } = await open(
      dwarfObject({ entries, language: DW_LANGUAGES['C++'], functions: { other: 0, _ZN2ui3Box4areaEi: 8 } }),
    );
    expect(await definitionAt(0)).toBeUndefined();
    expect(spellDefinition((await definitionAt(1))!).text).toBe('int ui::Box::area(int scale)');
    expect(await info.inlinedCalls({ section: 1, start: 8, end: 16 }, task)).toMatchObject([
      { name: '(anonymous namespace)::twice', ranges: [{ start: 10, end: 12 }], callSite: { line: 7 } },
    ]);
    expect(await info.types(task)).toMatchObject([{ name: 'ui::Box', isLocal: false }, { isLocal: true }]);
  });

  test("ARM's base types have no names, and its functions no place in the source", async () => {
    const entries: DwarfEntry[] = [
      { tag: 'base_type', id: 'short', byte_size: 2, encoding: 7 },
      {
        tag: 'subprogram',
        name: 'start',
        external: true,
        type: { to: 'short' },
        low_pc: { address: 0 },
        high_pc: 4,
      },
    ];
    const definition = (await (await open(dwarfObject({ entries, rows: [[0, 16]] }))).definitionAt(0))!;
    expect([spellDefinition(definition).text, definition.source?.line]).toEqual([
      'unsigned short start()',
      16,
    ]);
  });

  test("ARM's classes name themselves, and mark neither `this` nor a method as external", async () => {
    const method: DwarfEntry = {
      tag: 'subprogram',
      name: 'size',
      type: { to: 'int' },
      low_pc: { address: 0 },
      high_pc: 4,
      children: [{ tag: 'formal_parameter', name: '___this', type: { to: 'pointer' } }],
    };
    const entries: DwarfEntry[] = [
      int,
      { tag: 'pointer_type', id: 'pointer', type: { to: 'Box' } },
      {
        tag: 'class_type',
        id: 'Box',
        name: 'Box',
        byte_size: 4,
        children: [{ tag: 'typedef', name: 'Box', type: { to: 'Box' } }, method],
      },
    ];
    const { info, definitionAt } = await open(dwarfObject({ entries, language: DW_LANGUAGES['C++'] }));
    expect(spellDefinition((await definitionAt(0))!).text).toBe('int Box::size()');
    expect(await info.types(task)).toMatchObject([{ name: 'Box' }]);
  });

  test("Norcroft's bit fields count within a word, and its small enumerations lose their sign", async () => {
    const entries: DwarfEntry[] = [
      { tag: 'base_type', id: 'char', byte_size: 1, encoding: 7 },
      {
        tag: 'structure_type',
        byte_size: 4,
        children: [
          { tag: 'member', type: { to: 'char' }, data_member_location: 0, bit_offset: 29, bit_size: 3 },
        ],
      },
      {
        tag: 'enumeration_type',
        byte_size: 1,
        children: [{ tag: 'enumerator', name: 'NONE', const_value: 0xffffffff }],
      },
    ];
    const { info } = await open(dwarfObject({ entries, unit: { producer: 'Norcroft ARM C' } }));
    const [record, enumeration] = (await info.types(task)) as [RecordType, EnumType];
    expect(record.contents().fields).toMatchObject([{ offset: 0, bits: { offset: 0, size: 3 } }]);
    expect(enumeration.enumerators()).toEqual([{ name: 'NONE', value: -1n }]);
    expect(info.notes[0]).toContain('too short');
  });

  test('a function that was folded into another is found by its name', async () => {
    const { info, definitionAt } = await open(
      dwarfObject({ entries: [int, { tag: 'subprogram', name: 'start', prototyped: true }] }),
    );
    expect(spellDefinition((await definitionAt(0))!).text).toContain('void start(void)');
    expect(await info.definitions(task)).toEqual([]);
  });

  test('a function of a unit without types is not said to return void', async () => {
    const entries: DwarfEntry[] = [{ tag: 'subprogram', name: 'start', low_pc: { address: 0 }, high_pc: 4 }];
    expect(await (await open(dwarfObject({ entries }))).definitionAt(0)).toMatchObject({
      name: 'start',
      type: undefined,
    });
  });
});

describe('fields', () => {
  test.each<[string, Partial<DwarfEntry>, object[]]>([
    [
      'an offset as an expression',
      { data_member_location: { form: DW_FORM.block1, data: [2, 0x23, 12] } },
      [{ offset: 12 }],
    ],
    [
      "DWARF 4's bit field",
      { data_bit_offset: 37, bit_size: 3 },
      [{ offset: 4, bits: { offset: 5, size: 3 } }],
    ],
    [
      "DWARF 2's bit field",
      { data_member_location: 4, byte_size: 4, bit_offset: 24, bit_size: 3 },
      [{ offset: 4, bits: { offset: 5, size: 3 } }],
    ],
    [
      'one that crosses its unit',
      { data_member_location: 0, byte_size: 4, bit_offset: -2, bit_size: 4 },
      [{ offset: 0, bits: { offset: 30, size: 4 } }],
    ],
    ['a static member', { declaration: true }, []],
  ])('%s', async (_, member, expected) => expect(await fieldsOf(member)).toMatchObject(expected));
});

describe('sections', () => {
  const gabi = (size: number) => (data: Buffer) => ({
    flags: SHF_COMPRESSED,
    data: bytes(u32(1, 0), u64(data.length + size, 1), deflateSync(data)),
  });
  const renamed = (data: Buffer) => ({
    name: '.zdebug_info',
    data: bytes('ZLIB', integers(true).u64(data.length), deflateSync(data)),
  });

  test.each([gabi(0), renamed])('a compressed one is read and relocated: %#', async (compress) => {
    const { definitionAt } = await open(shipObject({ change: changing('.debug_info', compress) }));
    expect(spellDefinition((await definitionAt(0))!).text).toBe(STEER);
  });

  test.each([
    ['a wrong size after decompression', gabi(1), 'DWF3512'],
    ['a size past the limit', gabi(2 ** 40), 'DWF3513'],
    [
      'an unknown version',
      (data: Buffer) => ({ data: bytes(data.subarray(0, 4), u16(9), data.subarray(6)) }),
      'DWF3509',
    ],
    ['a cut', (data: Buffer) => ({ data: data.subarray(0, -12) }), 'DWF3510'],
  ])('%s is a warning that leaves the object whole', async (_, change, code) => {
    const { library, info, codes } = await open(shipObject({ change: changing('.debug_info', change) }));
    await info.definitions(task);
    expect(codes()).toContain(code);
    expect([library.diagnostics, library.symbols.length]).toEqual([[], 1]);
  });

  test('split DWARF says where the rest is', async () => {
    expect((await open(dwarfObject({ unit: { dwo_name: 'ship.dwo' } }))).info.notes[0]).toContain(
      '"ship.dwo"',
    );
  });

  test('CodeView is named, and an object without debug information has none', async () => {
    const debugSection = (name: string) => ({ name, flags: 0x42300040, data: u32(4, 0, 0) });
    const windows = coffOf(
      [
        { name: '.text', flags: CODE, data: bytes([0xc3]) },
        debugSection('.debug$S'),
        debugSection('.debug$T'),
      ],
      [],
    );
    expect((await open(windows)).info).toMatchObject({
      title: 'CodeView',
      notes: [expect.stringContaining('does not read')],
    });
    expect((await open(elf())).info).toBeUndefined();
  });

  test('an object for a processor whose relocations are not known says so, and gives nothing', async () => {
    const data = shipObject();
    data.writeUInt16LE(9999, 18);
    const { info } = await open(data);
    expect([info.notes[0], await info.types(task)]).toEqual([expect.stringContaining('relocations'), []]);
  });
});

describe('bad input', () => {
  test('cycles and deep nesting end', async () => {
    const nest = (depth: number): DwarfEntry => ({
      tag: 'namespace',
      name: 'n',
      children: depth > 0 ? [nest(depth - 1)] : [],
    });
    const entries: DwarfEntry[] = [
      { tag: 'typedef', id: 'loop', name: 'Loop', type: { to: 'loop' } },
      { tag: 'const_type', id: 'const', type: { to: 'const' } },
      {
        tag: 'subprogram',
        id: 'f',
        name: 'start',
        specification: { to: 'f' },
        type: { to: 'const' },
        low_pc: { address: 0 },
        high_pc: 1,
      },
      nest(300),
    ];
    const { library, codes } = await open(dwarfObject({ entries, language: DW_LANGUAGES['C++'] }));
    await assertSoundDebugInfo(library);
    expect(codes()).toEqual(['DWF3513']);
  });

  test('no changed byte does harm', async () => {
    const sound = shipObject();
    for (let offset = 64; offset < sound.length; offset += 3) {
      const data = Buffer.from(sound);
      data[offset] ^= 0xa5;
      await assertSoundDebugInfo(await decode(data));
    }
  });
});
