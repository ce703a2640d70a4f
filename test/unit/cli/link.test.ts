import { sep } from 'node:path';
import { describe, expect, test } from 'vitest';
import type { Files } from '../../harness/files';
import { ar } from '../builders/ar';
import { bitcode } from '../builders/bitcode';
import { bytes, integers, zeros } from '../builders/bytes';
import { alf, aof } from '../builders/chunk';
import { CODE, coff, coffOf, peImage, sectionSymbol } from '../builders/coff';
import { acornLibrary, acornUnit, archive, unit } from '../builders/linking';
import { CPUS, macho } from '../builders/macho';
import { samples } from '../builders/samples';
import { section, sized, vector, wasm } from '../builders/wasm';
import { libscope, scratch } from '../support/command-line';

const { u32 } = integers();
const LOCAL = 0x02;
const GLOBAL = 0x12;
const WEAK = 0x22;
const DATA = 0x11;
const ABSOLUTE = 0xfff1;
const COMMON = 0xfff2;

/** Links the files in their order, but for those whose name starts with "_", which only lie beside them. */
async function link(files: Files, ...options: string[]) {
  const path = scratch(files);
  const inputs = Object.keys(files).filter((name) => !name.startsWith('_'));
  const { status, out } = await libscope('link', '--json', ...inputs.map((name) => path(name)), ...options);
  const result = JSON.parse(out.replaceAll(JSON.stringify(path() + sep).slice(1, -1), ''));
  const pluck = (list: Record<string, string>[], key: string) => list.map((entry) => entry[key]);
  return {
    ...result,
    status,
    places: pluck(result.loaded, 'place'),
    missing: pluck(result.undefined, 'symbol'),
    clashes: pluck(result.duplicates, 'symbol'),
    codes: pluck(result.diagnostics, 'code'),
  };
}

const main = unit({ defines: ['main'], uses: ['draw'] });
const shapes = archive({
  'plot.o': { defines: ['plot'] },
  'draw.o': { defines: ['draw'], uses: ['plot'] },
  'fill.o': { defines: ['fill'], uses: ['lost'] },
});

