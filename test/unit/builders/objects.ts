import { crc32, deflateSync } from 'node:zlib';
import { bytes, integers, noise, padded, type Piece } from './bytes';

/** An identification block and a module block of filler. */
export function bitcode({ producer = 'LLVM19.1.0', wrapped = false, size = 64 } = {}) {
  const { u32 } = integers();
  let [bits, count] = [0n, 0n];
  const fixed = (value: number, width: number) => {
    bits |= BigInt(value) << count;
    count += BigInt(width);
  };
  const variable = (value: number) => {
    for (; value >= 32; value >>= 5) fixed(32 | (value & 31), 6);
    fixed(value, 6);
  };
  fixed(3, 5);
  [1, producer.length, ...Buffer.from(producer)].forEach(variable);
  fixed(0, 5);
  const identification = Array.from({ length: Number((count + 7n) / 8n) }, (_, index) =>
    Number((bits >> BigInt(8 * index)) & 255n),
  );
  const block = (id: number, body: Buffer) => bytes(u32(1 | (id << 2) | (5 << 10), body.length / 4), body);
  const plain = bytes('BC', [0xc0, 0xde], block(13, padded(identification, 4)), block(8, noise(size)));
  return wrapped ? padded([u32(0x0b17c0de, 0, 20, plain.length, 0x100000c), plain], 16) : plain;
}

/** A green square. */
export function png(side = 8) {
  const { u32 } = integers(true);
  const chunk = (type: string, data: Piece) =>
    bytes(u32(bytes(data).length), type, data, u32(crc32(bytes(type, data))));
  const row = [0, ...Array.from({ length: side }, () => [40, 160, 80]).flat()];
  // Stored, so that the bytes do not depend on the zlib build.
  const pixels = deflateSync(bytes(Array.from({ length: side }, () => row)), { level: 0 });
  return bytes(
    [0x89],
    'PNG\r\n\x1a\n',
    chunk('IHDR', bytes(u32(side, side), [8, 2, 0, 0, 0])),
    chunk('IDAT', pixels),
    chunk('IEND', ''),
  );
}
