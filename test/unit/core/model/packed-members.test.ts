import { expect, test } from 'vitest';
import { PackedMembers } from '../../../../src/core/model/packed-members';

test('a member list gives back what was put in, across its blocks', () => {
  const members = Array.from({ length: 2500 }, (_, index) => ({
    name: `é${index % 1000}`,
    offset: index * 2 ** 32,
    size: index % 7 ? index : null,
    time: index % 3 ? index : undefined,
    absent: index === 1030 ? 'elsewhere' : undefined,
  }));
  const list = new PackedMembers();
  for (const member of members) list.add(member);
  expect([...list]).toEqual(members);
  expect([list.at(-1), list.at(2500), list.at(3072), list.named('é23')]).toEqual([
    undefined,
    undefined,
    undefined,
    [23, 1023, 2023],
  ]);
});
