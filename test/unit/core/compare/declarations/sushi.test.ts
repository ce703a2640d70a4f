import { describe, expect, it } from 'vitest';
import { slib, sushiFunction } from '../../../builders/slib';
import { decode, symbolsOf } from '../../../support/decode';
import { changesOf, findingsOf, judged } from './findings';

const typed = (...texts: string[]) =>
  texts.map((text) => ({ type: text.slice(0, text.lastIndexOf(' ')), name: text.split(' ').at(-1) }));
const library = (metadata: object, version = 5) => slib({ version, metadata });
const withFunction = (extra: object) => library({ public_functions: [sushiFunction('add', extra)] });
const withStruct = (...fields: string[]) =>
  library({ structs: [{ name: 'Point', fields: typed(...fields) }] });
const withEnum = (variants: Record<string, string[]>, extra = {}) =>
  library({
    enums: [
      {
        name: 'Shape',
        variants: Object.entries(variants).map(([name, types]) => ({
          name,
          has_data: types.length > 0,
          data_types: types,
        })),
        ...extra,
      },
    ],
  });
const withTemplate = (key: string, source: string, extra = {}) =>
  library({ templates: { [key]: [{ name: 'it', source, type_params: [{ name: 'T' }], ...extra }] } }, 3);

describe('functions', () => {
  it('gives both signatures, as the symbols have them', async () => {
    const versions = [withFunction({}), withFunction({ return_type: 'i64' })] as const;
    const [before, after] = await Promise.all(
      versions.map(async (data) => symbolsOf(await decode(data))[0]!),
    );
    expect(await changesOf(...versions)).toEqual([
      {
        change: 'changed',
        kind: before!.kind,
        name: 'add',
        breaking: true,
        message: 'The result was i32, and is now i64. Callers expect the old result.',
        before: { lines: [before!.signature], path: [] },
        after: { lines: [after!.signature], path: [] },
      },
    ]);
  });

  it.each([
    [{ params: typed('i32 a', 'i64 b') }, /^BREAKS .*type of the parameter b was i32, and is now i64/],
    [{ params: typed('i32 a', 'u8 c', 'i32 b') }, /^BREAKS .*parameter c was added at position 2/],
    [{ params: typed('i32 b') }, /^BREAKS .*parameter a was removed/],
    [{ params: typed('i32 b', 'i32 c') }, /^safe .*a is now called b\. The parameter b is now called c/],
    [{ params: typed('i32 b', 'i32 a') }, /^safe .*wrong order/],
    [
      { params: typed('poke i32 a', 'i32 b') },
      /^BREAKS function add: The mode of the parameter a was borrow, and is now poke\. A call/,
    ],
    [{ params: [{ name: 'a', type: 'i32', mode: 'nom' }, ...typed('i32 b')] }, /^BREAKS .*is now nom/],
    [
      { params: [...typed('i32 a'), { name: 'b', type: 'i32', variadic: true }] },
      /^BREAKS .*is now \.\.\.i32/,
    ],
    [{ error_type: 'IoError' }, /^BREAKS .*error type was not stated, and is now IoError/],
    [{ has_channel: true }, /^BREAKS .*was a plain value, and is now a Result/],
    [{ return_mode: 'peek' }, /^BREAKS .*is now peek i32/],
    [{ inline: true }, /^safe .*Only the new version records the metadata key "inline", which is true/],
    [{ doc: { summary: 'Adds.' } }, /^$/],
  ])('judges %j', async (extra, expected) => {
    expect(await judged(withFunction({}), withFunction(extra))).toMatch(expected);
  });

  it('tells removed from added, and ignores order and time', async () => {
    const having = (...names: string[]) =>
      library({ public_functions: names.map((name) => sushiFunction(name)), compiled_at: names.join() });
    expect(await judged(having('a', 'b'), having('b', 'a'))).toBe('');
    expect(await changesOf(having('a', 'b'), having('b', 'c'))).toMatchObject([
      { change: 'removed', name: 'a', breaking: true },
      { change: 'added', name: 'c', breaking: false },
    ]);
  });

  it('follows a function that becomes private, or moves to another unit', async () => {
    const hidden = library({ public_functions: [], not_exported: [{ name: 'add', kind: 'function' }] });
    expect(await judged(withFunction({}), hidden)).toMatch(/^BREAKS .*no longer public[^\n]*$/);
    expect(await judged(hidden, withFunction({}))).toBe('safe function add: The function is now public.');
    const moved = [sushiFunction('add', { unit: 'sums' })];
    const before = withFunction({ unit: 'demo' });
    expect(await judged(before, library({ public_functions: moved }))).toMatch(/^BREAKS .*unit was demo/);
    const reexports = [{ unit: 'demo', path: 'sums', kind: 'unit' }];
    expect(await judged(before, library({ public_functions: moved, reexports }))).not.toContain('BREAKS');
  });
});

