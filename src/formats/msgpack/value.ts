import { decode } from '@msgpack/msgpack';
import { sequence, type Sequence } from '../../core/base/sequence';
import { hexBytes } from '../../core/base/text';
import { utf8 } from '../../core/bytes/encodings';

export type PackedType = 'map' | 'array' | 'string' | 'boolean' | 'nil' | 'number' | 'binary' | 'extension';

/** How the value that a MessagePack marker byte opens is laid out. */
export interface Marker {
  type: PackedType;
  /** Bytes before the payload, the marker among them. */
  headerSize: number;
  /** Bytes of big-endian length after the marker. With none, `length` applies. */
  lengthSize: number;
  /** Payload bytes, or the entries of a container. */
  length: number;
}

function markerOf(byte: number): Marker | undefined {
  const fixed = (type: PackedType, length = 0, headerSize = 1): Marker => ({
    type,
    headerSize,
    lengthSize: 0,
    length,
  });
  const sized = (type: PackedType, lengthSize: number, extra = 0): Marker => ({
    type,
    headerSize: 1 + lengthSize + extra,
    lengthSize,
    length: 0,
  });
  if (byte < 0x80 || byte >= 0xe0) return fixed('number');
  if (byte < 0x90) return fixed('map', byte & 15);
  if (byte < 0xa0) return fixed('array', byte & 15);
  if (byte < 0xc0) return fixed('string', byte & 31);
  if (byte === 0xc0) return fixed('nil');
  if (byte === 0xc1) return undefined;
  if (byte <= 0xc3) return fixed('boolean');
  if (byte <= 0xc6) return sized('binary', 1 << (byte - 0xc4));
  if (byte <= 0xc9) return sized('extension', 1 << (byte - 0xc7), 1);
  if (byte <= 0xcb) return fixed('number', 4 << (byte - 0xca));
  if (byte <= 0xd3) return fixed('number', 1 << (byte & 3));
  if (byte <= 0xd8) return fixed('extension', 1 << (byte - 0xd4), 2);
  if (byte <= 0xdb) return sized('string', 1 << (byte - 0xd9));
  return sized(byte <= 0xdd ? 'array' : 'map', 2 << (byte & 1));
}

export const MARKERS = Array.from({ length: 256 }, (_, byte) => markerOf(byte));

export function declaredLength(bytes: Uint8Array, start: number, marker: Marker): number {
  let length = marker.length;
  for (let index = 1; index <= marker.lengthSize; index++) length = length * 256 + bytes[start + index]!;
  return length;
}

/** The values of a MessagePack section in file order, at eight bytes a value rather than an object. */
export interface ValueIndex {
  readonly bytes: Uint8Array;
  /** The file offset of `bytes`. */
  readonly base: number;
  /** Where each value starts, and lastly where reading ended. */
  readonly starts: Uint32Array;
  /** For each value, the index of the first one after its contents. */
  readonly nexts: Uint32Array;
}

/** One value. A missing value, or one of another type than asked for, reads as empty. */
export class PackedValue {
  static readonly missing = new PackedValue(
    { bytes: new Uint8Array(0), base: 0, starts: new Uint32Array(1), nexts: new Uint32Array(1) },
    0,
  );

  constructor(
    private readonly values: ValueIndex,
    private readonly index: number,
  ) {}

  private get start(): number {
    return this.values.starts[this.index]!;
  }

  private get marker(): Marker | undefined {
    return this === PackedValue.missing ? undefined : MARKERS[this.values.bytes[this.start]!];
  }

  get type(): PackedType | undefined {
    return this.marker?.type;
  }

  get offset(): number {
    return this.values.base + this.start;
  }

  get end(): number {
    return this.values.base + this.values.starts[this.values.nexts[this.index]!]!;
  }

  get payloadOffset(): number {
    return this.offset + (this.marker?.headerSize ?? 0);
  }

  /** The declared bytes of a string, or entries of a container. */
  get length(): number {
    const { marker } = this;
    return marker ? declaredLength(this.values.bytes, this.start, marker) : 0;
  }

  get text(): string | undefined {
    return this.textUpTo(Infinity);
  }

  get isTrue(): boolean {
    return this.type === 'boolean' && this.values.bytes[this.start] === 0xc3;
  }

  textUpTo(maxBytes: number): string | undefined {
    const { marker } = this;
    if (marker?.type !== 'string') return undefined;
    const from = this.start + marker.headerSize;
    return utf8(this.values.bytes, from, Math.min(this.values.starts[this.index + 1]!, from + maxBytes));
  }

  /** A value other than a string or container, as text. */
  get scalar(): string {
    const bytes = this.values.bytes.subarray(this.start, this.end - this.values.base);
    if (this.type === 'nil') return 'nil';
    if (this.type === 'number' || this.type === 'boolean')
      return String(decode(bytes, { useBigInt64: true }));
    const payload = bytes.subarray(this.marker?.headerSize);
    return hexBytes(payload.subarray(0, 64)) + (payload.length > 64 ? ' …' : '');
  }

  /** The value under an ASCII key. Of duplicates the last wins, as in the compiler. */
  get(key: string): PackedValue {
    if (this.type !== 'map') return PackedValue.missing;
    const { bytes, starts, nexts } = this.values;
    const end = nexts[this.index]!;
    let found = 0;
    for (let at = this.index + 1; at < end && nexts[at]! < end; at = nexts[nexts[at]!]!) {
      const marker = MARKERS[bytes[starts[at]!]!]!;
      const from = starts[at]! + marker.headerSize;
      if (starts[at + 1]! - from !== key.length || marker.type !== 'string') continue;
      let same = 0;
      while (same < key.length && bytes[from + same] === key.charCodeAt(same)) same++;
      if (same === key.length) found = nexts[at]!;
    }
    return found ? new PackedValue(this.values, found) : PackedValue.missing;
  }

  /** The items of an array. */
  get items(): PackedValue[] {
    return this.type === 'array' ? this.contents() : [];
  }

  /** The items of an array that may be long, each made on demand. */
  get list(): Sequence<PackedValue> {
    if (this.type !== 'array') return [];
    const { values, index } = this;
    const end = values.nexts[index]!;
    const indexes = new Uint32Array(Math.min(this.length, end - index));
    let count = 0;
    for (let at = index + 1; at < end; at = values.nexts[at]!) indexes[count++] = at;
    return sequence(count, (position) => new PackedValue(values, indexes[position]!));
  }

  /** The strings in an array. */
  get texts(): string[] {
    return this.items.flatMap((item) => item.text ?? []);
  }

  /** The keys and values of a map. A last key that was cut off from its value is left out. */
  get entries(): [key: PackedValue, value: PackedValue][] {
    const contents = this.type === 'map' ? this.contents() : [];
    return Array.from({ length: contents.length >> 1 }, (_, at) => [
      contents[2 * at]!,
      contents[2 * at + 1]!,
    ]);
  }

  private contents(): PackedValue[] {
    const { nexts } = this.values;
    const contents: PackedValue[] = [];
    for (let at = this.index + 1; at < nexts[this.index]!; at = nexts[at]!)
      contents.push(new PackedValue(this.values, at));
    return contents;
  }
}
