import type { SizeQuery, Summary, Tile } from '../../src/protocol';
import { request } from '../store/host';
import { jump, revealIn } from '../store/navigation';
import { state, update } from '../store/state';

export function currentSizeQuery({ memberCount }: Summary): SizeQuery {
  const { sizeQuery } = state;
  const isPossible = sizeQuery && (sizeQuery.grouping !== 'member' || memberCount > 0);
  return isPossible ? sizeQuery : { grouping: memberCount > 0 ? 'member' : 'section', path: [] };
}

export function selectSizeRow(row: number): void {
  update({ sizeFocus: row, ...revealIn({ size: Math.max(0, row) }) });
}

/** Shows other parts, with the row of `key` selected, or else the first. */
export async function showParts(query: SizeQuery, key?: string): Promise<void> {
  update({ sizeQuery: query, focus: { on: 'size' } });
  selectSizeRow(0);
  if (key === undefined) return;
  const row = await request('sizeRow', { query, sort: state.sizeSort, key });
  if (state.sizeQuery === query) selectSizeRow(row);
}

export function openPart(query: SizeQuery, { key, hasParts }: Tile): void {
  if (hasParts) void showParts({ ...query, path: [...query.path, key!] });
}

export function closePart(query: SizeQuery, depth = query.path.length - 1): void {
  if (depth >= 0) void showParts({ ...query, path: query.path.slice(0, depth) }, query.path[depth]);
}

/** A member, section or symbol is shown in the structure. A group, which is in no one place, opens. */
export function goToPart(query: SizeQuery, part: Tile): void {
  const isSpread = part.hasParts && query.grouping !== 'member';
  if (part.place && !isSpread) void jump(part.place, 'outline');
  else openPart(query, part);
}
