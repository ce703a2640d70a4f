import { concat, sequence, type Sequence } from '../../core/base/sequence';
import { counted } from '../../core/base/text';
import type { ByteRange } from '../../core/bytes/source';
import { Cursor, Malformed, type Heading } from '../../core/decode/cursor';
import { InputFile } from '../../core/decode/input-file';
import type { Node } from '../../core/model/node';
import { faults } from './faults';
import { Unknown } from './values';

/** What one entry of a vector is, and how the outline names it. */
export interface EntryType<T> {
  /** For the count, as "function". */
  noun: string;
  read: (c: Cursor) => T;
  /** Absent where the caller makes the nodes. */
  heading?: (entry: T, index: number) => Heading;
}

/** Runs `read` on part of a section. What a cut explains, or a later version may define, is no further fault. */
export function attemptIn<T>(file: InputFile, part: ByteRange, read: () => T): T | undefined {
  try {
    return read();
  } catch (failure) {
    if (!(failure instanceof Malformed)) throw failure;
    if (!(failure instanceof Unknown) && part.offset + part.size <= file.size)
      file.reportMalformed(faults.invalid, failure);
    return undefined;
  }
}

/** A count and that many entries of varying size. Only their bounds are kept; each is read again when it is needed. */
export class Vector<T> implements Sequence<T> {
  /** As the file says; `length` counts those that could be read. */
  declared = 0;
  /** Where each entry starts, and lastly where they end. */
  private readonly bounds: number[] = [];

  private constructor(
    private readonly file: InputFile,
    private readonly range: ByteRange,
    private readonly type: EntryType<T>,
  ) {}

  static async read<T>(
    file: InputFile,
    range: ByteRange,
    type: EntryType<T>,
    onEntry?: (entry: T, record: ByteRange) => void,
  ): Promise<Vector<T>> {
    const vector = new Vector(file, range, type);
    const cursor = file.cursor(range.offset, range.size);
    const declared = attemptIn(file, range, () => vector.readCount(cursor));
    if (declared === undefined) return vector;
    vector.declared = declared;
    vector.bounds.push(cursor.offset);
    await file.task.repeat(() => {
      const { offset } = cursor;
      if (vector.length === declared || !file.withinEntryLimit(vector.length + 1, `${type.noun}s`, offset))
        return false;
      const entry = attemptIn(file, range, () => type.read(cursor));
      if (entry === undefined) return false;
      vector.bounds.push(cursor.offset);
      onEntry?.(entry, { offset, size: cursor.offset - offset });
      return true;
    });
    return vector;
  }

  get length(): number {
    return Math.max(0, this.bounds.length - 1);
  }

  get isWhole(): boolean {
    return this.bounds.length > this.declared;
  }

  at(index: number): T | undefined {
    if (index < 0 || index >= this.length) return undefined;
    const { offset, size } = this.recordAt(index);
    return this.type.read(this.file.cursor(offset, size));
  }

  recordAt(index: number): ByteRange {
    return { offset: this.bounds[index]!, size: this.bounds[index + 1]! - this.bounds[index]! };
  }

  /** The count, the entries, and whatever kept the rest from being read. */
  nodes(entryNode = (index: number): Node => this.entryNode(index)): Sequence<Node> {
    const { file, range } = this;
    const end = this.bounds.at(-1) ?? range.offset;
    const left = file.available(end, range.offset + range.size - end);
    const rest = {
      label: 'Further entries',
      about: 'Entries that are damaged, or of a sort that Libscope does not know.',
      offset: end,
      size: left,
    };
    return concat([
      this.bounds.length > 0 ? file.fields(range.offset, range.size, (c) => this.readCount(c)) : [],
      sequence(this.length, entryNode),
      this.isWhole || left === 0 ? [] : [rest],
    ]);
  }

  get meaning(): string {
    return counted(this.declared, this.type.noun, this.type.noun.replace(/y$/, 'ie') + 's');
  }

  private readCount(c: Cursor): number {
    return c.uleb('Count', 'How many entries follow.');
  }

  private entryNode(index: number): Node {
    const { offset, size } = this.recordAt(index);
    return this.file.node(this.type.heading!(this.at(index)!, index), offset, size, this.type.read);
  }
}

/** A vector of any entries, as far as the outline cares. */
export type OutlinedVector = Pick<Vector<unknown>, 'meaning' | 'nodes'>;
