// Changes the state of the Symbols tab: its selection, order, filters and collapsed groups.
import type { SymbolAddress } from '../../src/core/model/symbol';
import type { SymbolHeading, SymbolQuery } from '../../src/protocol';
import { request } from '../store/host';
import { revealIn } from '../store/navigation';
import { scrollRows, state, STATE_VERSION, update } from '../store/state';

/** The arrangement of the symbol table. Undefined for a file that has no table, such as a module of declarations. */
export function currentQuery(): SymbolQuery | undefined {
  const table = state.summary?.symbolTable;
  return table && (state.symbolQuery ?? table.firstQuery);
}

/** Counts moves of the selection, so that a late response to an earlier move is dropped. */
let lastMove = 0;

export function selectSymbolRow(row: number): void {
  lastMove++;
  update({ symbolFocus: row, awaitedSymbolPlace: undefined, ...revealIn({ symbols: row }) });
}

/** Gives the change of state that shows the top of the table, and selects `symbol` as soon as it is among the rows. */
function startOver(symbol: SymbolAddress | undefined): Partial<typeof state> {
  scrollRows.symbols = 0;
  const address = symbol && { symbol: symbol.symbol, inMember: symbol.inMember };
  return { symbolFocus: -1, awaitedSymbolPlace: address && { focus: -1, top: 0, symbol: address } };
}

/** Selects a symbol's row, and expands its group. Returns false if the filters hide the symbol. */
export async function selectSymbol({ symbol, inMember }: SymbolAddress): Promise<boolean> {
  const move = ++lastMove;
  const query = currentQuery();
  const found = await request('symbolRow', { address: { symbol, inMember }, query });
  if (!found || move !== lastMove) return found !== undefined;
  // The row counts in the complete table, which is not on screen yet.
  if (query && state.symbolExtent !== undefined) {
    update(startOver({ symbol, inMember }));
    return true;
  }
  if (query && found.collapsed.length < query.collapsed.length)
    update({ symbolQuery: { ...query, collapsed: found.collapsed } });
  selectSymbolRow(found.row);
  return true;
}

/** Changes the order or the filters. The table scrolls to its top, and then to `selected` if that symbol is listed. */
export function rearrange(change: Partial<SymbolQuery>, selected?: SymbolAddress): void {
  lastMove++;
  update({ symbolQuery: { ...currentQuery()!, ...change }, ...startOver(selected) });
}

export function isCollapsed({ key }: SymbolHeading): boolean {
  return key !== undefined && currentQuery()!.collapsed.includes(key);
}

export function setCollapsed(heading: SymbolHeading, collapse: boolean): void {
  const query = currentQuery();
  const { key } = heading;
  if (!query || key === undefined || collapse === isCollapsed(heading)) return;
  const collapsed = collapse
    ? [...query.collapsed, key]
    : query.collapsed.filter((otherKey) => otherKey !== key);
  update({ symbolQuery: { ...query, collapsed } });
}

/**
 * In version 1 of the saved state, `symbolFocus` is always a row of the list by kind. For a file that shows a table,
 * this selects the same symbol in the table.
 */
export async function migrateSymbolFocus(): Promise<void> {
  const { version, symbolFocus, summary } = state;
  // A file that cannot be shown may become readable later, so its state is left to be migrated then.
  if (version >= STATE_VERSION || !summary || summary.notice) return;
  if (summary.symbolTable && symbolFocus >= 0) {
    update(startOver(undefined));
    // A request without a query gives rows of the list by kind.
    const [row] = (await request('symbols', { from: symbolFocus, count: 1 })).rows;
    if (row && !('heading' in row)) update(startOver(row));
  }
  update({ version: STATE_VERSION });
}
