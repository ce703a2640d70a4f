// Fetches the rows of the Symbols tab, and exchanges them for more while the table is being read. The rows, the
// selection and the scroll position change in one step, so that the user's place stays where it is on screen.
import { useEffect, useState } from 'preact/hooks';
import type { SymbolPage, SymbolQuery, SymbolRow } from '../../src/protocol';
import { visibleRowCount } from '../controls/VirtualList';
import { useGrowth, type Growth } from '../store/growth';
import { request, send, SKIP_REQUEST } from '../store/host';
import { useRows, type PagedRows } from '../store/pages';
import { scrollRows, state, update, type SymbolPlace } from '../store/state';

/** Each row may need another member decoded, so a page is about what fits on screen. */
const SYMBOLS_PER_PAGE = 32;

/** The table on screen. It stays there until the one for a new query, or a longer extent, is ready. */
export interface ShownTable {
  generation: number;
  query?: SymbolQuery;
  /** How far the table had been read. Undefined if it is complete. */
  extent?: number;
  firstPages?: Map<number, SymbolPage>;
}

/** Why rows are fetched. A new query may first read for a moment, and a table that has grown shows its own progress. */
type Occasion = 'new query' | 'grown' | 'same rows';

function currentPlace(): SymbolPlace {
  return { extent: state.symbolExtent, focus: state.symbolFocus, top: scrollRows.symbols ?? 0 };
}

/** The row that keeps its position on screen: the selection if it is in view, or else the first row of a scrolled list. */
function anchorOf({ focus, top }: SymbolPlace): number {
  if (focus >= Math.floor(top) && focus < top + visibleRowCount('symbols')) return focus;
  return top > 0 ? Math.floor(top) : -1;
}

function isUntouched({ focus, top }: SymbolPlace): boolean {
  return focus < 0 && top === 0;
}

/** Works out the state for the rows that the host has now. A place that they do not reach yet is put off. */
async function grownState(
  query: SymbolQuery,
  current: SymbolPlace,
  occasion: Occasion,
): Promise<{ place: SymbolPlace; awaited?: SymbolPlace; collapsed?: string[] }> {
  // Once the user has selected or scrolled, the awaited place is given up.
  const wanted = (isUntouched(current) && state.awaitedSymbolPlace) || current;
  const anchor = anchorOf(wanted);
  const params = {
    query,
    mayRead: occasion === 'new query',
    known: { extent: wanted.extent, rows: [wanted.focus, anchor] },
    symbol: wanted.symbol,
  };
  const { extent, rows, symbolRow } = await send('symbolExtent', params, occasion === 'grown');
  if (symbolRow) {
    const { row, collapsed } = symbolRow;
    const rowCount = visibleRowCount('symbols');
    const top = row < rowCount - 1 ? 0 : row - Math.floor(rowCount / 3);
    return { place: { extent, focus: row, top }, collapsed };
  }
  if (!rows) {
    const isWorthAwaiting = extent !== undefined && (wanted.symbol !== undefined || !isUntouched(wanted));
    return { place: { extent, focus: -1, top: 0 }, awaited: isWorthAwaiting ? wanted : undefined };
  }
  const [focus, movedAnchor] = rows as [number, number];
  const top = movedAnchor < 0 ? wanted.top : Math.max(0, wanted.top + movedAnchor - anchor);
  return { place: { extent, focus, top } };
}

/** Fetches the pages that are on screen at a place, and that of its selection. */
async function pagesAt(
  query: SymbolQuery,
  { extent, focus, top }: SymbolPlace,
  occasion: Occasion,
): Promise<Map<number, SymbolPage>> {
  const pageOf = (row: number): number => Math.floor(row / SYMBOLS_PER_PAGE);
  const pages = new Set(focus < 0 ? [] : [pageOf(focus)]);
  for (let page = pageOf(top); page <= pageOf(top + visibleRowCount('symbols')); page++) pages.add(page);
  const fetch = async (page: number): Promise<[number, SymbolPage]> => [
    page,
    await send(
      'symbols',
      { query, extent, from: page * SYMBOLS_PER_PAGE, count: SYMBOLS_PER_PAGE },
      occasion === 'grown',
    ),
  ];
  return new Map(await Promise.all([...pages].map(fetch)));
}

/** Brings the state up to date with the host's rows, and calls `show` with the table, unless `signal` aborts first. */
async function catchUp(
  query: SymbolQuery,
  occasion: Occasion,
  signal: AbortSignal,
  show: (table: ShownTable) => void,
): Promise<void> {
  const { generation, awaitedSymbolPlace } = state;
  const before = currentPlace();
  const { place, awaited, collapsed } = await grownState(query, before, occasion);
  if (signal.aborted) return;
  const expands = collapsed !== undefined && collapsed.length < query.collapsed.length;
  const shownQuery = expands ? { ...query, collapsed } : query;
  const firstPages = await pagesAt(shownQuery, place, occasion);
  if (signal.aborted as boolean) return;
  const hasMoved =
    JSON.stringify(currentPlace()) !== JSON.stringify(before) ||
    state.awaitedSymbolPlace !== awaitedSymbolPlace;
  if (hasMoved) return catchUp(query, occasion, signal, show);
  scrollRows.symbols = place.top;
  show({ generation, query: shownQuery, extent: place.extent, firstPages });
  update({
    symbolExtent: place.extent,
    symbolFocus: place.focus,
    awaitedSymbolPlace: awaited,
    ...(expands && { symbolQuery: shownQuery }),
  });
}

export function useGrowingRows(query: SymbolQuery | undefined): {
  rows: PagedRows<SymbolRow, SymbolPage>;
  shown: ShownTable | undefined;
  growth: Growth;
} {
  const { generation, awaitedSymbolPlace } = state;
  const [table, setTable] = useState<ShownTable | undefined>(undefined);
  // A list of declarations has no query, and does not grow.
  const shown = query ? table : { generation };
  // Collapsing a group changes nothing of what is read, and so does not undo a Cancel.
  const readQuery = query && { ...query, collapsed: [] };
  const growth = useGrowth(
    'readSymbols',
    readQuery && shown?.extent !== undefined ? { query: readQuery } : SKIP_REQUEST,
    ['symbolExtent', 'symbols'],
  );

  useEffect(() => {
    if (!query) return;
    const abort = new AbortController();
    const isSameReading =
      table?.generation === generation &&
      JSON.stringify({ ...table.query, collapsed: [] }) === JSON.stringify(readQuery);
    const occasion = !isSameReading ? 'new query' : table.extent === undefined ? 'same rows' : 'grown';
    void catchUp(query, occasion, abort.signal, setTable);
    return () => abort.abort();
  }, [generation, query, growth.step, awaitedSymbolPlace?.symbol]);

  const rows = useRows<SymbolRow, SymbolPage>(
    (span) =>
      shown
        ? request('symbols', { ...span, query: shown.query, extent: shown.extent })
        : new Promise(() => {}),
    [shown?.generation, shown?.query, shown?.extent],
    { rowsPerPage: SYMBOLS_PER_PAGE, firstPages: shown?.firstPages },
  );
  return { rows, shown, growth };
}
