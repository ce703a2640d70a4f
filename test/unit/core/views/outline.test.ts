import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Cancelled, Task } from '../../../../src/core/base/task';
import { MemberList } from '../../../../src/core/model/packed-members';
import { fileMap, tints } from '../../../../src/core/views/file-map';
import { parseHexBytes, Search } from '../../../../src/core/views/find';
import { locate } from '../../../../src/core/views/locate';
import { OutlineRows, rematch } from '../../../../src/core/views/outline-rows';
import { decoder } from '../../../../src/formats';
import { REGIONS, type FindMode, type Target } from '../../../../src/protocol';
import { parseOffset } from '../../../../webview/find/offsets';
import { toggleRow } from '../../../../webview/members/row-selection';
import { ar } from '../../builders/ar';
import { bytes, zeros } from '../../builders/bytes';
import { alf } from '../../builders/chunk';
import { oar } from '../../builders/omni';
import { examples, STUBS } from '../../builders/samples';
import { decode, nodesOf, outlineOf, task } from '../../support/decode';

async function pathTo(data: Uint8Array, target: Target) {
  const { ancestors, row } = (await locate(outlineOf(await decode(data)), decoder, target, {}))!;
  return [...Object.values(ancestors), row.label].join(' › ');
}

test('rows and positions agree with a walk of the fully expanded outline', async () => {
  const library = await decode(examples['libshapes.rlib']);
  const items = await nodesOf(library);
  const rows = await OutlineRows.of(
    outlineOf(library),
    decoder,
    Object.fromEntries(items.map(({ path }) => [path.join('/'), ''])),
  );
  expect(rows.length).toBe(items.length);
  items.forEach(({ path }, index) =>
    expect([rows.at(index).key, rows.indexOf(path)]).toEqual([path.join('/'), index]),
  );
});

describe('links lead to the thing itself', () => {
  test.each([
    ['stubs.alf', 'Slot 2', 'LIB_DIRY'],
    ['stubs.alf', 'sprite_load', 'o.sprite'],
    ['libshapes.rlib', 'shapes_area', 'Members › shapes.o'],
    ['start.aof', 'At 0x4', 'OBJ_SYMT › printf'],
    ['start.o', 'At 0x4', '.symtab › printf'],
    ['tides.slib', 'Metadata length', 'Metadata'],
    ['start.aof', 'Name', 'OBJ_STRT › Strings › [4]'],
    ['shapes.rmanifest', 'Crate header', 'Crate header'],
  ] as const)('%s: %s', async (file, label, path) => {
    const items = await nodesOf(await decode(examples[file]));
    const { node } = items.find(
      (item) => item.node.label === label && item.node.link !== undefined && item.scope.base === 0,
    )!;
    expect(await pathTo(examples[file], { kind: 'link', offset: node.link!, size: node.linkSize })).toBe(
      path,
    );
  });
});

test('every member is found, empty and absent ones too', async () => {
  const members = ['a', 'b', 'c'].map((name, index) => ({ name, data: index === 0 ? 'data' : '' }));
  for (const data of [ar(members), ar(members, 'thin'), oar(members)]) {
    for (const [member, { name }] of members.entries())
      expect(await pathTo(data, { kind: 'member', member })).toMatch(new RegExp(`› ${name}$`));
  }
});

test('rows are found again by name after a rebuild', async () => {
  const outline = outlineOf(await decode(alf([{ name: 'new', data: 'data' }, ...STUBS])));
  expect(await rematch(outline, { '6': 'o.sprite', '6/2': 'OBJ_HEAD', '99': 'gone' })).toEqual({
    '6': '7',
    '6/2': '7/2',
  });
});

