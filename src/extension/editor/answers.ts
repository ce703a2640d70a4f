// Answers the webview's requests that depend only on the library's snapshot.
import type { Task } from '../../core/base/task';
import { targetsOf, targetsText } from '../../core/check/targets';
import { createDemangleFor } from '../../core/demangle';
import { buildRows } from '../../core/views/build';
import { displayText } from '../../core/views/display-text';
import { tints } from '../../core/views/file-map';
import { locate } from '../../core/views/locate';
import { OutlineRows, rematch } from '../../core/views/outline-rows';
import { pageOf } from '../../core/views/page';
import { summarise } from '../../core/views/summary';
import { symbolListRowOf, symbolListRows } from '../../core/views/symbol-list';
import type { TypeTable } from '../../core/views/type-table';
import { decoder, registry } from '../../formats';
import { ROWS_PER_PAGE, type RequestMethod, type RequestParams, type RequestResult } from '../../protocol';
import type { Snapshot } from '../libraries/libraries';

const MAX_PAGE_BYTES = 64 * 1024;
/** How many of the symbols that a library needs from outside are sent. This is more than fit on a line. */
const SHOWN_NEEDS = 40;

/** A handler for each of the request methods `M`. */
export type Answers<M extends RequestMethod> = {
  [Name in M]: (
    params: RequestParams<Name>,
    snapshot: Snapshot,
    task: Task,
  ) => Promise<RequestResult<Name>> | RequestResult<Name>;
};

/** The requests that need the state of a tab, or VS Code. `EditorSession` answers them. */
type SessionMethod =
  | 'find'
  | 'checkMembers'
  | 'match'
  | 'takeTarget'
  | 'runCommand'
  | 'explain'
  | 'reopen'
  | 'references'
  | 'goToSource'
  | 'showSite';

async function typeTableOf({ library }: Snapshot, task: Task): Promise<TypeTable> {
  const { TypeTable } = await import('../../core/views/type-table');
  return TypeTable.of(library, decoder, task);
}

export const answers: Answers<Exclude<RequestMethod, SessionMethod>> = {
  async summary(_, { outline, version }) {
    const summary = await summarise(outline, version);
    const rows = await OutlineRows.of(outline, summary.firstExpansion);
    return { ...summary, firstRows: pageOf(rows, { from: 0, count: ROWS_PER_PAGE }) };
  },
  async targets(_, { library }, task) {
    const quietTask = task.withoutProgress();
    const groups = await targetsOf(library, registry, quietTask);
    return groups.length > 0 ? { text: targetsText(groups), mixed: groups.length > 1 } : undefined;
  },
  build: (_, { library }, task) => buildRows(library, decoder, task),
  outline: async (request, { outline }) => pageOf(await OutlineRows.of(outline, request.expansion), request),
  locate: ({ target, expansion }, { outline }) => locate(outline, target, expansion),
  rematch: ({ labels }, { outline }) => rematch(outline, labels),
  // The bytes are copied, since postMessage would send the whole buffer behind a subarray.
  bytes: ({ offset, size }, { library }) =>
    Uint8Array.from(library.source.read(offset, Math.min(size, MAX_PAGE_BYTES))),
  tints: ({ offset, size }, { outline }) => tints(outline, { offset, size: Math.min(size, MAX_PAGE_BYTES) }),
  members: async (request, { memberTable }, task) =>
    pageOf(await memberTable.rows(request.sort, task), request),
  memberRow: ({ member, sort }, { memberTable }, task) => memberTable.rowOf(member, sort, task),
  symbols: async ({ query, ...span }, { library, symbolTable }, task) =>
    query ? symbolTable.page(query, span, task) : pageOf(await symbolListRows(library, task), span),
  readSymbols: ({ query }, { symbolTable }, task) => symbolTable.read(query, task),
  async symbolExtent({ query, mayRead, known, symbol }, { symbolTable }, task) {
    if (mayRead) await symbolTable.readBriefly(query, task);
    const extent = symbolTable.extentOf(query);
    if (symbol) return { extent, symbolRow: await symbolTable.rowOf(query, symbol, task, extent) };
    const isReached = (known.extent ?? Infinity) <= (extent ?? Infinity);
    if (!isReached) return { extent };
    return {
      extent,
      rows: await symbolTable.movedRows(query, known.rows, { from: known.extent, to: extent }, task),
    };
  },
  async symbolRow({ address, query }, { library, symbolTable }, task) {
    if (query) return symbolTable.rowOf(query, address, task);
    const row = await symbolListRowOf(library, address.symbol, task);
    return row === undefined ? undefined : { row, collapsed: [] };
  },
  declarations: ({ query, ...span }, { symbolTable }, task) => symbolTable.declarations(query, span, task),
  typeOverview: async (_, snapshot, task) => (await typeTableOf(snapshot, task)).overview,
  types: async ({ query, ...span }, snapshot, task) =>
    (await typeTableOf(snapshot, task)).page(query, span, task),
  typeRow: async ({ address, query }, snapshot, task) =>
    (await typeTableOf(snapshot, task)).rowOf(address, query, task),
  typeDetails: async (address, snapshot, task) => (await typeTableOf(snapshot, task)).details(address),
  async needs(_, { library, references }, task) {
    const table = await references.complete(library, decoder, task);
    const needed = await table.neededFromOutside(task);
    const shown = needed.slice(0, SHOWN_NEEDS);
    const demangle = await createDemangleFor(shown);
    return { names: shown.map((name) => displayText(demangle(name))), count: needed.length };
  },
  sizes: ({ query, sort, ...span }, { sizeTable }, task) => sizeTable.page(query, sort, span, task),
  sizeRow: ({ query, sort, key }, { sizeTable }, task) => sizeTable.rowOf(query, sort, key, task),
  sizeMap: (query, { sizeTable }, task) => sizeTable.map(query, task),
  measureSizes: ({ grouping }, { sizeTable }, task) => sizeTable.complete(grouping, task),
};
