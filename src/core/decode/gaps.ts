// Makes the outline account for every byte. Bytes that no node covers become "Padding" or "Unexplained" nodes, so
// decoders need no code for either.
import { concat, sequence, type Sequence } from '../base/sequence';
import type { Task } from '../base/task';
import type { Library } from '../model/library';
import type { Node, NodeList } from '../model/node';

/** Linked images are padded to pages, which are at most this large. */
const LONGEST_PADDING = 64 * 1024;
const LINE_FEED = 0x0a;

/** Sorts nodes by offset, and adds a node for each range from `start` to `end` that none of them covers. */
export async function fillGaps(
  nodes: NodeList,
  start: number,
  end: number,
  library: Library,
  task: Task,
): Promise<Sequence<Node>> {
  const gap = (from: number, to: number): Node[] => (from < to ? [gapNode(library, from, to - from)] : []);
  if (nodes.length === 0) return gap(start, end);
  if (nodes.contiguous) {
    const last = nodes.at(nodes.length - 1)!;
    return concat([
      gap(start, Math.min(nodes.at(0)!.offset, end)),
      nodes,
      gap(Math.max(start, last.offset + last.size), end),
    ]);
  }

  const offsets: number[] = [];
  const ends: number[] = [];
  await task.each(nodes.length, (index) => {
    const { offset, size } = nodes.at(index)!;
    offsets.push(offset);
    ends.push(offset + size);
  });
  const order = await task.sortedIndexes(nodes.length, (a, b) => offsets[a]! - offsets[b]!);
  // The list may have millions of nodes, so it is kept as numbers. A slot of 0 or more is an index into `nodes`. A
  // negative slot is the bitwise complement of an index into `gapBounds`, which holds each gap's start and end.
  const slots: number[] = [];
  const gapBounds: number[] = [];
  let reached = start;
  function fillTo(offset: number): void {
    if (reached >= offset) return;
    slots.push(~gapBounds.length);
    gapBounds.push(reached, offset);
  }
  await task.each(order.length, (position) => {
    const index = order[position]!;
    const liesPastEnd = offsets[index]! >= end && ends[index]! > end;
    if (liesPastEnd) return;
    fillTo(offsets[index]!);
    slots.push(index);
    reached = Math.max(reached, offsets[index]!, ends[index]!);
  });
  fillTo(end);
  return sequence(slots.length, (position) => {
    const slot = slots[position]!;
    if (slot >= 0) return nodes.at(slot)!;
    const gapStart = gapBounds[~slot]!;
    const gapEnd = gapBounds[~slot + 1]!;
    return gapNode(library, gapStart, gapEnd - gapStart);
  });
}

/** Padding is anything that fills up a 4-byte word, a run of zeros, or a few zeros and line feeds. */
export function isPadding(library: Pick<Library, 'source'>, offset: number, size: number): boolean {
  if (size < 4 && (offset + size) % 4 === 0) return true;
  const isFiller = (byte: number): boolean => byte === 0 || (byte === LINE_FEED && size < 8);
  return size <= LONGEST_PADDING && library.source.read(offset, size).every(isFiller);
}

function gapNode(library: Library, offset: number, size: number): Node {
  if (isPadding(library, offset, size))
    return { label: 'Padding', about: 'Filler that aligns what follows.', region: 'padding', offset, size };
  const about = 'Bytes that no known structure accounts for.';
  return { label: 'Unexplained', about, region: 'unexplained', offset, size };
}
