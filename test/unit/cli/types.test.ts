import { expect, test } from 'vitest';
import {
  array,
  at,
  char,
  describedLibrary,
  enumeration,
  field,
  func,
  int,
  parameter,
  pointer,
  signature,
  struct,
  typedef,
  type DescribedObject,
} from '../builders/debug-model';
import { noise } from '../builders/bytes';
import { unit } from '../builders/linking';
import { libscope, scratch } from '../support/command-line';

function spriteTypes() {
  const mode = typedef('Mode', enumeration(undefined, { HIDDEN: 0, ALL: 2n ** 63n }));
  const fields = [
    field('layer', char, 0),
    field('frame', int, 4, { offset: 0, size: 5 }),
    field('tag', array(char, 3), 8),
  ];
  const sprite = struct('Sprite', 12, fields, { source: at('sprite.h', 3) });
  return [
    sprite,
    typedef('Sprite', sprite),
    mode,
    typedef('Step', pointer(signature(int))),
    struct('Opaque', undefined),
  ];
}

const move = func('move', signature(int, [parameter(pointer(spriteTypes()[1]), 'list')]), {
  source: at('sprite.c', 15),
});
const sprites = { 'a.o': { types: spriteTypes(), definitions: [move] }, 'b.o': { types: spriteTypes() } };

async function run(objects: Record<string, DescribedObject | null>, command: string, ...rest: string[]) {
  const path = scratch({ 'lib.a': describedLibrary(objects) })('lib.a');
  const { status, out, err } = await libscope(command, path, ...rest);
  const values = () =>
    out
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
  return { status, out, values, err: err.replaceAll(path, 'lib.a') };
}

test('lists each type once, with the members that have it', async () => {
  const { values, err } = await run(sprites, 'types', '--json');
  const common = { language: 'C', members: ['a.o', 'b.o'] };
  expect(err).toBe('');
  expect(values()).toEqual([
    {
      ...common,
      name: 'Mode',
      kind: 'enum',
      size: 4,
      enumerators: [
        { name: 'HIDDEN', value: 0 },
        { name: 'ALL', value: '9223372036854775808' },
      ],
    },
    {
      ...common,
      name: 'Sprite',
      kind: 'struct',
      size: 12,
      source: { file: 'sprite.h', line: 3 },
      fields: [
        { name: 'layer', type: 'char', offset: 0, size: 1 },
        { name: 'frame', type: 'int', offset: 4, bitOffset: 0, bitSize: 5 },
        { name: 'tag', type: 'char[3]', offset: 8, size: 3 },
      ],
      padding: [
        { offset: 1, size: 3 },
        { offset: 4, bitOffset: 5, bitSize: 3 },
        { offset: 5, size: 3 },
        { offset: 11, size: 1 },
      ],
    },
    { ...common, name: 'Step', kind: 'typedef', size: 8, type: 'int (*)(void)' },
  ]);
});

test('prints the layouts of the types that are named, and says which do not exist', async () => {
  const { status, out, err } = await run(sprites, 'types', 'struct Sprite', 'Step', 'Opaque');
  expect(out.split('\n')).toEqual([
    '// 12 bytes, with 7 bytes and 3 bits unused; sprite.h:3; in a.o, b.o',
    'struct Sprite {   //  offset   size',
    '  char layer;     //       0      1',
    '  // hole of 3 bytes',
    '  int frame : 5;  //     4:0      4',
    '  // hole of 3 bytes and 3 bits',
    '  char tag[3];    //       8      3',
    '  // 1 byte of padding',
    '};',
    '',
    '// 8 bytes; in a.o, b.o',
    'typedef int (*Step)(void);',
    '',
  ]);
  expect([status, err]).toEqual([1, 'lib.a: No type is named "Opaque".\n']);
});

