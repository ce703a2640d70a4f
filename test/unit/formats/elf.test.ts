import { expect, test } from 'vitest';
import { patched } from '../builders/bytes';
import { elf } from '../builders/objects';
import { codesOf, decode, nodesOf, propertiesOf, symbolsOf } from '../support/decode';

test.each([false, true].flatMap((wide) => [false, true].map((bigEndian) => ({ wide, bigEndian }))))(
  'ELF %j',
  async (options) => {
    const library = await decode(elf({ ...options, machine: 8 }));
    expect(library.diagnostics).toEqual([]);
    expect(propertiesOf(library)).toMatchObject({
      machine: 'MIPS',
      bits: options.wide ? 64 : 32,
      byteOrder: options.bigEndian ? 'big' : 'little',
    });
    expect(symbolsOf(library)).toMatchObject([
      { name: 'start', kind: 'function', binding: 'global' },
      { name: 'printf', kind: 'undefined' },
    ]);
    expect((await nodesOf(library)).find(({ node }) => node.label === 'At 0x4')!.node).toMatchObject({
      value: 'printf',
      link: symbolsOf(library)[1].offset,
    });
  },
);

test.each<[string, Uint8Array, string]>([
  ['a cut ELF header', elf().subarray(0, 30), 'ELF3510'],
  ['a section past the end', patched(elf(), elf().length - 4 * 64 + 35, [1]), 'ELF3511'],
  ['an ELF class of 3', patched(elf(), 4, [3]), 'ELF3512'],
])('%s', async (_, data, code) => {
  expect(await codesOf(data)).toEqual([code]);
});
