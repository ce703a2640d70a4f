import { crc32, gzipSync } from 'node:zlib';
import { bytes, int, integers, padded } from './bytes';

// Valid streams from the simplest encoders that each format allows, so that tests need no tools.

const { u32, u64 } = integers();

function pieces(data: Uint8Array, size: number) {
  return Array.from({ length: Math.ceil(data.length / size) }, (_, index) =>
    data.subarray(index * size, (index + 1) * size),
  );
}

export function xz(data: Uint8Array, { check = 1, filter = [0x21, 1, 16] } = {}) {
  const withCrc = (content: Buffer) => bytes(content, u32(crc32(content)));
  const varint = (value: number): number[] =>
    value < 128 ? [value] : [(value & 127) | 128, ...varint(value >>> 7)];
  const flags = bytes([0, check]);
  const chunks = pieces(data, 65536).map((piece, index) =>
    bytes([index === 0 ? 1 : 2], int(2, piece.length - 1, true), piece),
  );
  const block = bytes(withCrc(padded([2, filter.length > 3 ? 1 : 0, ...filter], 4)), chunks, [0]);
  const index = withCrc(padded([0, 1, ...varint(block.length + 4), ...varint(data.length)], 4));
  const footer = bytes(u32(index.length / 4 - 1), flags);
  return bytes(
    [0xfd],
    '7zXZ\0',
    withCrc(flags),
    padded(block, 4),
    u32(crc32(data)),
    index,
    u32(crc32(footer)),
    footer,
    'YZ',
  );
}

const ZSTD_MAGIC = [0x28, 0xb5, 0x2f, 0xfd];

export function zstd(data: Uint8Array, windowLog = 17) {
  const blocks = pieces(data, 65536).map((piece) => bytes(int(3, piece.length << 3), piece));
  return bytes([...ZSTD_MAGIC, 0, (windowLog - 10) << 3], blocks, [1, 0, 0]);
}

/** `size` zeros in a few bytes for each 128 KiB, after `start`. */
export function zstdBomb(start: Uint8Array, size: number, declaresSize: boolean) {
  const runs = Array.from({ length: size / 131072 }, () => bytes(int(3, (131072 << 3) | 2), [0]));
  return bytes(
    [...ZSTD_MAGIC, declaresSize ? 0xc0 : 0, 7 << 3],
    declaresSize ? u64(start.length + size) : '',
    int(3, start.length << 3),
    start,
    runs,
    [1, 0, 0],
  );
}

/** Literals only, with the size in the header. */
export function lzma(data: Uint8Array, dictionarySize = 1 << 16) {
  const probabilities = new Map<string, number>();
  const out: number[] = [0];
  let [low, range] = [0, 2 ** 32 - 1];
  const shift = () => {
    if (low >= 2 ** 32) for (let at = out.length - 1; (out[at] = (out[at] + 1) & 255) === 0;) at--;
    out.push(Math.floor(low / 2 ** 24) & 255);
    low = (low % 2 ** 24) * 256;
  };
  const encodeBit = (context: string, bit: number) => {
    const probability = probabilities.get(context) ?? 1024;
    const bound = (range >>> 11) * probability;
    [low, range] = bit ? [low + bound, range - bound] : [low, bound];
    probabilities.set(
      context,
      bit ? probability - (probability >> 5) : probability + ((2048 - probability) >> 5),
    );
    for (; range < 2 ** 24; range *= 256) shift();
  };
  data.forEach((byte, position) => {
    encodeBit(`match ${position & 3}`, 0);
    for (let bit = 7; bit >= 0; bit--)
      encodeBit(`literal ${(data[position - 1] ?? 0) >> 5} ${(256 + byte) >> (bit + 1)}`, (byte >> bit) & 1);
  });
  for (let count = 0; count < 4; count++) shift();
  return bytes([0x5d], u32(dictionarySize), u64(data.length), out);
}

export const compressors = { gzip: (data: Uint8Array) => gzipSync(data), xz, zstd, lzma };
