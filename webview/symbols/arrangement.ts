import type { SymbolAddress } from '../../src/core/model/symbol';
import type { SymbolHeading, SymbolQuery } from '../../src/protocol';
import { request } from '../store/host';
import { revealIn } from '../store/navigation';
import { state, STATE_VERSION, update } from '../store/state';

/** Undefined where the symbols are declarations. */
export function currentQuery(): SymbolQuery | undefined {
  const table = state.summary?.symbolTable;
  return table && (state.symbolQuery ?? table.firstQuery);
}

/** Counts moves of the selection, so that a late answer to an earlier one is dropped. */
let lastMove = 0;

export function selectSymbolRow(row: number): void {
  lastMove++;
  update({ symbolFocus: row, ...revealIn({ symbols: row }) });
}

/** Selects a symbol's row, opening its group. Returns false if the filters hide it. */
export async function selectSymbol({ symbol, inMember }: SymbolAddress): Promise<boolean> {
  const move = ++lastMove;
  const query = currentQuery();
  const found = await request('symbolRow', { address: { symbol, inMember }, query });
  if (!found || move !== lastMove) return found !== undefined;
  if (query && found.collapsed.length < query.collapsed.length)
    update({ symbolQuery: { ...query, collapsed: found.collapsed } });
  selectSymbolRow(found.row);
  return true;
}

/** Changes the order or the filters. The table starts at its top again, unless `selected` is to be followed. */
export function rearrange(change: Partial<SymbolQuery>, selected?: SymbolAddress): void {
  lastMove++;
  update({ symbolQuery: { ...currentQuery()!, ...change }, symbolFocus: -1, ...revealIn({ symbols: 0 }) });
  if (selected) void selectSymbol(selected);
}

export function isCollapsed({ key }: SymbolHeading): boolean {
  return key !== undefined && currentQuery()!.collapsed.includes(key);
}

export function setCollapsed(heading: SymbolHeading, collapse: boolean): void {
  const query = currentQuery();
  const { key } = heading;
  if (!query || key === undefined || collapse === isCollapsed(heading)) return;
  const collapsed = collapse ? [...query.collapsed, key] : query.collapsed.filter((each) => each !== key);
  update({ symbolQuery: { ...query, collapsed } });
}

/** Version 1 of the saved state counts rows in the list by kind, which for objects and archives is now a table. */
export async function migrateSymbolFocus(): Promise<void> {
  const { version, symbolFocus, summary } = state;
  // A file that is missing for now may come back.
  if (version >= STATE_VERSION || !summary || summary.notice) return;
  if (!summary.symbolTable || symbolFocus < 0) return update({ version: STATE_VERSION });
  const [row] = (await request('symbols', { from: symbolFocus, count: 1 })).rows;
  if (!row || 'heading' in row || !(await selectSymbol(row))) update({ symbolFocus: -1 });
  update({ version: STATE_VERSION });
}
