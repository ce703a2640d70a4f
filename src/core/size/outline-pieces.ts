// Makes pieces of the bytes that no member, symbol or section has: headers, tables, padding and the unexplained.
import type { Task } from '../base/task';
import type { ByteSource } from '../bytes/source';
import { fillGaps, isPadding } from '../decode/gaps';
import { objectOf } from '../model/contents';
import type { Library } from '../model/library';
import type { Node, Region } from '../model/node';
import type { PieceHeading, SizePiece } from './piece';
import { sortedBy } from './sorting';
import type { UnclaimedBytes } from './unclaimed';

const WINDOW_SIZE = 32 * 1024;

const REGION_HEADINGS: Record<Exclude<Region, 'content' | 'symbols'>, PieceHeading> = {
  header: { name: '[headers]', kind: 'headers' },
  directory: { name: '[headers]', kind: 'headers' },
  members: { name: '[headers]', kind: 'headers' },
  padding: { name: '[padding]', kind: 'padding' },
  unexplained: { name: '[unexplained]', kind: 'other' },
  damaged: { name: '[damaged]', kind: 'other' },
};

function pieceOf(library: Library, { label, offset, size, region = 'content' }: Node): SizePiece {
  const isCode = region === 'content' && objectOf(library)?.intermediateCode;
  const { name, kind }: PieceHeading =
    region === 'content' || region === 'symbols'
      ? { name: `[${label}]`, kind: isCode ? 'code' : 'metadata' }
      : REGION_HEADINGS[region];
  return { name, kind, size: 0, memorySize: 0, range: { offset, size } };
}

/** Serves short reads in ascending order from one longer read, since there may be a gap after every function. */
function windowed(source: ByteSource): ByteSource {
  const scratch = new Uint8Array(Math.min(source.size, WINDOW_SIZE));
  let start = 0;
  let window: Uint8Array = new Uint8Array(0);
  return {
    size: source.size,
    read(offset, length): Uint8Array {
      if (length > scratch.length) return source.read(offset, length);
      if (offset < start || offset + length > start + window.length) {
        start = offset;
        window = source.read(offset, scratch.length, scratch);
      }
      return window.subarray(offset - start, offset - start + length);
    },
  };
}

/** Claims all that is left for the top-level nodes of the outline and the gaps between them. */
export async function claimForOutline(
  library: Library,
  unclaimed: UnclaimedBytes,
  task: Task,
): Promise<SizePiece[]> {
  const nodes = await fillGaps(await library.root.children!(task), 0, library.source.size, library, task);
  const pieces: SizePiece[] = [];
  await task.each(nodes.length, (index) => pieces.push(pieceOf(library, nodes.at(index)!)));
  await unclaimed.claimFor(pieces, task);
  return pieces;
}

/** Does the same without making the nodes of sections. Those have their bytes, so what `otherNodes` leave are gaps. */
export async function claimBetweenSections(
  library: Library,
  otherNodes: Node[],
  unclaimed: UnclaimedBytes,
  task: Task,
): Promise<SizePiece[]> {
  const pieces = otherNodes.map((node) => pieceOf(library, node));
  await unclaimed.claimFor(pieces, task);
  const { bounds } = unclaimed;
  const file = { source: windowed(library.source) };
  await task.each(bounds.length / 2, (run) => {
    const offset = bounds[2 * run]!;
    const size = bounds[2 * run + 1]! - offset;
    const { name, kind } = REGION_HEADINGS[isPadding(file, offset, size) ? 'padding' : 'unexplained'];
    pieces.push({ name, kind, size, memorySize: 0, range: { offset, size } });
  });
  return sortedBy(pieces, (a, b) => a.range.offset - b.range.offset, task);
}
