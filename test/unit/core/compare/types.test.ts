import { describe, expect, test } from 'vitest';
import { items } from '../../../../src/core/base/sequence';
import { Cancelled, Task } from '../../../../src/core/base/task';
import { TypeComparison } from '../../../../src/core/compare/types';
import { comparableName } from '../../../../src/core/compare/types/names';
import { MemberWalk } from '../../../../src/core/decode/member-walk';
import { innermostFiles } from '../../../../src/core/decode/nested-files';
import { objectOf } from '../../../../src/core/model/contents';
import type {
  ClassMethods,
  DebugType,
  Field,
  FunctionType,
  RecordType,
} from '../../../../src/core/model/debug-types';
import { decoder } from '../../../../src/formats';
import {
  array,
  at,
  base,
  char,
  constant,
  describedLibrary,
  enumeration,
  field,
  func,
  int,
  long,
  parameter,
  pointer,
  signature,
  struct,
  typedef,
  variable,
  type DescribedObject,
} from '../../builders/debug-model';
import { shipObject } from '../../builders/dwarf';
import { decode, task } from '../../support/decode';

type Members = Record<string, DescribedObject | null>;

async function* objectsOf(input: Members | Buffer) {
  const library = await decode(Buffer.isBuffer(input) ? input : describedLibrary(input));
  yield* innermostFiles(library, new MemberWalk(library, decoder, task));
}

async function compare(
  before: Members | Buffer,
  after: Members | Buffer,
  unchanged: Members = {},
  finishing = task,
) {
  const comparison = new TypeComparison();
  const hasTypes: boolean[] = [];
  for (const [side, input] of [
    ['before', before],
    ['after', after],
  ] as const)
    for await (const file of objectsOf(input)) {
      const symbols = [...items(objectOf(file.library)!.symbols)];
      const exported = symbols.filter(
        ({ binding, definition }) => binding === 'global' && definition === 'defined',
      );
      hasTypes.push(await comparison.add(side, file, exported, task));
    }
  let opensUnchanged = false;
  const findings = await comparison.finish(() => ((opensUnchanged = true), objectsOf(unchanged)), finishing);
  const breaks = findings.changes
    .filter(({ breaking }) => breaking)
    .map(({ name, message }) => `${name}: ${message}`);
  return { ...findings, breaks, hasTypes, opensUnchanged };
}

const float = base('float', 4);
const taking = (...types: DebugType[]) =>
  signature(
    undefined,
    types.map((type) => parameter(type)),
  );
const exporting = (type: FunctionType): Members => ({ 'a.o': { definitions: [func('f', type)] } });
const compareSignatures = (before: FunctionType, after: FunctionType) =>
  compare(exporting(before), exporting(after));
const compareTypes = (before: DebugType, after: DebugType) =>
  compareSignatures(taking(pointer(before)), taking(pointer(after)));
const ints = (...names: string[]) => names.map((name, index) => field(name, int, 4 * index));
const record = (fields: Field[], more: Parameters<typeof struct>[3] = {}) => struct('S', 8, fields, more);

