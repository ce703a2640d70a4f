// Fetches from debug information the declarations of the symbols that are on screen.
import type { SymbolDeclaration, SymbolEntry } from '../../src/protocol';
import { request } from '../store/host';
import { usePages } from '../store/pages';
import { state } from '../store/state';
import type { ShownTable } from './growing-rows';

/** Each row may need another member's debug information, so these pages are much shorter than those of the table. */
const DECLARATIONS_PER_PAGE = 10;

/** Gives a function that gives a row's declaration if it is at hand. The component is redrawn when one arrives. */
export function useDeclarations(
  table: ShownTable | undefined,
): (index: number, entry: SymbolEntry) => SymbolDeclaration | undefined {
  const { generation, query, extent } = table ?? {};
  const pages = usePages(
    (page) =>
      request('declarations', {
        query: query!,
        extent,
        from: page * DECLARATIONS_PER_PAGE,
        count: DECLARATIONS_PER_PAGE,
      }),
    [generation, query, extent],
  );
  return (index, { symbol, inMember }) => {
    if (!query || !state.summary!.canHaveDebugInfo) return undefined;
    // The page may be left over from another order of the table, so the row's position is not relied on.
    return pages
      .peek(Math.floor(index / DECLARATIONS_PER_PAGE))
      ?.find((found) => found.symbol === symbol && found.inMember === inMember);
  };
}
