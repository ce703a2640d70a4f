import { expect, test } from 'vitest';
import { Task } from '../../../../src/core/base/task';
import type { Change } from '../../../../src/core/compare/change';
import { ChangeTable, viewsOf } from '../../../../src/core/views/change-table';

const task = new Task();
const ALL = { from: 0, count: 100 };

const change = (name: string, extra: Partial<Change> = {}): Change => ({
  change: 'changed',
  kind: 'function',
  name,
  breaking: false,
  message: 'Its code differs.',
  ...extra,
});

const tableOf = (changes: Change[]) =>
  ChangeTable.of(
    { verdict: 'breaking', depth: 'types', reasons: [], notes: [], incidental: [], changes },
    task,
  );

test('the filter keeps the changes that have all its words', async () => {
  const table = await tableOf([change('Plot', { breaking: true }), change('plot_all'), change('fill')]);
  const names = async (filter: string) => (await table.page(filter, ALL, task)).rows.map(({ name }) => name);
  expect(await names(' ')).toEqual(['Plot', 'plot_all', 'fill']);
  expect(await names('PLOT differs')).toEqual(['Plot', 'plot_all']);
  expect(await names('breaking plot')).toEqual(['Plot']);
  expect(table.summary).toMatchObject({ changeCount: 3, breakingCount: 1 });
});

test('an address tells namesakes apart, and finds its change in a later report', async () => {
  const long = 'x'.repeat(5000);
  const changes = [change(`${long}a`), change(`${long}b`)];
  const { address } = (await (await tableOf(changes)).page('', ALL, task)).rows[1]!;
  expect(address.name.length).toBeLessThan(300);
  const later = await tableOf([change('first'), ...changes]);
  expect(later.find(address)).toBe(changes[1]);
  expect([await later.rowOf('', address, task), await later.rowOf('first', address, task)]).toEqual([2, -1]);
  expect((await tableOf([])).details(address)).toBeUndefined();
});

test('details escape what would not show, and count what they leave out', async () => {
  const after = { lines: ['a\u001bb', ...Array(300).fill('c')], path: [] };
  const table = await tableOf([change('a\nb', { after })]);
  const details = table.details({ kind: 'function', name: 'a\nb', repeat: 0 })!;
  expect(details.name).toBe('a\\nb');
  expect(details.after!.lines[0]).not.toContain('\u001b');
  expect(details.after!.lines.at(-1)).toBe('… and 101 more lines');
});

test('code is offered only if every version has some', () => {
  const text = { lines: ['int f()'], path: [] };
  const both = { ...text, codeSymbol: 'f' };
  expect(viewsOf(change('f', { before: both, after: both }))).toEqual(['code', 'lines']);
  expect(viewsOf(change('f', { before: both }))).toEqual(['code', 'lines']);
  expect(viewsOf(change('f', { before: both, after: text }))).toEqual(['lines']);
  expect(viewsOf(change('f', { kind: 'member', after: text }))).toEqual(['members']);
  expect(viewsOf(change('f'))).toEqual(['listings']);
});
