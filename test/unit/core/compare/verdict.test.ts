import { describe, expect, test } from 'vitest';
import { Cancelled, Task } from '../../../../src/core/base/task';
import { judgeUpdate } from '../../../../src/core/compare/update';
import { ar, rustcMetadata } from '../../builders/ar';
import { ARM, armObject, comment, windowsObject } from '../../builders/build-marks';
import { bytes, integers, patched } from '../../builders/bytes';
import { alf, aof, stamp } from '../../builders/chunk';
import { compressors } from '../../builders/compressed';
import { elf, SHT_PROGBITS } from '../../builders/elf';
import { libraryOf, objectWith, R_X86_64 } from '../../builders/link-inputs';
import { versioned } from '../../builders/linked-elf';
import { acornLibrary, acornUnit, archive, unit } from '../../builders/linking';
import { CPUS, fat, macho } from '../../builders/macho';
import { header, oar, omni } from '../../builders/omni';
import { slib } from '../../builders/slib';
import { reader } from '../../support/code';
import { decode } from '../../support/decode';
import { SEEDS } from '../../support/mutations';
import { outcomeOf, reportOn } from '../../support/update';

const A = { name: 'a.o', data: objectWith({ add: [] }), symbols: ['add'] };
const B = { name: 'b.o', data: objectWith({ sub: [] }), symbols: ['sub'] };

describe('equivalent builds', () => {
  const subjects = async (old: Uint8Array, current: Uint8Array) => {
    const { verdict, incidental } = await reportOn(old, current);
    return [verdict, ...incidental.map(({ subject }) => subject)];
  };

  test('the same bytes are identical, and the same bytes under compression are not', async () => {
    expect(await subjects(ar([A]), ar([A]))).toEqual(['identical']);
    expect(await subjects(ar([A]), compressors.xz(ar([A])))).toEqual(['equivalent', 'compression']);
  });

  test('time stamps are named with both values and the option against them', async () => {
    const { verdict, reasons, incidental } = await reportOn(ar([A]), ar([{ ...A, time: 1e9 }]));
    expect([verdict, reasons]).toEqual(['equivalent', ['The files differ only in time stamps.']]);
    expect(incidental).toEqual([
      {
        subject: 'time stamps',
        example: 'For a.o, the old version has none and the new one 2001-09-09 01:46:40 UTC.',
        remedy: expect.stringContaining('ar rcsD'),
      },
    ]);
  });

  test('owners, order, names and the dialect', async () => {
    const library = ar([A, B]);
    const owned = patched(library, library.indexOf('a.o/') + 28, bytes('1000'));
    expect(await subjects(library, owned)).toEqual(['equivalent', 'owners']);
    expect(await subjects(library, ar([B, A]))).toEqual(['equivalent', 'the order of members']);
    expect(await subjects(library, ar([A, { ...B, name: 'c.o' }]))).toEqual([
      'equivalent',
      'the names of members',
    ]);
    expect(await subjects(library, ar([A, B], 'bsd'))).toEqual([
      'equivalent',
      'the way that the same contents are stored',
    ]);
  });

  test("an ALF library's stamps, and a COFF object's", async () => {
    const members = [{ name: 'o.a', data: acornUnit('a'), symbols: ['a'] }];
    expect(await subjects(alf(members), alf(members, { timeStamp: stamp(1e12) }))).toEqual([
      'equivalent',
      'time stamps',
    ]);
    const object = windowsObject('');
    expect(await subjects(object, patched(object, 4, [9]))).toEqual(['equivalent', 'time stamps in objects']);
  });

  test("a Sushi library's time of compilation", async () => {
    expect(await subjects(slib(), slib({ metadata: { compiled_at: 'later' } }))).toEqual([
      'equivalent',
      'time stamps',
    ]);
  });

  test("the compiler's signature and debug information, but no other section", async () => {
    const withSection = (name: string, text: string) =>
      elf({ moreSections: [{ name, type: SHT_PROGBITS, data: bytes(text) }] });
    const by = (version: string) => elf({ moreSections: [comment(`GCC: (Example) ${version}`)] });
    expect(await subjects(by('12.2.0'), by('12.3.0'))).toEqual(['equivalent', "the compiler's signature"]);
    expect(await subjects(withSection('.debug_str', 'a'), withSection('.debug_str', 'b'))).toEqual([
      'equivalent',
      'debug information',
    ]);
    expect((await reportOn(withSection('.config', 'a'), withSection('.config', 'b'))).changes).toMatchObject([
      { message: 'Its section .config differs.' },
    ]);
  });

  test("a source file's name is bookkeeping, but a flag in an object's header is not passed over", async () => {
    const object = elf();
    expect(await subjects(object, patched(object, object.indexOf('unit.c'), bytes('main')))).toEqual([
      'equivalent',
      'bookkeeping in objects',
    ]);
    const E_FLAGS = 48;
    expect(await outcomeOf(object, patched(object, E_FLAGS, [1]))).toEqual([
      'compatible',
      'changed file ELF object',
    ]);
  });

  test('an order that makes a linker take another definition is a change', async () => {
    const other = { name: 'b.o', data: objectWith({ add: { size: 32 } }), symbols: ['add'] };
    expect(await outcomeOf(ar([A, other]), ar([other, A]))).toEqual(['compatible', 'changed symbol add']);
  });
});

