import { crc32, deflateSync } from 'node:zlib';
import { bytes, integers, type Piece } from './bytes';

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