describe('signatures', () => {
  const named = (...names: string[]) =>
    signature(
      undefined,
      names.map((name) => parameter(int, name)),
    );

  test.each([
    [taking(int), taking(int, int), 'It takes 2 parameters instead of 1.'],
    [taking(int), taking(long), 'Parameter 1 changed from int to long.'],
    [taking(int), taking(base('unsigned int', 4)), 'Parameter 1 changed from int to unsigned int.'],
    [signature(int), signature(undefined), 'The result changed from int to void.'],
    [taking(int), { ...taking(int), isVariadic: true }, 'It now takes a variable list of arguments.'],
    [named('w', 'h'), named('h', 'w'), 'The order of the parameters changed from w, h to h, w.'],
    [
      taking(typedef('id', int)),
      taking(typedef('id', long)),
      'Parameter 1 is still id, but in that int became long.',
    ],
    [
      taking(pointer(taking(int))),
      taking(pointer(taking(float))),
      'Parameter 1 changed from void (*)(int) to void (*)(float).',
    ],
    [signature(undefined, [parameter(pointer(int), 'this', true)]), taking(), 'It became static.'],
    [
      taking(pointer(struct('A', 4, ints('x')))),
      taking(pointer(struct('B', 8, ints('x', 'y')))),
      'Parameter 1 changed from struct A * to struct B *.',
    ],
  ])('breaking %#', async (before, after, message) => {
    expect((await compareSignatures(before, after)).breaks).toEqual([`f: ${message}`]);
  });

  test.each([
    ['a renamed parameter', named('a'), named('b'), 0],
    ['a top-level const', taking(int), taking(constant(int)), 0],
    ["another compiler's name", taking(base('long unsigned int', 8)), taking(base('unsigned long', 8)), 0],
    ['a typedef in between', taking(int), taking(typedef('id', int)), 1],
    ['a pointer to const', taking(pointer(char)), taking(pointer(constant(char))), 1],
    ['a renamed record', taking(struct('A', 4, ints('x'))), taking(struct('B', 4, ints('x'))), 1],
  ])('%s breaks nothing', async (_, before, after, listed) => {
    const { changes, opensUnchanged } = await compareSignatures(before, after);
    expect(changes.map(({ breaking }) => breaking)).toEqual(Array(listed).fill(false));
    expect(opensUnchanged).toBe(false);
  });

  test('a function is followed to another member, and named as the source does', async () => {
    const { changes } = await compare(
      { 'a.o': { definitions: [func('_Z1fv', signature(int))] } },
      { 'b.o': { definitions: [func('_Z1fv', signature(long))] } },
    );
    expect(changes).toMatchObject([
      {
        kind: 'function',
        name: 'f()',
        before: { lines: ['int _Z1fv(void)'], path: [{ member: { name: 'a.o' } }] },
        after: { lines: ['long _Z1fv(void)'], path: [{ member: { name: 'b.o' } }] },
      },
    ]);
  });

  test('a variable that becomes const is listed with a warning', async () => {
    const level = (type: DebugType) => ({ 'a.o': { definitions: [variable('level', type)] } });
    expect((await compare(level(int), level(constant(int)))).changes).toMatchObject([
      { breaking: false, message: expect.stringContaining('writes it') },
    ]);
  });

  test("a variable's length", async () => {
    const table = (length: number) => ({ 'a.o': { definitions: [variable('table', array(int, length))] } });
    expect((await compare(table(4), table(8))).breaks).toEqual([
      'table: The variable changed from int[4] to int[8].',
    ]);
  });
});