describe('symbols', () => {
  test('one that is gone breaks, one that is new does not, and breaking changes come first', async () => {
    expect(
      await outcomeOf(libraryOf({ 'a.o': { add: [], sub: [] } }), libraryOf({ 'a.o': { mul: [], add: [] } })),
    ).toEqual(['breaking', 'removed function sub!', 'added function mul']);
  });

  test('"compatible" without debug information says how little it means', async () => {
    const { verdict, depth, reasons } = await reportOn(ar([A]), ar([A, B]));
    expect([verdict, depth]).toEqual(['compatible', 'symbols']);
    expect(reasons[1]).toContain('only that no symbol is missing');
  });

  test('a function that moved to another member has not changed', async () => {
    const old = libraryOf({ 'a.o': { add: ['sub'], sub: [] }, 'b.o': { mul: [] } });
    const current = libraryOf({ 'a.o': { add: ['sub'] }, 'b.o': { mul: [], sub: [] } });
    expect(await outcomeOf(old, current)).toEqual(['compatible', 'changed member a.o', 'changed member b.o']);
  });

  test('one that an unchanged member defines too is not missing', async () => {
    const old = libraryOf({ 'a.o': { add: [], hook: { binding: 'weak' } }, 'b.o': { hook: [] } });
    expect((await outcomeOf(old, libraryOf({ 'a.o': { add: [] }, 'b.o': { hook: [] } })))[0]).toBe(
      'compatible',
    );
  });

  test.each([
    ['becomes local', {}, { binding: 'local' }, 'breaking', 'It is now local'],
    ['becomes a variable', {}, { section: '.data' }, 'breaking', 'It was a function, and is now a variable.'],
    [
      'is a variable that grows',
      { section: '.data' },
      { section: '.data', size: 24 },
      'breaking',
      'and is now 24 bytes',
    ],
    ['becomes weak', {}, { binding: 'weak' }, 'compatible', 'It is now weak.'],
    ['becomes hidden', {}, { isHidden: true }, 'compatible', 'It is now hidden.'],
  ] as const)('one that %s', async (_, old, current, verdict, message) => {
    const report = await reportOn(objectWith({ thing: old }), objectWith({ thing: current }));
    expect([report.verdict, report.changes[0].message]).toEqual([verdict, expect.stringContaining(message)]);
    expect(new Set(report.changes.map(({ name }) => name))).toEqual(new Set(['thing']));
  });

  test('a hidden one is internal, unless all are hidden or another member still needs it', async () => {
    const hidden = { isHidden: true };
    const verdictWith = async (kept: object, others = {}) =>
      (
        await outcomeOf(
          libraryOf({ 'a.o': { kept, inner: hidden }, ...others }),
          libraryOf({ 'a.o': { kept }, ...others }),
        )
      )[0];
    expect(await verdictWith({})).toBe('compatible');
    expect(await verdictWith(hidden)).toBe('breaking');
    expect(await verdictWith({}, { 'b.o': { user: ['inner'] } })).toBe('breaking');
  });

  test('an inline function that is no longer emitted breaks nobody, but a plain weak one does', async () => {
    const inline = { section: '.gnu.linkonce.t._Z5twicei', binding: 'weak' } as const;
    const current = objectWith({ add: [] });
    expect((await outcomeOf(objectWith({ add: [], _Z5twicei: inline }), current))[0]).toBe('compatible');
    expect((await outcomeOf(objectWith({ add: [], _Z5twicei: { binding: 'weak' } }), current))[0]).toBe(
      'breaking',
    );
  });

  test('a new need from outside is named, and one from inside is not', async () => {
    const others = { 'b.o': { helper: [] } };
    expect(
      await outcomeOf(
        libraryOf({ 'a.o': { add: [] }, ...others }),
        libraryOf({ 'a.o': { add: ['sqrt', 'helper'] }, ...others }),
      ),
    ).toEqual(['compatible', 'changed function add', 'added dependency sqrt']);
  });

  test('an index that is missing or stale breaks the link', async () => {
    expect(await outcomeOf(ar([A, B]), ar([A, { ...B, symbols: [] }]))).toEqual([
      'breaking',
      'removed symbol sub!',
    ]);
    expect(await outcomeOf(ar([A]), ar([{ ...A, symbols: undefined }]))).toEqual([
      'breaking',
      'removed property Symbol index!',
    ]);
  });

  test('a thin archive is judged by its index, and says so', async () => {
    expect((await outcomeOf(ar([A, B], 'thin'), ar([A], 'thin'))).slice(0, 2)).toEqual([
      'breaking',
      'removed symbol sub!',
    ]);
    expect(await reportOn(ar([A], 'thin'), ar([{ ...A, time: 5 }], 'thin'))).toMatchObject({
      verdict: 'compatible',
      notes: [expect.stringContaining('A thin archive')],
    });
  });

  test("a shared library's symbol that changes its version", async () => {
    expect(await outcomeOf(versioned('V2'), versioned('V3'))).toContain('changed function now!');
  });

  test('each slice of a universal file stands alone', async () => {
    const slice = (cpu: number) => ({ cpu, data: ar([{ name: 'a.o', data: macho({ cpu }) }], 'bsd') });
    expect((await outcomeOf(fat([slice(CPUS.x86_64), slice(CPUS.arm64)]), fat([slice(CPUS.arm64)])))[0]).toBe(
      'breaking',
    );
  });
});

