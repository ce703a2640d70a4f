// Keeps track of the bytes of a file that nothing has been charged for yet, so that overlapping ranges never count a
// byte twice.
import type { Task } from '../base/task';
import type { SizePiece } from './piece';

/** Up to this many ranges are sorted in one go, which takes a few milliseconds at most. */
const MOST_SORTED_AT_ONCE = 1 << 15;

/** Ranges of a file, as two arrays of the same length. */
export interface RangeColumns {
  offsets: number[];
  sizes: number[];
}

export class UnclaimedBytes {
  /** The start and the end of each unclaimed run, alternating and in ascending order. */
  bounds: number[];

  constructor(private readonly fileSize: number) {
    this.bounds = [0, fileSize];
  }

  /**
   * Claims the ranges, and returns how many bytes each one gets. Where two overlap, the one that starts first wins.
   * If they start together, the one that is listed first wins.
   */
  async claim({ offsets, sizes }: RangeColumns, task: Task): Promise<number[]> {
    if (offsets.length === 0) return [];
    const { bounds } = this;
    const left: number[] = [];
    const claimed = new Array<number>(offsets.length).fill(0);
    const order = await this.orderOf(offsets, task);
    let run = 0;
    await task.inRuns(order.length, (firstRank, endRank) => {
      for (let rank = firstRank; rank < endRank; rank++) {
        const index = order[rank]!;
        const offset = offsets[index]!;
        const end = offset + sizes[index]!;
        while (end > offset && run < bounds.length && bounds[run]! < end) {
          const runStart = bounds[run]!;
          const runEnd = bounds[run + 1]!;
          if (runStart < offset) left.push(runStart, Math.min(runEnd, offset));
          claimed[index]! += Math.max(0, Math.min(runEnd, end) - Math.max(runStart, offset));
          if (runEnd > end) bounds[run] = end;
          else run += 2;
        }
      }
    });
    this.bounds = left.concat(bounds.slice(run));
    return claimed;
  }

  /** Claims the range of each piece, and sets the piece's size to what it gets. */
  async claimFor(pieces: SizePiece[], task: Task): Promise<void> {
    const offsets = pieces.map(({ range }) => range.offset);
    const claimed = await this.claim({ offsets, sizes: pieces.map(({ range }) => range.size) }, task);
    claimed.forEach((size, index) => (pieces[index]!.size = size));
  }

  /** Sorts the indexes of the offsets stably. Numbers that hold both sort several times faster than a comparison. */
  private async orderOf(offsets: number[], task: Task): Promise<Uint32Array> {
    const { length } = offsets;
    if (length > MOST_SORTED_AT_ONCE) return task.sortedIndexes(length, (a, b) => offsets[a]! - offsets[b]!);
    const keys = new Float64Array(length);
    for (let index = 0; index < length; index++)
      keys[index] = Math.max(0, Math.min(offsets[index]!, this.fileSize)) * MOST_SORTED_AT_ONCE + index;
    keys.sort();
    const order = new Uint32Array(length);
    for (let rank = 0; rank < length; rank++) order[rank] = keys[rank]! & (MOST_SORTED_AT_ONCE - 1);
    return order;
  }
}
