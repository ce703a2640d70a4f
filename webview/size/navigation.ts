// Moves through a table of sizes: into a part, or back out of it.
import type { SizeQuery, TreemapTile } from '../../src/protocol';
import { request } from '../store/host';
import { revealIn } from '../store/navigation';
import { state, update } from '../store/state';

export function selectSizeRow(row: number): void {
  update({ sizeFocus: row, ...revealIn({ size: Math.max(0, row) }) });
}

/** Shows the parts of another query, and selects the row with `key` or else the first row. */
export async function showParts(query: SizeQuery, key?: string): Promise<void> {
  const isOtherLevel = JSON.stringify(query) !== JSON.stringify(state.sizeQuery);
  update({ sizeQuery: query, focus: { on: 'size' } });
  if (isOtherLevel || key === undefined) selectSizeRow(0);
  if (key === undefined) return;
  const row = await request('sizeRow', { query, sort: state.sizeSort, key });
  if (state.sizeQuery === query) selectSizeRow(row);
}

export function openPart(query: SizeQuery, { key, hasParts }: TreemapTile): void {
  if (hasParts) void showParts({ ...query, path: [...query.path, key!] });
}

/** Goes back out to the level at `depth`, and selects the part that was open there. */
export function closePart(query: SizeQuery, depth = query.path.length - 1): void {
  if (depth >= 0) void showParts({ ...query, path: query.path.slice(0, depth) }, query.path[depth]);
}
