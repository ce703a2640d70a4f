import { expect, test } from 'vitest';
import { Cancelled, Task } from '../../../../src/core/base/task';
import { SizeMeasure } from '../../../../src/core/size';
import { objectOf } from '../../../../src/core/model/contents';
import { SizeTable } from '../../../../src/core/views/size-table';
import { decoder } from '../../../../src/formats';
import { ar } from '../../builders/ar';
import { noise } from '../../builders/bytes';
import { unit } from '../../builders/linking';
import { decode, task } from '../../support/decode';

/** Later members have larger functions, so the order of the namespaces changes as they are read. */
const objectAt = (member: number) =>
  unit({
    code: noise(1000 * (member + 1)),
    moreSymbols: Array.from({ length: 1000 }, (_, index) => ({
      name: `_ZN2n${member}5f${1000 + index}Ev`,
      info: 0x12,
      section: 1,
      value: index * (member + 1),
      size: member + 1,
    })),
  });
const archive = ar(
  Array.from({ length: 10 }, (_, member) => ({ name: `${member}.o`, data: objectAt(member) })),
);
const sort = { column: 'size', descending: true } as const;
const span = { from: 0, count: 100 };

async function tableOf(patienceMs: number) {
  return new SizeTable(new SizeMeasure(await decode(archive), decoder), patienceMs);
}

function cancelledAt(fraction: number) {
  const abort = new AbortController();
  return new Task(abort.signal, (done) => done >= fraction && abort.abort());
}

test.each(['section', 'symbol', 'source'] as const)(
  'partial pictures by %s add up, and converge on the whole',
  async (grouping) => {
    const query = { grouping, path: [] };
    const table = await tableOf(0);
    const sizes = [];
    for (const fraction of [0.65, 0.85]) {
      await expect(table.complete(grouping, cancelledAt(fraction), 0)).rejects.toThrow(Cancelled);
      const { size, isPartial } = await table.map(query, task);
      expect([isPartial, (await table.page(query, sort, span, task)).isPartial]).toEqual([true, true]);
      sizes.push(size);
    }
    expect(0 < sizes[0] && sizes[0] < sizes[1] && sizes[1] < archive.length).toBe(true);

    await Promise.all([table.complete(grouping, task), table.complete(grouping, new Task())]);
    const atOnce = await tableOf(60_000);
    expect(await atOnce.map(query, task)).toMatchObject({ size: archive.length, isPartial: false });
    expect(await table.map(query, task)).toEqual(await atOnce.map(query, task));
    expect(await table.page(query, sort, span, task)).toEqual(await atOnce.page(query, sort, span, task));
  },
);

test('a page tells where the selected part has moved', async () => {
  const query = { grouping: 'symbol' as const, path: [] };
  const table = await tableOf(0);
  const select = () => table.page(query, sort, { ...span, selectedKey: 'n0::' }, task);
  await expect(table.complete('symbol', cancelledAt(0.65), 0)).rejects.toThrow(Cancelled);
  const early = await select();
  await table.complete('symbol', task);
  const late = await select();
  expect([early.rows[early.selectedRow!].name, late.rows[late.selectedRow!].name]).toEqual(['n0', 'n0']);
  expect(late.selectedRow).toBeGreaterThan(early.selectedRow!);
});

test.each(['member', 'section', 'symbol', 'source'] as const)(
  'the progress by %s never goes back',
  async (grouping) => {
    const fractions: number[] = [];
    const measure = new SizeMeasure(await decode(archive), decoder);
    await measure.by(grouping, new Task(undefined, (done) => fractions.push(Math.round(1e6 * done))));
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    if (grouping !== 'member') expect(fractions.at(-1)).toBeGreaterThan(0.8e6);
  },
);

test.each(['section', 'symbol'] as const)(
  'section columns give the same sizes by %s as sections do',
  async (grouping) => {
    const data = Buffer.concat([objectAt(1), noise(9)]);
    const [quick, general] = [await decode(data), await decode(data)];
    expect(objectOf(general)!.sectionColumns).toBeDefined();
    objectOf(general)!.sectionColumns = undefined;
    const [found, expected] = await Promise.all(
      [quick, general].map((library) =>
        new SizeTable(new SizeMeasure(library, decoder), 60_000).map({ grouping, path: [] }, task),
      ),
    );
    expect(found).toEqual(expected);
  },
);
