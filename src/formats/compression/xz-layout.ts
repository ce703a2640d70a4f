import { ReadBuffer } from '../../core/bytes/read-buffer';
import type { ByteSource } from '../../core/bytes/source';
import { unsupported, windowTooLarge } from './streams';

export const MAGIC = '\xfd7zXZ\0';
const FRAME_SIZE = 12;
const LZMA2 = 0x21;
const DELTA = 0x03;
const SHA256 = 10;
/** What `xz -9` uses, and the most that the decoder takes. */
const MAX_DICTIONARY = 64 << 20;

export interface StreamLayout {
  /** Past the end of the input if the stream is cut short. */
  end: number;
  decompressedSize: number;
  /** Why the decoder will refuse it, if it will. */
  refusal?: Error;
}

/**
 * Walks the headers of one xz stream, yielding now and then. The decoder stops after one stream without
 * saying where, and does not say why it refuses one.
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

  const check = byteAt(start + 7) & 15;
  const checkSize = check === 0 ? 0 : 4 << Math.floor((check - 1) / 3);
  let refusal: Error | undefined =
    check === SHA256 ? unsupported('xz', start + 7, 'a SHA-256 check') : undefined;
  let [decompressedSize, steps] = [0, 0];

  while (byteAt(offset) !== 0) {
    const headerEnd = offset + 4 * (byteAt(offset) + 1);
    const flags = byteAt(offset + 1);
    offset += 2;
    if (flags & 0x40) varint();
    if (flags & 0x80) varint();
    const filter = varint();
    const dictionaryBits = byteAt(offset + 1);
    if (filter !== LZMA2 && flags & 3)
      refusal ??= unsupported('xz', offset - 1, filter === DELTA ? 'the delta filter' : 'a BCJ filter');
    if (filter === LZMA2 && (2 + (dictionaryBits & 1)) * 2 ** ((dictionaryBits >> 1) + 11) > MAX_DICTIONARY) {
      refusal ??= windowTooLarge('xz', offset + 1, MAX_DICTIONARY);
    }
    offset = headerEnd;
    for (let control = byteAt(offset); control !== 0; control = byteAt(offset)) {
      const size = byteAt(offset + 1) * 256 + byteAt(offset + 2) + 1;
      const isStored = control < 0x80;
      decompressedSize += isStored ? size : size + (control & 0x1f) * 65536;
      offset += isStored
        ? 3 + size
        : (control >= 0xc0 ? 7 : 6) + byteAt(offset + 3) * 256 + byteAt(offset + 4);
      if (++steps % 256 === 0) yield;
    }
    offset++;
    offset = align() + checkSize;
    if (++steps % 256 === 0) yield;
  }

  offset++;
  for (let numbers = 2 * varint(); numbers > 0 && offset < input.size; numbers--) {
    varint();
    if (++steps % 4096 === 0) yield;
  }
  return { end: align() + 4 + FRAME_SIZE, decompressedSize, refusal };
}
