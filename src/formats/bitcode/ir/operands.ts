import type { Malformed } from '../../../core/decode/cursor';
import { damage } from '../bit-reader';
import { recordText, type BitRecord } from '../blocks';

/** Signed numbers have their sign in the lowest bit, and "minus zero" is the least 64-bit number. */
function unfolded(value: bigint): bigint {
  if (value === 1n) return -(2n ** 63n);
  return value & 1n ? -(value >> 1n) : value >> 1n;
}

/** Takes the operands of a record in turn. */
export class Operands {
  private position = 0;

  constructor(readonly record: BitRecord) {}

  get left(): number {
    return this.record.operands.length - this.position;
  }

  damage(what: string): Malformed {
    return damage(this.record.offset, what);
  }

  next(): number {
    if (this.left <= 0) throw this.damage('a record with too few operands');
    return this.record.operands[this.position++]!;
  }

  /** 0 if there is none left. */
  optional(): number {
    return this.left > 0 ? this.next() : 0;
  }

  exact(): bigint {
    const exact = this.record.exact?.get(this.position);
    const value = this.next();
    return exact ?? BigInt(value);
  }

  signed(): bigint {
    return unfolded(this.exact());
  }

  /** An integer of several 64-bit words, lowest first. */
  wide(words: number): bigint {
    if (words > this.left) throw this.damage('a record with too few operands');
    const digits = Array.from({ length: words }, () =>
      BigInt.asUintN(64, this.signed()).toString(16).padStart(16, '0'),
    );
    return BigInt(`0x0${digits.reverse().join('')}`);
  }

  /** The two bounds of a range of integers. */
  range(width: number): string {
    if (width < 1 || width > WIDEST_INTEGER) throw this.damage(`a range of ${width} bits`);
    const counts = width > 64 ? this.exact() : undefined;
    const bounds = [0n, 32n].map((shift) =>
      counts === undefined ? this.signed() : this.wide(Number(BigInt.asUintN(32, counts >> shift))),
    );
    return bounds.map((bound) => BigInt.asIntN(width, bound)).join(', ');
  }

  text(length = this.left): string {
    if (length > this.left) throw this.damage('text that is longer than its record');
    return recordText(this.record, this.position, (this.position += length));
  }

  textBeforeNul(): string {
    const end = this.record.operands.indexOf(0, this.position);
    const text = this.text(end < 0 ? Infinity : end - this.position);
    this.position++;
    return text;
  }

  list<T>(count: number, read: () => T): T[] {
    if (count > this.left) throw this.damage('a list that is longer than its record');
    return Array.from({ length: count }, read);
  }

  /** Calls `read` until nothing is left. */
  rest<T>(read: () => T): T[] {
    const list: T[] = [];
    while (this.left > 0) list.push(read());
    return list;
  }
}

export const WIDEST_INTEGER = 2 ** 23;