describe('build facts', () => {
  test.each([
    ['Float ABI', armObject([ARM.usesFloats]), armObject([ARM.usesFloats, ARM.hardFloat])],
    ['C runtime', windowsObject('/DEFAULTLIB:MSVCRT'), windowsObject('/DEFAULTLIB:LIBCMT')],
    ['Calling standard', aof(), aof({ codeAttributes: 0x2202 })],
    ['Target', elf(), elf({ machine: 183 })],
    [
      'Position-independent',
      objectWith({ add: ['x'] }),
      objectWith({ add: { uses: ['x'], relocationType: R_X86_64[32] } }),
    ],
  ])('another %s breaks', async (name, old, current) => {
    expect((await outcomeOf(old, current)).slice(0, 2)).toEqual(['breaking', `changed build fact ${name}!`]);
  });

  test('a new member is held against the old ones', async () => {
    const old = archive({ 'a.o': { defines: ['add'] } });
    const current = ar([
      { name: 'a.o', data: unit({ defines: ['add'] }), symbols: ['add'] },
      { name: 'b.o', data: unit({ defines: ['sub'], machine: 183 }), symbols: ['sub'] },
    ]);
    expect(await outcomeOf(old, current)).toContain('changed build fact Target!');
  });
});

describe('the formats that Libscope was made for', () => {
  test('ALF', async () => {
    const old = acornLibrary({ plot: ['clip'], clip: [] });
    expect(await outcomeOf(old, acornLibrary({ plot: ['clip', 'clip'], clip: [] }))).toEqual([
      'compatible',
      'changed function plot',
    ]);
    expect(await outcomeOf(old, acornLibrary({ plot: ['clip'] }))).toEqual([
      'breaking',
      'removed function clip!',
      'removed member o.clip',
    ]);
  });

  test('OMNI items are asked for by name, and their source is not read', async () => {
    const [list, tree] = ['list.oc', 'tree.oc'].map((name) => ({ name, data: `// ${name}` }));
    expect(await outcomeOf(omni([list, tree]), omni([tree, list]))).toEqual(['equivalent']);
    expect(await outcomeOf(omni([list]), omni([list, tree]))).toEqual(['compatible', 'added member tree.oc']);
    expect(await outcomeOf(omni([list, tree]), omni([list]))).toEqual([
      'breaking',
      'removed member tree.oc!',
    ]);
    expect(await outcomeOf(oar([list]), oar([{ ...list, name: 'lists.oc' }]))).toEqual([
      'breaking',
      'changed member list.oc!',
    ]);
    expect(await reportOn(omni([list]), omni([{ ...list, data: 'int x;' }]))).toMatchObject({
      verdict: 'compatible',
      depth: 'symbols',
      notes: [expect.stringContaining('no symbols or declarations in list.oc')],
    });
  });

  test("an OMNI library's platforms, objects and item headers", async () => {
    const withPlatforms = (platforms: string) =>
      omni([A], ['platform-dependent=1', `platforms=${platforms}`]);
    expect(await outcomeOf(withPlatforms('x86,arm'), withPlatforms('arm'))).toEqual([
      'breaking',
      'changed property Platforms!',
    ]);
    expect(await outcomeOf(withPlatforms('arm'), withPlatforms('x86,arm'))).toEqual([
      'compatible',
      'changed property Platforms',
    ]);
    expect(await outcomeOf(oar([A]), oar([{ ...B, name: 'a.o' }]))).toEqual([
      'breaking',
      'removed function add!',
      'added function sub',
    ]);
    const item = (line: string) => bytes(header('filename=a', 'size=1', line), 'x');
    expect(await outcomeOf(item('posix-owner-name=a'), item('posix-owner-name=b'))).toEqual(['equivalent']);
    expect(await outcomeOf(item('mime-type=a'), item('mime-type=b'))).toEqual([
      'compatible',
      'changed member a',
    ]);
  });

  test("rustc's rlibs are tied to their compiler, and a symbol's hash counts", async () => {
    const rlib = (version: string, hash: string) => {
      const symbol = `_ZN7counter4bump17h${hash.repeat(16)}E`;
      return ar([
        { name: 'lib.rmeta', data: rustcMetadata(`rustc ${version} (example)`) },
        { name: 'counter.o', data: objectWith({ [symbol]: { section: '.text' } }), symbols: [symbol] },
      ]);
    };
    expect(await outcomeOf(rlib('1.80.0', 'a'), rlib('1.81.0', 'a'))).toContain('changed property Compiler!');
    expect(await outcomeOf(rlib('1.80.0', 'a'), rlib('1.80.0', 'b'))).toEqual([
      'breaking',
      'changed function counter::bump!',
    ]);
  });
});

