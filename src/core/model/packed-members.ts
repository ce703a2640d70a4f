import type { Sequence } from '../base/sequence';
import { visible } from '../base/text';
import type { Member } from './member';

const BLOCK_BITS = 10;
export const BLOCK_SIZE = 1 << BLOCK_BITS;
export const COLUMNS = 4;
/** Where the next name starts, and the rest of a member's row. */
export const [NAME_END, OFFSET, SIZE, TIME] = [0, 1, 2, 3];

export interface MemberBlock {
  /** A line feed follows each. */
  names: string;
  /** Set if the names are known to be printable ASCII. */
  isPrintable?: boolean;
  /** NaN stands for no size and no time. */
  numbers: Float64Array;
  absent?: (string | undefined)[];
}

/**
 * The members of a library, packed into blocks. As objects, a hundred thousand cost more in garbage collection than in
 * decoding. `at` makes a new object each time, so members are compared by position.
 */
export class PackedMembers implements Sequence<Member>, Iterable<Member> {
  length = 0;
  private readonly blocks: MemberBlock[] = [];
  /** Those that do not fill a block yet. */
  private recent: Member[] = [];

  /** Returns its position. */
  add(member: Member): number {
    if (this.recent.push(member) === BLOCK_SIZE) this.pack();
    return this.length++;
  }

  /** Only while `length` is a multiple of `BLOCK_SIZE`. */
  addBlock(block: MemberBlock): void {
    this.blocks.push(block);
    this.length += BLOCK_SIZE;
  }

  /** The names as text that is safe to print, one a line, many lines at a time. */
  *nameLines(): Generator<string> {
    for (let start = 0; start < this.length; start += BLOCK_SIZE) {
      const block = this.blocks[start >> BLOCK_BITS];
      if (block?.isPrintable) yield block.names;
      else
        for (let position = start; position < Math.min(this.length, start + BLOCK_SIZE); position++)
          yield `${visible(this.at(position)!.name)}\n`;
    }
  }

  at(position: number | undefined): Member | undefined {
    if (position === undefined || position < 0) return undefined;
    const block = this.blocks[position >> BLOCK_BITS];
    const index = position & (BLOCK_SIZE - 1);
    if (!block) return position < this.length ? this.recent[index] : undefined;
    const { names, numbers } = block;
    const row = index * COLUMNS;
    const size = numbers[row + SIZE]!;
    const time = numbers[row + TIME]!;
    return {
      name: names.slice(index === 0 ? 0 : numbers[row - COLUMNS + NAME_END], numbers[row + NAME_END]! - 1),
      offset: numbers[row + OFFSET]!,
      size: Number.isNaN(size) ? null : size,
      time: Number.isNaN(time) ? undefined : time,
      absent: block.absent?.[index],
    };
  }

  /** The positions of the members whose name contains `text`, in order. */
  *containing(text: string): Generator<number> {
    for (let start = 0; start < this.length; start += BLOCK_SIZE) {
      if (this.blocks[start >> BLOCK_BITS]?.names.includes(text) === false) continue;
      const end = Math.min(this.length, start + BLOCK_SIZE);
      for (let position = start; position < end; position++)
        if (this.at(position)!.name.includes(text)) yield position;
    }
  }

  /** The positions of the members of a name, in order. */
  named(name: string): number[] {
    return [...this.containing(name)].filter((position) => this.at(position)!.name === name);
  }

  *[Symbol.iterator](): Generator<Member> {
    for (let position = 0; position < this.length; position++) yield this.at(position)!;
  }

  private pack(): void {
    const { recent } = this;
    const numbers = new Float64Array(BLOCK_SIZE * COLUMNS);
    let nameEnd = 0;
    for (let index = 0; index < BLOCK_SIZE; index++) {
      const { name, offset, size, time } = recent[index]!;
      const row = index * COLUMNS;
      numbers[row + NAME_END] = nameEnd += name.length + 1;
      numbers[row + OFFSET] = offset;
      numbers[row + SIZE] = size ?? NaN;
      numbers[row + TIME] = time ?? NaN;
    }
    const absent = recent.some((member) => member.absent) ? recent.map((member) => member.absent) : undefined;
    this.blocks.push({ names: `${recent.map(({ name }) => name).join('\n')}\n`, numbers, absent });
    this.recent = [];
  }
}
