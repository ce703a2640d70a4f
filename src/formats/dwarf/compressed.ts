// Decompresses a debug section. ELF marks such a section with a flag and a header. An older convention, which MinGW
// shares, renames it to ".zdebug_" and starts it with "ZLIB".
import type { Task } from '../../core/base/task';
import { hasSignature } from '../../core/bytes/encodings';
import { joinedSource, slice, type ByteSource } from '../../core/bytes/source';
import { STREAM_END } from '../../core/decode/compression';
import { Malformed } from '../../core/decode/cursor';
import { zstd } from '../compression/zstd';

const INPUT_PIECE = 16 * 1024;
const ZDEBUG_HEADER_BYTES = 12;

export interface CompressionHeader {
  /** It is absent for a method that Libscope does not know. */
  method?: 'zlib' | 'zstd';
  headerSize: number;
  /** The size after decompression. */
  size: number;
}

export function zdebugHeaderOf(source: ByteSource): CompressionHeader | undefined {
  const head = source.read(0, ZDEBUG_HEADER_BYTES);
  if (head.length < ZDEBUG_HEADER_BYTES || !hasSignature(head, 'ZLIB')) return undefined;
  const size = Number(new DataView(head.buffer, head.byteOffset).getBigUint64(4));
  return { method: 'zlib', headerSize: ZDEBUG_HEADER_BYTES, size };
}

async function* inflate(source: ByteSource): AsyncGenerator<Uint8Array> {
  const { Inflate } = await import('pako');
  const inflater = new Inflate();
  const pieces: Uint8Array[] = [];
  inflater.onData = (piece) => pieces.push(piece);
  for (let offset = 0; offset < source.size; offset += INPUT_PIECE) {
    const isSound = inflater.push(source.read(offset, INPUT_PIECE), offset + INPUT_PIECE >= source.size);
    if (!isSound && inflater.err) throw new Malformed(offset, 1, inflater.msg);
    yield* pieces.splice(0);
  }
}

/** Gives undefined unless the stream is sound and has the size that its header states. */
export async function decompressSection(
  source: ByteSource,
  { method, headerSize, size }: CompressionHeader,
  task: Task,
): Promise<Uint8Array | undefined> {
  if (!method) return undefined;
  const stream = slice(source, headerSize, source.size);
  const pieces: Uint8Array[] = [];
  let total = 0;
  try {
    for await (const piece of method === 'zlib' ? inflate(stream) : zstd.decompress(stream)) {
      if (piece === STREAM_END) continue;
      pieces.push(piece);
      total += piece.length;
      if (total > size) return undefined;
      if (task.due) await task.pause();
    }
  } catch (failure) {
    if (failure instanceof Malformed) return undefined;
    throw failure;
  }
  return total === size ? joinedSource(pieces).read(0, size).slice() : undefined;
}
