import type { ByteSource } from '../../core/bytes/source';
import { INPUT_BYTES } from './streams';

// Where each group of adaptive probabilities starts in the one table.
const IS_MATCH = 0;
const IS_REPEAT = IS_MATCH + 12 * 16;
const IS_NOT_LAST = IS_REPEAT + 12;
const IS_NOT_SECOND = IS_NOT_LAST + 12;
const IS_NOT_THIRD = IS_NOT_SECOND + 12;
const IS_LONG_REPEAT = IS_NOT_THIRD + 12;
const DISTANCE_SLOT = IS_LONG_REPEAT + 12 * 16;
const DISTANCE_BITS = DISTANCE_SLOT + 4 * 64;
const ALIGN_BITS = DISTANCE_BITS + 128;
const LENGTH_CODER_SIZE = 2 + 2 * 16 * 8 + 256;
const MATCH_LENGTH = ALIGN_BITS + 16;
const REPEAT_LENGTH = MATCH_LENGTH + LENGTH_CODER_SIZE;
const LITERALS = REPEAT_LENGTH + LENGTH_CODER_SIZE;

const FIRST_MATCH_STATE = 7;
const END_MARKER = -1;
export const LONGEST_MATCH = 273;
const SIGN = 1 << 31;

export type Progress = 'more' | 'end marker' | 'cut short' | 'corrupt';

/** LZMA's range decoder and match model. Numbers are kept in signed 32 bits, which engines handle fastest. */
export class LzmaDecoder {
  /** The recent output. The caller makes room in it, keeping at least the dictionary. */
  output = new Uint8Array(0);
  written = 0;
  private readonly probabilities: Uint16Array;
  /** The range and the code, in an array so that they are never boxed. */
  private readonly coder = new Int32Array([-1, 0]);
  private readonly distances = new Int32Array(4);
  private state = 0;
  private readonly scratch = new Uint8Array(INPUT_BYTES);
  private block: Uint8Array = new Uint8Array(0);
  private blockPosition = 0;
  private overran = false;
  private readonly contextBits: number;
  private readonly literalMask: number;
  private readonly positionMask: number;

  constructor(
    private readonly input: ByteSource,
    private blockOffset: number,
    properties: number,
    private readonly dictionarySize: number,
  ) {
    const literalBits = Math.floor(properties / 9) % 5;
    this.contextBits = properties % 9;
    this.literalMask = (1 << literalBits) - 1;
    this.positionMask = (1 << Math.floor(properties / 45)) - 1;
    this.probabilities = new Uint16Array(LITERALS + (0x300 << (this.contextBits + literalBits))).fill(1024);
    for (let index = 0; index < 5; index++) this.coder[1] = (this.coder[1]! << 8) | this.nextByte();
  }

  get inputOffset(): number {
    return this.blockOffset + this.blockPosition;
  }

  /** An encoder's last bytes leave the code at zero, which is the only check that the format has. */
  get isFlushed(): boolean {
    return this.coder[1] === 0;
  }

  /** Decodes until `written` reaches `until`, or up to `LONGEST_MATCH` past it. */
  decode(until: number): Progress {
    const { output, distances } = this;
    let { written, state } = this;
    let progress: Progress = 'more';
    while (written < until) {
      const position = written & this.positionMask;
      if (this.bit(IS_MATCH + (state << 4) + position) === 0) {
        const byte = this.literal(written, state >= FIRST_MATCH_STATE);
        if (this.overran) break;
        output[written++] = byte;
        state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
        continue;
      }
      const afterLiteral = state < FIRST_MATCH_STATE;
      let length = 1;
      if (this.bit(IS_REPEAT + state) === 0) {
        length = this.length(MATCH_LENGTH, position);
        this.promote(3, this.distance(length));
        state = afterLiteral ? 7 : 10;
      } else {
        const which =
          this.bit(IS_NOT_LAST + state) &&
          1 + (this.bit(IS_NOT_SECOND + state) && 1 + this.bit(IS_NOT_THIRD + state));
        const isLong = which > 0 || this.bit(IS_LONG_REPEAT + (state << 4) + position) === 1;
        this.promote(which, distances[which]!);
        if (isLong) length = this.length(REPEAT_LENGTH, position);
        state = !afterLiteral ? 11 : isLong ? 8 : 9;
      }
      if (this.overran) break;
      const distance = distances[0]!;
      if (distance < 0 || distance >= written || distance >= this.dictionarySize) {
        progress = distance === END_MARKER ? 'end marker' : 'corrupt';
        break;
      }
      for (let from = written - distance - 1, end = written + length; written < end;)
        output[written++] = output[from++]!;
    }
    this.written = written;
    this.state = state;
    return this.overran ? 'cut short' : progress;
  }

