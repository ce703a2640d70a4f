import type { Task } from '../../core/base/task';
import { hasSignature } from '../../core/bytes/encodings';
import type { ByteSource } from '../../core/bytes/source';
import { STREAM_END, type Compression } from '../../core/decode/compression';
import {
  corrupt,
  cutShort,
  expectEnd,
  INPUT_BYTES,
  OUTPUT_BYTES,
  startsStream,
  unsupported,
  windowTooLarge,
} from './streams';

const MAGIC = '\x28\xb5\x2f\xfd';
const SKIPPABLE_MAGIC_TAIL = '\x2a\x4d\x18';
const RUN_BLOCK = 2;
/** The flag is also the size of the checksum. */
const HAS_CHECKSUM = 4;
const ERROR = { window: -16, checksum: -22, dictionary: -32 };

interface Zstd {
  memory: WebAssembly.Memory;
  malloc(size: number): number;
  ZSTD_createDCtx(): number;
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

let compiled: Promise<WebAssembly.Module> | undefined;

/**
 * zstddec's own loop ignores zstd's error codes, spins on damaged input and leaks when it is abandoned.
 * So only its WebAssembly build is used, in an instance for each file that goes when the file does.
 */
async function instantiate(): Promise<Zstd> {
  compiled ??= import('zstddec/stream').then(
    ({ ZSTDDecoder }) =>
      new Promise((resolve, reject) => {
        const decoder = new ZSTDDecoder();
        decoder._init = ({ module }) => resolve(module);
        decoder.init().catch(reject);
      }),
  );
  const instance = new WebAssembly.Instance(await compiled, {
    env: { emscripten_notify_memory_growth: () => undefined },
  });
  return instance.exports as unknown as Zstd;
}

function isSkippable(head: Uint8Array): boolean {
  return head[0]! >> 4 === 5 && hasSignature(head, SKIPPABLE_MAGIC_TAIL, 1);
}

function declaredSize(input: ByteSource): number {
  const head = input.read(0, 18);
  const descriptor = head[4] ?? 0;
  // Only the four- and eight-byte fields can hold a size near the limit.
  const length = [0, 0, 4, 8][descriptor >> 6]!;
  const start = 5 + (descriptor & 0x20 ? 0 : 1) + [0, 1, 2, 4][descriptor & 3]!;
  return isSkippable(head)
    ? 0
    : head.subarray(start, start + length).reduceRight((size, byte) => size * 256 + byte, 0);
}

/** Node's decoder takes a cut frame for a whole one, and stops after the first. */
async function isOneWholeFrame(input: ByteSource, task: Task): Promise<boolean> {
  const head = input.read(0, 5);
  if (!hasSignature(head, MAGIC) || head.length < 5) return false;
  const descriptor = head[4]!;
  const isSingleSegment = (descriptor >> 5) & 1;
  let offset =
    6 - isSingleSegment + [0, 1, 2, 4][descriptor & 3]! + [isSingleSegment, 2, 4, 8][descriptor >> 6]!;
  let isLast = false;
  await task.repeat(() => {
    const [low = 0, middle = 0, high = 0] = input.read(offset, 3);
    isLast = (low & 1) === 1;
    offset += 3 + ((low & 6) === RUN_BLOCK ? 1 : (low | (middle << 8) | (high << 16)) >> 3);
    return !isLast && offset < input.size;
  });
  return isLast && offset + (descriptor & HAS_CHECKSUM) === input.size;
}

export const zstd: Compression = {
  id: 'zstd',
  // Parallel compressors open with a skippable frame.
  matches: (head) => hasSignature(head, MAGIC) || isSkippable(head),
  declaredSize,
  suitsShortcut: isOneWholeFrame,
  async *decompress(input) {
    const library = await instantiate();
    const context = library.ZSTD_createDCtx();
    const [source, target, buffers] = [
      library.malloc(INPUT_BYTES),
      library.malloc(OUTPUT_BYTES),
      library.malloc(24),
    ];
    // Two C structs of pointer, size and position. Views go stale whenever the memory grows.
    const fields = (): Uint32Array => new Uint32Array(library.memory.buffer, buffers, 6);
    const scratch = new Uint8Array(INPUT_BYTES);
    let [offset, frameStart, filled, used] = [0, 0, 0, 0];
    for (;;) {
      if (used === filled) {
        const block = input.read(offset, INPUT_BYTES, scratch);
        new Uint8Array(library.memory.buffer).set(block, source);
        [filled, used] = [block.length, 0];
      }
      fields().set([target, OUTPUT_BYTES, 0, source, filled, used]);
      const status = library.ZSTD_decompressStream(context, buffers, buffers + 12);
      if (status === ERROR.window) throw windowTooLarge('zstd', frameStart);
      if (status === ERROR.dictionary) throw unsupported('zstd', frameStart, 'a separate dictionary');
      if (status < 0) {
        throw corrupt(
          'zstd',
          offset + filled - used - 1,
          status === ERROR.checksum ? 'it fails its checksum' : 'it cannot be decoded',
        );
      }
      const [, , produced, , , position] = fields();
      offset += position! - used;
      used = position!;
      yield new Uint8Array(library.memory.buffer).slice(target, target + produced!);
      if (status === 0) {
        yield STREAM_END;
        if (!startsStream(input, offset, MAGIC) && !isSkippable(input.read(offset, 4)))
          return yield* expectEnd('zstd', input, offset);
        frameStart = offset;
      } else if (filled === 0 && produced === 0) throw cutShort('zstd', input);
    }
  },
};
