import type { Task } from '../base/task';
import type { ByteSource } from '../bytes/source';
import { error, warning } from '../model/diagnostic';

/** Marks the end of a compressed stream whose checksum held. */
export const STREAM_END = Symbol('stream end');

export interface Compression {
  readonly id: string;
  matches(head: Uint8Array): boolean;
  /** The decompressed size, or a lower bound, where the headers state it. */
  declaredSize?(source: ByteSource, task: Task): number | Promise<number>;
  /** A faster way through sound data. If it throws, `decompress` runs and says what is wrong. */
  shortcut?: Compression['decompress'];
  /** Whether the shortcut may be trusted with this input, where it does not notice every fault itself. */
  suitsShortcut?(source: ByteSource, task: Task): Promise<boolean>;
  /** Yields pieces that the caller may keep; empty ones let it pause. Throws `Malformed`. */
  decompress: (source: ByteSource) => AsyncIterable<Uint8Array | typeof STREAM_END>;
}

export const compressionFaults = {
  cutShort: error(
    'LIB3511',
    'Compressed data cut short',
    'The file ends inside a compressed stream. What came out before the cut is shown, but no checksum vouches for it, so its members do not count as whole.',
  ),
  corrupt: error(
    'LIB3512',
    'Compressed data damaged',
    'The stream cannot be decoded or fails its checksum. Nothing that came out of it is shown, because any of it may be wrong.',
  ),
  unsupported: error(
    'LIB3604',
    'Unsupported compression feature',
    'The stream uses a filter, check or dictionary that Libscope cannot decode. Decompress the file with its own tool and open the result.',
  ),
  trailing: warning(
    'LIB3605',
    'Bytes after the compressed data',
    'The last compressed stream is followed by bytes that are neither another stream nor padding. They are ignored.',
  ),
};
