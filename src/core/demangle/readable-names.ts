// Remembers the readable form of a library's names, so that each is demangled once however many members and views use it.
// Where there are many, the worker demangles them ahead of their use. Nothing ever waits for it.
import { Task } from '../base/task';
import type { Library } from '../model/library';
import { createDemangle, isMangled, type Demangle } from '.';
import { flattened } from './flattened';
import { nameWorker, type NameWorker } from './name-worker';

/** Past either limit, further names are demangled each time that they are asked for. */
const MOST_KEPT_NAMES = 500_000;
const MOST_KEPT_CHARACTERS = 100_000_000;

/** Fewer names than this are demangled before a new thread has started and warmed up. */
const FEWEST_NAMES_FOR_WORKER = 20_000;
const SAMPLED_NAMES = 100;
const NAMES_PER_BATCH = 1024;
/** The worker has this many batches in hand, so that it stays busy while the main thread cannot send more. */
const BATCHES_IN_FLIGHT = 8;
/** Longer names are rare, and a batch of them would take too long to send. */
const LONGEST_SENT_NAME = 4096;

/** Names that will be wanted. Those before `next` went to the worker, or are left to the main thread. */
interface Backlog {
  names: readonly string[];
  next: number;
}

export class ReadableNames {
  /** The position of each name in `readable`, which has undefined there while the worker has the name. */
  private readonly slots = new Map<string, number>();
  private readonly readable: (string | undefined)[] = [];
  private keptCharacters = 0;
  private backlogs: Backlog[] = [];
  /** About how many names were added to the backlogs for the worker since it was last fed. */
  private unsentCount = 0;
  private isFeeding = false;
  /** For each name that the main thread reached first, one more is left to it, which takes the worker ahead again. */
  private namesToSkip = 0;

  constructor(
    private readonly demangle: Demangle,
    private readonly worker: NameWorker = nameWorker,
  ) {}

  /** Gives the readable form of a mangled name, and any other name unchanged. */
  readonly of: Demangle = (name) => {
    if (!isMangled(name)) return name;
    const slot = this.slots.get(name) ?? this.addSlot(name);
    if (slot === undefined) return this.demangle(name);
    return this.readable[slot] ?? this.keep(slot, flattened(this.demangle(name)));
  };

  /** Tells which names will be wanted soon, in the order in which they will be. */
  prefetch(names: readonly string[]): void {
    this.enqueue({ names, next: 0 });
  }

  /** Gives the readable form of each name. */
  async all(names: readonly string[], task: Task): Promise<string[]> {
    const backlog = { names, next: 0 };
    this.enqueue(backlog);
    const readable = names.slice();
    try {
      // The worker starts at the first name and this thread at the last, so that they meet only once.
      await task.each(names.length, (step) => {
        const index = names.length - 1 - step;
        readable[index] = this.of(names[index]!);
      });
    } finally {
      backlog.names = [];
    }
    return readable;
  }

  private get isFull(): boolean {
    return this.slots.size >= MOST_KEPT_NAMES || this.keptCharacters >= MOST_KEPT_CHARACTERS;
  }

  private addSlot(name: string): number | undefined {
    if (this.isFull) return undefined;
    this.slots.set(name, this.readable.length);
    this.keptCharacters += name.length;
    return this.readable.push(undefined) - 1;
  }

  private keep(slot: number, readable: string): string {
    this.readable[slot] = readable;
    this.keptCharacters += readable.length;
    return readable;
  }

  private isForWorker(name: string): boolean {
    return name.length <= LONGEST_SENT_NAME && isMangled(name) && !this.slots.has(name);
  }

  /** Estimates from a sample how many of `names` the worker would get. */
  private countForWorker(names: readonly string[]): number {
    const stride = Math.ceil(names.length / SAMPLED_NAMES);
    let count = 0;
    for (let index = 0; index < names.length; index += stride) {
      if (this.isForWorker(names[index]!)) count += Math.min(stride, names.length - index);
    }
    return count;
  }

  private enqueue(backlog: Backlog): void {
    if (!this.worker.isAvailable || this.isFull) return;
    const count = this.countForWorker(backlog.names);
    if (count === 0) return;
    this.backlogs.push(backlog);
    this.unsentCount += count;
    const fewest = this.worker.isRunning ? NAMES_PER_BATCH : FEWEST_NAMES_FOR_WORKER;
    if (!this.isFeeding && this.unsentCount >= fewest) void this.feedWorker();
  }

  private async feedWorker(): Promise<void> {
    this.isFeeding = true;
    const task = new Task();
    const inFlight: Promise<void>[] = [];
    while (this.backlogs.length > 0 && this.worker.isAvailable && !this.isFull) {
      this.takeFromBacklogs(this.namesToSkip);
      this.namesToSkip = 0;
      inFlight.push(this.send(this.takeFromBacklogs(NAMES_PER_BATCH)));
      if (inFlight.length >= BATCHES_IN_FLIGHT) await inFlight.shift();
      if (task.due) await task.pause();
    }
    this.backlogs = [];
    this.unsentCount = 0;
    this.isFeeding = false;
  }

  private takeFromBacklogs(most: number): string[] {
    const taken: string[] = [];
    while (taken.length < most && this.backlogs.length > 0) {
      const backlog = this.backlogs[0]!;
      if (backlog.next >= backlog.names.length) this.backlogs.shift();
      else taken.push(backlog.names[backlog.next++]!);
    }
    return taken;
  }

  private async send(candidates: string[]): Promise<void> {
    const firstSlot = this.readable.length;
    const names = candidates.filter((name) => this.isForWorker(name) && this.addSlot(name) !== undefined);
    if (names.length === 0) return;
    (await this.worker.demangle(names)).forEach((readable, index) => {
      if (this.readable[firstSlot + index] === undefined) this.keep(firstSlot + index, readable);
      else this.namesToSkip++;
    });
  }
}

const namesByLibrary = new WeakMap<Library, Promise<ReadableNames>>();

/** The one `ReadableNames` of a library, which also serves for its members. */
export function readableNamesOf(library: Library): Promise<ReadableNames> {
  let names = namesByLibrary.get(library);
  if (!names) {
    names = createDemangle().then((demangle) => new ReadableNames(demangle));
    namesByLibrary.set(library, names);
  }
  return names;
}
