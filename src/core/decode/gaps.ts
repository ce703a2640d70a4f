import { concat, sequence, type Sequence } from '../base/sequence';
import { Task } from '../base/task';
import type { Library } from '../model/library';
import type { Node, NodeList } from '../model/node';

/** Linked images are padded to pages, which are at most this large. */
const LONGEST_PADDING = 64 * 1024;

/** The nodes in order of offset, with a node for each range of bytes from `start` to `end` that none covers. */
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
  // A gap is written as the complement of its position in `gapBounds`.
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
    if (offsets[index]! >= end && ends[index]! > end) return;
    fillTo(offsets[index]!);
    slots.push(index);
    reached = Math.max(reached, offsets[index]!, ends[index]!);
  });
  fillTo(end);
  return sequence(slots.length, (position) => {
    const slot = slots[position]!;
    return slot >= 0 ? nodes.at(slot)! : gap(gapBounds[~slot]!, gapBounds[~slot + 1]!)[0]!;
  });
}

function gapNode(library: Library, offset: number, size: number): Node {
  const aligns = size < 4 && (offset + size) % 4 === 0;
  const isFiller = (byte: number): boolean => byte === 0 || (byte === 0x0a && size < 8);
  return aligns || (size <= LONGEST_PADDING && library.source.read(offset, size).every(isFiller))
    ? { label: 'Padding', about: 'Filler that aligns what follows.', region: 'padding', offset, size }
    : {
        label: 'Unexplained',
        about: 'Bytes that no known structure accounts for.',
        region: 'unexplained',
        offset,
        size,
      };
}