describe('types', () => {
  it.each([
    [['i32 y', 'i32 x'], /^BREAKS struct Point: .*The field y moved from position 2 to 1\./],
    [['i32 x', 'i32 y', 'i32 z'], /^BREAKS .*field z was added at position 3/],
    [['i32 x', 'i32 z'], /^BREAKS .*field y is now called z/],
    [['i32 x', 'List<i32> y'], /^BREAKS .*was i32, and is now List@\(i32\)/],
  ])('judges the fields %j', async (fields, expected) => {
    expect(await judged(withStruct('i32 x', 'i32 y'), withStruct(...fields))).toMatch(expected);
  });

  it.each([
    [{ Dot: [], Line: ['i32'], Box: [] }, /^BREAKS .*variant Box was added.*every variant/],
    [{ Line: ['i32'], Dot: [] }, /^BREAKS .*Dot moved from position 1 to 2.*tag/],
    [
      { Dot: [], Line: ['i32', 'u8'] },
      /^BREAKS enum Shape: The payload of the variant Line was \(i32\), and is now \(i32, u8\)/,
    ],
  ])('judges the variants %j', async (variants, expected) => {
    expect(await judged(withEnum({ Dot: [], Line: ['i32'] }), withEnum(variants))).toMatch(expected);
  });

  it('lets an enum become an error type, but not the reverse', async () => {
    const [plain, error] = [withEnum({ Dot: [] }), withEnum({ Dot: [] }, { is_error: true })];
    expect(await judged(plain, error)).toMatch(/^safe/);
    expect(await judged(error, plain)).toMatch(/^BREAKS/);
  });

  it('names the functions that reach a type through others', async () => {
    const having = (type: string) =>
      library({
        public_functions: [sushiFunction('add'), sushiFunction('draw', { params: typed('List<Line> all') })],
        structs: [
          { name: 'Point', fields: typed(`${type} x`) },
          { name: 'Line', fields: typed('Point from') },
        ],
      });
    expect(await changesOf(having('i32'), having('i64'))).toMatchObject([
      { name: 'Point', reachedBy: ['draw'] },
    ]);
  });
});

