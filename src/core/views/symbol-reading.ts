// Reads a list of symbols in steps, and prepares the names of those that pass one set of filters.
import type { Task } from '../base/task';
import { Turns } from '../symbols/turns';
import type { SymbolArrays } from '../symbols/symbol-arrays';
import type { SymbolLists } from '../symbols/symbol-lists';
import { passingTraits } from './symbol-groups';
import type { SymbolNames } from './symbol-names';
import type { SymbolQuery } from './types';

/** The first steps are short so that rows come soon, and the later ones long enough to share between two threads. */
const FEWEST_SYMBOLS_PER_STEP = 256;
const MOST_SYMBOLS_PER_STEP = 8192;
/** How long the step that is under way when time is up is waited for. One large member can make a step very long. */
const GRACE_MS = 100;

/** The symbols up to `end`, and those of their names that have yet to be prepared. */
interface Batch {
  end: number;
  nameIds: number[];
}

export class SymbolReading {
  /** How many symbols from the start of the list can be arranged. */
  extent = 0;
  /** The batch after `extent`, if it has been read ahead. */
  private upcoming?: Batch;
  private readonly turns = new Turns();

  constructor(
    private readonly lists: SymbolLists,
    readonly list: SymbolArrays,
    private readonly names: SymbolNames,
    private readonly query: SymbolQuery,
  ) {}

  get isComplete(): boolean {
    return this.list.isComplete && this.extent === this.list.length;
  }

  /** Reads on until the list is complete, or for as long as `shouldGoOn` says. */
  async advance(task: Task, shouldGoOn: () => boolean = () => true): Promise<void> {
    const stepTask = task.withoutProgress();
    while (!this.isComplete && shouldGoOn()) {
      await this.turns.take(task, () => this.step(stepTask));
      task.report(this.extent / Math.max(1, this.lists.expectedLength(this.list)));
      if (task.due) await task.pause();
    }
  }

  /** Reads on for about `milliseconds`, or until the list is complete. */
  async advanceFor(milliseconds: number, task: Task): Promise<void> {
    const deadline = performance.now() + milliseconds;
    let timer: ReturnType<typeof setTimeout> | undefined;
    await Promise.race([
      this.advance(task, () => performance.now() < deadline),
      new Promise((giveUp) => (timer = setTimeout(giveUp, milliseconds + GRACE_MS))),
    ]).finally(() => clearTimeout(timer));
  }

  private async step(task: Task): Promise<void> {
    const batch = (this.upcoming ??= await this.batchFrom(this.extent, task));
    const following = await this.batchFrom(batch.end, task);
    await this.names.prepare(batch.nameIds, this.query.grouping === 'namespace', task);
    this.extent = batch.end;
    this.upcoming = following;
  }

  /** Passes over the symbols whose names are prepared, so that a new query starts from all that is there. */
  private async batchFrom(start: number, task: Task): Promise<Batch> {
    const { list, names, query } = this;
    const size = Math.min(MOST_SYMBOLS_PER_STEP, Math.max(FEWEST_SYMBOLS_PER_STEP, start));
    await this.lists.read(list, start + size, task);
    const passes = passingTraits(list, query);
    const needsNamespace = query.grouping === 'namespace';
    const nameIds = new Set<number>();
    let end = start;
    await task.repeat(() => {
      if (end === list.length || nameIds.size === size) return false;
      // Another reading may have added to the list during a pause.
      if (list.traitIds[end]! >= passes.length) return false;
      const nameId = list.nameIds[end]!;
      if (passes[list.traitIds[end++]!] && !names.isPrepared(nameId, needsNamespace)) nameIds.add(nameId);
      return true;
    });
    const batch = { end, nameIds: [...nameIds] };
    await names.prefetch(batch.nameIds);
    return batch;
  }
}
