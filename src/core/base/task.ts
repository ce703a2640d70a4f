// Cooperative multitasking. The model lives on one thread, so long loops pause every few milliseconds to let the
// editor respond, and notice a cancellation when they do.

const SLICE_MS = 8;
const STEPS_BETWEEN_CLOCK_READS = 32;
const RUN_LENGTH = 4096;

// All tasks share one time slice, because a chain of short tasks blocks the thread just as one long task does.
let sliceStart = performance.now();
let steps = 0;

export class Cancelled extends Error {
  constructor() {
    super('Cancelled');
  }
}

/** Long work, done in slices so that its thread stays responsive and the work can be cancelled. */
export class Task {
  constructor(
    private readonly signal?: AbortSignal,
    private readonly onProgress?: (fraction: number) => void,
  ) {}

  /** Whether the work should `pause`, because its time slice is used up or the task was cancelled. */
  get due(): boolean {
    return this.signal?.aborted === true || performance.now() - sliceStart > SLICE_MS;
  }

  /** Tells how much of the work is done, for a loop whose steps do the pausing. */
  report(fraction: number): void {
    this.onProgress?.(fraction);
  }

  /** Lets other work run, and reports `fraction` as the progress. Throws `Cancelled` if the task was cancelled. */
  async pause(fraction?: number): Promise<void> {
    if (fraction !== undefined) this.report(fraction);
    await new Promise((resume) =>
      typeof setImmediate === 'function' ? setImmediate(resume) : setTimeout(resume),
    );
    sliceStart = performance.now();
    if (this.signal?.aborted) throw new Cancelled();
  }

  /** Waits for work that runs under another task. Cancelling this task ends the wait, but not the work. */
  race<T>(work: Promise<T>): Promise<T> {
    const { signal } = this;
    return new Promise((resolve, reject) => {
      const cancel = (): void => reject(new Cancelled());
      if (signal?.aborted) cancel();
      signal?.addEventListener('abort', cancel);
      void work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', cancel));
    });
  }

  /** A task that is cancelled together with this one, but reports its progress to `onProgress`. */
  reportingTo(onProgress: (fraction: number) => void): Task {
    return new Task(this.signal, onProgress);
  }

  /** A task for a step of larger work, whose progress stands for that of the whole from `start` to `end`. */
  part(start: number, end: number): Task {
    return this.reportingTo((fraction) => this.report(start + fraction * (end - start)));
  }

  /** A task for a step of larger work, whose own progress would make that of the whole jump back. */
  withoutProgress(): Task {
    return new Task(this.signal);
  }

  /** Calls `step` until it returns false, pausing when due. */
  async repeat(step: () => boolean, progress?: () => number): Promise<void> {
    do {
      steps = (steps + 1) % STEPS_BETWEEN_CLOCK_READS;
      if (steps === 0 && this.due) await this.pause(progress?.());
    } while (step());
  }

  /** Calls `step` with each index below `count`, pausing when due. */
  each(count: number, step: (index: number) => void): Promise<void> {
    let index = 0;
    return this.repeat(
      () => {
        if (index >= count) return false;
        step(index++);
        return true;
      },
      () => index / count,
    );
  }

  /**
   * Like `each`, for steps so short that a call for each would cost more than the step. `run` handles the indexes
   * from `start` up to, but not including, `end`.
   */
  async inRuns(count: number, run: (start: number, end: number) => void): Promise<void> {
    for (let start = 0; start < count; start += RUN_LENGTH) {
      run(start, Math.min(count, start + RUN_LENGTH));
      if (this.due) await this.pause(start / count);
    }
  }

  /** Sorts the indexes below `count` stably. It is a bottom-up merge sort, because `Array.sort` cannot pause. */
  async sortedIndexes(count: number, compare: (a: number, b: number) => number): Promise<Uint32Array> {
    let from = new Uint32Array(count);
    let isSorted = true;
    await this.each(count, (index) => {
      from[index] = index;
      isSorted &&= index === 0 || compare(index - 1, index) <= 0;
    });
    if (isSorted) return from;
    let to = new Uint32Array(count);
    for (let width = 1; width < count; width *= 2) {
      let left = 0;
      let middle = 0;
      let right = 0;
      let end = 0;
      await this.each(count, (index) => {
        // Start on the next two sorted runs, which reach from `left` to `middle` and from there to `end`.
        if (index === end) {
          left = index;
          middle = Math.min(index + width, count);
          right = middle;
          end = Math.min(middle + width, count);
        }
        const takeLeft = left < middle && (right === end || compare(from[left]!, from[right]!) <= 0);
        to[index] = from[takeLeft ? left++ : right++]!;
      });
      [from, to] = [to, from];
    }
    return from;
  }
}
