import { expect, test } from 'vitest';
import { ar } from '../builders/ar';
import { noise, zeros } from '../builders/bytes';
import { aof } from '../builders/chunk';
import { unit } from '../builders/linking';
import { samples } from '../builders/samples';
import { libscope, scratch } from '../support/command-line';

async function size(data: Buffer, ...options: string[]) {
  const result = JSON.parse(
    (await libscope('size', '--json', scratch({ file: data })('file'), ...options)).out,
  );
  const byName = (list: { name: string; size: number }[] = []) =>
    Object.fromEntries(list.map((part) => [part.name, part.size]));
  return { ...result, sizes: byName(result.parts), groupSizes: byName(result.groups) };
}

const object = unit({
  code: noise(100),
  moreSymbols: [
    { name: '_ZN3geo5Shape4areaEv', info: 0x12, section: 1, size: 60 },
    { name: 'alias', info: 0x02, section: 1, size: 60 },
    { name: '_ZN3geo4unitEv', info: 0x12, section: 1, value: 64, size: 20 },
    { name: 'buffer', info: 0x11, section: 6, size: 4096 },
  ],
  moreSections: [
    { name: '.debug_info', type: 1, data: noise(200) },
    { name: '.bss', type: 8, flags: 3, data: zeros(4096) },
  ],
});
const library = ar([
  { name: 'a.o', data: object, symbols: ['buffer'] },
  { name: 'notes', data: 'odd' },
]);

test.each(Object.keys(samples).flatMap((name) => ['member', 'section', 'symbol'].map((by) => [name, by])))(
  'the parts of %s by %s add up, largest first',
  async (name, by) => {
    const data = samples[name as keyof typeof samples];
    const { total, compressedSize = total, parts } = await size(data, '--by', by);
    const sizes = parts.map((part: { size: number }) => part.size);
    expect([compressedSize, sizes.reduce((a: number, b: number) => a + b), sizes]).toEqual([
      data.length,
      total,
      sizes.toSorted((a: number, b: number) => b - a),
    ]);
  },
);

test('by member, the tables and headers are parts of their own', async () => {
  expect((await size(library)).sizes).toEqual({
    'a.o': object.length,
    notes: 3,
    '[Symbol index]': 76,
    '[headers]': 8 + 2 * 60 + 1,
  });
});

test('by section, each is under its kind, and one that is not stored has its size in memory', async () => {
  const { parts, groupSizes } = await size(library, '--by', 'section');
  expect(groupSizes).toMatchObject({ code: 100, 'debug data': 200, 'zero-filled': 0, other: 3 });
  expect(parts).toContainEqual({ name: '.bss', size: 0, memorySize: 4096, group: 'zero-filled' });
});

test('by symbol, aliases count once and names are grouped by namespace', async () => {
  const { sizes, groupSizes } = await size(library, '--by', 'symbol');
  expect(sizes).toMatchObject({
    'geo::Shape::area()': 60,
    'geo::unit()': 20,
    '[code without a symbol]': 20,
    '[debug data]': 200,
  });
  expect([sizes.alias, groupSizes.geo]).toEqual([undefined, 80]);
});

test('a symbol without a size reaches to the next', async () => {
  expect((await size(aof({ defines: ['first', 'second'] }), '--by', 'symbol')).sizes).toMatchObject({
    first: 4,
    second: 12,
  });
});

test('another grouping is wrong usage', async () => {
  expect((await libscope('size', 'file', '--by', 'colour')).status).toBe(2);
});

test('diff ends with what grew and shrank, largest first', async () => {
  const member = (name: string, size: number) => ({
    name: `${name}.o`,
    data: unit({ code: zeros(size), moreSymbols: [{ name, info: 0x12, section: 1, size }] }),
  });
  const path = scratch({
    old: ar([member('a', 16), member('b', 800), member('c', 8)]),
    new: ar([member('a', 96), member('b', 400), member('c', 8)]),
  });
  const { out } = await libscope('diff', path('old'), path('new'));
  expect(out.slice(out.indexOf('\nsize ')).replace(/\s+/g, ' ')).toMatch(
    /\(-320\) by member -400 b.o \+80 a.o by symbol -400 b \+80 a $/,
  );
});
