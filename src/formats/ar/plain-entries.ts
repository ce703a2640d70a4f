import { utf8 } from '../../core/bytes/encodings';
import type { ByteSource } from '../../core/bytes/source';
import {
  BLOCK_SIZE,
  COLUMNS,
  NAME_END,
  OFFSET,
  SIZE,
  TIME,
  type MemberBlock,
} from '../../core/model/packed-members';
import { decimal, FIELD, HEADER_SIZE, LINE_FEED, NO_NUMBER, SLASH, SPACE } from './header';

const LONGEST_NAME = 255;
const WINDOW_BYTES = 256 * 1024;
/** Past members this large, reading all that lies between headers is a waste. */
const LARGE_MEMBER = 32 * 1024;

/**
 * Reads the members of a large GNU archive a block at a time, without an object or string for each. It gives up on
 * a block with anything unusual in it, which `Archive` then reads entry by entry.
 */
export class PlainEntries {
  /** Where the last block ended. */
  end = 0;
  private readonly scratch = new Uint8Array(WINDOW_BYTES);
  private readonly names = new Uint8Array(BLOCK_SIZE * (LONGEST_NAME + 1));
  private readonly numbers = new Float64Array(BLOCK_SIZE * COLUMNS);
  private window: Uint8Array = this.scratch.subarray(0, 0);
  private windowStart = 0;

  constructor(private readonly source: ByteSource) {}

  readBlock(start: number, longNames: Uint8Array | undefined): MemberBlock | undefined {
    const { numbers } = this;
    let offset = start;
    let nameEnd = 0;
    for (let row = 0, size = 0; row < numbers.length; row += COLUMNS) {
      if (offset + HEADER_SIZE > this.windowStart + this.window.length)
        this.window = this.source.read(
          (this.windowStart = offset),
          size > LARGE_MEMBER ? HEADER_SIZE : WINDOW_BYTES,
          this.scratch,
        );
      const bytes = this.window;
      const at = offset - this.windowStart;
      if (
        at + HEADER_SIZE > bytes.length ||
        bytes[at + FIELD.endMark] !== 0x60 ||
        bytes[at + FIELD.endMark + 1] !== LINE_FEED
      )
        return undefined;
      size = decimal(bytes, at + FIELD.size, at + FIELD.endMark);
      nameEnd =
        bytes[at] === SLASH
          ? this.copyLongName(bytes, at, longNames, nameEnd)
          : this.copyShortName(bytes, at, nameEnd);
      offset += HEADER_SIZE;
      if (size === NO_NUMBER || nameEnd < 0 || offset + size > this.source.size) return undefined;
      const seconds = decimal(bytes, at + FIELD.time, at + FIELD.owner);
      numbers[row + NAME_END] = nameEnd;
      numbers[row + OFFSET] = offset;
      numbers[row + SIZE] = size;
      numbers[row + TIME] = seconds > 0 ? seconds * 1000 : NaN;
      offset += size + ((offset + size) % 2);
    }
    this.end = offset;
    return { names: utf8(this.names, 0, nameEnd), numbers: numbers.slice(), isPrintable: true };
  }

  private copyShortName(bytes: Uint8Array, at: number, to: number): number {
    let end = at + FIELD.time - 1;
    while (end > at && bytes[end] === SPACE) end--;
    return bytes[end] === SLASH ? this.copy(bytes, at, end, to) : -1;
  }

  private copyLongName(bytes: Uint8Array, at: number, longNames: Uint8Array | undefined, to: number): number {
    const start = decimal(bytes, at + 1, at + FIELD.time);
    if (!longNames || start === NO_NUMBER) return -1;
    const reach = Math.min(longNames.length, start + LONGEST_NAME);
    let end = start;
    while (end < reach && longNames[end]! > LINE_FEED) end++;
    if (end <= start || end === reach || (longNames[end] !== LINE_FEED && longNames[end] !== 0)) return -1;
    return this.copy(longNames, start, longNames[end - 1] === SLASH ? end - 1 : end, to);
  }

  /** Returns where the next name goes, or -1 unless this one is printable ASCII. */
  private copy(bytes: Uint8Array, start: number, end: number, to: number): number {
    const { names } = this;
    for (let at = start; at < end; at++) {
      const byte = bytes[at]!;
      if (byte < SPACE || byte > 0x7e) return -1;
      names[to++] = byte;
    }
    names[to] = LINE_FEED;
    return to + 1;
  }
}
