import { expect, test } from 'vitest';
import { run } from '../../../src/cli/run';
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

test.each(['member', 'section', 'symbol', 'source'])(
  '--top by %s keeps the largest, and one part for the rest',
  async (by) => {
    const all = await size(library, '--by', by);
    const { parts, total, groups } = await size(library, '--by', by, '--top', '2');
    const rest = all.parts.length - 2;
    expect(parts.slice(0, 2)).toEqual(all.parts.slice(0, 2));
    expect(parts.slice(2)).toMatchObject([
      { name: `[${rest} smaller parts]`, size: total - parts[0].size - parts[1].size, rest },
    ]);
    expect(groups).toEqual(all.groups);
    expect(await size(library, '--by', by, '--top', `${all.parts.length}`)).toEqual(all);
  },
);

test.each(['0', '-1', '1.5', '1e3', 'many', ''])('--top "%s" is wrong usage', async (top) => {
  const { status, out, err } = await libscope('size', `--top=${top}`, scratch({ library })('library'));
  expect([status, out, err]).toEqual([2, '', expect.stringContaining('a whole number from 1 up')]);
});

test('a terminal gets the largest parts and a line for the rest, and a pipe gets all', async () => {
  const moreSymbols = Array.from({ length: 60 }, (_, index) => ({
    name: `function${index}`,
    info: 0x12,
    section: 1,
    value: 4 * index,
    size: 4,
  }));
  const path = scratch({ many: unit({ code: noise(240), moreSymbols }), few: object });
  async function onTerminal(...args: string[]) {
    let text = '';
    const out = { isTerminal: true, write: (more: string) => void (text += more), flush: () => undefined };
    await run(['size', '--by', 'symbol', ...args], out, { ...out, isTerminal: false });
    return text;
  }
  const inPipe = async (...args: string[]) => (await libscope('size', '--by', 'symbol', ...args)).out;

  const lines = (await onTerminal(path('many'))).trimEnd().split('\n').slice(1);
  const sizes = lines.map((line) => Number(line.slice(0, 13).replace(/,/g, '')));
  expect(lines).toHaveLength(42);
  expect(lines[40]).toMatch(/\[\d+ smaller parts\]; --top all shows every part$/);
  expect(sizes.slice(0, -1).reduce((a, b) => a + b)).toBe(sizes.at(-1));
  expect((await inPipe(path('many'))).match(/function\d+/g)).toHaveLength(60);
  expect(await onTerminal(path('many'), '--top', 'all')).toBe(await inPipe(path('many')));
  expect(await onTerminal(path('many'), '--json')).toBe(await inPipe(path('many'), '--json'));
  expect(await onTerminal(path('few'))).toBe(await inPipe(path('few')));
});
