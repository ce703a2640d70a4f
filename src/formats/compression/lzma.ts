import type { ByteSource } from '../../core/bytes/source';
import { STREAM_END, type Compression } from '../../core/decode/compression';
import { limits } from '../../core/model/limits';
import { corrupt, cutShort, expectEnd, windowTooLarge } from './streams';

const HEADER_SIZE = 13;
/** Until the decoder has been compiled, this much takes about as long as a task may run. */
const STEP_BYTES = 64 * 1024;
const UNKNOWN_SIZE = 2n ** 64n - 1n;

interface Header {
  properties: number;
  dictionarySize: number;
  /** Infinite if an end marker closes the stream. */
  size: number;
}

/** There is no magic, so accept only what real encoders write, much as xz does. */
function parseHeader(head: Uint8Array): Header | undefined {
  if (head.length <= HEADER_SIZE || head[HEADER_SIZE] !== 0) return undefined;
  const view = new DataView(head.buffer, head.byteOffset, HEADER_SIZE);
  const [properties, dictionarySize, size] = [
    view.getUint8(0),
    view.getUint32(1, true),
    view.getBigUint64(5, true),
  ];
  const isUsual = properties === 0x5d;
  const isRound =
    dictionarySize >= 4096 &&
    (/^11?0+$/.test(dictionarySize.toString(2)) || (isUsual && dictionarySize % 4096 === 0));
  const hasSize = size !== UNKNOWN_SIZE;
  if (properties >= 225 || !(isRound || (isUsual && dictionarySize === 0xffffffff))) return undefined;
  // Binary data often has a run of zeros here, so unusual properties need the telling unknown size.
  if (hasSize && (!isUsual || size >= 2n ** 38n)) return undefined;
  return { properties, dictionarySize, size: hasSize ? Number(size) : Infinity };
}

function headerAt(input: ByteSource, offset: number): Header | undefined {
  return parseHeader(input.read(offset, HEADER_SIZE + 1));
}

export const lzma: Compression = {
  id: 'lzma',
  matches: (head) => parseHeader(head) !== undefined,
  declaredSize(input) {
    const size = headerAt(input, 0)?.size ?? 0;
    return Number.isFinite(size) ? size : 0;
  },
  async *decompress(input) {
    let offset = 0;
    for (let header = headerAt(input, 0); header; header = headerAt(input, offset)) {
      offset = yield* decodeStream(input, offset, header);
      yield STREAM_END;
    }
    yield* expectEnd('lzma', input, offset);
  },
};

/** Returns the offset at which the stream ends. */
async function* decodeStream(
  input: ByteSource,
  start: number,
  { properties, dictionarySize, size }: Header,
): AsyncGenerator<Uint8Array, number> {
  const { LzmaDecoder, LONGEST_MATCH } = await import('./lzma-decoder');
  const decoder = new LzmaDecoder(input, start + HEADER_SIZE, properties, dictionarySize);

  // The window grows with the output, never from the header's word, and slides once it holds the dictionary twice.
  function makeRoom(needed: number): void {
    const { output, written } = decoder;
    if (written + needed <= output.length) return;
    if (Math.min(written, dictionarySize) > limits.compressionWindowBytes)
      throw windowTooLarge('lzma', start + 1);
    // The low bits of the position select probabilities, so slide by a multiple of 16.
    const dropped = written >= 2 * dictionarySize ? (written - dictionarySize) & ~15 : 0;
    decoder.written -= dropped;
    if (decoder.written + needed <= output.length) return void output.copyWithin(0, dropped, written);
    decoder.output = new Uint8Array(2 * decoder.written + needed);
    decoder.output.set(output.subarray(dropped, written));
  }

  let total = 0;
  for (;;) {
    // A stream of known size may still close with a marker, which one more step finds.
    if (total === size && decoder.isFlushed) return decoder.inputOffset;
    const wanted = Math.max(1, Math.min(STEP_BYTES, 4096 + total, size - total));
    makeRoom(wanted + LONGEST_MATCH);
    const from = decoder.written;
    const progress = decoder.decode(from + wanted);
    total += decoder.written - from;
    const isSound = progress === 'end marker' && decoder.isFlushed && (total === size || size === Infinity);
    if (total > size || progress === 'corrupt' || (progress === 'end marker' && !isSound)) {
      throw corrupt('lzma', decoder.inputOffset - 1, 'it cannot be decoded');
    }
    yield decoder.output.slice(from, decoder.written);
    if (progress === 'cut short') throw cutShort('lzma', input);
    if (isSound) return decoder.inputOffset;
  }
}