test('finds a type without its namespace and arguments, and takes sizes from the member that knows them', async () => {
  const box = (size?: number) => ({
    types: [struct('ui::Box<int>', 8, [field('text', struct('Text', size), 0)])],
  });
  const { values } = await run({ 'a.o': box(), 'b.o': box(8) }, 'types', 'Box', '--json');
  expect(values()).toMatchObject([{ name: 'ui::Box<int>', members: ['a.o', 'b.o'], fields: [{ size: 8 }] }]);
});

test('keeps apart namesakes that differ only in what a field points to', async () => {
  const node = (key: typeof int) => ({ types: [struct('node', 8, [field('key', pointer(key), 0)])] });
  const { values } = await run(
    { 'a.o': node(int), 'b.o': node(char), 'c.o': node(typedef('id', int)) },
    'types',
    '--json',
  );
  expect(values().map(({ members }) => members)).toEqual([['a.o', 'c.o'], ['b.o']]);
});

test('tells what was not read, and of damage', async () => {
  const damage = { code: 'DWF3512', severity: 'warning', offset: 0, length: 1, message: 'Bad.' } as const;
  const objects = { 'a.o': { notes: ['The rest is in \x1b.dwo.'], damage }, 'b.o': null };
  const { status, err } = await run(objects, 'types');
  expect(status).toBe(0);
  expect(err).toContain('lib.a: note: In "a.o": The rest is in \\x1B.dwo.\n');
  expect(err).toContain('note: There is no debug information that Libscope reads in "b.o".');
  expect(err).toContain('warning DWF3512: In "a.o": Bad.');
  expect((await run(objects, 'check')).out).toContain('warning DWF3512: In "a.o": Bad.');
  expect((await run({ 'b.o': null }, 'types')).err).toContain('The file has no debug information');
});

test('cuts short, and says so, where the types spell out to far more than the file holds', async () => {
  const long = struct('x'.repeat(4000), undefined);
  const fields = Array.from({ length: 5000 }, (_, index) => field(`f${index}`, pointer(long), index * 8));
  const { out, err } = await run({ 'a.o': { types: [struct('wide', 40_000, fields)] } }, 'types');
  expect(out.slice(-100)).toContain('… f4999;');
  expect(err).toContain('spell out to more than 8 times');
});

test('escapes names in a layout', async () => {
  const types = [
    struct('a\x1b', 4, [field('b\x1b', int, 0)], { source: at('c\x1b') }),
    enumeration('d', { 'e\x1b': 1 }),
  ];
  const { out } = await run({ 'f\x1b.o': { types } }, 'types');
  expect(out.match(/\\x1B/g)).toHaveLength(6);
  expect(out).not.toContain('\x1b');
});

test('gives declarations in info, and in inspect only with --recursive', async () => {
  expect((await run(sprites, 'info')).out).toContain('  int move(Sprite *list)  // sprite.c:15, in a.o\n');
  expect((await run(sprites, 'inspect')).out).not.toContain('declaration');
  const [{ members }] = (await run(sprites, 'inspect', '--recursive')).values();
  expect(members[0].inner.symbols).toContainEqual(
    expect.objectContaining({
      name: 'move',
      declaration: 'int move(Sprite *list)',
      source: { file: 'sprite.c', line: 15 },
    }),
  );
});

test('groups sizes by the file that defines each symbol', async () => {
  const moreSymbols = [
    { name: 'move', info: 0x12, section: 1, size: 60 },
    { name: 'other', info: 0x12, section: 1, value: 64, size: 20 },
  ];
  const data = unit({ code: noise(100), moreSymbols });
  const [{ total, parts }] = (
    await run({ 'a.o': { definitions: [move], data } }, 'size', '--by', 'source', '--json')
  ).values();
  expect(parts).toContainEqual({ name: 'move', size: 60, memorySize: 60, group: 'sprite.c' });
  expect(parts).toContainEqual({ name: 'other', size: 20, memorySize: 20, group: '(no source file)' });
  expect(parts.reduce((sum: number, { size }: { size: number }) => sum + size, 0)).toBe(total);
});
