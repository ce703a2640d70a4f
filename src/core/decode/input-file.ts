// What a format's decoder works with: the bytes of one file, and the model of that file as it grows.
import { concat, sequence, type Sequence } from '../base/sequence';
import type { Task } from '../base/task';
import { byteSize, counted, grouped, hex, hexBytes } from '../base/text';
import { latin1Bytes } from '../bytes/encodings';
import { ReadBuffer } from '../bytes/read-buffer';
import { available, slice, type ByteRange, type ByteSource } from '../bytes/source';
import type { Architecture } from '../model/architecture';
import type { BuildFactReader } from '../model/build';
import type { BuildTraceReader } from '../model/build-trace';
import type { Contents } from '../model/contents';
import {
  commonFaults,
  diagnose,
  DiagnosticList,
  isError,
  type Diagnostic,
  type Fault,
} from '../model/diagnostic';
import type { LibraryProperty } from '../model/library';
import { limits } from '../model/limits';
import type { Node, NodeList } from '../model/node';
import type { ObjectFile } from '../model/object';
import { Cursor, Malformed, markUnreadRest, unreadableNode, type NodeHeading } from './cursor';
import { HEAD_BYTES, type ContentKind, type FormatIdentity } from './identity';

/** A larger table is read in blocks of this size, so that the task can pause between them. */
const TABLE_BLOCK = 8 << 20;

/**
 * One file that is being decoded. The decoder adds contents, properties, nodes and diagnostics as it finds them, so
 * everything up to a fault is kept. A parameter called `what` names the thing being read, for use in a message.
 */
export class InputFile {
  /** What the file has been recognised as. */
  identity: Pick<FormatIdentity, 'id' | 'title'>;
  contents: Contents = { kind: 'opaque' };
  buildFacts?: BuildFactReader;
  buildTraces?: BuildTraceReader;
  readonly properties: LibraryProperty[] = [];
  readonly diagnostics = new DiagnosticList();
  readonly buffer: ReadBuffer;
  readonly size: number;
  /** The byte order of the cursors that are made from here on. A decoder sets it as soon as it knows. */
  littleEndian = true;
  /** The total length of the names that `withinNameLimit` has counted. */
  private nameBytes = 0;
  private isPastNameLimit = false;
  /** The first error about missing bytes, and the size that the file would need to have all bytes found missing. */
  private truncation?: { firstError: Diagnostic; neededSize: number };
  private readonly topLevel: Sequence<Node>[] = [];

  constructor(
    readonly source: ByteSource,
    identity: Pick<FormatIdentity, 'id' | 'title'>,
    readonly task: Task,
    private readonly kindOf: (head: Uint8Array) => ContentKind,
  ) {
    this.buffer = new ReadBuffer(source);
    this.size = source.size;
    this.identity = identity;
  }

  /** Corrects the format, where the whole file tells more than its first bytes did. */
  identifyAs(identity: Pick<FormatIdentity, 'id' | 'title'>): void {
    this.identity = identity;
  }

  /** Says what kind of contents the file has. It returns its argument, which the decoder goes on to fill in. */
  holds<Held extends Contents>(contents: Held): Held {
    this.contents = contents;
    return contents;
  }

  setObject(object: ObjectFile): void {
    this.holds({ kind: 'object', object });
  }

  /** Adds the properties that describe an object's target. */
  architectureProperties({ processor, bits, system }: Architecture): void {
    this.property('machine', 'Machine', processor.name);
    this.property('bits', 'Bits', bits);
    this.byteOrderProperty();
    this.property('platform', 'Platform', system);
  }

  /**
   * A separate `InputFile` for a range of this one. Its offsets start at 0, and its findings are not added to this
   * file.
   */
  part(offset: number, size: number, identity: FormatIdentity): InputFile {
    return new InputFile(slice(this.source, offset, size), identity, this.task, this.kindOf);
  }

  /** Recognises the content of a range, such as a member, among all registered formats. */
  kindAt(offset: number, size: number): ContentKind {
    const length = this.available(offset, Math.min(size, HEAD_BYTES));
    const index = length > 0 ? this.buffer.load(offset, length) : 0;
    return this.kindOf(this.buffer.bytes.subarray(index, index + length));
  }

  /** A cursor over a range, clipped to the file. If `nodes` is given, the cursor adds a node to it for each field. */
  cursor(offset: number, size = Infinity, nodes?: Node[]): Cursor {
    return new Cursor(this.buffer, offset, Math.min(offset + size, this.size), this.littleEndian, nodes);
  }

