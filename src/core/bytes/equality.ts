// Tells whether bytes are equal, about as fast as they can be read.
import { viewOf } from './data-view';
import type { Task } from '../base/task';
import type { ByteSource } from './source';

const BLOCK_SIZE = 1 << 18;
/** Sources are compared without a pause between the two reads, so all comparisons can share these buffers. */
let scratch: [Uint8Array, Uint8Array] | undefined;

function areBytesEqual(a: Uint8Array, b: Uint8Array): boolean {
  const { length } = a;
  if (length !== b.length) return false;
  const wordsEnd = length - (length % 4);
  const viewA = viewOf(a);
  const viewB = viewOf(b);
  for (let at = 0; at < wordsEnd; at += 4)
    if (viewA.getInt32(at, true) !== viewB.getInt32(at, true)) return false;
  for (let at = wordsEnd; at < length; at++) if (a[at] !== b[at]) return false;
  return true;
}

export async function areSourcesEqual(a: ByteSource, b: ByteSource, task: Task): Promise<boolean> {
  if (a.size !== b.size) return false;
  scratch ??= [new Uint8Array(BLOCK_SIZE), new Uint8Array(BLOCK_SIZE)];
  for (let offset = 0; offset < a.size; offset += BLOCK_SIZE) {
    const length = Math.min(BLOCK_SIZE, a.size - offset);
    if (!areBytesEqual(a.read(offset, length, scratch[0]), b.read(offset, length, scratch[1]))) return false;
    if (task.due) await task.pause();
  }
  return true;
}
