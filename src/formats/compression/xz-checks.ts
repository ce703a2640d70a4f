import { sha256 } from '@noble/hashes/sha2';

/** Adds up the bytes of a block, as xz stores the result. */
export interface Check {
  update(bytes: Uint8Array): unknown;
  digest(): Uint8Array;
}

/** The halves of each entry of the table, low first. A 32-bit CRC has a high half of zeros. */
function crcTable(low: number, high: number): Int32Array {
  const table = new Int32Array(512);
  for (let byte = 0; byte < 256; byte++) {
    let [lower, upper] = [byte, 0];
    for (let bit = 0; bit < 8; bit++) {
      const mask = -(lower & 1);
      lower = ((lower >>> 1) | (upper << 31)) ^ (low & mask);
      upper = (upper >>> 1) ^ (high & mask);
    }
    table.set([lower, upper], 2 * byte);
  }
  return table;
}

const CRC_TABLES = { 4: crcTable(0xedb88320, 0), 8: crcTable(0xd7870f42, 0xc96c5795) };

function crc(size: 4 | 8): Check {
  const table = CRC_TABLES[size];
  const state = new Int32Array([-1, size === 8 ? -1 : 0]);
  return {
    update(bytes): void {
      let [lower, upper] = [state[0]!, state[1]!];
      for (let at = 0; at < bytes.length; at++) {
        const entry = 2 * ((lower ^ bytes[at]!) & 0xff);
        lower = ((lower >>> 8) | (upper << 24)) ^ table[entry]!;
        upper = (upper >>> 8) ^ table[entry + 1]!;
      }
      state.set([lower, upper]);
    },
    digest: () => Uint8Array.from({ length: size }, (_, index) => ~state[index >> 2]! >> (8 * (index & 3))),
  };
}

/** By their ids. */
export const CHECKS: Record<number, (() => Check) | undefined> = {
  0: () => ({ update: () => undefined, digest: () => new Uint8Array(0) }),
  1: () => crc(4),
  4: () => crc(8),
  10: () => sha256.create(),
};

export function crc32(bytes: Uint8Array): Uint8Array {
  const check = crc(4);
  check.update(bytes);
  return check.digest();
}
