import { expect, test } from 'vitest';
import { chunkFile } from '../builders/chunk';
import { decode, nodesOf } from '../support/decode';

test('a chunk file that is no library shows its chunks', async () => {
  const decoded = await decode(chunkFile([['DRW_PATH', 'abcd'], undefined]));
  expect([decoded.format, decoded.diagnostics]).toEqual(['chunk', []]);
  expect((await nodesOf(decoded)).at(-1)).toMatchObject({ size: 4, node: { label: 'DRW_PATH' } });
});