describe('layouts', () => {
  test('a moved field is one change, with both layouts and the exports that reach it', async () => {
    const { changes, hasTypes } = await compare(shipObject(), shipObject({ xOffset: 8 }));
    expect(hasTypes).toEqual([true, true]);
    expect(changes).toMatchObject([
      {
        kind: 'type',
        name: 'Ship',
        breaking: true,
        message: 'The field x moved from offset 4 to 8. The field crew moved from bit 64 to 96.',
        reachedBy: ['steer'],
      },
    ]);
    expect(changes[0].after!.lines.join('\n')).toMatch(/int x; +\/\/ +8 +4/);
  });

  const bits = (size: number) => record([field('a', int, 0, { offset: 0, size })]);
  const derived = (offset: number) =>
    record([], { bases: [{ type: () => struct('B', 4, ints('b')), offset }] });
  const anonymous = (...names: string[]) => struct(undefined, 8, ints(...names));

  test.each([
    [
      record(ints('x', 'y')),
      struct('S', 12, ints('x', 'z', 'y')),
      'The field y moved from offset 4 to 8. The field z was added at offset 4. The size grew from 8 to 12 bytes.',
    ],
    [
      record(ints('x', 'y')),
      record(ints('y', 'x')),
      'The field x moved from offset 0 to 4. The field y moved from offset 4 to 0.',
    ],
    [record(ints('x')), record([field('x', float, 0)]), 'The field x changed from int to float.'],
    [record(ints('x', 'y')), record(ints('x')), 'The field y was removed.'],
    [bits(3), bits(4), 'The field a takes 4 bits instead of 3 bits.'],
    [record(ints('x')), record(ints('x'), { alignment: 8 }), 'The alignment changed from 4 to 8 bytes.'],
    [derived(0), derived(4), 'The base struct B moved from offset 0 to 4.'],
    [typedef('S', anonymous('x', 'y')), typedef('S', anonymous('x')), 'The field y was removed.'],
    [
      record([field('u', anonymous('x', 'y'), 0)]),
      record([field('u', anonymous('x'), 0)]),
      'The field u.y was removed.',
    ],
    [
      enumeration('S', { A: 0, B: 1 }),
      enumeration('S', { A: 0, C: 1, B: 2 }),
      'The enumerator B changed from 1 to 2.',
    ],
    [enumeration('S', { A: 0, B: 1 }), enumeration('S', { A: 0 }), 'The enumerator B was removed.'],
  ])('breaking %#', async (before, after, message) => {
    expect((await compareTypes(before, after)).breaks).toEqual([`S: ${message}`]);
  });

  const union = (...fields: Field[]) => record(fields, { kind: 'union' });

  test.each([
    [record(ints('x', 'y')), record(ints('x', 'top')), ['The field y is now named top.']],
    [
      enumeration('S', { A: 0 }),
      enumeration('S', { A: 0, B: 1 }),
      ['The enumerator B was added, with the value 1.'],
    ],
    [
      union(field('a', long, 0)),
      union(field('a', long, 0), field('b', char, 0)),
      ['The field b was added at offset 0.'],
    ],
    [enumeration('S', { A: -1 }), enumeration('S', { A: 0xffffffff }), []],
    [record(ints('x'), { alignment: 8 }), record([{ ...field('x', int, 0), alignment: 8 }]), []],
  ])('harmless %#', async (before, after, messages) => {
    const { changes, breaks } = await compareTypes(before, after);
    expect([changes.map(({ message }) => message), breaks]).toEqual([messages, []]);
  });

  test('a declared type is found in another member, and one that no export reaches is left alone', async () => {
    const build = (...names: string[]) => ({
      'a.o': { definitions: [func('f', taking(pointer(struct('S', undefined))))] },
      'b.o': { types: [record(ints(...names), { source: at('s.h') }), struct('Own', 8, ints(...names))] },
    });
    const { changes } = await compare(build('x', 'y'), build('x'));
    expect(changes).toMatchObject([
      { name: 'S', breaking: true, before: { path: [{ member: { name: 'b.o' } }] } },
    ]);
  });

  test('a record whose tag is not recorded is known by its fields', async () => {
    expect((await compareTypes(anonymous('x', 'y'), anonymous('x'))).breaks).toEqual([
      'struct {x, y}: The field y was removed.',
    ]);
  });

  test('a long chain of records that ends in a cycle is walked to its end', async () => {
    function chain(last: DebugType) {
      const fields = [field('last', last, 8)];
      let type = struct('End', 16, fields);
      for (let link = 0; link < 4000; link++) type = struct(`L${link}`, 8, [field('next', pointer(type), 0)]);
      fields.unshift(field('first', pointer(type), 0));
      return type;
    }
    expect((await compareTypes(chain(int), chain(float))).breaks).toEqual([
      'End: The field last changed from int to float.',
    ]);
  });

  test("a Rust enumeration's variants", async () => {
    const shape = (...names: string[]) =>
      record([], {
        language: 'Rust',
        variantPart: {
          discriminant: field(undefined, int, 0),
          variants: names.map((name, index) => ({
            value: BigInt(index),
            field: field(name, struct(`S::${name}`, 8), 0),
          })),
        },
      });
    expect((await compareTypes(shape('A'), shape('B', 'A'))).breaks).toEqual([
      'S: The variant B was added. The discriminant of A changed from 0 to 1.',
    ]);
  });
});

