// Fetches from debug information the declarations of the symbols that are on screen.
import type { SymbolDeclaration, SymbolEntry, SymbolQuery } from '../../src/protocol';
import { request } from '../store/host';
import { usePages } from '../store/pages';
import { state } from '../store/state';

/** Each row may need another member's debug information, so these pages are much shorter than those of the table. */
const DECLARATIONS_PER_PAGE = 10;

/** Gives a function that gives a row's declaration if it is at hand. The component is redrawn when one arrives. */
export function useDeclarations(
  query: SymbolQuery | undefined,
): (index: number, entry: SymbolEntry) => SymbolDeclaration | undefined {
  const pages = usePages(
    (page) =>
      request('declarations', {
        query: query!,
        from: page * DECLARATIONS_PER_PAGE,
        count: DECLARATIONS_PER_PAGE,
      }),
    [state.generation, query],
  );
  return (index, { symbol, inMember }) => {
    if (!query || !state.summary!.canHaveDebugInfo) return undefined;
    // The page may be left over from another order of the table, so the row's position is not relied on.
    return pages
      .peek(Math.floor(index / DECLARATIONS_PER_PAGE))
      ?.find((found) => found.symbol === symbol && found.inMember === inMember);
  };
}
