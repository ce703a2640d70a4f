import { expect, it } from 'vitest';
import { manifest } from '../../../builders/ar';
import { crateManifest, type StabilityFields } from '../../../builders/crate';
import { findingsOf, judged } from './findings';

const having = (...items: [number, string][]) => manifest({ items });

it.each([
  [{ abiVersion: 1n }, /^BREAKS property ABI version: The ABI version was 0, and is now 1\./],
  [
    { abiVersion: -(2n ** 63n) + 5n },
    /is now randomised.*\nBREAKS property Layout seed: .*none, and is now 5/,
  ],
  [{ name: 'forms' }, /^BREAKS property Name: .*\nBREAKS property Mangled name/],
  [{ crateAbiVersion: 10 }, /^BREAKS property Crate ABI version/],
  [{ edition: 1 }, /^safe property Edition: The edition was 2021, and is now 2018/],
  [{ flags: 0 }, /^BREAKS property Flags: .*standard library/],
  [{ flags: 2 }, /^safe property Flags/],
  [{ contents: 1 }, /^safe property Contents/],
  [{ stability: [1, 1] as StabilityFields }, /^BREAKS property Stability/],
  [{ itemSize: 32 }, /^$/],
])('judges the crate %#', async (options, expected) => {
  expect(await judged(crateManifest(), crateManifest(options))).toMatch(expected);
});

it.each([
  ['stable to unstable', [0], [1, 1], true],
  ['unstable to stable', [1, 1], [0], false],
  ['another feature', [1, 1], [1, 10], true],
  ['another tracking issue', [1, 1], [1, 1, 10], false],
  ['a later first edition', [3, 1], [3, 2], true],
  ['an earlier first edition', [3, 2], [3, 1], false],
  ['removal in an edition', [0], [4, 3], true],
  ['becoming const', [0], [5], false],
  ['no longer const', [5], [0], true],
  ['unsafe in an edition', [11], [10, 2], true],
  ['a reserved tag', [0], [99], false],
] as [string, StabilityFields, StabilityFields, boolean][])(
  'judges %s',
  async (_, before, after, isBreaking) => {
    const text = await judged(
      crateManifest({ firstItemStability: before }),
      crateManifest({ firstItemStability: after }),
    );
    expect(text).toMatch(
      isBreaking ? /^BREAKS function area: The stability was/ : /^safe function area: The stability was/,
    );
  },
);

it('judges items by namespace and kind', async () => {
  expect(await judged(having([2, 'a'], [5, 'a']), having([5, 'a'], [2, 'a']))).toBe('');
  expect(await judged(having([2, 'a'], [5, 'a']), having([5, 'a']))).toMatch(/^BREAKS function a: .*removed/);
  expect(await judged(having([5, 'A']), having([7, 'A']))).toMatch(
    /^BREAKS enum A: .*was struct, and is now enum/,
  );
  expect(await judged(having([8, 'm']), having([9, 'm']))).toMatch(/^BREAKS scoped macro m/);
  expect(await judged(having([10, ''], [10, '']), having([10, '']))).toMatch(/^BREAKS trait impl/);
  expect(await judged(having([21, 'shim']), having([2, 'new']))).not.toContain('BREAKS');
});

it('takes no item for removed where the new manifest lists none', async () => {
  const { changes, notes } = (await findingsOf(manifest(), manifest({ draft: true })))!;
  expect(changes.filter(({ kind }) => kind !== 'property')).toEqual([]);
  expect(changes.filter(({ breaking }) => breaking)).toMatchObject([{ name: 'Manifest revision' }]);
  expect(notes.join()).toMatch(/no signature.*lists no items/);
});

it('does not pass over a table whose layout is unknown', async () => {
  const withReferences = (table: string) => {
    const data = Buffer.concat([manifest(), Buffer.from(table)]);
    data.writeUInt32LE(data.length - table.length, 28);
    return data;
  };
  expect(await judged(withReferences('abcd'), withReferences('abcd'))).toBe('');
  expect(await judged(withReferences('abcd'), withReferences('abce'))).toMatch(
    /^safe property Reference table: The reference table changed\. Libscope cannot tell/,
  );
});

it('does not take a manifest without a crate header for one with an empty extra table', async () => {
  const { changes } = (await findingsOf(manifest(), manifest({ draft: true })))!;
  expect(changes.find(({ name }) => name === 'List of items')).toMatchObject({ change: 'removed' });
});
