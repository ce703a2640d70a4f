import { expect, test } from 'vitest';
import { spellDefinition, spellType } from '../../../../src/core/debug/spelling';
import type { DebugType } from '../../../../src/core/model/debug-types';
import {
  array,
  base,
  char,
  constant,
  func,
  int,
  long,
  parameter,
  pointer,
  signature,
  struct,
  typedef,
  variable,
} from '../../builders/debug-model';

const node = struct('node', 8);
const handler = pointer(signature(undefined, [parameter(int)]));
const cpp = { language: 'C++' } as const;
const rust = { language: 'Rust' } as const;
const box = struct('ui::Box<a::B>', 8, [], cpp);
const self = parameter(constant(pointer(box)), 'this', true);
const constantSelf = parameter(constant(pointer(constant(box))), 'this', true);

test.each<[string, DebugType]>([
  ['const char *const x', constant(pointer(constant(char)))],
  ['char *const *x', pointer(constant(pointer(char)))],
  ['struct node *x[2][3]', array(pointer(node), 2, 3)],
  ['int (*x)[]', pointer(array(int, undefined))],
  ['const int x[4]', constant(array(constant(int), 4))],
  ['void (*const x[2])(int)', array(constant(handler), 2)],
  ['int (*x)(void)', pointer(signature(int))],
  ['int (*x)()', pointer(signature(int, [], { lacksPrototype: true, isVariadic: true }))],
  ['unsigned long long x', base('long long unsigned int', 8)],
  ['signed char x', base('signed char', 1)],
  ['long double x', base('long double', 16)],
  ['struct {...} x', struct(undefined, 4)],
  ['? *x', pointer({ kind: 'unknown' })],
])('spells %s', (text, type) => expect(spellType(type, 'C', 'x').text).toBe(text));

test('spells a type without a name', () => {
  const texts = [undefined, pointer(), array(int, 3), handler].map((type) => spellType(type, 'C').text);
  expect(texts).toEqual(['void', 'void *', 'int[3]', 'void (*)(int)']);
});

test.each([
  [
    'void (*signal(int number, void (*action)(int)))(int)',
    func('signal', signature(handler, [parameter(int, 'number'), parameter(handler, 'action')])),
  ],
  [
    'static int say(const char *format, ...)',
    func('say', signature(int, [parameter(pointer(constant(char)), 'format')], { isVariadic: true }), {
      isExternal: false,
    }),
  ],
  ['static long total', variable('total', long, { isExternal: false })],
  ['bare', func('bare')],
  ['int ui::Box<a::B>::area() const', func('ui::Box<a::B>::area', signature(int, [constantSelf]), cpp)],
  [
    'ui::Box<a::B>::Box(int width)',
    func('ui::Box<a::B>::Box', signature(undefined, [self, parameter(int, 'width')]), cpp),
  ],
  [
    'ui::Box<a::B>::~Box()',
    func('ui::Box<a::B>::~Box', signature(undefined, [self, parameter(int, '__in_chrg', true)]), cpp),
  ],
  ['Box::operator a::B() const', func('Box::operator a::B', signature(int, [constantSelf]), cpp)],
  ['int Box::operator<(int)', func('Box::operator<', signature(int, [self, parameter(int)]), cpp)],
  ['void log::log()', func('log::log', signature(undefined), cpp)],
  ['int (anonymous namespace)::n', variable('(anonymous namespace)::n', int, { ...cpp, isExternal: false })],
  ['int &&r', variable('r', { kind: 'rvalue reference', target: () => int, size: 8 }, cpp)],
  [
    'int (ui::Box<a::B>::*m)() const',
    variable(
      'm',
      {
        kind: 'member pointer',
        target: () => signature(int, [constantSelf]),
        container: () => box,
        size: 16,
      },
      cpp,
    ),
  ],
  [
    'fn a::f(n: &mut node, _: [u8; 4]) -> u8',
    func(
      'a::f',
      signature(base('u8', 1), [
        parameter(pointer(node, '&mut node'), 'n'),
        parameter(array(base('u8', 1), 4)),
      ]),
      rust,
    ),
  ],
  ['fn a::g()', func('a::g', signature(base('()', 0)), rust)],
  ['static a::N: u8', variable('a::N', base('u8', 1), rust)],
])('spells %s', (text, definition) => expect(spellDefinition(definition).text).toBe(text));

test('escapes names, and marks where each named type stands', () => {
  const type = signature(typedef('a\x1b', int), [parameter(pointer(node), 'b\n')]);
  const { text, mentions } = spellDefinition(func('f', type));
  expect(text).toBe('a\\x1B f(struct node *b\\n)');
  expect(mentions.map(({ start, end, name }) => [text.slice(start, end), name])).toEqual([
    ['a\\x1B', 'a\x1b'],
    ['node', 'node'],
  ]);
  expect(spellType(pointer(node, '&mut node'), 'Rust').mentions).toEqual([
    { start: 5, end: 9, name: 'node' },
  ]);
});

test.each(['C', 'Rust'] as const)('ends cycles and shared parameters in an ellipsis in %s', (language) => {
  const cycle: DebugType = { kind: 'pointer', target: () => cycle, size: 8 };
  let doubling = int;
  for (let level = 0; level < 80; level++)
    doubling = pointer(signature(doubling, [parameter(doubling), parameter(doubling)]));
  for (const type of [cycle, doubling]) {
    const { text } = spellType(type, language);
    expect(text).toContain('…');
    expect(text.length).toBeLessThan(40_000);
  }
});