  /** How many of `length` bytes at `offset` the file has. */
  available(offset: number, length: number): number {
    return available(this.size, offset, length);
  }

  /** How many whole records of a table lie within the file. A count past the limit is reported, and gives 0. */
  countRecords(what: string, { offset, size }: ByteRange, recordSize: number): number {
    const count = Math.floor(this.available(offset, size) / recordSize);
    return this.withinEntryLimit(count, what, offset) ? count : 0;
  }

  /** Reads as much of a table as the file has into memory. A size past the limit is reported, and gives undefined. */
  async readTable(what: string, offset: number, declared: number): Promise<Uint8Array | undefined> {
    const size = this.available(offset, declared);
    if (size > limits.tableBytes) {
      const message = `${what} takes ${byteSize(size)}; Libscope reads up to ${byteSize(limits.tableBytes)}.`;
      this.report(commonFaults.limit, offset, size, message);
      return undefined;
    }
    if (size <= TABLE_BLOCK) return this.source.read(offset, size);
    const table = new Uint8Array(size);
    for (let at = 0; at < size; at += TABLE_BLOCK) {
      const target = table.subarray(at, at + TABLE_BLOCK);
      const block = this.source.read(offset + at, target.length, target);
      if (block.buffer !== table.buffer) target.set(block);
      if (this.task.due) await this.task.pause();
    }
    return table;
  }

  /** Whether `count` records are within the limit. If they are not, an error is reported at `offset`. */
  withinEntryLimit(count: number, what: string, offset: number): boolean {
    if (count <= limits.entries) return true;
    const message = `Libscope reads up to ${grouped(limits.entries)} ${what}; found more.`;
    this.report(commonFaults.limit, offset, 1, message);
    return false;
  }

  /**
   * Counts `bytes` more of names, and says whether their total is still within the limit. The first excess is
   * reported.
   * Many records can refer to one long name, so a small file could otherwise expand to gigabytes of text.
   */
  withinNameLimit(bytes: number, offset: number): boolean {
    if (this.isPastNameLimit) return false;
    this.nameBytes += bytes;
    if (this.nameBytes <= limits.freeBytes + limits.nameFactor * this.size) return true;
    this.isPastNameLimit = true;
    const message = `The names add up to more than ${limits.nameFactor} times the file, so long ones are cut to ${limits.cutNameBytes} bytes.`;
    this.report(commonFaults.limit, offset, 1, message);
    return false;
  }

  /**
   * Runs `read`. If that throws `Malformed`, this reports it and returns undefined. `fallback` is the fault to report
   * if the exception names none, as when the bytes run out.
   */
  attempt<T>(fallback: Fault, read: () => T): T | undefined {
    try {
      return read();
    } catch (failure) {
      if (!(failure instanceof Malformed)) throw failure;
      this.reportMalformed(fallback, failure);
      return undefined;
    }
  }

  reportMalformed(fallback: Fault, { fault, offset, length, message }: Malformed): void {
    this.report(fault ?? fallback, offset, length, message);
  }

  /**
   * Reads a structure, and adds it to the top level of the outline. If it cannot be read to its end, the outline
   * shows the fields that could, and the result is undefined. `cutShort` is the fault to report if the bytes run out.
   */
  structure<T>(
    heading: NodeHeading,
    offset: number,
    size: number,
    cutShort: Fault,
    read: (cursor: Cursor) => T,
  ): T | undefined {
    this.addNode(this.node(heading, offset, size, read));
    return this.attempt(cutShort, () => read(this.cursor(offset, size)));
  }

  /** Makes a node whose children are the fields that `read` reads. `read` runs only when the node is expanded. */
  node(heading: NodeHeading, offset: number, size: number, read: (cursor: Cursor) => unknown): Node {
    return { ...heading, offset, size, children: () => this.fields(offset, size, read) };
  }

  /**
   * Runs `read`, and returns a node for each field. Bytes that a fault leaves unread are marked, but not reported.
   */
  fields(offset: number, size: number, read: (cursor: Cursor) => unknown): Node[] {
    const nodes: Node[] = [];
    try {
      read(this.cursor(offset, size, nodes));
    } catch (failure) {
      if (!(failure instanceof Malformed)) throw failure;
      markUnreadRest(nodes, offset, Math.min(offset + size, this.size), failure);
    }
    return nodes.filter((node) => node.size > 0);
  }

