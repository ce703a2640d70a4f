// Makes asynchronous calls that change the same state take turns.
import type { Task } from '../base/task';

export class Turns {
  private last: Promise<unknown> = Promise.resolve();

  /** Runs `work` once all earlier work has ended, however it ended. Cancelling `task` ends the wait. */
  take<T>(task: Task, work: () => Promise<T>): Promise<T> {
    const result = this.last.then(work);
    this.last = result.catch(() => undefined);
    return task.race(result);
  }
}
