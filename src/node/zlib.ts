import type { Transform } from 'node:stream';
import type * as Zlib from 'node:zlib';
import { SourceError, type ByteSource } from '../core/bytes/source';
import { STREAM_END, type Compression } from '../core/decode/compression';
import { Malformed } from '../core/decode/cursor';

const BLOCK_BYTES = 1 << 20;

type CreateStream = (options: Zlib.ZlibOptions) => Transform & Zlib.Zlib;

function through(creator: 'createGunzip' | 'createZstdDecompress'): Compression['decompress'] {
  return async function* (input: ByteSource) {
    const create = ((await import('node:zlib')) as unknown as Record<string, CreateStream>)[creator]!;
    const stream = create({ chunkSize: Math.min(BLOCK_BYTES, 8 * input.size + 64) });
    function feed(offset: number): void {
      try {
        if (offset >= input.size) stream.end();
        else
          stream.write(input.read(offset, BLOCK_BYTES), (failure) => failure ?? feed(offset + BLOCK_BYTES));
      } catch (failure) {
        stream.destroy(failure as Error);
      }
    }
    feed(0);
    try {
      for await (const piece of stream as AsyncIterable<Buffer>)
        yield new Uint8Array(piece.buffer, piece.byteOffset, piece.length);
    } catch (failure) {
      throw failure instanceof SourceError ? failure : new Malformed(0, 0, 'zlib refuses the data.');
    }
    if (stream.bytesWritten !== input.size) throw new Malformed(0, 0, 'zlib left bytes unread.');
    yield STREAM_END;
  };
}

/** Node's own decoders, by method. They are faster and run off the main thread, but take sound data only. */
export const nativeDecoders: Record<string, Compression['decompress']> = {
  gzip: through('createGunzip'),
  ...(process.versions.zstd !== undefined && { zstd: through('createZstdDecompress') }),
};