  /** Puts a distance first among the four recent ones, in place of the one at `index`. */
  private promote(index: number, distance: number): void {
    const { distances } = this;
    for (; index > 0; index--) distances[index] = distances[index - 1]!;
    distances[0] = distance;
  }

  private literal(written: number, afterMatch: boolean): number {
    const previous = written > 0 ? this.output[written - 1]! : 0;
    const base =
      LITERALS +
      0x300 * (((written & this.literalMask) << this.contextBits) + (previous >> (8 - this.contextBits)));
    let symbol = 1;
    // After a match, the byte that would have come next guides the bits for as long as they agree.
    for (
      let expected = afterMatch ? this.output[written - this.distances[0]! - 1]! : -1;
      expected >= 0 && symbol < 0x100;
      expected <<= 1
    ) {
      const expectedBit = (expected >> 7) & 1;
      const bit = this.bit(base + ((1 + expectedBit) << 8) + symbol);
      symbol = (symbol << 1) | bit;
      if (bit !== expectedBit) break;
    }
    return this.tree(base, symbol, 0x100);
  }

  private length(base: number, position: number): number {
    if (this.bit(base) === 0) return 2 + this.tree(base + 2 + (position << 3), 1, 8);
    if (this.bit(base + 1) === 0) return 10 + this.tree(base + 130 + (position << 3), 1, 8);
    return 18 + this.tree(base + 258, 1, 256);
  }

  private distance(length: number): number {
    const slot = this.tree(DISTANCE_SLOT + (Math.min(length - 2, 3) << 6), 1, 64);
    if (slot < 4) return slot;
    const bits = (slot >> 1) - 1;
    const high = (2 | (slot & 1)) << bits;
    if (slot < 14) return high + this.reversedTree(DISTANCE_BITS + high - slot, bits);
    return high | (this.directBits(bits - 4) << 4) | this.reversedTree(ALIGN_BITS, 4);
  }

  /** Decodes bits, highest first, until `symbol` reaches `size`. Most time is spent here, hence the locals. */
  private tree(base: number, symbol: number, size: number): number {
    const { probabilities, coder } = this;
    let range = coder[0]!;
    let code = coder[1]!;
    while (symbol < size) {
      const probability = probabilities[base + symbol]!;
      const bound = Math.imul(range >>> 11, probability);
      if ((code ^ SIGN) < (bound ^ SIGN)) {
        range = bound;
        probabilities[base + symbol] = probability + ((2048 - probability) >> 5);
        symbol <<= 1;
      } else {
        range = (range - bound) | 0;
        code = (code - bound) | 0;
        probabilities[base + symbol] = probability - (probability >> 5);
        symbol = (symbol << 1) | 1;
      }
      if (range >>> 24 === 0) {
        range <<= 8;
        code = (code << 8) | this.nextByte();
      }
    }
    coder[0] = range;
    coder[1] = code;
    return symbol - size;
  }

  private bit(index: number): number {
    return this.tree(index - 1, 1, 2);
  }

  private reversedTree(base: number, bits: number): number {
    let value = 0;
    for (let index = 0, symbol = 1; index < bits; index++) {
      const bit = this.bit(base + symbol);
      symbol = (symbol << 1) | bit;
      value |= bit << index;
    }
    return value;
  }

  private directBits(bits: number): number {
    let range = this.coder[0]!;
    let code = this.coder[1]!;
    let value = 0;
    for (; bits > 0; bits--) {
      range = (range >>> 1) | 0;
      const borrow = ((code - range) | 0) >> 31;
      code = (code - (range & ~borrow)) | 0;
      value = (value << 1) + borrow + 1;
      if (range >>> 24 === 0) {
        range <<= 8;
        code = (code << 8) | this.nextByte();
      }
    }
    this.coder[0] = range;
    this.coder[1] = code;
    return value;
  }

  private nextByte(): number {
    return this.blockPosition < this.block.length ? this.block[this.blockPosition++]! : this.refill();
  }

  private refill(): number {
    this.blockOffset += this.block.length;
    this.block = this.input.read(this.blockOffset, INPUT_BYTES, this.scratch);
    this.overran = this.block.length === 0;
    this.blockPosition = this.overran ? 0 : 1;
    return this.block[0] ?? 0;
  }
}
