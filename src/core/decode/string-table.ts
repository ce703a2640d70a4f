// A table of NUL-terminated strings to which records refer by offset, as most object formats have for their names.
import { hex } from '../base/text';
import { utf8, type Encoding } from '../bytes/encodings';
import type { Fault } from '../model/diagnostic';
import { limits } from '../model/limits';
import { contiguousNodes, type FieldDetail, type Node, type NodeList } from '../model/node';
import type { InputFile } from './input-file';

/** A larger table gets no node for each string, because finding the strings would hold up the view. */
const OUTLINED_BYTES = 4 << 20;
/** The table is decoded in blocks of this size, since a slice of a string costs far less than decoding its bytes. */
const BLOCK_BITS = 18;
const BLOCK_BYTES = 1 << BLOCK_BITS;

export class StringTable {
  /** The offset after the last NUL. Every string that starts before it is terminated. */
  private readonly terminatedEnd: number;
  /** The length to which strings are cut. It drops once the file's names exceed their limit. */
  private maxNameBytes: number = limits.textBytes;
  /** The text of each block that has been needed. It is empty if its characters and bytes do not match one to one. */
  private readonly blocks: (string | undefined)[] = [];

  constructor(
    private readonly bytes: Uint8Array,
    /** The file offset of the table. */
    private readonly base: number,
    private readonly encoding: Encoding = utf8,
  ) {
    this.terminatedEnd = bytes.lastIndexOf(0) + 1;
  }

  /** Whether a terminated string starts at `offset`. */
  has(offset: number): boolean {
    return offset < this.terminatedEnd;
  }

  /** Like `has`, but also counts the string towards the file's limit on names. Call it once for each record. */
  checkReference(offset: number, file: InputFile): boolean {
    if (!this.has(offset)) return false;
    const length = this.lengthAt(offset, this.maxNameBytes);
    if (!file.withinNameLimit(length < 0 ? this.maxNameBytes : length, this.base + offset))
      this.maxNameBytes = limits.cutNameBytes;
    return true;
  }

  /** Reports that the 4-byte field at the file offset `field` holds an `offset` that is outside the table. */
  static reportMissing(file: InputFile, fault: Fault, field: number, offset: number): void {
    const message = `Expected the offset of a name at ${hex(field)}, found ${offset}, which is outside the string table.`;
    file.report(fault, field, 4, message);
  }

  /**
   * The string at `offset`. One that is longer than `wanted` bytes, or than the limit, is cut and ends in an
   * ellipsis.
   */
  at(offset: number, wanted = Infinity): string | undefined {
    if (!this.has(offset)) return undefined;
    const maxBytes = Math.min(wanted, this.maxNameBytes);
    const length = this.lengthAt(offset, maxBytes + 1);
    if (length < 0) return `${this.encoding(this.bytes, offset, offset + maxBytes)}…`;
    const text = this.blockAround(offset);
    const start = offset & (BLOCK_BYTES - 1);
    return start + length < text.length
      ? text.slice(start, start + length)
      : this.encoding(this.bytes, offset, offset + length);
  }

  /** Explains a field that holds the offset of a string. */
  explain(offset: number): FieldDetail {
    return this.has(offset)
      ? { meaning: this.at(offset), link: this.base + offset, linkSize: 1 }
      : { meaning: 'outside the string table' };
  }

  /** A node for the table from `start` on, with a child for each string. */
  node(label: string, about: string, start = 0): Node {
    const size = Math.max(0, this.bytes.length - start);
    const children = size > 0 && size <= OUTLINED_BYTES ? (): NodeList => this.stringNodes(start) : undefined;
    return { label, about, offset: this.base + start, size, children };
  }

  private blockAround(offset: number): string {
    const index = offset >>> BLOCK_BITS;
    let text = this.blocks[index];
    if (text === undefined) {
      const start = index << BLOCK_BITS;
      const end = Math.min(this.bytes.length, start + BLOCK_BYTES);
      text = this.encoding(this.bytes, start, end);
      if (text.length !== end - start) text = '';
      this.blocks[index] = text;
    }
    return text;
  }

  /** The length of a string, or -1 if no NUL comes within `reach` bytes. */
  private lengthAt(offset: number, reach: number): number {
    const start = offset & (BLOCK_BYTES - 1);
    // Once names are cut short, a search of the block could go far past `reach` for each of them.
    const text = this.maxNameBytes === limits.textBytes ? this.blockAround(offset) : '';
    const terminator = text.indexOf('\0', start);
    if (terminator >= 0) return terminator - start < reach ? terminator - start : -1;
    const { bytes } = this;
    const end = Math.min(offset + reach, this.terminatedEnd);
    for (let at = offset; at < end; at++) if (bytes[at] === 0) return at - offset;
    return -1;
  }

  private stringNodes(start: number): NodeList {
    const { bytes } = this;
    // A string's node includes all the NULs after it, so that padding makes no rows of its own.
    const bounds = [start];
    for (let at = start + 1; at < bytes.length; at++)
      if (bytes[at - 1] === 0 && bytes[at] !== 0) bounds.push(at);
    bounds.push(bytes.length);
    return contiguousNodes(bounds.length - 1, (index) => {
      const offset = bounds[index]!;
      const about = 'One string, under the offset by which it is referred to.';
      return {
        label: `[${offset}]`,
        about,
        offset: this.base + offset,
        size: bounds[index + 1]! - offset,
        value: this.at(offset),
      };
    });
  }
}
