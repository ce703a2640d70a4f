// Demangles names on a second thread, which the host supplies. The thread starts on first use and ends when idle.
// Nothing depends on it: names that it does not answer are demangled on the main thread.
import { pack, unpack, type Batch } from './batches';

const IDLE_MS = 2000;

/** A thread that runs `answerTo` on each batch, in the order in which they were sent. */
export interface NameThread {
  send(names: Batch): void;
  end(): void;
}

export interface ThreadListener {
  onAnswer: (readable: Batch) => void;
  onFailure: () => void;
}

export type StartNameThread = (listener: ThreadListener) => Promise<NameThread>;

export class NameWorker {
  private start: StartNameThread | undefined;
  private thread: Promise<NameThread> | undefined;
  /** Has a function for each batch that is not answered yet, the oldest first. */
  private readonly waiting: ((readable: string[]) => void)[] = [];
  private idleTimer: ReturnType<typeof setTimeout> | undefined;

  get isAvailable(): boolean {
    return this.start !== undefined;
  }

  get isRunning(): boolean {
    return this.thread !== undefined;
  }

  /** Tells how to start a thread, without starting one. */
  enable(start: StartNameThread): void {
    this.start = start;
  }

  /** Ends the thread, and starts no other. */
  dispose(): void {
    this.start = undefined;
    this.endThread();
    for (const resolve of this.waiting.splice(0)) resolve([]);
  }

  /** Gives the readable forms of the first of `names`. That is nearly always all of them, but none if the thread fails. */
  demangle(names: readonly string[]): Promise<string[]> {
    if (!this.start) return Promise.resolve([]);
    clearTimeout(this.idleTimer);
    this.thread ??= this.start({
      onAnswer: (readable) => this.receive(readable),
      onFailure: () => this.dispose(),
    });
    this.thread.then((thread) => thread.send(pack(names))).catch(() => this.dispose());
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  private receive(readable: Batch): void {
    const resolve = this.waiting.shift();
    if (!resolve) return;
    resolve(unpack(readable));
    if (this.waiting.length === 0) this.idleTimer = setTimeout(() => this.endThread(), IDLE_MS);
  }

  private endThread(): void {
    clearTimeout(this.idleTimer);
    // A thread that could not start needs no ending.
    this.thread?.then((thread) => thread.end()).catch(() => undefined);
    this.thread = undefined;
  }
}

/** All libraries share one thread. */
export const nameWorker = new NameWorker();
