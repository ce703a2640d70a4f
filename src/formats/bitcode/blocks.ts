import { addTo } from '../../core/base/sequence';
import type { Task } from '../../core/base/task';
import { latin1 } from '../../core/bytes/encodings';
import type { ByteRange, ByteSource } from '../../core/bytes/source';
import { BitReader, damage } from './bit-reader';

const ID = { end: 0, enterBlock: 1, define: 2, unabbreviated: 3, firstDefined: 4 };
const [LITERAL, FIXED, VARIABLE, ARRAY, CHAR6, BLOB] = [0, 1, 2, 3, 4, 5];
const CHAR6_CODES = Array.from('abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._', (each) =>
  each.charCodeAt(0),
);
const SET_BLOCK_ID = 1;
/** Real abbreviations have a few dozen fields, and a block has about as many of them. */
const MOST_FIELDS = 256;
const MOST_ABBREVIATIONS = 1024;
const MOST_OPERANDS = 32_000_000;

interface Field {
  encoding: number;
  /** The width, or the value of a literal. */
  value: number;
}

/** The abbreviations that every block of an id starts with. */
export type BlockInfo = Map<number, Field[][]>;

/** The range is that of its body. */
export interface Block extends ByteRange {
  kind: 'block';
  id: number;
  idWidth: number;
}

export interface BitRecord {
  kind: 'record';
  code: number;
  operands: number[];
  /** The operands that a number does not hold exactly, by position. */
  exact?: Map<number, bigint>;
  blob?: ByteRange;
  /** The bytes that its bits lie in. */
  offset: number;
  size: number;
}

export type Entry = Block | BitRecord | { kind: 'abbreviation'; fields: Field[] } | { kind: 'end' };

/** The operands from `start` on, as one character each. */
export function recordText({ operands }: BitRecord, start = 0, end = operands.length): string {
  return latin1(new Uint8Array(operands.slice(start, end)));
}

/** What follows the abbreviation id that opens a block. The reader is left at the start of the body. */
export function readBlockOpening(bits: BitReader): Block {
  const id = bits.variable(8);
  const idWidth = bits.variable(4);
  bits.align();
  const size = 4 * bits.fixed(32);
  return { kind: 'block', id, idWidth, offset: bits.offset, size };
}

/** Reads the entries of one block, and passes over the blocks inside it. */
export class BlockReader {
  readonly bits: BitReader;
  private readonly abbreviations: Field[][];

  constructor(
    source: ByteSource,
    private readonly block: Block,
    info?: BlockInfo,
  ) {
    this.bits = new BitReader(source, block.offset, block.size);
    this.abbreviations = [...(info?.get(block.id) ?? [])];
  }

  next(): Entry {
    const { bits, block } = this;
    if (block.idWidth < 2 || block.idWidth > 32) throw damage(block.offset, `ids of ${block.idWidth} bits`);
    const { offset } = bits;
    const id = bits.fixed(block.idWidth);
    if (id === ID.end) return { kind: 'end' };
    if (id === ID.enterBlock) {
      const inner = readBlockOpening(bits);
      if (inner.offset + inner.size > block.offset + block.size)
        throw damage(inner.offset - 4, 'a block that is longer than the one around it');
      bits.position += 8 * inner.size;
      return inner;
    }
    if (id === ID.define) return { kind: 'abbreviation', fields: this.readAbbreviation() };
    const record: BitRecord = {
      kind: 'record',
      code: 0,
      operands: [],
      exact: undefined,
      blob: undefined,
      offset,
      size: 0,
    };
    if (id === ID.unabbreviated) {
      record.code = bits.variable(6);
      this.readArray(record, UNABBREVIATED);
    } else this.readAbbreviated(record, id);
    record.size = Math.ceil(bits.position / 8) - offset;
    return record;
  }

  /** The same, keeping each abbreviation for the records after it. Undefined at the end. */
  nextEntry(): Exclude<Entry, { kind: 'end' }> | undefined {
    const entry = this.next();
    if (entry.kind === 'abbreviation' && this.block.id !== 0) this.abbreviations.push(entry.fields);
    return entry.kind === 'end' ? undefined : entry;
  }

