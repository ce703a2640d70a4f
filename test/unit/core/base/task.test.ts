import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Cancelled, Task } from '../../../../src/core/base/task';
import { task } from '../../support/decode';

test('the pausable sort is a stable sort', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.nat(5), { size: 'medium' }), async (keys) => {
      const compare = (a: number, b: number) => keys[a] - keys[b];
      expect([...(await task.sortedIndexes(keys.length, compare))]).toEqual([...keys.keys()].sort(compare));
    }),
    { seed: 1 },
  ));

test('a chain of short loops pauses as one long loop does', async () => {
  const cancelled = new Task(AbortSignal.abort());
  const chain = async () => {
    for (let loop = 0; loop < 100; loop++) await cancelled.each(1, () => undefined);
  };
  await expect(chain()).rejects.toThrow(Cancelled);
});
