import { hex } from '../base/text';
import { utf8, type Encoding } from '../bytes/encodings';
import type { Fault } from '../model/diagnostic';
import { limits } from '../model/limits';
import { contiguousNodes, type Detail, type Node, type NodeList } from '../model/node';
import type { InputFile } from './input-file';

/** Past this size a table is one node, since finding its strings would hold up the view. */
const OUTLINED_BYTES = 4 << 20;

/** NUL-ended strings in memory, referred to by their offset. */
export class StringTable {
  /** A string that starts before this finds its NUL. */
  private readonly terminated: number;
  private longest: number = limits.textBytes;

  constructor(
    private readonly bytes: Uint8Array,
    /** The file offset of the table. */
    private readonly base: number,
    private readonly encoding: Encoding = utf8,
  ) {
    this.terminated = bytes.lastIndexOf(0) + 1;
  }

  has(offset: number): boolean {
    return offset < this.terminated;
  }

  /** `has`, for a record that is being checked: its string counts towards the file's limit on names. */
  checkReference(offset: number, file: InputFile): boolean {
    if (!this.has(offset)) return false;
    const length = this.lengthAt(offset, this.longest);
    if (!file.withinNameLimit(length < 0 ? this.longest : length, this.base + offset))
      this.longest = limits.cutNameBytes;
    return true;
  }

  /** Reports the 4-byte field at `field`, whose `offset` leads to no name. */
  static reportMissing(file: InputFile, fault: Fault, field: number, offset: number): void {
    const message = `Expected the offset of a name at ${hex(field)}, found ${offset}, which is outside the string table.`;
    file.report(fault, field, 4, message);
  }

  /** An overlong string is cut, and ends in an ellipsis. */
  at(offset: number, wanted = Infinity): string | undefined {
    if (!this.has(offset)) return undefined;
    const maxBytes = Math.min(wanted, this.longest);
    const length = this.lengthAt(offset, maxBytes + 1);
    return length < 0
      ? `${this.encoding(this.bytes, offset, offset + maxBytes)}…`
      : this.encoding(this.bytes, offset, offset + length);
  }

  /** Explains a field that holds the offset of a string. */
  explain(offset: number): Detail {
    return this.has(offset)
      ? { meaning: this.at(offset), link: this.base + offset, linkSize: 1 }
      : { meaning: 'outside the string table' };
  }

  /** The table from `start` on, with a child for each string. */
  node(label: string, about: string, start = 0): Node {
    const size = Math.max(0, this.bytes.length - start);
    const children = size > 0 && size <= OUTLINED_BYTES ? (): NodeList => this.stringNodes(start) : undefined;
    return { label, about, offset: this.base + start, size, children };
  }

  /** -1 if no NUL comes within `reach` bytes. A loop, since a view for `indexOf` costs more than most names do. */
  private lengthAt(offset: number, reach: number): number {
    const { bytes } = this;
    const end = Math.min(offset + reach, this.terminated);
    for (let at = offset; at < end; at++) if (bytes[at] === 0) return at - offset;
    return -1;
  }

  private stringNodes(start: number): NodeList {
    const { bytes } = this;
    // The NULs after a string go with it, so that padding makes no rows of its own.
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
