import { hasSignature } from '../../core/bytes/encodings';
import { slice, SourceError, type ByteSource } from '../../core/bytes/source';
import { STREAM_END, type Compression } from '../../core/decode/compression';
import { corrupt, cutShort, expectEnd, INPUT_BYTES, NOTHING, startsStream } from './streams';
import { MAGIC, measureStream } from './xz-layout';

/** Enough steps of the header walk to see a gigabyte of output. */
const SIZING_STEPS = 64;

export const xz: Compression = {
  id: 'xz',
  matches: (head) => hasSignature(head, MAGIC),
  declaredSize(input) {
    const walk = measureStream(input, 0);
    for (let steps = 0; steps < SIZING_STEPS; steps++) {
      const step = walk.next();
      if (step.done) return step.value.end <= input.size ? step.value.decompressedSize : 0;
    }
    return 0;
  },
  async *decompress(input) {
    let offset = 0;
    do {
      const walk = measureStream(input, offset);
      let step = walk.next();
      for (; !step.done; step = walk.next()) yield NOTHING;
      const { end, refusal } = step.value;
      if (refusal) throw refusal;
      yield* decodeStream(input, offset, end);
      yield STREAM_END;
      // Streams may be separated by zeros, four at a time.
      for (offset = end; hasSignature(input.read(offset, 4), '\0\0\0\0'); offset += 4) yield NOTHING;
    } while (startsStream(input, offset, MAGIC));
    yield* expectEnd('xz', input, offset);
  },
};

async function* decodeStream(input: ByteSource, start: number, end: number): AsyncGenerator<Uint8Array> {
  const { XzReadableStream } = await import('./xz-stream');
  const stream = slice(input, start, end - start);
  let fed = 0;
  let starved = false;
  // The Node of older VS Code versions has no global ReadableStream.
  const Readable = Object.getPrototypeOf(XzReadableStream) as typeof ReadableStream;
  const compressed = new Readable<Uint8Array>(
    {
      pull(controller): void {
        starved = fed >= stream.size;
        if (starved) return controller.close();
        controller.enqueue(stream.read(fed, INPUT_BYTES));
        fed += INPUT_BYTES;
      },
    },
    { highWaterMark: 0 },
  );
  const reader = new XzReadableStream(compressed).getReader();
  try {
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) yield piece.value;
  } catch (failure) {
    if (failure instanceof SourceError) throw failure;
    if (starved && end > input.size) throw cutShort('xz', input);
    throw corrupt('xz', start + Math.min(fed, stream.size) - 1, 'it cannot be decoded or fails its checksum');
  } finally {
    // The decoder holds a lock for the whole process until its stream ends or is cancelled.
    await reader.cancel().catch(() => undefined);
  }
}
