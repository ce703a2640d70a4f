export type Piece = Uint8Array | string | number[] | Piece[];

/** Joins pieces. Strings are UTF-8. */
export function bytes(...pieces: Piece[]): Buffer {
  const flat: Uint8Array[] = [];
  const add = (piece: Piece) => {
    if (typeof piece === 'string') flat.push(Buffer.from(piece));
    else if (piece instanceof Uint8Array) flat.push(piece);
    else if (typeof piece[0] === 'number') flat.push(Buffer.from(piece as number[]));
    else (piece as Piece[]).forEach(add);
  };
  add(pieces);
  return Buffer.concat(flat);
}

export const latin1 = (text: string) => Buffer.from(text, 'latin1');
export const zeros = (count: number) => Buffer.alloc(count);

export function int(size: number, value: number | bigint, bigEndian = false) {
  const buffer = Buffer.allocUnsafe(8);
  buffer.writeBigUInt64LE(BigInt.asUintN(64, BigInt(value)));
  return bigEndian ? buffer.subarray(0, size).reverse() : buffer.subarray(0, size);
}

/** Integer writers of one byte order. */
export function integers(bigEndian = false) {
  const writer =
    (size: number) =>
    (...values: (number | bigint)[]) =>
      Buffer.concat(values.map((value) => int(size, value, bigEndian)));
  return { u16: writer(2), u32: writer(4), u64: writer(8) };
}

export function padded(piece: Piece, alignment: number, filler = 0) {
  const content = bytes(piece);
  return bytes(content, Buffer.alloc(-content.length & (alignment - 1), filler));
}

export function patched(original: Uint8Array, offset: number, replacement: Piece) {
  const copy = Buffer.from(original);
  copy.set(bytes(replacement), offset);
  return copy;
}

/** NUL-ended strings, each stored once. */
export class Strings {
  private readonly offsets = new Map<string, number>();
  private readonly pieces: Buffer[] = [];

  constructor(private size = 0) {}

  add(text: string) {
    if (!this.offsets.has(text)) {
      this.offsets.set(text, this.size);
      this.pieces.push(Buffer.from(`${text}\0`));
      this.size += this.pieces.at(-1)!.length;
    }
    return this.offsets.get(text)!;
  }

  get bytes() {
    return Buffer.concat(this.pieces);
  }
}

/** Bytes that do not compress, the same for the same seed. */
export function noise(length: number, seed = 1) {
  const result = Buffer.alloc(length);
  for (let index = 0; index < length; index++)
    result[index] = (seed = (Math.imul(seed, 1103515245) + 12345) | 0) >>> 24;
  return result;
}
