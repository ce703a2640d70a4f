// Reads a section of compact relocations (SHT_CREL), as in the proposal for the System V ABI:
// https://discourse.llvm.org/t/rfc-crel-a-compact-relocation-format-for-elf/77600/3
// A header is followed by entries that give only their differences from the entry before. Every field is a LEB128
// number, so the byte order does not matter.
import { counted, hex } from '../../core/base/text';
import type { ByteRange } from '../../core/bytes/source';
import { Malformed, type Cursor, type Explain } from '../../core/decode/cursor';
import type { InputFile } from '../../core/decode/input-file';
import type { Node } from '../../core/model/node';
import { EM_MIPS } from './constants';
import { faults } from './faults';
import type { ElfHeader } from './records';
import type { ElfRelocationRecord } from './relocation-records';
import { relocationName } from './relocation-types';

/** The header is the count times 8, plus this bit, plus the shift. */
const CREL_HDR_ADDEND = 4;
// The low bits of an entry's first number say which differences follow it.
const HAS_SYMBOL_DELTA = 1n;
const HAS_TYPE_DELTA = 2n;
const HAS_ADDEND_DELTA = 4n;
/** An entry can be decoded only from the one before, so one in this many is kept as a place to start from. */
const CHECKPOINT_INTERVAL = 32;

interface CrelHeader {
  count: number;
  hasAddends: boolean;
  /** The differences of offsets count in units of 2 to this power. */
  shift: number;
}

/** An `Elf_Crel`, and where it is stored. */
interface CrelEntry extends ElfRelocationRecord {
  record: ByteRange;
}

function readCrelHeader(cursor: Cursor): CrelHeader {
  const unpack = (value: number): CrelHeader => ({
    count: Math.floor(value / 8),
    hasAddends: value % 8 >= CREL_HDR_ADDEND,
    shift: value % CREL_HDR_ADDEND,
  });
  const about = 'How many relocations follow, whether they have addends, and the unit of their offsets.';
  const packed = cursor.uleb('Header', about, (value) => {
    const { count, hasAddends, shift } = unpack(value);
    const addends = hasAddends ? 'with addends' : 'without addends';
    const meaning = `${counted(count, 'relocation')} ${addends}, in units of ${counted(2 ** shift, 'byte')}`;
    return { value: hex(value), meaning };
  });
  return unpack(packed);
}

/** A step back to a lower offset wraps around, so the number can have up to 67 bits. */
function readOffsetAndFlags(cursor: Cursor): bigint {
  const start = cursor.offset;
  const signed = cursor.sleb('Offset and flags', '');
  return BigInt.asUintN(7 * (cursor.offset - start), signed);
}

export class CrelTable {
  /** The number of entries that could be read. */
  length = 0;
  private layout: CrelHeader = { count: 0, hasAddends: false, shift: 0 };
  /** The entry before each run of `CHECKPOINT_INTERVAL` entries. The first is all zeros, and stands for the header. */
  private readonly checkpoints: CrelEntry[] = [];
  /** Entries are mostly asked for in order, so decoding goes on from the last one. */
  private latest?: { index: number; entry: CrelEntry };

  private constructor(
    private readonly file: InputFile,
    private readonly header: ElfHeader,
    private readonly range: ByteRange,
  ) {}

  static async read(file: InputFile, header: ElfHeader, range: ByteRange): Promise<CrelTable> {
    const table = new CrelTable(file, header, range);
    try {
      if (range.size > 0) await table.scan();
    } catch (failure) {
      if (!(failure instanceof Malformed)) throw failure;
      // A section that the end of the file cuts short has its own diagnostic.
      if (range.offset + range.size <= file.size) {
        const message = `The compact relocations at ${hex(range.offset)} end after ${table.length} of ${table.layout.count}. ${failure.message}`;
        file.report(faults.invalid, failure.offset, failure.length, message);
      }
    }
    return table;
  }

  /** The index -1 gives the entry of zeros from which the first one counts. */
  private entryAt(wanted: number): CrelEntry {
    const run = Math.floor(Math.max(0, wanted) / CHECKPOINT_INTERVAL);
    const checkpoint = { index: run * CHECKPOINT_INTERVAL - 1, entry: this.checkpoints[run]! };
    const { latest = checkpoint } = this;
    let { index, entry } = latest.index > checkpoint.index && latest.index <= wanted ? latest : checkpoint;
    const cursor = this.file.cursor(entry.record.offset + entry.record.size);
    for (; index < wanted; index++) entry = this.readEntry(cursor, entry);
    this.latest = { index, entry };
    return entry;
  }

