import { hex } from '../../core/base/text';
import type { ByteSource } from '../../core/bytes/source';
import { Malformed } from '../../core/decode/cursor';

const WINDOW_BYTES = 16 * 1024;
/** A field is taken from five bytes, wherever it starts. */
const SLACK_BYTES = 5;

export function damage(offset: number, what: string): Malformed {
  return new Malformed(offset, 1, `Found ${what} at ${hex(offset)}.`);
}

/** Reads bit fields, lowest bit first. Positions count bits from the start of the file. */
export class BitReader {
  /** The exact value of the last variable field, if that was too large for a number. */
  exact?: bigint;
  private readonly end: number;
  private readonly window: Uint8Array;
  private windowStart: number;
  private windowBits = 0;
  private at = 0;

  constructor(
    private readonly source: ByteSource,
    private readonly start: number,
    size: number,
  ) {
    this.end = Math.max(start, Math.min(start + size, source.size));
    this.window = new Uint8Array(Math.min(WINDOW_BYTES, this.end - start) + SLACK_BYTES);
    this.windowStart = start;
  }

  get position(): number {
    return 8 * this.windowStart + this.at;
  }

  set position(position: number) {
    const at = position - 8 * this.windowStart;
    if (at >= 0 && at <= this.windowBits) this.at = at;
    else [this.windowStart, this.at, this.windowBits] = [Math.floor(position / 8), position % 8, 0];
  }

  get offset(): number {
    return this.windowStart + (this.at >> 3);
  }

  get bitsLeft(): number {
    return 8 * this.end - this.position;
  }

  /** Up to 32 bits. */
  fixed(width: number): number {
    if (this.at + width > this.windowBits) this.refill(width);
    const { window, at } = this;
    const index = at >> 3;
    const shift = at & 7;
    let value =
      (window[index]! |
        (window[index + 1]! << 8) |
        (window[index + 2]! << 16) |
        (window[index + 3]! << 24)) >>>
      shift;
    if (shift + width > 32) value |= window[index + 4]! << (32 - shift);
    this.at = at + width;
    return width === 32 ? value >>> 0 : value & ~(-1 << width);
  }

  /** Pieces of `width` bits, each with its top bit set if another follows. */
  variable(width: number): number {
    let piece = this.fixed(width);
    if (piece >>> (width - 1) === 0) return piece;
    const more = 2 ** (width - 1);
    let value = 0;
    for (let shift = 0, scale = 1; ; shift += width - 1, scale *= more) {
      if (shift + width > 53) return this.finishWide(BigInt(value), shift, piece, width);
      if (piece < more) return value + piece * scale;
      value += (piece - more) * scale;
      piece = this.fixed(width);
    }
  }

  /** Moves on to a multiple of 32 bits. */
  align(): void {
    const start = 8 * this.start;
    this.position = start + 32 * Math.ceil((this.position - start) / 32);
  }

  private finishWide(value: bigint, shift: number, piece: number, width: number): number {
    const more = 2 ** (width - 1);
    for (; shift < 64; shift += width - 1, piece = this.fixed(width)) {
      value |= BigInt(piece % more) << BigInt(shift);
      if (piece < more) return Number((this.exact = BigInt.asUintN(64, value)));
    }
    throw damage(this.offset, 'a number of more than 64 bits');
  }

  private refill(width: number): void {
    if (width > this.bitsLeft)
      throw damage(Math.min(this.offset, this.end - 1), 'a record that runs past its block');
    this.windowStart = this.offset;
    this.at &= 7;
    const bytes = this.source.read(this.windowStart, Math.min(WINDOW_BYTES, this.end - this.windowStart));
    this.window.set(bytes);
    this.windowBits = 8 * bytes.length;
  }
}