describe('searching libraries', () => {
  test('each member comes with the symbol and the object that pulled it', async () => {
    expect(await link({ 'main.o': main, 'shapes.a': shapes })).toMatchObject({
      status: 0,
      loaded: [
        { place: 'shapes.a(draw.o)', symbol: 'draw', neededBy: 'main.o' },
        { place: 'shapes.a(plot.o)', symbol: 'plot', neededBy: 'shapes.a(draw.o)' },
      ],
      undefined: [],
      duplicates: [],
      diagnostics: [],
    });
  });

  test('the text shows the chain', async () => {
    const path = scratch({ 'main.o': main, 'shapes.a': shapes });
    const { out } = await libscope('link', path('main.o'), path('shapes.a'));
    expect(out.replaceAll(path() + sep, '')).toBe(
      'The link would succeed: 2 members pulled in.\n\n' +
        'What the program weighs (48 bytes in memory)\n  32   66.7%  shapes.a  // 2 members\n  16   33.3%    draw.o\n  16   33.3%    plot.o\n  16   33.3%  main.o\n\n' +
        'Members pulled in (2)\n  main.o\n    shapes.a(draw.o)  // for draw\n      shapes.a(plot.o)  // for plot\n',
    );
  });

  test('--require pulls members in, and fails for what nothing defines', async () => {
    expect(await link({ 'shapes.a': shapes }, '--require', 'fill', '--require', 'start')).toMatchObject({
      status: 1,
      loaded: [{ place: 'shapes.a(fill.o)', neededBy: '--require' }],
      undefined: [
        { symbol: 'start', neededBy: ['--require'] },
        { symbol: 'lost', neededBy: ['shapes.a(fill.o)'] },
      ],
    });
  });

  test('a library that comes too early links, with a warning for GNU ld', async () => {
    const result = await link({ 'shapes.a': shapes, 'main.o': main });
    expect(result).toMatchObject({
      status: 0,
      places: ['shapes.a(draw.o)', 'shapes.a(plot.o)'],
      codes: ['LIB3611'],
    });
    expect(result.diagnostics[0].message).toMatch(/"shapes.a" comes before "main.o".*"draw" undefined/);
  });

  test('the first library wins, and the warning tells that GNU ld would take another', async () => {
    const result = await link({ 'early.a': shapes, 'main.o': main, 'late.a': shapes });
    expect(result.places[0]).toBe('early.a(draw.o)');
    expect(result.diagnostics[0].message).toMatch(/from "late.a\(draw.o\)" instead/);
  });

  test('a script is followed, and its GROUP needs no order', async () => {
    const libraries = {
      '_plot.a': archive({ 'plot.o': { defines: ['plot'] } }),
      '_draw.a': archive({ 'draw.o': { defines: ['draw'], uses: ['plot'] } }),
    };
    const through = (script: string) => link({ 'main.o': main, 'all.a': script, ...libraries });
    expect(await through('GROUP ( _plot.a /elsewhere/_draw.a )')).toMatchObject({
      status: 0,
      places: ['_draw.a(draw.o)', '_plot.a(plot.o)'],
      codes: [],
    });
    expect((await through('INPUT ( _plot.a, _draw.a )')).codes).toEqual(['LIB3611']);
    expect(await through('INPUT ( all.a -lgone )')).toMatchObject({
      status: 1,
      codes: ['LIB3612', 'LIB3612'],
    });
  });

  test("a thin archive's members are read from their files", async () => {
    const thin = archive({ '_draw.o': { defines: ['draw'] } }, 'thin');
    expect(
      await link({ 'main.o': main, 'thin.a': thin, '_draw.o': unit({ defines: ['draw'] }) }),
    ).toMatchObject({ status: 0, places: ['thin.a(_draw.o)'] });
    expect(await link({ 'main.o': main, 'thin.a': thin })).toMatchObject({ status: 1, codes: ['LIB3612'] });
  });

  test('an ar archive needs its index, and an ALF library does not', async () => {
    expect(
      await link({ 'main.o': main, 'bare.a': ar([{ name: 'draw.o', data: unit({ defines: ['draw'] }) }]) }),
    ).toMatchObject({ status: 1, missing: [], codes: ['LIB3612'] });
    expect(
      await link({
        'o.main': acornUnit('main', 'draw'),
        bare: alf([{ name: 'draw', data: acornUnit('draw') }]),
      }),
    ).toMatchObject({ status: 0, places: ['bare(draw)'], codes: [] });
  });

  test('armlink reads all objects first, and lld each in its turn', async () => {
    expect(
      await link({
        main: acornUnit('main', 'draw'),
        lib: acornLibrary({ draw: [] }),
        own: acornUnit('draw'),
      }),
    ).toMatchObject({ status: 0, places: [] });
    expect(
      (await link({ 'main.o': main, 'shapes.a': shapes, 'own.o': unit({ defines: ['draw'] }) })).clashes,
    ).toEqual(['draw']);
  });

  test('a universal library gives the slice of the target', async () => {
    const user = (cpu: number) => macho({ cpu, defines: ['_main', '_printf'], uses: ['_fade_in'] });
    expect(await link({ 'main.o': user(CPUS.arm64), 'both.a': samples['universal.a'] })).toMatchObject({
      status: 0,
      places: ['both.a(fade.o)'],
    });
    expect((await link({ 'main.o': user(CPUS.ppc64), 'both.a': samples['universal.a'] })).codes).toEqual([
      'LIB3609',
    ]);
  });

  test('a shared library defines without clashing, and its own needs are no fault', async () => {
    const shared = unit({ defines: ['draw', 'main'], uses: ['elsewhere'], address: 0x1000 });
    expect(await link({ 'main.o': main, 'libdraw.so': shared, 'shapes.a': shapes })).toMatchObject({
      status: 0,
      places: [],
    });
  });

  test.each([
    ['Mach-O', (names: object) => macho(names)],
    ['COFF', (names: object) => coff(names)],
    ['WebAssembly', (names: object) => wasm(names)],
    ['AOF', (names: object) => aof({ ...names, relocations: [] })],
  ])('%s links alike', async (_, build) => {
    const library = ar([
      {
        name: 'draw.o',
        data: build({ defines: ['draw', 'main'], uses: ['lost'] }),
        symbols: ['draw', 'main'],
      },
    ]);
    expect(
      await link({ 'main.o': build({ defines: ['main'], uses: ['draw'] }), 'lib.a': library }),
    ).toMatchObject({
      status: 1,
      places: ['lib.a(draw.o)'],
      missing: ['lost'],
      clashes: ['main'],
      codes: [],
    });
  });

  test('bitcode supplies machine code', async () => {
    expect(
      await link({
        'main.o': main,
        'lib.a': ar([{ name: 'draw.bc', data: bitcode({ defines: ['draw'] }), symbols: ['draw'] }]),
      }),
    ).toMatchObject({ places: ['lib.a(draw.bc)'], missing: [] });
  });
});

