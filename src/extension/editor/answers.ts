import type { Sequence } from '../../core/base/sequence';
import type { Task } from '../../core/base/task';
import { tints } from '../../core/views/file-map';
import { locate } from '../../core/views/locate';
import { OutlineRows, rematch } from '../../core/views/outline-rows';
import { summarise } from '../../core/views/summary';
import type { Page } from '../../core/views/types';
import { ROWS_PER_PAGE, type Method, type Params, type Result } from '../../protocol';
import type { Snapshot } from '../libraries/libraries';

const MAX_PAGE_BYTES = 64 * 1024;

export type Answers<M extends Method> = {
  [Name in M]: (params: Params<Name>, snapshot: Snapshot, task: Task) => Promise<Result<Name>> | Result<Name>;
};

function page<T>(list: Sequence<T>, { from, count }: { from: number; count: number }): Page<T> {
  const length = Math.max(0, Math.min(count, list.length - from));
  return { total: list.length, rows: Array.from({ length }, (_, index) => list.at(from + index)!) };
}

/** The requests that depend on the file alone. */
export const answers: Answers<
  Exclude<Method, 'find' | 'match' | 'takeTarget' | 'runCommand' | 'explain' | 'reopen'>
> = {
  async summary(_, { outline, version }) {
    const summary = await summarise(outline, version);
    const rows = await OutlineRows.of(outline, summary.firstExpansion);
    return { ...summary, firstRows: page(rows, { from: 0, count: ROWS_PER_PAGE }) };
  },
  outline: async (request, { outline }) => page(await OutlineRows.of(outline, request.expansion), request),
  locate: ({ target, expansion }, { outline }) => locate(outline, target, expansion),
  rematch: ({ labels }, { outline }) => rematch(outline, labels),
  // A copy, since postMessage would send a view's whole buffer.
  bytes: ({ offset, size }, { library }) =>
    Uint8Array.from(library.source.read(offset, Math.min(size, MAX_PAGE_BYTES))),
  tints: ({ offset, size }, { outline }) => tints(outline, { offset, size: Math.min(size, MAX_PAGE_BYTES) }),
  members: async (request, { tables }, task) => page(await tables.memberRows(request.sort, task), request),
  memberRow: ({ member, sort }, { tables }, task) => tables.memberRowOf(member, sort, task),
  symbols: async (request, { tables }, task) => page(await tables.symbolRows(task), request),
  symbolRow: ({ symbol }, { tables }, task) => tables.symbolRowOf(symbol, task),
};
