// Writes to standard output and standard error, synchronously and in large blocks.
import { fstatSync, writeSync } from 'node:fs';
import { hexDigits, replaceInvisible } from '../core/base/text';
import type { SourcePosition } from '../core/model/source-position';
import { systemErrorCode } from '../node/errors';

const FLUSH_LENGTH = 64 * 1024;

export interface OutputWriter {
  /** Whether a person reads the output as it comes. */
  readonly isTerminal?: boolean;
  write(text: string): void;
  flush(): void;
}

/** Thrown when the program that reads the output has gone, as with `| head`. */
export class ClosedPipe extends Error {}

/** Loading node:tty takes a few milliseconds, so that is left until a descriptor is known to be a device. */
function isatty(descriptor: number): boolean {
  try {
    return fstatSync(descriptor).isCharacterDevice() && process[descriptor === 1 ? 'stdout' : 'stderr'].isTTY;
  } catch {
    return false;
  }
}

/** Writes to a descriptor in blocks, and waits for a slow reader so that output never piles up in memory. */
class DescriptorWriter implements OutputWriter {
  private pending = '';
  private readonly scratch = Buffer.allocUnsafe(4 * FLUSH_LENGTH);
  readonly isTerminal: boolean;

  constructor(private readonly descriptor: number) {
    this.isTerminal = isatty(descriptor);
  }

  write(text: string): void {
    this.pending += text;
    if (this.pending.length >= FLUSH_LENGTH) this.flush();
  }

  flush(): void {
    // No UTF-16 code unit takes more than three bytes, and knowing that spares a pass to measure the text.
    const fits = 3 * this.pending.length <= this.scratch.length;
    const bytes = fits
      ? this.scratch.subarray(0, this.scratch.write(this.pending))
      : Buffer.from(this.pending);
    this.pending = '';
    for (let written = 0; written < bytes.length;) {
      try {
        written += writeSync(this.descriptor, bytes, written);
      } catch (failure) {
        const code = systemErrorCode(failure);
        if (code === 'EPIPE' || code === 'EOF' || code === 'ECONNRESET') throw new ClosedPipe();
        if (code !== 'EAGAIN') throw failure;
        // The pipe is full and does not block, so sleep for a millisecond and try again.
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      }
    }
  }
}

export function standardWriter(name: 'stdout' | 'stderr'): OutputWriter {
  // A Windows console needs Node's stream, which converts text to the console's encoding.
  if (process.platform === 'win32' && process[name].isTTY) {
    return {
      isTerminal: true,
      write(text): void {
        process[name].write(text);
      },
      flush: () => undefined,
    };
  }
  return new DescriptorWriter(name === 'stdout' ? 1 : 2);
}

/** Serialises a value as JSON with invisible characters escaped, so that it is safe to show in a terminal. */
export function json(value: unknown): string {
  return replaceInvisible(
    JSON.stringify(value),
    (character) => `\\u${hexDigits(character.charCodeAt(0), 4)}`,
  );
}

export function sourceJson(source: SourcePosition | undefined): { file: string; line: number } | undefined {
  return source && { file: source.file.name, line: source.line };
}
