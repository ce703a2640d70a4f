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
import { reasonOf } from './errors';

/** An open handle keeps Windows from replacing the file, so none is held for long. */
const IDLE_MS = 500;

export function stampOf({ ino, size, mtimeMs }: Stats): string {
  return `${ino}:${size}:${mtimeMs}`;
}

/** One version of a local file. Once the file differs from it, every read fails. */
export class FileSource implements ByteSource {
  readonly size: number;
  readonly stamp: string;
  private handle?: number;
  private idleTimer?: NodeJS.Timeout;
  private pendingReads = 0;
  private closesAfterReads = false;

  /** Throws `SourceError`. */
  constructor(private readonly path: PathLike) {
    const stats = this.using((handle) => fstatSync(handle));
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
    const bytes = scratch?.subarray(0, length) ?? new Uint8Array(length);
    if (length === 0) return bytes;
    const isCurrent = this.using((handle) => {
      for (let filled = 0; filled < length;) {
        const count = readSync(handle, bytes, filled, length - filled, offset + filled);
        if (count === 0) return false;
        filled += count;
      }
      return stampOf(fstatSync(handle)) === this.stamp;
    });
    if (!isCurrent) throw new SourceError('The file changed while it was being read.');
    return bytes;
  }

  async readAsync(offset: number, wanted: number, scratch: Uint8Array): Promise<Uint8Array> {
    const bytes = scratch.subarray(0, available(this.size, offset, wanted));
    const handle = this.using((open) => open);
    this.pendingReads++;
    try {
      const count = await new Promise<number>((resolve) =>
        read(handle, bytes, 0, bytes.length, offset, (failure, count) => resolve(failure ? -1 : count)),
      );
      const isSound = count === bytes.length && this.using((open) => stampOf(fstatSync(open))) === this.stamp;
      // The ordinary read finishes a short one, or says what is wrong.
      return isSound ? bytes : this.read(offset, wanted, scratch);
    } finally {
      if (--this.pendingReads === 0 && this.closesAfterReads) this.close();
    }
  }

  /** Releases the handle. A later read opens the file again. */
  close(): void {
    // The handle's number could go to another file before a pending read uses it.
    this.closesAfterReads = this.pendingReads > 0;
    if (this.closesAfterReads) return;
    clearTimeout(this.idleTimer);
    if (this.handle !== undefined) closeSync(this.handle);
    this.handle = this.idleTimer = undefined;
  }

  private using<T>(action: (handle: number) => T): T {
    try {
      // Without O_NONBLOCK, opening a named pipe would wait for a writer.
      this.handle ??= openSync(this.path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
      this.idleTimer = this.idleTimer?.refresh() ?? setTimeout(() => this.close(), IDLE_MS).unref();
      return action(this.handle);
    } catch (failure) {
      throw new SourceError(`The file cannot be read: ${reasonOf(failure)}.`, { cause: failure });
    }
  }
}

/** The first bytes of a file, or none if it cannot be read. */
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
