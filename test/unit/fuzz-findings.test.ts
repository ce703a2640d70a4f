import { expect, test } from 'vitest';
import { bytes, integers, zeros } from './builders/bytes';
import { assertSound, decode, deepDiagnostics, nodesOf } from './support/decode';

test('slices that start at the header of their universal file are not opened over and over', async () => {
  const { u32 } = integers(true);
  const library = await decode(
    bytes(
      u32(0xcafebabe, 9),
      Array.from({ length: 9 }, () => u32(7, 3, 0, 600, 0)),
      zeros(500),
    ),
  );
  expect((await deepDiagnostics(library)).map(({ message }) => message).join()).toContain(
    'would hold itself',
  );
  expect((await nodesOf(library)).length).toBeLessThan(200);
  await assertSound(library);
});
