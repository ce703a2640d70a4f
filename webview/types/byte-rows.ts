// Arranges the lines of a layout as rows of bytes, for their picture.
import type { LayoutLine } from '../../src/protocol';

/** The part of a line that falls in one row. `start` and `width` are fractions of the row. */
export interface BytePiece {
  line: number;
  start: number;
  width: number;
  /** Lines that overlap, as those of a union do, lie in lanes below each other. */
  lane: number;
}

export interface ByteRow {
  offset: number;
  /** How many rows it stands for. A run of rows in which no line starts or ends is drawn once. */
  repeats: number;
  laneCount: number;
  pieces: BytePiece[];
}

/** A union of many arrays needs a piece for each of them in each row, which would be too many to draw. */
const MAX_PIECES = 5000;

export function bytesPerRow(size: number): number {
  if (size <= 32) return Math.min(size, 8);
  return size <= 256 ? 16 : 32;
}

/** Gives no rows if there is nothing to draw, or too much. */
export function byteRows(lines: Pick<LayoutLine, 'extent'>[], size: number): ByteRow[] {
  const rowBits = bytesPerRow(size) * 8;
  const extents = lines.flatMap(({ extent }, line) => {
    const end = Math.min(extent?.end ?? 0, size * 8);
    return extent && extent.start < end ? [{ line, start: extent.start, end }] : [];
  });
  if (extents.length === 0) return [];
  // The picture changes only at the rows in which a line starts or ends, so a large array costs no more than a field.
  const rowCount = Math.ceil((size * 8) / rowBits);
  const edges = extents.flatMap(({ start, end }) => [start / rowBits, end / rowBits]);
  const firstRows = [...new Set([0, ...edges.map(Math.floor), ...edges.map(Math.ceil)])]
    .filter((row) => row < rowCount)
    .sort((a, b) => a - b);
  let pieceCount = 0;
  for (const { start, end } of extents)
    pieceCount += firstRows.filter((row) => start < (row + 1) * rowBits && end > row * rowBits).length;
  if (pieceCount > MAX_PIECES) return [];

  return firstRows.map((row, index) => {
    const rowStart = row * rowBits;
    const laneEnds: number[] = [];
    const pieces: BytePiece[] = [];
    for (const extent of extents) {
      const start = Math.max(0, extent.start - rowStart);
      const end = Math.min(rowBits, extent.end - rowStart);
      if (start >= end) continue;
      const freeLane = laneEnds.findIndex((laneEnd) => laneEnd <= start);
      const lane = freeLane < 0 ? laneEnds.length : freeLane;
      laneEnds[lane] = end;
      pieces.push({ line: extent.line, start: start / rowBits, width: (end - start) / rowBits, lane });
    }
    const repeats = (firstRows[index + 1] ?? rowCount) - row;
    return { offset: rowStart / 8, repeats, laneCount: Math.max(1, laneEnds.length), pieces };
  });
}
