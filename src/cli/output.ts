import { writeSync } from 'node:fs';
import { hexDigits, replaceInvisible } from '../core/base/text';
import { codeOf } from '../node/errors';

const FLUSH_LENGTH = 64 * 1024;

export interface Writer {
  write(text: string): void;
  flush(): void;
}

/** The reader has gone, as with `| head`. */
export class ClosedPipe extends Error {}

/** Writes to a descriptor in blocks, and waits for a slow reader so that output never piles up in memory. */
class DescriptorWriter implements Writer {
  private pending = '';

  constructor(private readonly descriptor: number) {}

  write(text: string): void {
    this.pending += text;
    if (this.pending.length >= FLUSH_LENGTH) this.flush();
  }

  flush(): void {
    const bytes = Buffer.from(this.pending);
    this.pending = '';
    for (let written = 0; written < bytes.length;) {
      try {
        written += writeSync(this.descriptor, bytes, written);
      } catch (failure) {
        const code = codeOf(failure);
        if (code === 'EPIPE' || code === 'EOF' || code === 'ECONNRESET') throw new ClosedPipe();
        if (code !== 'EAGAIN') throw failure;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      }
    }
  }
}

/** A Windows console needs the stream, which converts to its own encoding. */
export function standardWriter(descriptor: 1 | 2): Writer {
  const stream =
    process.platform === 'win32' ? (descriptor === 1 ? process.stdout : process.stderr) : undefined;
  return stream?.isTTY
    ? { write: (text) => void stream.write(text), flush: () => undefined }
    : new DescriptorWriter(descriptor);
}

/** JSON that is also safe to show in a terminal. */
export function json(value: unknown): string {
  return replaceInvisible(
    JSON.stringify(value),
    (character) => `\\u${hexDigits(character.charCodeAt(0), 4)}`,
  );
}