describe('classes', () => {
  function classOf(
    name: string,
    virtuals: (string | undefined)[],
    methods: Partial<ClassMethods> = {},
    parent?: RecordType,
  ) {
    const virtualFunctions = virtuals.flatMap((name, slot) =>
      name ? { name, slot, type: signature(int) } : [],
    );
    return struct(name, 8, [], {
      language: 'C++',
      bases: parent ? [{ type: () => parent, offset: 0 }] : [],
      methods: () => ({
        virtualFunctions,
        hasVirtualDestructor: false,
        forbidsBitwiseCopy: false,
        ...methods,
      }),
    });
  }

  test('virtual functions keep their slots', async () => {
    expect((await compareTypes(classOf('S', ['a', 'b']), classOf('S', ['b', 'a']))).breaks).toEqual([
      'S: The virtual function a moved from slot 0 to 1. The virtual function b moved from slot 1 to 0.',
    ]);
    expect((await compareTypes(classOf('S', ['a']), classOf('S', ['a', 'b']))).breaks[0]).toContain(
      'b was added in slot 1',
    );
  });

  test('an override takes no slot of its own', async () => {
    const parent = classOf('B', ['a', 'b']);
    const { changes } = await compareTypes(
      classOf('S', ['a'], {}, parent),
      classOf('S', ['a', 'b'], {}, parent),
    );
    expect(changes).toMatchObject([{ breaking: false, message: 'An override of b was added.' }]);
  });

  test('a destructor matters to a class that is passed by value', async () => {
    const [before, after] = [false, true].map((forbidsBitwiseCopy) =>
      classOf('S', [], {}, classOf('B', [], { forbidsBitwiseCopy })),
    );
    expect((await compareSignatures(taking(before), taking(after))).breaks).toEqual([
      'S: It is no longer trivial to copy or destroy, so calls now pass it by its address.',
    ]);
    expect((await compareTypes(before, after)).changes).toEqual([]);
  });

  test('an instance of a template that is only declared reaches its arguments', async () => {
    const build = (...names: string[]) => ({
      'a.o': {
        definitions: [func('f', taking(pointer(struct('List<S>', undefined, [], { language: 'C++' }))))],
        types: [record(ints(...names))],
      },
    });
    const { breaks, notes } = await compare(build('x', 'y'), build('x'));
    expect(breaks).toEqual(['S: The field y was removed.']);
    expect(notes).toEqual([expect.stringContaining('only declare: "List<S>"')]);
  });

  test('the names of template instances do not depend on the compiler', () => {
    expect(comparableName('A<long unsigned int const*, B<4> >')).toBe(
      comparableName('A<const unsigned long *, B<4UL>>'),
    );
    expect(comparableName('A<long>')).not.toBe(comparableName('A<int>'));
  });
});