describe('files that cannot be read whole', () => {
  test.each(Object.keys(SEEDS))('%s gets a verdict against damaged copies of itself', async (name) => {
    const seed = SEEDS[name];
    for (const share of [0.2, 0.45, 0.7, 0.95]) {
      const offset = Math.floor(seed.length * share);
      for (const damaged of [seed.subarray(0, offset), patched(seed, offset, [seed[offset] ^ 0xff])]) {
        expect((await reportOn(seed, damaged)).verdict).not.toBe('identical');
        expect((await reportOn(damaged, seed)).reasons).not.toEqual([]);
      }
    }
  });

  const library = ar([A, B]);

  test('a damaged new version breaks, and of a damaged old one Libscope cannot tell', async () => {
    const cut = library.subarray(0, -40);
    expect((await reportOn(library, cut)).changes[0]).toMatchObject({
      breaking: true,
      message: expect.stringContaining('damaged'),
    });
    expect(await reportOn(cut, library)).toMatchObject({ verdict: 'unknown', depth: 'symbols' });
  });

  test('nothing is made up from the remains of a damaged member, and two damaged files get no verdict', async () => {
    const cut = library.subarray(0, -40);
    expect(await outcomeOf(cut, library)).toEqual(['unknown']);
    expect(await outcomeOf(cut, library.subarray(0, -80))).toEqual(['unknown']);
  });

  test('a file of an unknown format is not taken for an empty library', async () => {
    expect(await outcomeOf(library, integers().u32(1, 2, 3, 4))).toEqual(['unknown']);
  });
});

test('a member with equal bytes is not decoded, and a comparison reports progress and can be cancelled', async () => {
  const members = Array.from({ length: 200 }, (_, index) => ({
    name: `${index}.o`,
    data: objectWith({ [`f${index}`]: [] }),
    symbols: [`f${index}`],
  }));
  const libraries = {
    before: await decode(ar([...members, A])),
    after: await decode(ar([...members, { ...B, name: 'a.o' }])),
  };
  const opened: string[] = [];
  const counting = Object.assign(Object.create(reader), {
    decoder: Object.assign(Object.create(reader.decoder), {
      openMember: (...args: Parameters<typeof reader.decoder.openMember>) => {
        opened.push(args[1].name);
        return reader.decoder.openMember(...args);
      },
    }),
  });
  const fractions: number[] = [];
  await judgeUpdate(libraries, counting, new Task(undefined, (fraction) => fractions.push(fraction)));
  // The first member tells whether the library hides its symbols.
  expect(opened).toEqual(['0.o', 'a.o', 'a.o']);
  expect(fractions.length).toBeGreaterThan(0);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  await expect(judgeUpdate(libraries, reader, new Task(AbortSignal.abort()))).rejects.toThrow(Cancelled);
});