describe('templates', () => {
  const generic = (source: string, extra = {}) => withTemplate('generic_functions', source, extra);
  const first = 'public fn it@(T)(T a, fn(T) -> i32 b) Maybe@(T):\n    return f("#1")\n';

  it.each([
    [first.replace(':\n', ': # Why.\n\n    ##: Doc. :##\n'), {}, /^$/],
    [first.replace('#1', '#2'), {}, /^safe generic function it: The body changed\. It is compiled into/],
    [first.replaceAll('T', 'U'), { type_params: [{ name: 'U' }] }, /^safe .*T is now called U/],
    [first.replace('-> i32', '-> i64'), {}, /^BREAKS .*b was fn\(T\) -> i32, and is now fn\(T\) -> i64/],
    [first.replace('(T a', '(nom T a'), {}, /^BREAKS .*is now nom/],
    [first.replace(':\n', ' | IoError:\n'), {}, /^BREAKS .*is now IoError/],
    [first, { type_params: [{ name: 'T', constraints: ['Hashable'] }] }, /^BREAKS .*constraint Hashable/],
    [first, { private: true }, /^BREAKS .*no longer public/],
  ])('reads the signature from the source %#', async (source, extra, expected) => {
    expect(await judged(generic(first), generic(source, extra))).toMatch(expected);
  });

  it('takes both spellings of a generic type for one, and lets a constraint go', async () => {
    const early = generic(first.replaceAll('@(T)', '<T>'), {
      type_params: [{ name: 'T', constraints: ['A'] }],
    });
    expect(await judged(early, generic(first))).toMatch(/^safe [^.]*constraint A [^.]*removed\. Every type/);
  });

  it('reads fields, variants and methods from the source', async () => {
    const changed = (key: string, source: string, from: string, to: string) =>
      judged(withTemplate(key, source), withTemplate(key, source.replace(from, to)));
    expect(await changed('generic_structs', 'struct it@(T):\n    T a\n', 'T a', 'T[] a')).toMatch(
      /^BREAKS .*field a was T, and is now T\[\]/,
    );
    expect(await changed('generic_enums', 'enum it@(T):\n    A(T)\n', '(T)\n', '(T)\n    B\n')).toMatch(
      /^BREAKS .*variant B was added/,
    );
    const perk = 'perk it:\n    fn size() i32\n';
    expect(await changed('perks', perk, 'i32', 'i64')).toMatch(/^BREAKS .*result of the method size was i32/);
    expect(await changed('perks', perk, '\n', '\n    fn name() string\n')).toMatch(
      /^BREAKS .*method name was added/,
    );
  });

  it('finds in the source units what version 6 leaves out of the metadata', async () => {
    const having = (value: number, type: string) =>
      slib({
        version: 6,
        metadata: {
          public_constants: [{ name: 'MAX', type: 'i32', unit: 'demo' }],
          templates: { generic_structs: [{ name: 'Box', type_params: [{ name: 'T' }], unit: 'demo' }] },
        },
        units: { demo: `public const i32 MAX = ${value}\n\npublic struct Box@(T):\n    ${type} size\n` },
      });
    expect(await judged(having(1, 'u8'), having(2, 'u8'))).toMatch(
      /^safe constant MAX: The value was 1, and is now 2\./,
    );
    expect(await judged(having(1, 'u8'), having(1, 'u16'))).toMatch(/^BREAKS generic struct Box: .*was u8/);
  });

  it('lets a private helper change or go, unless a template still needs it', async () => {
    const having = (helper: object | undefined, call: string) =>
      library(
        {
          templates: {
            generic_functions: [{ name: 'it', source: `fn it@(T)() i32:\n    return ${call}\n` }],
            private_functions: helper ? [sushiFunction('pad', helper)] : [],
          },
        },
        3,
      );
    const before = having({}, 'pad(1, 2)');
    expect(await judged(before, having({ return_type: 'u8' }, 'pad(1, 2)'))).toMatch(
      /^safe private function pad/,
    );
    expect(await judged(before, having(undefined, '3'))).not.toContain('BREAKS');
    expect(await judged(before, having(undefined, 'pad(1, 2)'))).toMatch(/^BREAKS .*still needs it/);
  });

  it('tells extension methods apart by their type', async () => {
    const having = (...extensions: object[]) => library({ templates: { extensions } });
    const [ofPoint, ofLine] = ['Point', 'Line'].map((type) => sushiFunction('scale', { type }));
    expect(await judged(having(ofPoint!, ofLine!), having(ofLine!, ofPoint!))).toBe('');
    expect(await changesOf(having(ofPoint!, ofLine!), having(ofLine!))).toMatchObject([
      { change: 'removed', breaking: true, before: { lines: ['extend Point scale(i32 a, i32 b) i32'] } },
    ]);
    expect(await judged(having(ofPoint!), having({ ...ofPoint, self_mode: 'poke' }))).toMatch(
      /^BREAKS .*mode of self/,
    );
  });
});

describe('the whole library', () => {
  it.each([
    [{}, { platform: 'darwin' }, /^BREAKS property Platform: The platform was linux, and is now darwin/],
    [{ kind: 'source' }, { kind: 'source', platform: 'darwin' }, /^safe property Platform/],
    [{ kind: 'source' }, { kind: 'binary' }, /^BREAKS property Kind/],
    [{ kind: 'binary' }, { kind: 'source' }, /^safe property Kind/],
    [{}, { library_name: 'other' }, /^BREAKS property Name/],
    [{}, { library_version: '2.0.0' }, /^safe property Library version/],
    [{ requires_compiler: '~0.15' }, { requires_compiler: '~0.16' }, /^BREAKS property Requires compiler/],
    [{ requires_compiler: '~0.15' }, { requires_compiler: '>=0.9' }, /^safe property Requires compiler/],
    [{}, { requires_compiler: '~0.15' }, /^BREAKS .*was any/],
    [{ templates: { version: 8 } }, { templates: { version: 9 } }, /^BREAKS property Templates schema/],
    [
      { overflow: 'wrap' },
      { overflow: 'trap' },
      /^safe .*"overflow" was "wrap", and is now "trap".*cannot tell/,
    ],
    [{ units: ['a', 'b'] }, { units: ['b', 'a'], unit_docs: { a: { summary: 'A.' } } }, /^$/],
    [{}, { dependencies: [{ path: 'lib/x', kind: 'library' }] }, /^safe dependency lib\/x: .*installed/],
  ])('judges %j against %j', async (before, after, expected) => {
    expect(await judged(library(before), library(after))).toMatch(expected);
  });

  it('knows what the early containers check and record', async () => {
    expect(await judged(library({}, 2), library({}, 3))).toMatch(/^BREAKS property Container version[^\n]*$/);
    const findings = await findingsOf(library({}, 3), library({ library_name: 'other' }, 3));
    expect(findings!.changes).toMatchObject([{ name: 'Name', breaking: false }]);
    expect(findings!.notes.join()).toContain('error type');
  });
});
