import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ar } from '../builders/ar';
import { patched, zeros } from '../builders/bytes';
import { alf, stamp } from '../builders/chunk';
import { compressors } from '../builders/compressed';
import { elf } from '../builders/elf';
import { oar } from '../builders/omni';
import { roomod } from '../builders/roomod';
import { examples, objectMember, RUST_SOURCE, STUBS } from '../builders/samples';
import { slib, sushiFunction } from '../builders/slib';
import { libscope, scratch } from '../support/command-line';

test.each([
  [[]],
  [['frobnicate']],
  [['list']],
  [['list', '--nope', 'x']],
  [['extract', 'x']],
  [['diff', 'x']],
])('%j is wrong usage', async (args) => {
  expect(await libscope(...args)).toMatchObject({
    status: 2,
    out: '',
    err: expect.stringContaining('--help'),
  });
});

test('--help and --version work', async () => {
  expect(await libscope('--help')).toMatchObject({
    status: 0,
    out: expect.stringContaining('libscope extract FILE'),
  });
  expect((await libscope('--version')).out).toMatch(/^\d+\.\d+\.\d+\n$/);
});

test('the exit status tells fine from faulty from unreadable', async () => {
  const path = scratch(examples);
  const statuses = await Promise.all(
    ['tides.slib', 'damaged.slib', 'missing', 'o'].map(
      async (name) => (await libscope('list', path(name))).status,
    ),
  );
  expect(statuses).toEqual([0, 1, 2, 2]);
  expect(await libscope('list', path('damaged.slib'))).toMatchObject({
    out: 'tides.sushi\ntides.bc\n',
    err: expect.stringMatching(/:0x[\dA-F]+: error CE3511: /),
  });
});

test('list --long adds size, time and kind', async () => {
  expect((await libscope('list', '--long', scratch(examples)('stubs.alf'))).out).toMatch(
    /^ +\d+ {2}1994-02-03 15:03:32 UTC {2}Acorn object \(AOF\) +ADFS::Disc/,
  );
});

test('inspect goes through compression and nesting, with hashes and demangled names', async () => {
  const path = scratch(examples);
  const { out, status } = await libscope(
    'inspect',
    '--hash',
    '--recursive',
    path('libshapes.rlib.zst'),
    path('libcounter.rlib'),
  );
  const [shapes, counter] = out
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect([status, shapes.file, shapes.format, shapes.compression]).toEqual([
    0,
    path('libshapes.rlib.zst'),
    'rlib',
    'zstd',
  ]);
  expect(shapes.members[2].inner.members[1]).toMatchObject({
    name: 'src/lib.rs',
    sha256: createHash('sha256').update(RUST_SOURCE).digest('hex'),
    inner: { format: 'unknown', diagnostics: [] },
  });
  expect(counter.symbols).toMatchObject([
    { demangled: 'counter::bump', member: 'counter.counter.cgu.0.rcgu.o' },
  ]);
});

test("inspect says of an object's symbols what nm does", async () => {
  const moreSymbols = [
    { name: 'hook', info: 0x22, section: 1, size: 3 },
    { name: 'tentative', info: 0x11, section: 0xfff2, size: 40 },
    { name: 'helper', info: 0x02, section: 1 },
  ];
  const { out } = await libscope('inspect', scratch({ 'a.o': elf({ defines: [], moreSymbols }) })('a.o'));
  expect(JSON.parse(out).symbols.map((symbol: object) => ({ ...symbol, documentation: undefined }))).toEqual([
    { name: 'printf', kind: 'undefined', binding: 'undefined', defined: false, global: true },
    {
      name: 'hook',
      kind: 'function',
      binding: 'global',
      defined: true,
      global: true,
      weak: true,
      section: '.text',
      size: 3,
    },
    { name: 'tentative', kind: 'data', binding: 'global', defined: true, global: true, size: 40 },
    {
      name: 'helper',
      kind: 'function',
      binding: 'local',
      defined: true,
      global: false,
      section: '.text',
      size: 8,
    },
  ]);
});