test('the map and the tints cover the file, and mark what is damaged', async () => {
  const data = examples['damaged.slib'];
  const outline = outlineOf(await decode(data));
  const map = await fileMap(outline);
  expect([map.reduce((sum, { size }) => sum + size, 0), map.at(-1)!.region]).toEqual([
    data.length,
    'damaged',
  ]);
  const [magic, version, flags] = await tints(outline, { offset: 15, size: 6 }).then((all) => [
    all[0],
    all[1],
    all[5],
  ]);
  expect([REGIONS[magic >> 1], magic !== version, version !== flags]).toEqual(['header', true, true]);
});

describe('find', () => {
  async function find(data: Uint8Array, query: string, mode: FindMode, searchTask = task) {
    const search = new Search(outlineOf(await decode(data)), decoder, searchTask, () => undefined);
    return { complete: await search.run(query, mode, 'structure'), matches: search.matches };
  }

  test('reaches demangled names, and the inside of members', async () => {
    expect((await find(examples['libcounter.rlib'], ' COUNTER::bump ', 'names')).matches).toEqual([
      { kind: 'symbol', symbol: 0 },
    ]);
    expect((await find(examples['stubs.alf'], 'example assembler', 'names')).matches).toHaveLength(4);
  });

  test('finds bytes across a block boundary', async () => {
    expect((await find(bytes(zeros((1 << 20) - 2), 'aaaB'), 'AAb', 'text')).matches).toEqual([
      { kind: 'bytes', offset: (1 << 20) - 1, size: 3 },
    ]);
  });

  test('stops at the limit, and on a cancel', async () => {
    const { complete, matches } = await find(zeros(1 << 20), '00', 'hex');
    expect([complete, matches.length]).toEqual([false, 10_000]);
    await expect(find(zeros(1 << 20), 'ff', 'hex', new Task(AbortSignal.abort()))).rejects.toThrow(Cancelled);
  });

  test.each(['7f45', ' 7F 45 ', '0x7f, 0X45', '&7F\u00a0&45', '\\x7f\\x45', '７Ｆ４５'])(
    '%j is two bytes',
    (query) => {
      expect([...parseHexBytes(query)!]).toEqual([0x7f, 0x45]);
    },
  );

  test.each(['', '7', '7f 4', 'xyz'])('%j is not whole bytes', (query) =>
    expect(parseHexBytes(query)).toBeUndefined(),
  );
});

test.each(['31', '031', '0x1F', '0X1f', '&1f', '$1F', '1Fh', '1f', ' 0x 1F\t', '\u00a031\u200b', '３１'])(
  '%j is offset 31',
  (typed) => {
    expect(parseOffset(typed)).toBe(31);
  },
);

test.each(['', '-1', '1.5', '3,1', '0x', 'ten'])('%j is no offset', (typed) =>
  expect(parseOffset(typed)).toBeUndefined(),
);

test('toggling a row splits or adds a range', () => {
  expect(toggleRow([[0, 9]], 4)).toEqual([
    [0, 3],
    [5, 9],
  ]);
  expect(toggleRow([[5, 5]], 2)).toEqual([
    [2, 2],
    [5, 5],
  ]);
  expect(toggleRow([[5, 5]], 5)).toEqual([]);
});

test('a member list gives back what was put in, across its blocks', () => {
  const members = Array.from({ length: 2500 }, (_, index) => ({
    name: `é${index % 1000}`,
    offset: index * 2 ** 32,
    size: index % 7 ? index : null,
    time: index % 3 ? index : undefined,
    absent: index === 1030 ? 'elsewhere' : undefined,
  }));
  const list = new MemberList();
  for (const member of members) list.add(member);
  expect([...list]).toEqual(members);
  expect([list.at(-1), list.at(2500), list.at(3072), list.named('é23')]).toEqual([
    undefined,
    undefined,
    undefined,
    [23, 1023, 2023],
  ]);
});

test('the pausable sort is a stable sort', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.nat(5), { size: 'medium' }), async (keys) => {
      const compare = (a: number, b: number) => keys[a] - keys[b];
      expect([...(await task.sortedIndexes(keys.length, compare))]).toEqual([...keys.keys()].sort(compare));
    }),
    { seed: 1 },
  ));
