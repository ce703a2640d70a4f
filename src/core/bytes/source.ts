import { lastAtOrBefore } from '../base/binary-search';

export interface ByteRange {
  offset: number;
  size: number;
}

/** Bytes that are read by range. */
export interface ByteSource {
  readonly size: number;
  /** Present where all the bytes are in memory in one piece. */
  readonly bytes?: Uint8Array;
  /**
   * Returns fewer than `length` bytes only at the end. The result must not be changed.
   * A source that has to copy fills `scratch` rather than allocating. Throws `SourceError`.
   */
  read(offset: number, length: number, scratch?: Uint8Array): Uint8Array;
  /** The same without blocking the thread. Present where a read may have to wait for a disk. */
  readAsync?(offset: number, length: number, scratch: Uint8Array): Promise<Uint8Array>;
}

/** The bytes can no longer be had: the file changed, vanished or refused the read. */
export class SourceError extends Error {}

export function bytesSource(bytes: Uint8Array): ByteSource {
  return { size: bytes.length, bytes, read: (offset, length) => bytes.subarray(offset, offset + length) };
}

/** How many of `length` bytes at `offset` exist in something `size` bytes long. */
export function available(size: number, offset: number, length: number): number {
  return Math.max(0, Math.min(length, size - offset));
}

export function slice(parent: ByteSource, start: number, wanted: number): ByteSource {
  const size = available(parent.size, start, wanted);
  return {
    size,
    read: (offset, length, scratch) => parent.read(start + offset, available(size, offset, length), scratch),
    readAsync:
      parent.readAsync &&
      ((offset, length, scratch) =>
        parent.readAsync!(start + offset, available(size, offset, length), scratch)),
  };
}

/** Pieces read as one run of bytes, without the copy that joining them would cost. */
export function joinedSource(pieces: readonly Uint8Array[]): ByteSource {
  const starts: number[] = [];
  let size = 0;
  for (const piece of pieces) {
    starts.push(size);
    size += piece.length;
  }
  return {
    size,
    read(offset, wanted, scratch): Uint8Array {
      const length = available(size, offset, wanted);
      if (length === 0) return new Uint8Array(0);
      let index = lastAtOrBefore(starts, offset);
      const first = pieces[index]!.subarray(offset - starts[index]!);
      if (first.length >= length) return first.subarray(0, length);
      const result = scratch?.subarray(0, length) ?? new Uint8Array(length);
      result.set(first);
      for (let filled = first.length; filled < length;) {
        const part = pieces[++index]!.subarray(0, length - filled);
        result.set(part, filled);
        filled += part.length;
      }
      return result;
    },
  };
}

/** Reads a source from start to end through one buffer, so each block is valid only until the next. */
export function* blocks(source: ByteSource, blockSize = 1 << 20): Generator<Uint8Array> {
  const scratch = new Uint8Array(Math.min(blockSize, source.size));
  for (let offset = 0; offset < source.size; offset += blockSize) {
    yield source.read(offset, Math.min(blockSize, source.size - offset), scratch);
  }
}
