// This folder has what needs Node's own modules, for the command line and the extension's Node host. file-source.ts
// reads ranges of a local file, git.ts reads a file from a git revision, and local-folder.ts writes extracted files.
// zlib.ts and hash.ts supply Node's faster decompressors and SHA-256, and errors.ts takes system errors apart.

import {
  closeSync,
  constants,
  fstatSync,
  openSync,
  read,
  readSync,
  type PathLike,
  type Stats,
} from 'node:fs';
import { available, SourceError, type ByteSource } from '../core/bytes/source';
import { systemErrorReason } from './errors';

/** An open file cannot be replaced on Windows, so the descriptor is closed after this long without a read. */
const IDLE_CLOSE_MS = 500;

/** Identifies one version of a file. The stamp changes when the file is written to or replaced. */
export function stampOf({ ino, size, mtimeMs }: Stats): string {
  return `${ino}:${size}:${mtimeMs}`;
}

/** The memory is not cleared first, since a read either fills all of it or throws. */
function uninitialisedBytes(length: number): Uint8Array {
  return new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);
}

/** Reads `length` bytes at `offset` into `bytes`. Returns false if the file ends first. */
function readFully(descriptor: number, bytes: Uint8Array, length: number, offset: number): boolean {
  let filled = 0;
  while (filled < length) {
    const count = readSync(descriptor, bytes, filled, length - filled, offset + filled);
    if (count === 0) return false;
    filled += count;
  }
  return true;
}

/** One version of a local file. Once the file on disk has changed, every read throws `SourceError`. */
export class FileSource implements ByteSource {
  readonly size: number;
  readonly stamp: string;
  private descriptor?: number;
  private idleTimer?: NodeJS.Timeout;
  private pendingReads = 0;
  private isClosePending = false;

  /** Throws `SourceError` if the path cannot be opened or is not an ordinary file. */
  constructor(private readonly path: PathLike) {
    const stats = this.withDescriptor((descriptor) => fstatSync(descriptor));
    if (!stats.isFile()) {
      this.close();
      throw new SourceError(
        `The file cannot be read: it is ${stats.isDirectory() ? 'a folder' : 'not an ordinary file'}.`,
      );
    }
    this.size = stats.size;
    this.stamp = stampOf(stats);
  }

  read(offset: number, wanted: number, scratch?: Uint8Array): Uint8Array {
    const length = available(this.size, offset, wanted);
    const bytes = scratch?.subarray(0, length) ?? uninitialisedBytes(length);
    if (length === 0) return bytes;
    const isCurrent = this.withDescriptor(
      (descriptor) =>
        readFully(descriptor, bytes, length, offset) && stampOf(fstatSync(descriptor)) === this.stamp,
    );
    if (!isCurrent) throw new SourceError('The file changed while it was being read.');
    return bytes;
  }

  async readAsync(offset: number, wanted: number, scratch: Uint8Array): Promise<Uint8Array> {
    const bytes = scratch.subarray(0, available(this.size, offset, wanted));
    const descriptor = this.withDescriptor((opened) => opened);
    this.pendingReads++;
    try {
      const isFilled = await new Promise<boolean>((resolve) =>
        read(descriptor, bytes, 0, bytes.length, offset, (failure, count) =>
          resolve(!failure && count === bytes.length),
        ),
      );
      if (isFilled && this.withDescriptor((opened) => stampOf(fstatSync(opened))) === this.stamp)
        return bytes;
      // The synchronous read either completes a short read, or throws an error that says what is wrong.
      return this.read(offset, wanted, scratch);
    } finally {
      this.pendingReads--;
      if (this.pendingReads === 0 && this.isClosePending) this.close();
    }
  }

  /** Closes the descriptor. A later read opens the file again. */
  close(): void {
    // Closing must wait for pending reads, or the descriptor's number could go to another file before they use it.
    this.isClosePending = this.pendingReads > 0;
    if (this.isClosePending) return;
    clearTimeout(this.idleTimer);
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
    this.idleTimer = undefined;
  }

  /** Opens the file if need be, restarts the idle timer and runs `action`. Any failure becomes a `SourceError`. */
  private withDescriptor<T>(action: (descriptor: number) => T): T {
    try {
      // Without O_NONBLOCK, opening a named pipe would wait for a writer.
      this.descriptor ??= openSync(this.path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
      this.idleTimer = this.idleTimer?.refresh() ?? setTimeout(() => this.close(), IDLE_CLOSE_MS).unref();
      return action(this.descriptor);
    } catch (failure) {
      throw new SourceError(`The file cannot be read: ${systemErrorReason(failure)}.`, { cause: failure });
    }
  }
}

/** Reads the first bytes of a file. The result is empty if the file cannot be read. */
export function readHead(path: PathLike, length: number): Uint8Array {
  let source: FileSource | undefined;
  try {
    source = new FileSource(path);
    return source.read(0, length);
  } catch {
    return new Uint8Array(0);
  } finally {
    source?.close();
  }
}
