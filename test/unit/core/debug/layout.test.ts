import { expect, test } from 'vitest';
import { bitCountOf, firstBitOf, layoutOf, type LayoutRow } from '../../../../src/core/debug/layout';
import type { Field, RecordType } from '../../../../src/core/model/debug-types';
import { array, base, char, field, int, long, pointer, struct } from '../../builders/debug-model';

/** Each row as its name or kind, its first byte and its length in bytes. */
const brief = (rows: LayoutRow[]) =>
  rows.map(
    (row) =>
      `${(row.kind === 'field' && row.name) || row.kind} ${firstBitOf(row) / 8}+${bitCountOf(row) / 8}`,
  );

test('finds holes, unused bits and padding', () => {
  const fields = [
    field('a', char, 0),
    field('b', int, 4, { offset: 0, size: 4 }),
    field('c', long, 8),
    field('d', char, 16),
    field('e', array(int, undefined), 20),
  ];
  const { rows, unusedBits } = layoutOf(struct('s', 24, fields));
  expect(brief(rows)).toEqual([
    'a 0+1',
    'hole 1+3',
    'b 4+0.5',
    'hole 4.5+0.5',
    'hole 5+3',
    'c 8+8',
    'd 16+1',
    'hole 17+3',
    'e 20+0',
    'padding 20+4',
  ]);
  expect(unusedBits).toBe(13.5 * 8);
});

test('opens an anonymous union in place, at the offsets of the whole', () => {
  const inner = struct(undefined, 8, [field('a', int, 0), field('b', array(char, 5), 0)], { kind: 'union' });
  const [, row] = layoutOf(struct('s', 12, [field('tag', int, 0), field(undefined, inner, 4)])).rows;
  expect(row.kind === 'field' && brief(row.rows!)).toEqual(['a 4+4', 'b 4+5', 'padding 9+3']);
});

test('calls nothing a hole that a type of unknown size may fill', () => {
  const layout = layoutOf(
    struct('s', 48, [field('text', struct('string', undefined), 0), field('n', int, 40)]),
  );
  expect(brief(layout.rows)).toEqual(['text 0+0', 'n 40+4', 'padding 44+4']);
  expect(layout.isComplete).toBe(false);
});

test('leaves the end of a class to its virtual bases', () => {
  const shared = struct('Shared', 8, [field('id', long, 0)]);
  const left = struct('Left', 24, [field('vptr', pointer(), 0), field('l', char, 8)], {
    bases: [{ type: () => shared }],
  });
  const derived = layoutOf(
    struct('D', 24, [field('d', int, 12)], { bases: [{ type: () => left, offset: 0 }] }),
  );
  expect(brief(derived.rows)).toEqual(['base 0+9', 'hole 9+3', 'd 12+4', 'virtual bases 16+8']);
  expect(derived.unusedBits).toBe(24);
  expect(layoutOf(left).virtualBases).toHaveLength(1);
});

test("lays out each case of a Rust enumeration, with the discriminant unless it lies in the case's field", () => {
  const variantsOf = (tag: Field, payload: Field) => {
    const variants = [
      { value: 0n, field: field('None', struct('None', 8), 0) },
      { field: field('Some', struct('Some', 8, [payload]), 0) },
    ];
    const { variants: found } = layoutOf(
      struct('Option', 8, [], { language: 'Rust', variantPart: { discriminant: tag, variants } }),
    );
    return found!.map(({ name, value, rows }) => [name, value, ...brief(rows)]);
  };
  expect(variantsOf(field(undefined, base('u8', 1), 0), field('__0', int, 4))).toEqual([
    ['None', '0', '<discriminant> 0+1', 'padding 1+7'],
    ['Some', undefined, '<discriminant> 0+1', 'hole 1+3', '__0 4+4'],
  ]);
  expect(variantsOf(field(undefined, long, 0), field('__0', pointer(), 0))[1]).toEqual([
    'Some',
    undefined,
    '__0 0+8',
  ]);
});

test('stops in a record that holds itself, as a field and as a base', () => {
  const fields: Field[] = [];
  const endless: RecordType = struct(undefined, 8, fields, {
    bases: [{ type: () => endless, offset: 0 }, { type: () => endless }],
  });
  for (const name of 'abcdefgh') fields.push(field(name, endless, 0));
  const count = (rows: LayoutRow[]): number =>
    rows.reduce((sum, row) => sum + 1 + (row.kind === 'field' ? count(row.rows ?? []) : 0), 0);
  expect(count(layoutOf(endless).rows)).toBeLessThan(10_000);
});