describe('undefined symbols', () => {
  test.each<[string, Buffer]>([
    ['a weak reference', unit({ moreSymbols: [{ name: 'draw', info: WEAK, section: 0 }] })],
    [
      'one that no relocation uses',
      unit({ uses: ['idle'], moreSymbols: [{ name: 'own', info: GLOBAL, section: 1 }] }),
    ],
    ["the linker's table", unit({ uses: ['_GLOBAL_OFFSET_TABLE_'] })],
    [
      'the bound of a section',
      unit({ uses: ['__start_hooks'], moreSections: [{ name: 'hooks', type: 1, data: zeros(4) }] }),
    ],
    ["armlink's own", aof({ uses: ['Image$$RO$$Base', 'C$$code$$Limit'] })],
    ['a reference in any case', aof({ defines: ['plot'], uses: [], moreSymbols: [['PLOT', 0xa, 0]] })],
    ["WebAssembly's stack", wasm({ uses: ['__stack_pointer'] })],
    ['an import that is defined after all', coff({ uses: ['__imp_start'] })],
    [
      'one with an alternate name',
      coff({
        uses: ['hook'],
        moreSections: [{ name: '.drectve', flags: 0xa00, data: bytes('/ALTERNATENAME:hook=start') }],
      }),
    ],
  ])('%s is no fault', async (_, object) => {
    expect(await link({ object, 'shapes.a': shapes })).toMatchObject({ status: 0, places: [] });
  });

  test('the bound of an area that the link lacks is one', async () => {
    expect((await link({ object: aof({ uses: ['Gone$$Base'] }) })).missing).toEqual(['Gone$$Base']);
  });

  const defining = (name: string) => archive({ 'x.o': { defines: [name] } });
  test.each<[string, string, Files, RegExp]>([
    [
      'a library nearby',
      'draw',
      { '_shapes.a': shapes },
      /"_shapes.a\(draw.o\)" defines it. Add "_shapes.a"/,
    ],
    [
      'one for another target',
      'draw',
      { '_arm.a': ar([{ name: 'x.o', data: unit({ defines: ['draw'], machine: 183 }), symbols: ['draw'] }]) },
      /but for AArch64/,
    ],
    [
      'a local definition',
      'draw',
      {
        'x.a': archive({
          'x.o': { defines: ['other'], moreSymbols: [{ name: 'draw', info: LOCAL, section: 1 }] },
        }),
      },
      /"x.a\(x.o\)" defines it, but as a local/,
    ],
    [
      'an index that omits it',
      'draw',
      { 'x.a': ar([{ name: 'x.o', data: unit({ defines: ['draw'] }), symbols: ['old'] }]) },
      /"x.a\(x.o\)".*stale.*ranlib/,
    ],
    [
      'an index that is wrong to list it',
      'draw',
      { 'x.a': ar([{ name: 'x.o', data: unit({ defines: ['new'] }), symbols: ['draw'] }]) },
      /but it does not.*ranlib/,
    ],
    ['a C definition', '_Z4drawi', { 'x.a': defining('draw') }, /with C linkage.*extern "C"/],
    ['a C++ definition', 'draw', { 'x.a': defining('_Z4drawi') }, /"draw\(int\)" with C\+\+ linkage/],
    ["Cfront's C++", 'draw', { 'x.a': defining('draw__Fi') }, /with C\+\+ linkage/],
    [
      'another signature',
      '_Z4drawi',
      { 'x.a': defining('_Z4drawd') },
      /"draw\(double\)", which has another signature/,
    ],
    ["Microsoft's C++", 'draw', { 'x.a': defining('?draw@@YAXH@Z') }, /draw\(int\)" with C\+\+ linkage/],
    ["C for Microsoft's C++", '?draw@@YAXH@Z', { 'x.a': defining('draw') }, /with C linkage/],
    ...[
      ['_ZNK3Box4areaEi', '_ZN3Box4areaEi'],
      ['_ZN3BoxC1Ei', '_ZN3BoxC1Ed'],
      ['area__3BoxCFi', 'area__3BoxFi'],
      ['?area@Box@@QEBAHH@Z', '?area@Box@@QEBANH@Z'],
      ['??0Box@@QEAA@H@Z', '??0Box@@QEAA@N@Z'],
    ].map(([wanted, defined]): [string, string, Files, RegExp] => [
      `another signature of the member ${wanted}`,
      wanted,
      { 'x.a': defining(defined) },
      /Box::\w+\(\w+\).*", which has another signature/,
    ]),
    ['another C++ ABI', '?area@Box@@QEBAHH@Z', { 'x.a': defining('_ZNK3Box4areaEi') }, /another compiler's/],
    ['an underscore', 'draw', { 'x.a': defining('_draw') }, /"_draw", with a leading underscore/],
    ['letter case', 'draw', { 'x.a': defining('Draw') }, /"Draw", in another letter case/],
  ])('the hint names %s', async (_, symbol, files, hint) => {
    expect(await link({ 'main.o': unit({ uses: [symbol] }), ...files })).toMatchObject({
      status: 1,
      undefined: [{ symbol, neededBy: ['main.o'], hint: expect.stringMatching(hint) }],
    });
  });

  test.each([
    ['area__3BoxCFi', 'area__4DiscCFi'],
    ['?area@Box@@QEBAHH@Z', 'area'],
    ['_ZN3BoxC1Ei', '_ZN3BoxC2Ei'],
  ])('%s gets no hint from %s', async (wanted, defined) => {
    const result = await link({ 'main.o': unit({ uses: [wanted] }), 'x.a': defining(defined) });
    expect(result.undefined[0].hint).toBeUndefined();
  });

  test('without evidence there is no hint', async () => {
    expect((await link({ 'main.o': main, 'x.a': defining('__draw') })).undefined[0].hint).toBeUndefined();
  });
});

describe('definitions of one name', () => {
  const having = (info: number, section = 1, value = 0) =>
    unit({ moreSymbols: [{ name: 'x', info, section, value }] });
  const grouped = unit({
    defines: ['x'],
    moreSections: [{ name: '.group', type: 17, link: 3, info: 2, data: u32(1, 1) }],
  });
  const comdat = (selection: number) =>
    coffOf(
      [{ name: '.text', flags: CODE | 0x1000, data: zeros(4) }],
      [sectionSymbol('.text', 1, selection), { name: 'x', section: 1 }],
    );
  const acorn = (attributes: number, codeAttributes?: number) =>
    aof({ defines: [], uses: [], moreSymbols: [['x', attributes, 0]], codeAttributes });
  const web = wasm({
    defines: ['x'],
    uses: [],
    moreParts: [section(7, vector([[sized('x'), [0], vector([[1, 0]])]]))],
  });
  test.each<[string, Buffer, Buffer, boolean]>([
    ['two strong ones', having(GLOBAL), having(GLOBAL), true],
    ['a weak and a strong one', having(WEAK), having(GLOBAL), false],
    ['a local and a global one', having(LOCAL), having(GLOBAL), false],
    ['two common ones', having(DATA, COMMON), having(DATA, COMMON), false],
    ['a strong and a common one', having(DATA), having(DATA, COMMON), false],
    ['equal constants', having(DATA, ABSOLUTE, 4), having(DATA, ABSOLUTE, 4), false],
    ['unequal constants', having(DATA, ABSOLUTE, 4), having(DATA, ABSOLUTE, 5), true],
    ['two in one ELF group', grouped, grouped, false],
    ['one in a group and one outside', grouped, having(GLOBAL), true],
    ['two COFF COMDATs', comdat(2), comdat(2), false],
    ['two that forbid duplicates', comdat(1), comdat(1), true],
    ['two in a WebAssembly group', web, web, false],
    ['two in a common AOF area', acorn(3, 0x12602), acorn(3, 0x12602), false],
    ["AOF's strong and plain", acorn(3), acorn(0x23), false],
  ])('%s', async (_, a, b, clash) => {
    expect((await link({ a, b })).duplicates).toMatchObject(
      clash ? [{ symbol: 'x', definedBy: ['a', 'b'] }] : [],
    );
  });

  test('a common symbol pulls in a member only for its initial value', async () => {
    const library = (data: Buffer) => ar([{ name: 'x.o', data, symbols: ['x'] }]);
    expect((await link({ a: having(DATA, COMMON), lib: library(having(DATA)) })).places).toEqual([
      'lib(x.o)',
    ]);
    expect((await link({ a: having(DATA, COMMON), lib: library(having(DATA, COMMON)) })).places).toEqual([]);
  });
});

describe('inputs that do not belong together', () => {
  const acorn = (options: Parameters<typeof aof>[0]) =>
    aof({ defines: [], uses: [], relocations: [], ...options });
  test.each<[Buffer, Buffer, number, RegExp]>([
    [unit(), unit({ machine: 183 }), 1, /LIB3609.*"b" is for AArch64, but "a" is for x86-64/],
    [acorn({}), acorn({ bigEndian: true }), 1, /LIB3609.*big-endian ARM.*little-endian ARM/],
    [acorn({}), unit({ machine: 40, is64Bit: false }), 1, /LIB3609.*ARM \(ELF\).*ARM \(AOF\)/],
    [acorn({}), acorn({ codeAttributes: 0x2202 }), 0, /LIB3610.*26-bit APCS, but "a" has 32-bit/],
    [acorn({}), acorn({ codeAttributes: 0xb2202 }), 0, /LIB3610.*no stack checking and re-entrant calls/],
    [
      acorn({ moreSymbols: [['f', 0x202, 0]] }),
      acorn({ defines: ['f'] }),
      0,
      /LIB3610.*"f" in FP registers, but "b" expects them in integer/,
    ],
    [unit(), peImage(), 1, /LIB3612.*linked already/],
    [unit(), unit().subarray(0, 100), 1, /ELF3510/],
  ])('case %#', async (a, b, status, text) => {
    const result = await link({ a, b });
    expect([result.status, `${result.codes[0]} ${result.diagnostics[0].message}`]).toEqual([
      status,
      expect.stringMatching(text),
    ]);
  });

  test('extended FP instructions, and members that are not pulled in, are no conflict', async () => {
    expect(
      (
        await link({
          a: acorn({}),
          b: acorn({ codeAttributes: 0x52202 }),
          lib: alf([
            { name: 'old', data: acorn({ defines: ['f'], codeAttributes: 0x2202 }), symbols: ['f'] },
          ]),
        })
      ).codes,
    ).toEqual([]);
  });

  test('a missing input is status 2', async () => {
    expect((await libscope('link', scratch()('gone.o'))).status).toBe(2);
  });
});
