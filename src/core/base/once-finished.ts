// Remembers the result of long work that any of its callers may cancel.
import { Cancelled, type Task } from './task';

/**
 * A caller who comes while the work runs waits for the same result, and starts it anew only if the first caller cancels.
 */
export function onceFinished<T>(work: (task: Task) => Promise<T>): (task: Task) => Promise<T> {
  let running: Promise<T> | undefined;
  return async function result(task) {
    const attempt = (running ??= work(task));
    try {
      return await task.race(attempt);
    } catch (failure) {
      if (!(failure instanceof Cancelled)) throw failure;
      // This throws if it is this caller who cancelled.
      await task.pause();
      if (running === attempt) running = undefined;
      return result(task);
    }
  };
}
