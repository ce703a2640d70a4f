const SLICE_MS = 8;
const STEPS_BETWEEN_CLOCK_READS = 32;
const RUN_LENGTH = 4096;

// Shared by all tasks: a chain of short ones blocks the thread just as one long one does.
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

  /** Whether the work should `pause` now. */
  get due(): boolean {
    return this.signal?.aborted === true || performance.now() - sliceStart > SLICE_MS;
  }

  /** Lets other work run, and throws `Cancelled` if the task was. */
  async pause(fraction?: number): Promise<void> {
    if (fraction !== undefined) this.onProgress?.(fraction);
    await new Promise((resume) =>
      typeof setImmediate === 'function' ? setImmediate(resume) : setTimeout(resume),
    );
    sliceStart = performance.now();
    if (this.signal?.aborted) throw new Cancelled();
  }

  /** Waits for work that is not this task's own, but no longer than until the task is cancelled. */
  race<T>(work: Promise<T>): Promise<T> {
    const { signal } = this;
    return new Promise((resolve, reject) => {
      const cancel = (): void => reject(new Cancelled());
      if (signal?.aborted) cancel();
      signal?.addEventListener('abort', cancel);
      void work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', cancel));
    });
  }

  /** The same task, reporting its progress elsewhere. */
  reportingTo(onProgress: (fraction: number) => void): Task {
    return new Task(this.signal, onProgress);
  }

  /** Calls `step` until it returns false. */
  async repeat(step: () => boolean, progress?: () => number): Promise<void> {
    do
      if ((steps = (steps + 1) % STEPS_BETWEEN_CLOCK_READS) === 0 && this.due) await this.pause(progress?.());
    while (step());
  }

  /** Calls `step` with each index below `count`. */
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

  /** `each` for steps so short that the call would cost more: `run` takes the indexes from `start` to before `end`. */
  async inRuns(count: number, run: (start: number, end: number) => void): Promise<void> {
    for (let start = 0; start < count; start += RUN_LENGTH) {
      run(start, Math.min(count, start + RUN_LENGTH));
      if (this.due) await this.pause(start / count);
    }
  }

  /** The indexes below `count` in stable order. A merge sort, because `Array.sort` cannot pause. */
  async sortedIndexes(count: number, compare: (a: number, b: number) => number): Promise<Uint32Array> {
    let from = new Uint32Array(count);
    let ordered = true;
    await this.each(count, (index) => {
      from[index] = index;
      ordered &&= index === 0 || compare(index - 1, index) <= 0;
    });
    if (ordered) return from;
    let to = new Uint32Array(count);
    for (let width = 1; width < count; width *= 2) {
      let [left, middle, right, end] = [0, 0, 0, 0];
      await this.each(count, (index) => {
        if (index === end) {
          left = index;
          right = middle = Math.min(index + width, count);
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
