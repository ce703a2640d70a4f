import { expect, test } from 'vitest';
import type { DebugType, RecordType } from '../../../../src/core/model/debug-types';
import {
  at,
  base,
  char,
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
  type DescribedObject,
} from '../../builders/debug-model';
import { elf } from '../../builders/elf';
import { decode, deepDiagnostics } from '../../support/decode';

const small = (more: Partial<RecordType> = {}) => struct('config', 4, [field('level', int, 0)], more);
const large = (more: Partial<RecordType> = {}) =>
  struct('config', 8, [field('trace', int, 0), field('level', int, 4)], more);
const taking = (name: string, type: DebugType) =>
  func(name, signature(undefined, [parameter(pointer(type))]));
const exposing = (name: string, type: RecordType): DescribedObject => ({
  types: [type],
  definitions: [taking(name, type)],
});
const header = { source: at('config.h', 3) };
const inA = { source: at('a.c') };
const inB = { source: at('b.c') };

async function warningsFor(a: DescribedObject, b: DescribedObject) {
  const diagnostics = await deepDiagnostics(await decode(describedLibrary({ 'a.o': a, 'b.o': b })));
  return diagnostics.filter(({ code }) => code === 'LIB3640').map(({ message }) => message);
}

test('shows both definitions of a type from one header', async () => {
  const elsewhere = { source: at('../config.h', 3, '/project/sub') };
  expect(await warningsFor({ types: [small(header)] }, { types: [large(elsewhere)] })).toEqual([
    'Two members define "config" differently: it takes 4 bytes against 8, and level is at offset 0 against offset 4. ' +
      'It is one type, since both come from config.h. "a.o" (config.h:3) has `struct config { int level @0; }`. ' +
      '"b.o" (../config.h:3) has `struct config { int trace @0; int level @4; }`.',
  ]);
});

const cpp = { language: 'C++' } as const;
const inHeader = (size: number, ...fields: ReturnType<typeof field>[]) => ({
  types: [struct('s', size, fields, header)],
});
const system = { source: at('/usr/include/config.h') };
const offset = (type: DebugType) => typedef('offset', type, header);

test.each<[string, DescribedObject, DescribedObject]>([
  ['both use apply', exposing('apply', small(inA)), { types: [large(inB)], uses: ['apply'] }],
  ['both use apply', { types: [small(system)], uses: ['apply'] }, exposing('apply', large(system))],
  ['C++ allows', { types: [small({ ...inA, ...cpp })] }, { types: [large({ ...inB, ...cpp })] }],
  ['a header named', exposing('f', small(header)), exposing('g', large({ source: at('old/config.h') }))],
  [
    'x is at offset 0 against offset 4',
    inHeader(8, field('x', int, 0), field('y', int, 4)),
    inHeader(8, field('y', int, 0), field('x', int, 4)),
  ],
  ['x is int against float', inHeader(4, field('x', int, 0)), inHeader(4, field('x', base('float', 4), 0))],
  [
    'x takes 3 bits against 4 bits',
    inHeader(4, field('x', int, 0, { offset: 0, size: 3 })),
    inHeader(4, field('x', int, 0, { offset: 0, size: 4 })),
  ],
  [
    'a field where the other has padding',
    inHeader(4, field('x', char, 0)),
    inHeader(4, field('x', char, 0), field('y', char, 1)),
  ],
  [
    'B is 1 against 2',
    { types: [enumeration('e', { B: 1 }, header)] },
    { types: [enumeration('e', { B: 2 }, header)] },
  ],
  [
    '4 bytes against 8',
    { types: [offset(int)], definitions: [taking('seek', offset(int))] },
    { types: [offset(long)], uses: ['seek'] },
  ],
])('warns that %s', async (words, a, b) =>
  expect(await warningsFor(a, b)).toEqual([expect.stringContaining(words)]),
);

test.each<[string, DescribedObject, DescribedObject]>([
  ['types of two C files', exposing('f', small(inA)), exposing('g', large(inB))],
  [
    'C files that call each other without the type',
    { types: [small(inA)], definitions: [taking('f', int)] },
    { types: [large(inB)], uses: ['f'] },
  ],
  ['alternative definitions of one function', exposing('f', small(inA)), exposing('f', large(inB))],
  [
    'private headers of one name',
    { types: [small({ source: at('x/config.h') })] },
    { types: [large({ source: at('y/config.h') })] },
  ],
  ["forms of a system's type", { types: [small(system)] }, { types: [large(system)] }],
  [
    'local types',
    { types: [small({ ...cpp, isLocal: true })] },
    { types: [large({ ...cpp, isLocal: true })] },
  ],
  [
    'instances of a template',
    { types: [small({ ...cpp, ...header, name: 'Box<Local>' })] },
    { types: [large({ ...cpp, ...header, name: 'Box<Local>' })] },
  ],
  ['a name that one object has twice', { types: [small(cpp), large(cpp)] }, { types: [large(cpp)] }],
  [
    "Rust's types",
    { types: [small({ ...header, language: 'Rust' })] },
    { types: [large({ ...header, language: 'Rust' })] },
  ],
  ['another name for a field', inHeader(4, field('bits', int, 0)), inHeader(4, field('__bits', int, 0))],
  ['an empty structure in C and C++', inHeader(0), inHeader(1)],
  [
    'more enumerators, and another sign',
    { types: [enumeration('e', { A: -1 }, header)] },
    { types: [enumeration('e', { A: 0xffffffff, B: 2 }, header)] },
  ],
  ['typedefs that no symbol shares', { types: [offset(int)] }, { types: [offset(long)] }],
  [
    'objects for different targets',
    { types: [small(header)] },
    { types: [large(header)], data: elf({ machine: 183 }) },
  ],
])('does not warn of %s', async (_, a, b) => expect(await warningsFor(a, b)).toEqual([]));