  recordAt(index: number): CrelEntry {
    const entry = this.entryAt(index);
    return { ...entry, type: this.firstTypeOf(entry.type) };
  }

  /** Reads the fields of an entry for the outline. */
  readFields(index: number, cursor: Cursor, explainOffset: Explain<number | bigint>): void {
    this.readEntry(cursor, this.entryAt(index - 1), explainOffset);
  }

  headerNodes(): Node[] {
    return this.file.fields(this.range.offset, this.range.size, readCrelHeader);
  }

  private async scan(): Promise<void> {
    const { file, range } = this;
    const cursor = file.cursor(range.offset, range.size);
    this.layout = readCrelHeader(cursor);
    const record = { offset: range.offset, size: cursor.offset - range.offset };
    let entry: CrelEntry = { r_offset: 0n, symbolIndex: 0, type: 0, record };
    await file.task.each(this.layout.count, (index) => {
      if (index % CHECKPOINT_INTERVAL === 0) this.checkpoints.push(entry);
      entry = this.readEntry(cursor, entry);
      this.length++;
    });
    // A count that is too low would hide relocations. Zeros after the last entry are only padding.
    await file.task.repeat(() => {
      if (cursor.left === 0) return false;
      const { offset, left } = cursor;
      if (cursor.u8('Padding', '') === 0) return true;
      const message = `Expected the compact relocations to end at ${hex(offset)} after ${counted(this.length, 'entry', 'entries')}, found ${counted(left, 'more byte')}.`;
      file.report(faults.invalid, offset, left, message);
      return false;
    });
  }

  /** MIPS packs up to three types into `r_type`, a byte for each. Only the first is used here. */
  private firstTypeOf(r_type: number): number {
    return this.header.e_machine === EM_MIPS ? r_type & 0xff : r_type;
  }

  private readEntry(
    cursor: Cursor,
    previous: CrelEntry,
    explainOffset?: Explain<number | bigint>,
  ): CrelEntry {
    const { hasAddends, shift } = this.layout;
    const bits = this.header.is64Bit ? 64 : 32;
    const start = cursor.offset;
    const offsetAfter = (packed: bigint): bigint =>
      BigInt.asUintN(bits, previous.r_offset + ((packed >> (hasAddends ? 3n : 2n)) << BigInt(shift)));
    const packed = cursor.leaf(readOffsetAndFlags, (value) => ({
      label: 'Offset and flags',
      about: 'The distance from the previous field to patch, and which differences follow.',
      value: hex(value),
      meaning: `offset ${hex(offsetAfter(value))}`,
      link: explainOffset?.(offsetAfter(value)).link,
    }));

    const wordAfter = (word: number, delta: bigint): number =>
      (word + Number(BigInt.asUintN(32, delta))) >>> 0;
    let { symbolIndex, type } = previous;
    if (packed & HAS_SYMBOL_DELTA) {
      const delta = cursor.sleb('Symbol', "The difference from the previous symbol's index.", (value) => ({
        meaning: `symbol ${wordAfter(previous.symbolIndex, value)}`,
      }));
      symbolIndex = wordAfter(symbolIndex, delta);
    }
    if (packed & HAS_TYPE_DELTA) {
      const delta = cursor.sleb('Type', 'The difference from the previous kind of patch.', (value) => ({
        meaning: relocationName(this.header.e_machine, this.firstTypeOf(wordAfter(previous.type, value))),
      }));
      type = wordAfter(type, delta);
    }
    let r_addend = hasAddends ? (previous.r_addend ?? 0n) : undefined;
    if (r_addend !== undefined && packed & HAS_ADDEND_DELTA) {
      const delta = cursor.sleb('Addend', 'The difference from the previous addend.');
      r_addend = BigInt.asIntN(bits, r_addend + delta);
    }
    const record = { offset: start, size: cursor.offset - start };
    return { r_offset: offsetAfter(packed), symbolIndex, type, r_addend, record };
  }
}
