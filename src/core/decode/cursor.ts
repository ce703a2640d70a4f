import { counted, hex, hexBytes } from '../base/text';
import { utf8, type Encoding } from '../bytes/encodings';
import type { ReadBuffer } from '../bytes/read-buffer';
import type { Fault } from '../model/diagnostic';
import { limits } from '../model/limits';
import type { Detail, Node } from '../model/node';

/** Input past which a structure cannot be read. Whoever decodes the structure turns it into a diagnostic. */
export class Malformed extends Error {
  constructor(
    readonly offset: number,
    readonly length: number,
    message: string,
    /** Absent for a structure that is cut short, whose code depends on where it stands. */
    readonly fault?: Fault,
  ) {
    super(message);
  }
}

/** Explains a value. It runs only when the field is shown. */
export type Explain<T> = (value: T) => Detail;

export type Heading = Omit<Node, 'offset' | 'size' | 'children'>;

export function unreadable(offset: number, size: number, about: string): Node {
  return { label: 'Unreadable', about, offset, size, region: 'damaged' };
}

/** Adds a node for what a failure left unread between `start` and `end`. */
export function markRest(nodes: Node[], start: number, end: number, failure: Malformed): void {
  const reached = nodes.reduce((furthest, node) => Math.max(furthest, node.offset + node.size), start);
  if (reached < end) nodes.push(unreadable(reached, end - reached, failure.message));
}

const PREVIEW_BYTES = 16;
const LONGEST_LEB = 10;

const textBeforeNul: Encoding = (bytes, start = 0, end = bytes.length) => {
  let stop = start;
  while (stop < end && bytes[stop] !== 0) stop++;
  return utf8(bytes, start, stop);
};

/**
 * Reads fields in file order, never past `end`. A function of a cursor runs once to decode, and again
 * with `nodes` when its part of the outline is shown, so it must have no other effect. A test
 * of every format holds it to that.
 */
export class Cursor {
  constructor(
    private readonly buffer: ReadBuffer,
    public offset: number,
    readonly end: number,
    public littleEndian: boolean,
    private readonly nodes?: Node[],
  ) {}

  get left(): number {
    return Math.max(0, this.end - this.offset);
  }

  u8(label: string, about: string, explain?: Explain<number>): number {
    const index = this.take(label, 1);
    return this.record(label, about, 1, this.buffer.view.getUint8(index), explain);
  }

  u16(label: string, about: string, explain?: Explain<number>): number {
    const index = this.take(label, 2);
    return this.record(label, about, 2, this.buffer.view.getUint16(index, this.littleEndian), explain);
  }

  u32(label: string, about: string, explain?: Explain<number>): number {
    const index = this.take(label, 4);
    return this.record(label, about, 4, this.buffer.view.getUint32(index, this.littleEndian), explain);
  }

  i32(label: string, about: string, explain?: Explain<number>): number {
    const index = this.take(label, 4);
    return this.record(label, about, 4, this.buffer.view.getInt32(index, this.littleEndian), explain);
  }

  u64(label: string, about: string, explain?: Explain<bigint>): bigint {
    const index = this.take(label, 8);
    return this.record(label, about, 8, this.buffer.view.getBigUint64(index, this.littleEndian), explain);
  }

  /** An unsigned LEB128 number. One past 2^53 loses its low bits. */
  uleb(label: string, about: string, explain?: Explain<number>): number {
    const length = this.lebLength(label);
    const index = this.take(label, length);
    let value = 0;
    for (let at = index + length - 1; at >= index; at--)
      value = value * 128 + (this.buffer.bytes[at]! & 0x7f);
    return this.record(label, about, length, value, explain);
  }

  /** A signed LEB128 number. */
  sleb(label: string, about: string, explain?: Explain<bigint>): bigint {
    const length = this.lebLength(label);
    const index = this.take(label, length);
    let value = 0n;
    for (let at = index + length - 1; at >= index; at--)
      value = (value << 7n) | BigInt(this.buffer.bytes[at]! & 0x7f);
    return this.record(label, about, length, BigInt.asIntN(7 * length, value), explain);
  }

  /** A field of 8 bytes if `wide`, and otherwise of 4. One past 2^53 loses its low bits. */
  word(wide: boolean, label: string, about: string, explain?: Explain<number>): number {
    if (!wide) return this.u32(label, about, explain);
    return Number(
      this.u64(label, about, (value) =>
        value <= Number.MAX_SAFE_INTEGER ? (explain?.(Number(value)) ?? {}) : { value: hex(value) },
      ),
    );
  }

  /** The same for an address, which uses all its bits. */
  address(
    wide: boolean,
    label: string,
    about: string,
    explain: Explain<number | bigint> = (value) => ({ value: hex(value) }),
  ): bigint {
    return wide ? this.u64(label, about, explain) : BigInt(this.u32(label, about, explain));
  }

