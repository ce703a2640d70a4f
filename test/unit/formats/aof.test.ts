import { expect, test } from 'vitest';
import { int, patched } from '../builders/bytes';
import { aof } from '../builders/chunk';
import { codesOf, decode, nodesOf, propertiesOf, symbolsOf } from '../support/decode';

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
      { name: 'printf', binding: 'undefined' },
      { name: 'start', kind: 'function', binding: 'global' },
    ]);
    const relocations = (await nodesOf(decoded)).filter(({ node }) => node.label.startsWith('At '));
    expect(relocations.map(({ node }) => [node.value, node.meaning])).toEqual([
      ['printf', 'type 2, instruction, PC-relative'],
      ['C$$zidata', 'type 2, word'],
      ['printf', 'type 1, word, PC-relative'],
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
