// Compares each pair of snapshots once, for the page and for the documents of its changes alike.
import { Task } from '../../core/base/task';
import type { Versions } from '../../core/compare/change';
import { judgeUpdate } from '../../core/compare/update';
import { ChangeTable } from '../../core/views/change-table';
import type { CodeDocuments } from '../code/documents';
import type { Snapshot } from '../libraries/libraries';

interface SharedComparison {
  table: Promise<ChangeTable>;
  abort: AbortController;
  /** Each caller that is waiting has a function here, which takes the fraction done. */
  waiting: Set<(fraction: number) => void>;
  isDone: boolean;
}

export class UpdateReports {
  /** By the old snapshot and then the new one, so that a report is freed with either. */
  private readonly comparisons = new WeakMap<Snapshot, WeakMap<Snapshot, SharedComparison>>();

  constructor(private readonly code: CodeDocuments) {}

  /** The comparison stops when the tasks of all who wait for it have been cancelled. */
  async of(
    snapshots: Versions<Snapshot>,
    task: Task,
    onProgress: (fraction: number) => void,
  ): Promise<ChangeTable> {
    const ofBefore = this.comparisons.get(snapshots.before) ?? new WeakMap<Snapshot, SharedComparison>();
    const comparison = ofBefore.get(snapshots.after) ?? this.start(snapshots);
    this.comparisons.set(snapshots.before, ofBefore.set(snapshots.after, comparison));
    comparison.waiting.add(onProgress);
    try {
      const table = await task.race(comparison.table);
      comparison.isDone = true;
      return table;
    } finally {
      comparison.waiting.delete(onProgress);
      if (!comparison.isDone && comparison.waiting.size === 0) {
        comparison.abort.abort();
        ofBefore.delete(snapshots.after);
      }
    }
  }

  private start({ before, after }: Versions<Snapshot>): SharedComparison {
    const abort = new AbortController();
    const waiting: SharedComparison['waiting'] = new Set();
    const task = new Task(abort.signal, (fraction) => waiting.forEach((report) => report(fraction)));
    const table = this.code
      .reader()
      .then((reader) => judgeUpdate({ before: before.library, after: after.library }, reader, task))
      .then((report) => ChangeTable.of(report, task));
    return { table, abort, waiting, isDone: false };
  }
}
