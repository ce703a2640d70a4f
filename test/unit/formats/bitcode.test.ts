import { expect, test } from 'vitest';
import { patched } from '../builders/bytes';
import { bitcode } from '../builders/objects';
import { codesOf, decode, propertiesOf } from '../support/decode';

test.each([false, true])('bitcode gives its producer; wrapped: %s', async (wrapped) => {
  const library = await decode(bitcode({ wrapped, producer: 'APPLE_1_1500' }));
  expect([propertiesOf(library), library.diagnostics]).toEqual([{ wrapped, compiler: 'APPLE_1_1500' }, []]);
});

test.each<[string, Uint8Array, string]>([
  ['bitcode without a block', bitcode().subarray(0, 4), 'BIT3510'],
  ['a cut block', bitcode().subarray(0, -1), 'BIT3511'],
  ['no block at the top level', patched(bitcode(), 4, [0x36]), 'BIT3512'],
])('%s', async (_, data, code) => {
  expect(await codesOf(data)).toEqual([code]);
});