  /**
   * Adds a node to the top level of the outline, unless the file has none of its bytes. Nodes may come in any order.
   */
  addNode(node: Node): void {
    if (this.available(node.offset, node.size) > 0) this.topLevel.push([node]);
  }

  /** Adds many nodes to the top level of the outline. Each is made when it is needed. */
  addNodes(count: number, make: (index: number) => Node): void {
    this.topLevel.push(sequence(count, make));
  }

  /** Marks everything from `offset` on as lost to a fault. */
  markUnreadableFrom(offset: number): void {
    this.addNode(
      unreadableNode(
        offset,
        this.size - offset,
        'A fault before or in these bytes keeps them from being read.',
      ),
    );
  }

  /** The top-level nodes, in the order in which they were added. */
  outline(): NodeList {
    return concat(this.topLevel);
  }

  /** Adds a fact to the overview and to JSON, unless `value` is undefined. See `Property` for the parameters. */
  property(
    key: string,
    label: string,
    value: LibraryProperty['value'] | undefined,
    incidental?: 'incidental',
  ): void {
    if (value !== undefined)
      this.properties.push({ key, label, value, incidental: incidental !== undefined });
  }

  /** Reports `fault` if the file goes on past `end`. */
  expectEnd(fault: Fault, end: number): void {
    const excess = this.size - end;
    if (excess <= 0) return;
    const message = `Expected the file to end at ${hex(end)}, found ${counted(excess, 'more byte')}.`;
    this.report(fault, end, excess, message);
  }

  byteOrderProperty(): void {
    this.property('byteOrder', 'Byte order', this.littleEndian ? 'little' : 'big');
  }

  /** Adds a diagnostic. Its range is moved inside the file, so that there is always a byte to highlight. */
  report(fault: Fault, offset: number, length: number, message: string): void {
    this.diagnostics.add(this.diagnosticAt(fault, offset, length, message));
  }

  private diagnosticAt(fault: Fault, offset: number, length: number, message: string): Diagnostic {
    const start = Math.max(0, Math.min(offset, this.size - 1));
    return diagnose(fault, start, this.available(start, Math.max(1, length)), message);
  }

  /**
   * Reports that the file should reach to `end` but is shorter. `field` is the field that declares the missing bytes.
   */
  reportCut(fault: Fault, field: ByteRange, end: number, message: string): void {
    const diagnostic = this.diagnosticAt(fault, field.offset, field.size, message);
    this.diagnostics.add(diagnostic);
    if (!isError(diagnostic)) return;
    this.truncation ??= { firstError: diagnostic, neededSize: end };
    this.raiseNeededSize(end);
  }

  /** Raises the size that the truncation error says the file should have. It does nothing before `reportCut`. */
  raiseNeededSize(size: number): void {
    if (this.truncation) this.truncation.neededSize = Math.max(this.truncation.neededSize, size);
  }

  /** Starts the first error about missing bytes with their plain cause, which is that the file is cut short. */
  explainTruncation(): void {
    if (!this.truncation || !Number.isSafeInteger(this.truncation.neededSize)) return;
    const { firstError, neededSize } = this.truncation;
    this.diagnostics.prependTo(
      firstError,
      `The file is cut short: it has ${counted(this.size, 'byte')}, and should have at least ${grouped(neededSize)}.`,
    );
  }

  /**
   * Whether the file has all `size` bytes at `offset`. If not, `fault` is reported at the `field` that declares them.
   */
  expectBytes(fault: Fault, what: string, offset: number, size: number | bigint, field: ByteRange): boolean {
    const found = this.available(offset, Number(size));
    if (found >= size) return true;
    const message = `${what} is cut short: expected ${counted(size, 'byte')} at ${hex(offset)}, found ${grouped(found)}.`;
    this.reportCut(fault, field, offset + Number(size), message);
    return false;
  }

  /**
   * Whether the file starts with one of `magics`, which must all have the same length. If not, `fault` is reported.
   * A file that ends inside a magic passes, so that the decoder goes on to report it as cut short.
   */
  expectMagic(fault: Fault, ...magics: string[]): boolean {
    const expected = magics.map(latin1Bytes);
    const found = this.source.read(0, expected[0]!.length);
    if (expected.some((magic) => found.every((byte, index) => byte === magic[index]))) return true;
    const message = `Expected the magic ${expected.map(hexBytes).join(' or ')} at 0x0, found ${hexBytes(found)}.`;
    this.report(fault, 0, found.length, message);
    return false;
  }
}
