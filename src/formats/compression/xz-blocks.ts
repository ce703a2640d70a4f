import { hex } from '../../core/base/text';
import { latin1Bytes } from '../../core/bytes/encodings';
import { bytesSource, joinedSource, slice, type ByteSource } from '../../core/bytes/source';
import { corrupt, cutShort, NOTHING, unsupported } from './streams';
import { CHECKS, crc32, type Check } from './xz-checks';
import { unfilterFor, type Unfilter } from './xz-filters';
import { FRAME_SIZE, LZMA2, MAGIC, type BlockLayout, type StreamLayout } from './xz-layout';
import { decodePlain } from './xz-stream';

const withCrc = (bytes: number[]): number[] => [...bytes, ...crc32(Uint8Array.from(bytes))];
const zerosAfter = (size: number): number[] => new Array<number>(-size & 3).fill(0);

function varint(value: number): number[] {
  return value < 0x80 ? [value] : [0x80 | (value % 0x80), ...varint(Math.floor(value / 0x80))];
}

/** The index and the footer of a stream with such blocks. */
function trailerOf(checkId: number, blocks: [unpaddedSize: number, decompressedSize: number][]): number[] {
  const records = [0, ...varint(blocks.length), ...blocks.flat().flatMap(varint)];
  const index = withCrc([...records, ...zerosAfter(records.length)]);
  const words = index.length / 4 - 1;
  const fields = [...[0, 8, 16, 24].map((shift) => (words >>> shift) & 0xff), 0, checkId];
  return [...index, ...crc32(Uint8Array.from(fields)), ...fields, ...latin1Bytes('YZ')];
}

const headerOf = (checkId: number): number[] => [...latin1Bytes(MAGIC), ...withCrc([0, checkId])];

/** The LZMA2 data of one block as a stream of its own, without filters or a check. */
function plainStreamOf(input: ByteSource, { filters, data, decompressedSize }: BlockLayout): ByteSource {
  const blockHeader = withCrc([
    2,
    0,
    LZMA2,
    1,
    input.read(filters.at(-1)!.properties.offset, 1)[0]!,
    0,
    0,
    0,
  ]);
  const stored = slice(input, data.offset, data.size);
  const trailer = [
    ...zerosAfter(data.size),
    ...trailerOf(0, [[blockHeader.length + data.size, decompressedSize]]),
  ];
  const parts = [
    bytesSource(Uint8Array.from([...headerOf(0), ...blockHeader])),
    stored,
    ...(stored.size === data.size ? [bytesSource(Uint8Array.from(trailer))] : []),
  ];
  return {
    size: parts.reduce((sum, { size }) => sum + size, 0),
    read(offset, length): Uint8Array {
      const pieces = parts.map((part) => {
        const piece = part.read(Math.min(offset, part.size), length);
        [offset, length] = [Math.max(0, offset - part.size), length - piece.length];
        return piece;
      });
      return joinedSource(pieces).read(0, Infinity);
    },
  };
}

async function* unfiltered(
  pieces: AsyncIterable<Uint8Array>,
  unfilter: Unfilter,
): AsyncGenerator<Uint8Array> {
  let [held, position] = [NOTHING as Uint8Array, 0];
  for await (const piece of pieces) {
    const bytes = held.length > 0 ? joinedSource([held, piece]).read(0, Infinity) : piece;
    const done = unfilter(bytes, position);
    position += done;
    held = bytes.slice(done);
    yield bytes.subarray(0, done);
  }
  yield held;
}

/** Throws unless the input has exactly these bytes at an offset. */
function expectStored(input: ByteSource, offset: number, expected: ArrayLike<number>, why: string): void {
  const found = input.read(offset, expected.length);
  if (found.length < expected.length) throw cutShort('xz', input);
  if (found.some((byte, index) => byte !== expected[index])) throw corrupt('xz', offset, why);
}

async function* decodeBlock(input: ByteSource, block: BlockLayout, check: Check): AsyncGenerator<Uint8Array> {
  const { offset, filters, data } = block;
  const headerEnd = data.offset - 4;
  expectStored(
    input,
    headerEnd,
    crc32(input.read(offset, headerEnd - offset)),
    'a header fails its checksum',
  );
  const last = filters.at(-1)!;
  if (last.id !== LZMA2) throw unsupported('xz', offset, `filter ${hex(last.id)}`);
  let pieces = decodePlain(plainStreamOf(input, block), input, data);
  for (const { id, properties } of filters.slice(0, -1).reverse()) {
    const unfilter = unfilterFor(id, input.read(properties.offset, properties.size));
    if (!unfilter) throw unsupported('xz', offset, `filter ${hex(id)}`);
    pieces = unfiltered(pieces, unfilter);
  }
  for await (const piece of pieces) {
    check.update(piece);
    yield piece;
  }
  expectStored(
    input,
    data.offset + data.size,
    [...zerosAfter(data.size), ...check.digest()],
    'it fails its checksum',
  );
}

/** For a stream that the decoder does not take as it is: it gets the LZMA2 data alone, and the rest is done here. */
export async function* decodeBlocks(
  input: ByteSource,
  { start, checkId, blocks }: StreamLayout,
): AsyncGenerator<Uint8Array> {
  expectStored(input, start, headerOf(checkId), 'a header fails its checksum');
  const createCheck = CHECKS[checkId];
  if (!createCheck) throw unsupported('xz', start + 7, `check ${checkId}`);
  for (const block of blocks) yield* decodeBlock(input, block, createCheck());
  const last = blocks.at(-1)?.check ?? { offset: start, size: FRAME_SIZE };
  const sizes = blocks.map(({ offset, data, check, decompressedSize }): [number, number] => [
    data.offset + data.size - offset + check.size,
    decompressedSize,
  ]);
  expectStored(
    input,
    last.offset + last.size,
    trailerOf(checkId, sizes),
    'its index disagrees with its blocks',
  );
}