  /** Calls `visit` with each record. */
  eachRecord(task: Task, visit: (record: BitRecord) => void): Promise<void> {
    return task.repeat(() => this.step(visit));
  }

  /** Reads one entry. Returns false at the end. */
  step(visit: (record: BitRecord) => void): boolean {
    const entry = this.nextEntry();
    if (entry?.kind === 'record') visit(entry);
    return entry !== undefined;
  }

  private readAbbreviation(): Field[] {
    const { bits } = this;
    const { offset } = bits;
    const count = bits.variable(5);
    if (count === 0 || count > MOST_FIELDS) throw damage(offset, `an abbreviation of ${count} fields`);
    const fields = Array.from({ length: count }, (): Field => {
      if (bits.fixed(1)) return { encoding: LITERAL, value: bits.variable(8) };
      const encoding = bits.fixed(3);
      const hasWidth = encoding === FIXED || encoding === VARIABLE;
      const value = hasWidth ? bits.variable(5) : 0;
      if (encoding === LITERAL || encoding > BLOB || value > 32)
        throw damage(offset, 'an impossible abbreviation');
      return { encoding: hasWidth && value === 0 ? LITERAL : encoding, value };
    });
    // The code is a plain field, and an array is of fields that take room.
    const misplaced = ({ encoding }: Field, index: number): boolean =>
      encoding === ARRAY
        ? index === 0 ||
          index !== count - 2 ||
          ![FIXED, VARIABLE, CHAR6].includes(fields[index + 1]!.encoding)
        : encoding === BLOB && index === 0;
    if (fields.some(misplaced)) throw damage(offset, 'an impossible abbreviation');
    return fields;
  }

  private readField({ encoding, value }: Field): number {
    if (encoding === VARIABLE) return this.bits.variable(value);
    if (encoding === FIXED) return this.bits.fixed(value);
    return encoding === CHAR6 ? CHAR6_CODES[this.bits.fixed(6)]! : value;
  }

  private readOperand(record: BitRecord, field: Field): void {
    const value = this.readField(field);
    if (value > Number.MAX_SAFE_INTEGER && field.encoding === VARIABLE)
      (record.exact ??= new Map()).set(record.operands.length, this.bits.exact!);
    record.operands.push(value);
  }

  private readArray(record: BitRecord, element: Field): void {
    const count = this.bits.variable(6);
    if (count > Math.min(MOST_OPERANDS, this.bits.bitsLeft))
      throw damage(record.offset, `a record of ${count} operands`);
    for (let index = 0; index < count; index++) this.readOperand(record, element);
  }

  private readAbbreviated(record: BitRecord, id: number): void {
    const { bits } = this;
    const fields = this.abbreviations[id - ID.firstDefined];
    if (!fields) throw damage(record.offset, `a use of the missing abbreviation ${id}`);
    record.code = this.readField(fields[0]!);
    for (let index = 1; index < fields.length; index++) {
      const field = fields[index]!;
      if (field.encoding === ARRAY) return this.readArray(record, fields[index + 1]!);
      if (field.encoding !== BLOB) {
        this.readOperand(record, field);
        continue;
      }
      const size = bits.variable(6);
      bits.align();
      if (bits.offset + size > this.block.offset + this.block.size)
        throw damage(record.offset, 'a blob that runs past its block');
      record.blob = { offset: bits.offset, size };
      bits.position += 8 * size;
      bits.align();
    }
  }
}

const UNABBREVIATED: Field = { encoding: VARIABLE, value: 6 };

/** Adds the abbreviations of a "block info" block to `info`. */
export async function readBlockInfo(
  source: ByteSource,
  block: Block,
  info: BlockInfo,
  task: Task,
): Promise<void> {
  const reader = new BlockReader(source, block);
  let id = -1;
  await task.repeat(() => {
    const entry = reader.nextEntry();
    if (entry?.kind === 'record' && entry.code === SET_BLOCK_ID) id = entry.operands[0] ?? -1;
    if (entry?.kind === 'abbreviation') addTo(info, id, entry.fields);
    if (info.get(id)?.length === MOST_ABBREVIATIONS)
      throw damage(reader.bits.offset, 'too many abbreviations');
    return entry !== undefined;
  });
}
