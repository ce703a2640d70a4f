// The messages between the main thread and the worker that demangles, and the worker's side of that exchange.
import type { Demangle } from '.';
import { flattened } from './flattened';

/** Many texts as one, since passing a string to another thread costs far more than its characters do. */
export interface Batch {
  joined: string;
  lengths: Uint32Array;
}

/** Crafted names expand a thousandfold, and receiving a huge answer would stall the main thread. */
const MOST_ANSWERED_CHARACTERS = 1_000_000;

export function pack(texts: readonly string[]): Batch {
  return { joined: texts.join(''), lengths: new Uint32Array(texts.map((text) => text.length)) };
}

export function unpack({ joined, lengths }: Batch): string[] {
  const texts: string[] = [];
  let start = 0;
  for (const length of lengths) {
    texts.push(joined.slice(start, start + length));
    start += length;
  }
  return texts;
}

/** The worker's answer to a batch: the readable forms of as many of its first names as fit. */
export function answerTo(names: Batch, demangle: Demangle): Batch {
  const readable: string[] = [];
  let characters = 0;
  for (const name of unpack(names)) {
    const text = flattened(demangle(name));
    readable.push(text);
    characters += text.length;
    if (characters > MOST_ANSWERED_CHARACTERS) break;
  }
  return pack(readable);
}