  /** A copy of a field of a few bytes. */
  bytes(label: string, length: number, about: string, explain?: Explain<Uint8Array>): Uint8Array {
    const index = this.take(label, length);
    const bytes = this.buffer.bytes.slice(index, index + length);
    this.nodes?.push({ ...this.field(label, about, length), value: hexBytes(bytes), ...explain?.(bytes) });
    return bytes;
  }

  /** Text in a field of a fixed, short length. */
  text(label: string, length: number, about: string, encoding: Encoding, explain?: Explain<string>): string {
    const index = this.take(label, length);
    return this.record(label, about, length, encoding(this.buffer.bytes, index, index + length), explain);
  }

  /** Text in a field of a fixed, short length, which NULs fill up. */
  paddedText(label: string, length: number, about: string, explain?: Explain<string>): string {
    return this.text(label, length, about, textBeforeNul, explain);
  }

  /** Text up to and including a NUL byte. */
  cString(
    label: string,
    about: string,
    encoding: Encoding = utf8,
    maxBytes: number = limits.textBytes,
  ): string {
    const length = this.distanceToNul(label, maxBytes);
    const index = this.take(label, length + 1);
    return this.record(label, about, length + 1, encoding(this.buffer.bytes, index, index + length));
  }

  /** How many bytes precede the next NUL. */
  distanceToNul(label: string, maxBytes: number): number {
    const reach = Math.min(this.left, maxBytes + 1);
    for (let span = Math.min(reach, 256); span > 0; span = Math.min(reach, span * 16)) {
      const start = this.buffer.load(this.offset, span);
      const { bytes } = this.buffer;
      for (let length = 0; length < span; length++) if (bytes[start + length] === 0) return length;
      if (span === reach) break;
    }
    const within =
      reach < this.left ? `within ${counted(maxBytes, 'byte')}` : `in the ${counted(reach, 'byte')} left`;
    throw new Malformed(this.offset, reach, `${label} at ${hex(this.offset)} has no closing NUL ${within}.`);
  }

  /** Bytes of any length that are shown but not read. */
  skip(label: string, length: number, about: string, detail?: Detail): void {
    this.require(label, length);
    this.offset += length;
    if (!this.nodes || length === 0) return;
    const preview = this.buffer.source.read(this.offset - length, Math.min(length, PREVIEW_BYTES));
    const value = hexBytes(preview) + (length > PREVIEW_BYTES ? ' …' : '');
    this.nodes.push({ ...this.field(label, about, length), value, ...detail });
  }

  /** Fields that are shown under one node. */
  group<T>(heading: Heading, read: (cursor: Cursor) => T, explain?: (value: T) => Partial<Heading>): T {
    if (!this.nodes) return read(this);
    const children: Node[] = [];
    const inner = new Cursor(this.buffer, this.offset, this.end, this.littleEndian, children);
    const node: Node = { ...heading, offset: this.offset, size: this.left, children: () => children };
    this.nodes.push(node);
    try {
      const value = read(inner);
      Object.assign(node, explain?.(value), { size: inner.offset - this.offset });
      this.offset = inner.offset;
      return value;
    } catch (failure) {
      if (failure instanceof Malformed) markRest(children, this.offset, this.end, failure);
      throw failure;
    }
  }

  /** Fields that are shown as one node, which is named after what they hold. */
  leaf<T>(read: (cursor: Cursor) => T, describe: (value: T) => Heading): T {
    if (!this.nodes) return read(this);
    const inner = new Cursor(this.buffer, this.offset, this.end, this.littleEndian);
    const value = read(inner);
    this.nodes.push({ ...describe(value), offset: this.offset, size: inner.offset - this.offset });
    this.offset = inner.offset;
    return value;
  }

  private lebLength(label: string): number {
    const reach = Math.min(this.left, LONGEST_LEB);
    const start = reach > 0 ? this.buffer.load(this.offset, reach) : 0;
    for (let length = 0; length < reach; length++)
      if (this.buffer.bytes[start + length]! < 0x80) return length + 1;
    if (reach < LONGEST_LEB) return reach + 1;
    throw new Malformed(
      this.offset,
      reach,
      `The number "${label}" at ${hex(this.offset)} does not end within ${LONGEST_LEB} bytes.`,
    );
  }

  private require(label: string, length: number): void {
    if (length <= this.left) return;
    const message = `The field "${label}" is cut short: expected ${counted(length, 'byte')} at ${hex(this.offset)}, found ${this.left}.`;
    throw new Malformed(this.offset, this.left, message);
  }

  private take(label: string, length: number): number {
    this.require(label, length);
    const index = this.buffer.load(this.offset, length);
    this.offset += length;
    return index;
  }

  private field(label: string, about: string, size: number): Node {
    return { label, about, offset: this.offset - size, size };
  }

  private record<T>(label: string, about: string, size: number, value: T, explain?: Explain<T>): T {
    this.nodes?.push({ ...this.field(label, about, size), value: String(value), ...explain?.(value) });
    return value;
  }
}
