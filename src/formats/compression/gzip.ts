import { hasSignature } from '../../core/bytes/encodings';
import { STREAM_END, type Compression } from '../../core/decode/compression';
import { corrupt, cutShort, expectEnd, INPUT_BYTES, NOTHING, OUTPUT_BYTES, startsStream } from './streams';

const MAGIC = '\x1f\x8b\x08';
const GZIP_WINDOW_BITS = 16 + 15;

export const gzip: Compression = {
  id: 'gzip',
  matches: (head) => hasSignature(head, MAGIC),
  // pako's Inflate class stops early when a stream ends exactly with a block of input, so drive zlib directly.
  async *decompress(input) {
    const {
      ZStream,
      zlibInflate,
      zlibInflateInit2,
      zlibInflateReset,
      Z_BUF_ERROR,
      Z_NO_FLUSH,
      Z_OK,
      Z_STREAM_END,
    } = await import('pako');
    const stream = new ZStream();
    const scratch = new Uint8Array(INPUT_BYTES);
    zlibInflateInit2(stream, GZIP_WINDOW_BITS);
    let offset = 0;
    for (;;) {
      if (stream.avail_in === 0) {
        stream.input = input.read(offset, INPUT_BYTES, scratch);
        stream.next_in = 0;
        stream.avail_in = stream.input.length;
      }
      if (stream.avail_out === 0) {
        stream.output = new Uint8Array(Math.min(OUTPUT_BYTES, 16 * input.size));
        stream.next_out = 0;
        stream.avail_out = stream.output.length;
      }
      const [unread, written] = [stream.avail_in, stream.next_out];
      const status = zlibInflate(stream, Z_NO_FLUSH);
      offset += unread - stream.avail_in;
      yield stream.next_out > written ? stream.output.subarray(written, stream.next_out) : NOTHING;
      if (status === Z_STREAM_END) {
        yield STREAM_END;
        if (!startsStream(input, offset, MAGIC)) return yield* expectEnd('gzip', input, offset);
        zlibInflateReset(stream);
      } else if (status === Z_BUF_ERROR) throw cutShort('gzip', input);
      else if (status !== Z_OK) throw corrupt('gzip', offset - 1, stream.msg);
    }
  },
};
