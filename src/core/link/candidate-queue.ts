// The entries of one library's index that may resolve a symbol. A linker scans the index from top to bottom, again
// and again. This queue gives the entries in the order in which those scans would meet them, without scanning.
import { MinHeap } from '../base/min-heap';
import type { SearchedLibrary } from './searched-library';

export class CandidateQueue {
  /** The positions of the members that have been pulled in. */
  readonly taken = new Set<number>();
  /** Each value is an entry's position, plus the length of the index for each scan before the one that meets it. */
  private readonly heap = new MinHeap();
  /** How far the scans have come, counted like the values in the heap. */
  private scanPosition = 0;

  constructor(readonly library: SearchedLibrary) {}

  get isEmpty(): boolean {
    return this.heap.size === 0;
  }

  add(name: string): void {
    if (!this.library.has(name)) return;
    const { length } = this.library.entryNames;
    const passStart = this.scanPosition - (this.scanPosition % length);
    for (const entry of this.library.entriesOf(name)) {
      const inThisPass = passStart + entry;
      // An entry that the current scan has passed must wait for the next scan.
      this.heap.push(inThisPass < this.scanPosition ? inThisPass + length : inThisPass);
    }
  }

  next(): number {
    this.scanPosition = this.heap.pop()!;
    return this.scanPosition % this.library.entryNames.length;
  }

  /** If no entry is waiting, makes the next search start at the top of the index. */
  rewind(): void {
    if (this.isEmpty) this.scanPosition = 0;
  }
}
