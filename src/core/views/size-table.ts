// The rows and the treemap of the Size tab, and of a program's size.
import { LruCache } from '../base/lru-cache';
import { mapped } from '../base/sequence';
import type { Task } from '../base/task';
import { compareText, counted } from '../base/text';
import type { SizeGrouping, SizeMeasure, SizePart } from '../size';
import { largestFirst } from '../size/part';
import { firstBy, sortedBy } from '../size/sorting';
import type { SizeSurvey } from '../size/survey';
import { displayText } from './display-text';
import { pageOf } from './page';
import { remarksOf } from './remarks';
import type {
  PageRange,
  SizeColumn,
  SizeMap,
  SizePage,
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
/** A file that is measured this soon shows its final picture at once, and no partial one that would only flicker. */
const PATIENCE_MS = 150;
/** Each report of progress has the page draw its treemap again, which takes time from the measuring. */
const REPORT_INTERVAL_MS = 450;

const totalOf = (parts: { size: number }[]): number => parts.reduce((sum, { size }) => sum + size, 0);

function rowOf(part: SizePart): SizeRow {
  const { key, name, kind, size, memorySize, hasParts, location: place } = part;
  return { key, name: displayText(name), kind, size, memorySize, hasParts, place };
}

/** Makes a tile for each of the `limit` largest parts that take room in the file, and one tile for all the rest. */
async function tilesOf(
  parts: SizePart[],
  limit: number,
  task: Task,
): Promise<{ tiles: TreemapTile[]; largest: SizePart[] }> {
  const stored = parts.filter(({ size }) => size > 0);
  const largest = await firstBy(stored, limit, largestFirst, task);
  const tiles: TreemapTile[] = largest.map(rowOf);
  if (stored.length > limit) {
    const name = counted(stored.length - limit, 'smaller part');
    tiles.push({ name, size: totalOf(stored) - totalOf(largest), memorySize: 0, hasParts: false });
  }
  return { tiles, largest };
}

/** A tree of sizes at one moment. */
interface Picture {
  root: SizePart;
  /** Tells the moments of a growing tree apart. */
  revision: number;
  isPartial: boolean;
}

/** What a query's path leads to. */
interface Level {
  /** The parts that were opened on the way, the outermost first. */
  trail: SizePart[];
  /** The parts of the innermost opened part, in no order. */
  parts: SizePart[];
}

/** A survey, and the time until which a request waits for it to complete. */
interface StartedSurvey {
  survey: SizeSurvey;
  deadline: number;
}

export class SizeTable {
  private readonly rootsByGrouping = new LruCache<SizeGrouping, SizePart>(4);
  private readonly surveys = new Map<SizeGrouping, StartedSurvey>();
  private readonly levels = new LruCache<string, Level>(2);
  private readonly sortedLevels = new LruCache<string, SizePart[]>(1);

  /** With a `measure` that has no surveys, no answer is partial. */
  constructor(
    private readonly measure: Pick<SizeMeasure, 'by'> & Partial<Pick<SizeMeasure, 'survey'>>,
    private readonly patienceMs = PATIENCE_MS,
  ) {}

  /** Does the work by which partial answers become complete. It can be cancelled, and goes on where it stopped. */
  async complete(grouping: SizeGrouping, task: Task, reportIntervalMs = REPORT_INTERVAL_MS): Promise<void> {
    let lastReport = performance.now();
    const pacedTask = task.reportingTo((fraction) => {
      if (performance.now() - lastReport < reportIntervalMs) return;
      lastReport = performance.now();
      task.report(fraction);
    });
    await this.surveyOf(grouping)?.survey.complete(pacedTask);
  }

  /** Rows change places while the tree grows, so the page tells where the row with `selectedKey` is now. */
  page(
    query: SizeQuery,
    sort: SortOrder<SizeColumn>,
    { selectedKey, ...span }: PageRange & { selectedKey?: string },
    task: Task,
  ): Promise<SizePage> {
    return this.withPicture(query, task, async (picture) => {
      const parts = await this.sorted(picture, query, sort, task);
      const row = selectedKey === undefined ? -1 : parts.findIndex(({ key }) => key === selectedKey);
      const selectedRow = row < 0 ? undefined : row;
      return { ...pageOf(mapped(parts, rowOf), span), selectedRow, isPartial: picture.isPartial };
    });
  }

  rowOf(query: SizeQuery, sort: SortOrder<SizeColumn>, key: string, task: Task): Promise<number> {
    return this.withPicture(query, task, async (picture) =>
      (await this.sorted(picture, query, sort, task)).findIndex((part) => part.key === key),
    );
  }

  map(query: SizeQuery, task: Task): Promise<SizeMap> {
    return this.withPicture(query, task, async (picture) => {
      const { trail, parts } = await this.level(picture, query, task);
      const { tiles, largest } = await tilesOf(parts, MAX_OUTER_TILES, task);
      for (const [index, tile] of tiles.slice(0, MAX_DIVIDED_TILES).entries()) {
        if (!tile.hasParts) continue;
        tile.tiles = (await tilesOf(await largest[index]!.unsortedParts(task), MAX_INNER_TILES, task)).tiles;
      }
      const { root, isPartial } = picture;
      // What the debug information lacks can only be told once all of it is read.
      const notes = isPartial ? undefined : root.debugNotes;
      const remarks = notes && remarksOf(notes.diagnostics.toArray(), notes.sentences());
      return { trail: trail.map(rowOf), size: totalOf(tiles), tiles, remarks, isPartial };
    });
  }

  private surveyOf(grouping: SizeGrouping): StartedSurvey | undefined {
    if (grouping === 'member' || !this.measure.survey) return undefined;
    let started = this.surveys.get(grouping);
    if (!started) {
      started = { survey: this.measure.survey(grouping), deadline: performance.now() + this.patienceMs };
      this.surveys.set(grouping, started);
    }
    return started;
  }

  /** Runs `use` on what has been measured so far, which does not change meanwhile. */
  private async withPicture<T>(
    { grouping }: SizeQuery,
    task: Task,
    use: (picture: Picture) => Promise<T>,
  ): Promise<T> {
    const started = this.surveyOf(grouping);
    if (!started) {
      const root = await this.rootsByGrouping.get(grouping, () => this.measure.by(grouping, task));
      return use({ root, revision: 0, isPartial: false });
    }
    const { survey, deadline } = started;
    await survey.workUntil(deadline, task);
    return survey.inTurn(() =>
      use({ root: survey.whole, revision: survey.revision, isPartial: !survey.isComplete }),
    );
  }

  private level({ root, revision }: Picture, { grouping, path }: SizeQuery, task: Task): Promise<Level> {
    return this.levels.get(JSON.stringify([grouping, path, revision]), async () => {
      const trail = [root];
      for (const key of path) {
        const part = await trail.at(-1)!.find(key, task);
        if (!part?.hasParts) break;
        trail.push(part);
      }
      return { trail: trail.slice(1), parts: await trail.at(-1)!.unsortedParts(task) };
    });
  }

  private sorted(
    picture: Picture,
    query: SizeQuery,
    { column, descending }: SortOrder<SizeColumn>,
    task: Task,
  ): Promise<SizePart[]> {
    const key = JSON.stringify([query.grouping, query.path, picture.revision, column, descending]);
    return this.sortedLevels.get(key, async () => {
      const { parts } = await this.level(picture, query, task);
      const compare = {
        name: (a: SizePart, b: SizePart) => compareText(a.name.toLowerCase(), b.name.toLowerCase()),
        kind: (a: SizePart, b: SizePart) => compareText(a.kind ?? '', b.kind ?? ''),
        size: (a: SizePart, b: SizePart) => a.size - b.size,
        memory: (a: SizePart, b: SizePart) => a.memorySize - b.memorySize,
      }[column];
      const direction = descending ? -1 : 1;
      return sortedBy([...parts], (a, b) => direction * compare(a, b) || largestFirst(a, b), task);
    });
  }
}
