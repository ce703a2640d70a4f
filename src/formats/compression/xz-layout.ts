import { ReadBuffer } from '../../core/bytes/read-buffer';
import type { ByteRange, ByteSource } from '../../core/bytes/source';
import { limits } from '../../core/model/limits';
import { windowTooLarge } from './streams';

export const MAGIC = '\xfd7zXZ\0';
export const FRAME_SIZE = 12;
export const LZMA2 = 0x21;
/** None, CRC-32 and CRC-64. */
const DECODER_CHECKS = [0, 1, 4];
/** What `xz -9` uses, and the most that the decoder takes. */
const MAX_DICTIONARY = 64 << 20;

export interface BlockLayout {
  offset: number;
  /** In the order in which they were applied. The last is LZMA2. */
  filters: { id: number; properties: ByteRange }[];
  data: ByteRange;
  check: ByteRange;
  decompressedSize: number;
}

export interface StreamLayout {
  start: number;
  /** Past the end of the input if the stream is cut short. */
  end: number;
  decompressedSize: number;
  checkId: number;
  blocks: BlockLayout[];
  /** Whether the decoder can take it as it is, having no filter but LZMA2 and no check but a CRC. */
  isPlain: boolean;
  /** Why it cannot be decoded, if that shows already. */
  refusal?: Error;
}

/**
 * Walks the headers of one xz stream, yielding after each, since each is a read of its own. The decoder stops after one stream without
 * saying where, does not say why it refuses one, and knows few of xz's options.
 */
export function* measureStream(input: ByteSource, start: number): Generator<undefined, StreamLayout> {
  const buffer = new ReadBuffer(input);
  const byteAt = (at: number): number => {
    const index = at < input.size ? buffer.load(at, 1) : -1;
    return buffer.bytes[index] ?? 0;
  };
  let offset = start + FRAME_SIZE;
  function varint(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 63; scale *= 128) {
      const byte = byteAt(offset++);
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) break;
    }
    return value;
  }
  const align = (): number => (offset += -(offset - start) & 3);

  const checkId = byteAt(start + 7) & 15;
  const checkSize = checkId === 0 ? 0 : 4 << Math.floor((checkId - 1) / 3);
  const blocks: BlockLayout[] = [];
  let refusal: Error | undefined;
  let decompressedSize = 0;

  while (byteAt(offset) !== 0) {
    const [blockStart, sizeBefore] = [offset, decompressedSize];
    const headerEnd = offset + 4 * (byteAt(offset) + 1);
    const flags = byteAt(offset + 1);
    offset += 2;
    if (flags & 0x40) varint();
    if (flags & 0x80) varint();
    const filters = Array.from({ length: (flags & 3) + 1 }, () => {
      const [id, size] = [varint(), Math.min(varint(), headerEnd - blockStart)];
      return { id, properties: { offset: (offset += size) - size, size } };
    });
    const { id, properties } = filters.at(-1)!;
    const dictionaryBits = byteAt(properties.offset);
    if (id === LZMA2 && (2 + (dictionaryBits & 1)) * 2 ** ((dictionaryBits >> 1) + 11) > MAX_DICTIONARY)
      refusal ??= windowTooLarge('xz', properties.offset, MAX_DICTIONARY);
    offset = headerEnd;
    for (let control = byteAt(offset); control !== 0; control = byteAt(offset)) {
      const size = byteAt(offset + 1) * 256 + byteAt(offset + 2) + 1;
      const isStored = control < 0x80;
      decompressedSize += isStored ? size : size + (control & 0x1f) * 65536;
      offset += isStored
        ? 3 + size
        : (control >= 0xc0 ? 7 : 6) + byteAt(offset + 3) * 256 + byteAt(offset + 4);
      yield;
    }
    const data = { offset: headerEnd, size: ++offset - headerEnd };
    const check = { offset: align(), size: checkSize };
    offset += checkSize;
    if (blocks.length < limits.entries)
      blocks.push({
        offset: blockStart,
        filters,
        data,
        check,
        decompressedSize: decompressedSize - sizeBefore,
      });
    yield;
  }

  offset++;
  for (let numbers = 2 * varint(); numbers > 0 && offset < input.size; numbers--) {
    varint();
    if (numbers % 256 === 0) yield;
  }
  const isPlain = DECODER_CHECKS.includes(checkId) && blocks.every(({ filters }) => filters.length === 1);
  return { start, end: align() + 4 + FRAME_SIZE, decompressedSize, checkId, blocks, isPlain, refusal };
}