test('no command lets an escape or a bidirectional control through', async () => {
  const name = 'a\x1b[2J\x9b\u202e\nb';
  const path = scratch({
    'x.oar': oar([{ name, data: 'xy' }]).subarray(0, -1),
    'x.slib': slib({ metadata: { library_name: name, public_functions: [sushiFunction(name)] } }),
  });
  for (const file of [path('x.oar'), path('x.slib')]) {
    for (const args of [
      ['info'],
      ['list'],
      ['dump'],
      ['inspect'],
      ['check'],
      ['extract', '--to', path('out')],
      ['diff', path('x.oar')],
    ]) {
      const { out, err } = await libscope(...args, file);
      expect((out + err).replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
    }
  }
  expect(JSON.parse((await libscope('inspect', path('x.oar'))).out).members[0].name).toBe(name);
});

describe('check', () => {
  test('searches folders by content, members included', async () => {
    const broken = alf([{ name: 'a.o', data: objectMember('', ['a']).data.subarray(0, -8) }]);
    const path = scratch({
      'o/Stubs,ffd': broken,
      'fine.lib': examples['stubs.alf'],
      'notes.txt': 'text',
      program: elf().subarray(0, 70),
    });
    const { status, out, err } = await libscope('check', path());
    expect([status, err]).toEqual([1, 'Checked 2 files: 1 error.\n']);
    expect(out).toMatch(/Stubs,ffd:0x[\dA-F]+: error AOF3510: In "a\.o": /);
  });

  test("passes over another program's text in a folder, and says what it is when it is named", async () => {
    const path = scratch({ 'rules.ocl': 'context Till inv: open\n' });
    expect(await libscope('check', path())).toEqual({
      status: 0,
      out: '',
      err: expect.stringMatching(/^Checked nothing: found no library\./),
    });
    const { status, out } = await libscope('check', path('rules.ocl'));
    expect([status, out]).toEqual([
      0,
      expect.stringContaining('not a library, but: Object Constraint Language text'),
    ]);
  });

  test.runIf(process.platform === 'linux')('reads folders whose names are not UTF-8', async () => {
    const path = scratch();
    const folder = Buffer.concat([Buffer.from(path('hard')), Buffer.from([0xa0])]);
    mkdirSync(folder);
    writeFileSync(Buffer.concat([folder, Buffer.from('/lib')]), examples['stubs.alf']);
    expect(await libscope('check', path())).toEqual({
      status: 0,
      out: '',
      err: 'Checked 1 file: no problems.\n',
    });
  });

  test.each([
    [
      'x.rlib',
      'version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n',
      /error RLB3508.*Git LFS pointer/,
    ],
    ['x.slib', '', /error CE3510.*is empty/],
    ['x.alf', '\n<!DOCTYPE html><html>404</html>', /error ALF3508.*HTML page/],
    [
      'x.rlib',
      ar([{ name: 'a', data: 'b' }])
        .toString()
        .replaceAll('\n', '\r\n'),
      /error RLB3508.*line endings/,
    ],
    ['x.slib', examples['stubs.alf'], /warning LIB3600.*name says Sushi library.*Acorn library/],
    ['x.slib', elf(), /error CE3508.*ELF object/],
    [
      'x.a',
      ar([
        { name: 'a.o', data: elf() },
        { name: 'b.o', data: elf({ machine: 183 }) },
      ]),
      /warning LIB3603.*"b.o".*AArch64/,
    ],
  ])('names the likely cause: %s, case %#', async (name, content, message) => {
    expect((await libscope('check', scratch({ [name]: content })(name))).out).toMatch(message);
  });
});

describe('diff', () => {
  const diff = (old: Uint8Array, current: Uint8Array) => {
    const path = scratch({ old, current });
    return libscope('diff', path('old'), path('current'));
  };
  const headings = async (old: Uint8Array, current: Uint8Array) =>
    asStored((await diff(old, current)).out).filter((line) => /^(added|removed|changed) /.test(line));
  const asStored = (out: string) => out.slice(out.indexOf('As stored in the files:')).split('\n');

  test('order, offsets, time stamps and compression are no difference', async () => {
    const same = {
      status: 0,
      out: expect.stringMatching(/^Verdict: equivalent\n(?![^]*As stored)/),
      err: '',
    };
    expect(
      await diff(alf(STUBS), alf(STUBS.toReversed(), { timeStamp: stamp(Date.UTC(2020, 0)), holes: true })),
    ).toEqual(same);
    expect(await diff(slib(), slib({ metadata: { compiled_at: 'later' } }))).toEqual(same);
    expect(await diff(examples['libcounter.rlib'], compressors.xz(examples['libcounter.rlib']))).toEqual(
      same,
    );
  });

  test('properties, members and symbols are', async () => {
    const current = [STUBS[0], objectMember('o.sprite', ['sprite_plot', 'sprite_save']), STUBS[2]];
    expect((await diff(alf(STUBS), alf(current, { bigEndian: true }))).out).toContain(
      'changed property Byte order',
    );
    expect(await headings(alf(STUBS), alf(current, { bigEndian: true }))).toEqual([
      'changed member o.sprite',
      'removed member o.window',
      'removed symbol sprite_load',
      'removed symbol window_redraw',
      'added symbol sprite_save',
    ]);
  });

  test('a changed signature shows both sides', async () => {
    const { status, out } = await diff(
      slib(),
      slib({ metadata: { public_functions: [sushiFunction('add', { return_type: 'i64' })] } }),
    );
    expect([status, out]).toEqual([
      1,
      expect.stringContaining(
        'changed function add\n  - fn add(i32 a, i32 b) i32\n  + fn add(i32 a, i32 b) i64\n',
      ),
    ]);
    expect(out.match(/changed function add/g)).toHaveLength(1);
  });

  test("a Roo type's size is part of its signature", async () => {
    const module = roomod({ types: [{ name: 'int' }] });
    const { out } = await diff(module, patched(module, module.length - 4, [8]));
    expect(out.match(/^(added|removed|changed) .*/gm)).toEqual(['changed type int']);
  });

  test('objects with the same symbols and other code differ', async () => {
    expect(await headings(elf(), Buffer.from(elf()).fill(0, 64, 68))).toEqual([
      'changed property Content',
      'changed section .text',
    ]);
  });

  test('inside a changed member: its symbols, sections and attributes', async () => {
    const library = (object: Buffer) => ar([{ name: 'inner.a', data: ar([{ name: 'a.o', data: object }]) }]);
    const hidden = { name: 'shared', info: 0x12, section: 1 };
    const { out } = await diff(
      library(elf({ defines: ['add'], moreSymbols: [hidden] })),
      library(
        elf({ defines: ['sub'], moreSymbols: [{ ...hidden, other: 2 }], code: zeros(16), machine: 183 }),
      ),
    );
    expect(asStored(out).filter((line) => /^ *(changed|added|removed) /.test(line))).toEqual([
      'changed member inner.a',
      '    changed member a.o',
      '        changed property Machine',
      '        removed function add',
      '        changed function shared',
      '        changed section .text',
      '        added function sub',
    ]);
    expect(out).toContain('+ shared  // global, hidden');
  });
});
