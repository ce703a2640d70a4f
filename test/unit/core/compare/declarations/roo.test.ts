import { expect, it } from 'vitest';
import { roomod, type Variable } from '../../../builders/roomod';
import { changesOf, findingsOf, judged } from './findings';

const PLUS = 11;
const x: Variable = { name: 'x', type: 'int' };
const y: Variable = { name: 'y', type: 'int' };
const point = (members: Variable[], size = 8) => roomod({ types: [{ name: 'Point', members, size }] });
const callable = (name: string | number, ...parameters: Variable[]) =>
  roomod({ code: [{ name, parameters }] });

it.each([
  [point([y, x]), /^BREAKS type Point: .*The field y moved from position 2 to 1\./],
  [point([x, y], 12), /^BREAKS .*The size was 8 bytes, and is now 12 bytes\./],
  [point([x, { ...y, length: 4 }]), /^BREAKS .*was int, and is now int\[4u\]/],
  [point([x, { ...y, name: 'z' }]), /^BREAKS .*y is now called z/],
  [point([x, { ...y, mutable: true }]), /^safe .*was immutable, and is now mutable/],
  [roomod({}), /^BREAKS type Point: The type was removed/],
])('judges a type %#', async (after, expected) => {
  expect(await judged(point([x, y]), after)).toMatch(expected);
});

it.each([
  [x, y, /^safe function Draw: The parameter x is now called y/],
  [x, { ...x, type: 'uint' }, /^BREAKS .*was int, and is now uint/],
  [x, { ...x, reference: 'shared' }, /^BREAKS .*is now int&/],
  [x, { ...x, mutable: true }, /^safe/],
  [{ ...x, reference: 'shared' }, { ...x, reference: 'mutable' }, /^BREAKS .*may now change/],
  [{ ...x, reference: 'mutable' }, { ...x, reference: 'shared' }, /^safe/],
] as [Variable, Variable, RegExp][])(
  'judges the parameter %j against %j',
  async (before, after, expected) => {
    expect(await judged(callable('Draw', before), callable('Draw', after))).toMatch(expected);
  },
);

it('holds an operator to its mutability and its token', async () => {
  expect(await judged(callable(PLUS, x, y), callable(PLUS, x, { ...y, mutable: true }))).toMatch(/^BREAKS/);
  expect(await judged(callable(PLUS + 11, x, y), callable(PLUS, x, y))).toMatch(/^BREAKS .*was early/);
});

it('tells operators apart by their operands', async () => {
  const having = (...types: string[]) =>
    roomod({ code: types.map((type) => ({ name: PLUS, parameters: [{ ...x, type }] })) });
  expect(await judged(having('A', 'B'), having('B', 'A'))).toBe('');
  expect(await changesOf(having('A', 'B'), having('B'))).toMatchObject([
    { change: 'removed', kind: 'operator', breaking: true, before: { lines: ['operator +(x : A)'] } },
  ]);
});

it('lets the copy of an imported type go', async () => {
  const twice = roomod({ types: [{ name: 'int' }, { name: 'int' }] });
  expect(await judged(twice, roomod({ types: [{ name: 'int' }] }))).toMatch(/^safe .*hides it/);
});

it('says that results are not recorded', async () => {
  expect((await findingsOf(point([x]), point([x])))!.notes.join()).toContain('no result types');
});
