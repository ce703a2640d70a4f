import { expect, test, vi } from 'vitest';
import { Cancelled, Task } from '../../../../src/core/base/task';
import { SymbolTableView } from '../../../../src/core/views/symbol-table';
import type { SymbolQuery } from '../../../../src/core/views/types';
import { decoder } from '../../../../src/formats';
import { ar } from '../../builders/ar';
import { archive, unit } from '../../builders/linking';
import { decode, task } from '../../support/decode';

const MEMBERS = 40;
const mangled = (namespace: string, name: string) =>
  `_ZN${namespace.length}${namespace}${name.length}${name}Ev`;
/** The names of later members sort among those of earlier ones, and some differ only in case. */
const namesOf = (member: number) =>
  Array.from({ length: 30 }, (_, index) => mangled(['b', 'a', 'A'][index % 3], `f${index >> 1}_${member}`));
const data = archive(
  Object.fromEntries(
    Array.from({ length: MEMBERS }, (_, member) => [
      `m${member}.o`,
      {
        defines: namesOf(member),
        uses: [...namesOf((member + 20) % MEMBERS).slice(0, 5), `outside${member % 7}`],
      },
    ]),
  ),
);

const queryWith = (change: Partial<SymbolQuery> = {}): SymbolQuery => ({
  sort: { column: 'name', descending: false },
  grouping: 'namespace',
  collapsed: [],
  ...change,
});
const newTable = async (bytes = data) => new SymbolTableView(await decode(bytes), decoder);
const rowsOf = (table: SymbolTableView, query: SymbolQuery, extent?: number) =>
  table.page(query, { from: 0, count: 5000, extent }, task);

/** Reads until the first report of progress, and then cancels. */
async function readOneStep(table: SymbolTableView, query: SymbolQuery) {
  const abort = new AbortController();
  await expect(table.read(query, new Task(abort.signal, () => abort.abort()))).rejects.toThrow(Cancelled);
  return table.extentOf(query);
}

test.each<Partial<SymbolQuery>>([
  { definition: 'defined', binding: 'global' },
  { definition: 'undefined', grouping: 'place' },
  { definition: 'outside', grouping: 'none' },
  { sort: { column: 'kind', descending: true } },
  { sort: { column: 'name', descending: true }, grouping: 'none' },
])('the rows of %j keep their order as they grow into those of a single reading', async (change) => {
  const query = queryWith(change);
  const whole = await rowsOf(await newTable(), query);
  const table = await newTable();
  const counts: number[] = [];
  for (let extent = await readOneStep(table, query); extent; extent = await readOneStep(table, query)) {
    const { rows, status } = await rowsOf(table, query, extent);
    const symbols = rows.filter((row) => 'symbol' in row).map((row) => JSON.stringify(row));
    const shown = new Set(symbols);
    const inFinalOrder = whole.rows.map((row) => JSON.stringify(row)).filter((row) => shown.has(row));
    expect(symbols).toEqual(inFinalOrder);
    expect(status).toMatch(/ so far$/);
    counts.push(symbols.length);
  }
  expect(counts.length).toBeGreaterThan(1);
  expect(counts.at(-1)).toBeGreaterThan(counts[0]);
  expect(await rowsOf(table, query)).toEqual(whole);
});

test('a cancelled reading opens no more members, and going on opens none twice', async () => {
  const table = await newTable();
  const openMember = vi.spyOn(decoder, 'openMember');
  await readOneStep(table, queryWith());
  await task.pause();
  expect(openMember.mock.calls.length).toBeLessThan(MEMBERS / 2);
  await table.read(queryWith(), task);
  await table.listed(queryWith({ definition: 'outside', sort: { column: 'size', descending: true } }), task);
  expect(openMember).toHaveBeenCalledTimes(MEMBERS);
  openMember.mockRestore();
});

test('another order is answered from what has been read, and two readings may overlap', async () => {
  const table = await newTable();
  const extent = await readOneStep(table, queryWith());
  expect(table.extentOf(queryWith({ sort: { column: 'size', descending: true } }))).toBe(extent);
  const queries = [queryWith(), queryWith({ definition: 'undefined' })];
  const pages = await Promise.all(queries.map((query) => rowsOf(table, query)));
  for (const [index, query] of queries.entries())
    expect(pages[index]).toEqual(await rowsOf(await newTable(), query));
});

test('a row is followed from one extent to the next, also by a table that is read anew', async () => {
  const query = queryWith({ collapsed: ['a'] });
  const first = await newTable();
  const extent = await readOneStep(first, query);
  const { rows } = await rowsOf(first, query, extent);
  const table = await newTable();
  const moved = await table.movedRows(query, [-1, ...rows.keys()], { from: extent }, task);
  const whole = await rowsOf(table, query);
  const identity = (row: (typeof rows)[number]) => ('heading' in row ? row.key : row);
  expect(moved[0]).toBe(-1);
  expect(moved.at(-1)).toBeGreaterThan(rows.length);
  expect(moved.slice(1).map((row) => identity(whole.rows[row]))).toEqual(rows.map(identity));
});

test('a symbol beyond the extent has no row until it is read', async () => {
  const table = await newTable();
  const query = queryWith();
  const last = { symbol: 1, inMember: MEMBERS - 1 };
  expect(await table.rowOf(query, last, task, await readOneStep(table, query))).toBeUndefined();
  const { row } = (await table.rowOf(query, last, task))!;
  expect((await rowsOf(table, query)).rows[row]).toMatchObject(last);
});

test('a name that a nested archive defines is not from outside', async () => {
  const table = await newTable(
    ar([
      { name: 'user.o', data: unit({ uses: ['inner', 'missing'] }) },
      { name: 'nested.a', data: archive({ 'inner.o': { defines: ['inner'] } }) },
    ]),
  );
  const { rows } = await rowsOf(table, queryWith({ definition: 'outside', grouping: 'none' }));
  expect(rows).toMatchObject([{ name: 'missing' }]);
});
