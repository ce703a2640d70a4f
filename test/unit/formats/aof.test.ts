import { expect, test } from 'vitest';
import { int, patched } from '../builders/bytes';
import { aof } from '../builders/chunk';
import {
  codesOf,
  decode,
  nodesOf,
  propertiesOf,
  relocationsOf,
  sectionsOf,
  symbolsOf,
} from '../support/decode';

test.each([false, true])(
  'name their areas, symbols and relocation targets; big-endian: %s',
  async (bigEndian) => {
    const decoded = await decode(aof({ bigEndian }));
    expect(decoded.diagnostics).toEqual([]);
    expect(propertiesOf(decoded)).toMatchObject({
      version: 311,
      areas: 2,
      relocations: 3,
      compiler: 'Example assembler 1.0',
    });
    expect(symbolsOf(decoded)).toMatchObject([
      { name: 'printf', definition: 'undefined' },
      { name: 'start', kind: 'function', binding: 'global' },
    ]);
    const relocations = (await nodesOf(decoded)).filter(({ node }) => node.label.startsWith('At '));
    expect(relocations.map(({ node }) => [node.value, node.meaning])).toEqual([
      ['printf', 'PC-relative instruction'],
      ['C$$zidata', 'word'],
      ['printf', 'PC-relative word'],
    ]);
  },
);

const head = 12 + 5 * 16;
test.each<[string, Uint8Array, string]>([
  ['an image type', patched(aof(), head, [0x81]), 'AOF3508'],
  ['an unknown version', patched(aof(), head + 4, [0]), 'AOF3509'],
  ['cut strings', aof().subarray(0, -8), 'AOF3510'],
  ['4 billion symbols', patched(aof(), head + 12, int(4, -1)), 'AOF3512'],
  ['a relocation against a missing symbol', aof({ relocations: [0x8a000063] }), 'AOF3512'],
])('%s', async (_, data, code) => {
  expect(await codesOf(data)).toEqual([code]);
});

test('areas are sections, with their relocations', async () => {
  const library = await decode(aof({ relocations: [0x8f000000, 0x00020000, 0xf0000001] }));
  expect(sectionsOf(library)).toMatchObject([
    { name: 'C$$code', kind: 'code', fileSize: 16, memorySize: 16, bytes: { size: 16 } },
    { name: 'C$$zidata', kind: 'zero-filled', fileSize: 0, memorySize: 64 },
  ]);
  expect(
    relocationsOf(library).map(({ offset, size, type, target }) => [offset, size, type, target]),
  ).toEqual([
    [4, 4, 'PC-relative instruction', { kind: 'symbol', index: 0 }],
    [8, 4, 'word', { kind: 'section', index: 0 }],
    [12, 0, 'dependency only', { kind: 'section', index: 1 }],
  ]);
});

test('symbols have a definition, a binding and a place', async () => {
  const data = aof({
    defines: [],
    uses: [],
    relocations: [],
    moreSymbols: [
      ['local', 0x1, 8],
      ['optional', 0x12, 0],
      ['block', 0x42, 400],
      ['constant', 0x7, 99],
    ],
  });
  expect(symbolsOf(await decode(data))).toMatchObject([
    { definition: 'defined', binding: 'local', section: 0, sectionOffset: 8, size: undefined },
    { definition: 'undefined', binding: 'weak' },
    { definition: 'common', binding: 'global', size: 400 },
    { definition: 'defined', binding: 'global', section: undefined, value: 99n },
  ]);
});