describe('private types', () => {
  const declaring: Members = { 'b.o': { definitions: [func('g', taking(pointer(struct('S', undefined))))] } };
  const inHeader = (type: DebugType) => taking(typedef('Handle', pointer(type), { source: at('api.h') }));
  const plain = (type: DebugType) => [taking(pointer(type))];
  const handedOut = (type: DebugType) => [taking(pointer(type)), signature(pointer(type))];

  function compareHandle(file: string, signatures: (type: DebugType) => FunctionType[], unchanged?: Members) {
    const build = (...names: string[]) => {
      const types = signatures(record(ints(...names), { source: at(file) }));
      return { 'a.o': { definitions: types.map((type, index) => func(`f${index}`, type)) } };
    };
    return compare(build('x', 'y'), build('y', 'x'), unchanged);
  }

  test.each([
    ['s.c', (type: DebugType) => [inHeader(type)], {}, 'Handle in api.h only refers to it'],
    ['s.c', handedOut, {}, 'callers get a pointer to it from f1 and hand that to f0'],
    ['s.c', plain, declaring, 'b.o only declares it'],
    ['s_internal.h', handedOut, {}, 'whose path marks it as internal'],
    [
      'state.h',
      (type: DebugType) => [inHeader(type), ...handedOut(type)],
      declaring,
      'defined in state.h, while Handle',
    ],
    [
      's.c',
      (type: DebugType) => plain(struct('Outer', 8, [field('s', pointer(type), 0)], { source: at('api.h') })),
      {},
      'Outer in api.h',
    ],
  ])('with evidence %#', async (file, signatures, unchanged, evidence) => {
    const { changes } = await compareHandle(file, signatures, unchanged);
    expect(changes).toMatchObject([
      { name: 'S', breaking: false, message: expect.stringContaining(evidence) },
    ]);
  });

  test.each([
    ['nothing but its file', 's.c', plain],
    [
      'a function that returns its argument',
      's.c',
      (type: DebugType) => [signature(pointer(type), [parameter(pointer(type))])],
    ],
    ['a public header', 'api.h', (type: DebugType) => [inHeader(type), ...handedOut(type)]],
    ['a header about private keys', 'private_key.h', handedOut],
    ['a use by value', 's.c', (type: DebugType) => [inHeader(type), taking(type)]],
  ])('not with %s', async (_, file, signatures) => {
    expect((await compareHandle(file, signatures)).breaks).toHaveLength(1);
  });

  test('a header that defines one private type is hidden from callers', async () => {
    const handle = (type: DebugType) => typedef('Vm', pointer(type), { source: at('api.h') });
    const vm = handle(struct('Machine', 4, ints('a'), { source: at('state.h') }));
    const declared = taking(pointer(struct('Machine', undefined)), pointer(struct('S', undefined)));
    const unchanged = { 'b.o': { definitions: [func('g', declared)] } };
    const beside = (type: DebugType) => [inHeader(type), signature(vm), taking(vm)];
    expect((await compareHandle('state.h', beside, unchanged)).changes).toMatchObject([
      { breaking: false, message: expect.stringContaining('beside the private Machine') },
    ]);
    expect((await compareHandle('other.h', beside, unchanged)).breaks).toHaveLength(1);
  });

  test('what lies behind a handle is private, unless an export reaches it another way', async () => {
    const behind = (type: DebugType) =>
      inHeader(struct('Db', 8, [field('s', type, 0)], { source: at('db.c') }));
    const hidden = await compareHandle('s.h', (type) => [behind(type)]);
    expect(hidden.changes).toMatchObject([
      { breaking: false, message: expect.stringContaining('such as Db') },
    ]);
    const { changes } = await compareHandle('s.h', (type) => [behind(type)], declaring);
    expect(changes).toMatchObject([{ breaking: true, reachedBy: ['f0', 'g'] }]);
  });
});

describe('what cannot be compared', () => {
  test('exports without types', async () => {
    const { notes, hasTypes } = await compare(
      { 'a.o': { definitions: [func('f')] } },
      exporting(taking(int)),
    );
    expect(hasTypes).toEqual([false, true]);
    expect(notes).toEqual([
      expect.stringContaining('1 changed object in the old build has no types'),
      expect.stringMatching(/^Only the symbol was compared of 1 export .*"f"\.$/),
    ]);
  });

  test("a reader's note is given once", async () => {
    const split = { 'a.o': { definitions: [func('f')], notes: ['This is split DWARF.'] } };
    expect((await compare(split, split)).notes).toEqual(['In "a.o": This is split DWARF.']);
  });

  test('a type that one build only declares, and a typedef of itself', async () => {
    const endless = typedef('Endless', undefined, { target: () => endless });
    const { changes, notes } = await compareSignatures(
      taking(pointer(record(ints('x'))), endless),
      taking(pointer(struct('S', undefined)), endless),
    );
    expect(changes).toEqual([]);
    expect(notes).toEqual([
      expect.stringContaining('only declare: "S"'),
      expect.stringContaining('every type within "f"'),
    ]);
  });

  test('the comparison can be cancelled', async () => {
    const members = exporting(taking(int));
    await expect(compare(members, members, {}, new Task(AbortSignal.abort()))).rejects.toThrow(Cancelled);
  });
});
