import fc from 'fast-check';
import { expect, test } from 'vitest';
import { task } from '../../support/decode';

test('the pausable sort is a stable sort', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.nat(5), { size: 'medium' }), async (keys) => {
      const compare = (a: number, b: number) => keys[a] - keys[b];
      expect([...(await task.sortedIndexes(keys.length, compare))]).toEqual([...keys.keys()].sort(compare));
    }),
    { seed: 1 },
  ));
