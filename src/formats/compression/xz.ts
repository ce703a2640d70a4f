import { hasSignature } from '../../core/bytes/encodings';
import { slice } from '../../core/bytes/source';
import { STREAM_END, type Compression } from '../../core/decode/compression';
import { expectEnd, NOTHING, startsStream } from './streams';
import { MAGIC, measureStream } from './xz-layout';

/** Enough steps of the header walk to see a gigabyte of output. */
const SIZING_STEPS = 16_384;

export const xz: Compression = {
  id: 'xz',
  matches: (head) => hasSignature(head, MAGIC),
  async declaredSize(input, task) {
    const walk = measureStream(input, 0);
    for (let steps = 0; steps < SIZING_STEPS; steps++) {
      const step = walk.next();
      if (step.done) return step.value.end <= input.size ? step.value.decompressedSize : 0;
      if (task.due) await task.pause();
    }
    return 0;
  },
  async *decompress(input) {
    let offset = 0;
    do {
      const walk = measureStream(input, offset);
      let step = walk.next();
      for (let steps = 1; !step.done; step = walk.next()) if (steps++ % 16 === 0) yield NOTHING;
      const { end, refusal, isPlain } = step.value;
      if (refusal) throw refusal;
      if (isPlain)
        yield* (await import('./xz-stream')).decodePlain(slice(input, offset, end - offset), input, {
          offset,
          size: end - offset,
        });
      else yield* (await import('./xz-blocks')).decodeBlocks(input, step.value);
      yield STREAM_END;
      // Streams may be separated by zeros, four at a time.
      for (offset = end; hasSignature(input.read(offset, 4), '\0\0\0\0'); offset += 4) yield NOTHING;
    } while (startsStream(input, offset, MAGIC));
    yield* expectEnd('xz', input, offset);
  },
};
