// The rows of the symbol table: the groups with their headings, less the symbols of the collapsed groups.
import { concat, type Sequence } from '../base/sequence';
import { displayText } from './display-text';
import type { ListedGroup } from './symbol-groups';
import type { SymbolHeading, SymbolQuery } from './types';

/** A heading, or the id of a symbol. */
export type TableRow = SymbolHeading | number;

export function rowsOf(groups: ListedGroup[], query: SymbolQuery): Sequence<TableRow> {
  const collapsed = new Set(query.collapsed);
  return concat(
    groups.flatMap(({ heading, ids }): Sequence<TableRow>[] => {
      if (!heading) return [ids];
      const row = { heading: displayText(heading.title), key: heading.key, count: ids.length };
      return collapsed.has(heading.key) ? [[row]] : [[row], ids];
    }),
  );
}

/**
 * Gives the first row that `indexIn` finds, once its group is expanded, and the key of that group. `indexIn` gives an
 * index among a group's symbols, -1 for its heading, or undefined.
 */
export function findRow(
  groups: ListedGroup[],
  query: SymbolQuery,
  indexIn: (group: ListedGroup) => number | undefined,
): { row: number; key?: string } | undefined {
  const collapsed = new Set(query.collapsed);
  let row = 0;
  for (const group of groups) {
    const { heading, ids } = group;
    if (heading) row++;
    const index = indexIn(group);
    if (index !== undefined) return { row: row + index, key: heading?.key };
    if (!heading || !collapsed.has(heading.key)) row += ids.length;
  }
  return undefined;
}

/** Where a row of the groups `before` stands among the groups `after`. Gives -1 if it is in only one of them. */
export function movedRow(
  before: ListedGroup[],
  after: ListedGroup[],
  query: SymbolQuery,
  row: number,
): number {
  const wanted = rowsOf(before, query).at(row);
  if (wanted === undefined) return -1;
  const found = findRow(after, query, ({ heading, ids }) => {
    if (typeof wanted !== 'number') return heading?.key === wanted.key ? -1 : undefined;
    const index = ids.indexOf(wanted);
    return index < 0 ? undefined : index;
  });
  return found?.row ?? -1;
}
