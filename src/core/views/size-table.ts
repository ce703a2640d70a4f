// The rows and the treemap of the Size tab, and of a program's size.
import { LruCache } from '../base/lru-cache';
import { mapped } from '../base/sequence';
import type { Task } from '../base/task';
import { compareText, counted } from '../base/text';
import type { SizeGrouping, SizeMeasure, SizePart } from '../size';
import { displayText } from './display-text';
import { pageOf } from './page';
import { remarksOf } from './remarks';
import type {
  PageRange,
  RowPage,
  SizeColumn,
  SizeMap,
  SizeQuery,
  SizeRow,
  SortOrder,
  TreemapTile,
} from './types';

// More tiles than these would be too small to point at.
const MAX_OUTER_TILES = 120;
const MAX_INNER_TILES = 40;
/** Only this many of the largest outer tiles are divided into inner tiles. */
const MAX_DIVIDED_TILES = 16;

function rowOf(part: SizePart): SizeRow {
  const { key, name, kind, size, memorySize, hasParts, location: place } = part;
  return { key, name: displayText(name), kind, size, memorySize, hasParts, place };
}

/** Makes a tile for each of the first `limit` parts that take room in the file, and one tile for all the rest. */
function tilesOf(parts: SizePart[], limit: number): TreemapTile[] {
  const stored = parts.filter(({ size }) => size > 0);
  const tiles: TreemapTile[] = stored.slice(0, limit).map(rowOf);
  const restSize = stored.slice(limit).reduce((sum, part) => sum + part.size, 0);
  if (restSize > 0) {
    const name = counted(stored.length - limit, 'smaller part');
    tiles.push({ name, size: restSize, memorySize: 0, hasParts: false });
  }
  return tiles;
}

/** What a query's path leads to. */
interface Level {
  root: SizePart;
  /** The parts that were opened on the way, the outermost first. */
  trail: SizePart[];
  /** The parts of the innermost opened part, the largest first. */
  parts: SizePart[];
}

export class SizeTable {
  private readonly rootsByGrouping = new LruCache<SizeGrouping, SizePart>(4);
  private readonly levels = new LruCache<string, Level>(2);
  private readonly sortedLevels = new LruCache<string, SizePart[]>(1);

  constructor(private readonly measure: Pick<SizeMeasure, 'by'>) {}

  async page(
    query: SizeQuery,
    sort: SortOrder<SizeColumn>,
    span: PageRange,
    task: Task,
  ): Promise<RowPage<SizeRow>> {
    return pageOf(mapped(await this.sorted(query, sort, task), rowOf), span);
  }

  async rowOf(query: SizeQuery, sort: SortOrder<SizeColumn>, key: string, task: Task): Promise<number> {
    return (await this.sorted(query, sort, task)).findIndex((part) => part.key === key);
  }

  async map(query: SizeQuery, task: Task): Promise<SizeMap> {
    const { root, trail, parts } = await this.level(query, task);
    const tiles = tilesOf(parts, MAX_OUTER_TILES);
    for (const [index, tile] of tiles.slice(0, MAX_DIVIDED_TILES).entries())
      if (tile.hasParts) tile.tiles = tilesOf(await parts[index]!.parts(task), MAX_INNER_TILES);
    const notes = root.debugNotes;
    const remarks = notes && remarksOf(notes.diagnostics.toArray(), notes.sentences());
    return { trail: trail.map(rowOf), size: tiles.reduce((sum, { size }) => sum + size, 0), tiles, remarks };
  }

  private level({ grouping, path }: SizeQuery, task: Task): Promise<Level> {
    return this.levels.get(JSON.stringify([grouping, path]), async () => {
      const trail = [await this.rootsByGrouping.get(grouping, () => this.measure.by(grouping, task))];
      for (const key of path) {
        const part = await trail.at(-1)!.find(key, task);
        if (!part?.hasParts) break;
        trail.push(part);
      }
      return { root: trail[0]!, trail: trail.slice(1), parts: await trail.at(-1)!.parts(task) };
    });
  }

  private sorted(
    query: SizeQuery,
    { column, descending }: SortOrder<SizeColumn>,
    task: Task,
  ): Promise<SizePart[]> {
    return this.sortedLevels.get(JSON.stringify([query, column, descending]), async () => {
      const { parts } = await this.level(query, task);
      const compare = {
        name: (a: SizePart, b: SizePart) => compareText(a.name.toLowerCase(), b.name.toLowerCase()),
        kind: (a: SizePart, b: SizePart) => compareText(a.kind ?? '', b.kind ?? ''),
        size: (a: SizePart, b: SizePart) => a.size - b.size,
        memory: (a: SizePart, b: SizePart) => a.memorySize - b.memorySize,
      }[column];
      const direction = descending ? -1 : 1;
      const order = await task.sortedIndexes(
        parts.length,
        (a, b) => direction * compare(parts[a]!, parts[b]!),
      );
      return Array.from(order, (index) => parts[index]!);
    });
  }
}
