import { SourceError, type ByteSource } from '../core/bytes/source';
import { STREAM_END } from '../core/decode/compression';
import { Malformed } from '../core/decode/cursor';

const BLOCK_BYTES = 1 << 20;

/** Node's zlib, which is faster than pako and runs off the main thread. It takes sound data only. */
export async function* gunzip(input: ByteSource): AsyncGenerator<Uint8Array | typeof STREAM_END> {
  const [{ createGunzip }, { Readable }] = await Promise.all([import('node:zlib'), import('node:stream')]);
  function* blocks(): Generator<Uint8Array> {
    for (let offset = 0; offset < input.size; offset += BLOCK_BYTES) yield input.read(offset, BLOCK_BYTES);
  }
  const compressed = Readable.from(blocks(), { highWaterMark: 1 });
  const stream = createGunzip({ chunkSize: Math.min(BLOCK_BYTES, 8 * input.size + 64) });
  compressed.on('error', (failure) => stream.destroy(failure)).pipe(stream);
  try {
    for await (const piece of stream as AsyncIterable<Buffer>)
      yield new Uint8Array(piece.buffer, piece.byteOffset, piece.length);
  } catch (failure) {
    throw failure instanceof SourceError ? failure : new Malformed(0, 0, 'zlib refuses the data.');
  } finally {
    compressed.destroy();
  }
  if (stream.bytesWritten !== input.size) throw new Malformed(0, 0, 'zlib left bytes unread.');
  yield STREAM_END;
}
