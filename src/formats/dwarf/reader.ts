// Reads the numbers and strings of a debug section in sequence. It is much lighter than a `Cursor`, because DWARF has
// millions of fields and nearly none of them is shown.
import { hex } from '../../core/base/text';
import { utf8 } from '../../core/bytes/encodings';
import { diagnose, type DiagnosticList, type Fault } from '../../core/model/diagnostic';
import { limits } from '../../core/model/limits';
import { dwarfFaults } from './faults';
import type { DebugSection, Place } from './sections';

/** A unit's length from here on is no length, but says that the 64-bit format follows. */
const DWARF64_ESCAPE = 0xffffffff;
const TWO_TO_32 = 2 ** 32;

/** Thrown where reading cannot go on. Whoever catches it keeps what was read before. */
export class DwarfError extends Error {
  constructor(
    readonly fault: Fault,
    readonly section: DebugSection,
    readonly offset: number,
    problem: string,
  ) {
    super(`${section.name} at ${hex(offset)}: ${problem}`);
  }
}

/** Turns a `DwarfError` into a warning. Any other failure is thrown again. */
export function report(diagnostics: DiagnosticList, failure: unknown): void {
  if (!(failure instanceof DwarfError)) throw failure;
  const { offset, size } = failure.section.rangeInFile(failure.offset, 1);
  diagnostics.add(diagnose(failure.fault, offset, size, `In ${failure.message}`));
}

export class DwarfReader {
  private readonly bytes: Uint8Array;
  readonly end: number;

  constructor(
    readonly section: DebugSection,
    readonly littleEndian: boolean,
    public offset = 0,
    end = Infinity,
  ) {
    this.bytes = section.bytes;
    this.end = Math.min(end, section.bytes.length);
  }

  get isAtEnd(): boolean {
    return this.offset >= this.end;
  }

  fail(problem: string, fault: Fault = dwarfFaults.invalid, offset = this.offset): never {
    throw new DwarfError(fault, this.section, offset, problem);
  }

  /** Moves past some bytes, and returns the offset at which they start. */
  skip(size: number): number {
    const start = this.offset;
    if (start + size > this.end) this.fail('the data ends inside a field.', dwarfFaults.cut);
    this.offset = start + size;
    return start;
  }

  u8(): number {
    return this.bytes[this.skip(1)]!;
  }

  /** Reads an unsigned number of up to eight bytes. One above 2^53 loses its lowest bits. */
  unsigned(size: number): number {
    const { bytes } = this;
    const start = this.skip(size);
    let value = 0;
    if (this.littleEndian)
      for (let at = start + size - 1; at >= start; at--) value = value * 256 + bytes[at]!;
    else for (let at = start; at < start + size; at++) value = value * 256 + bytes[at]!;
    return value;
  }

  uleb(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.u8();
      if (scale < TWO_TO_32 * TWO_TO_32) value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  }

  sleb(): number {
    return Number(this.bigLeb({ isSigned: true }));
  }

  /** Reads a LEB128 number without rounding. Bits past the 128th are dropped. */
  bigLeb({ isSigned }: { isSigned: boolean }): bigint {
    let value = 0n;
    for (let bits = 7; ; bits += 7) {
      const byte = this.u8();
      if (bits <= 133) value |= BigInt(byte & 0x7f) << BigInt(bits - 7);
      if (byte < 0x80) return isSigned ? BigInt.asIntN(Math.min(bits, 133), value) : value;
    }
  }

  /** Moves past a string and its NUL, and returns the offset of the NUL. */
  skipString(): number {
    const terminator = this.bytes.indexOf(0, this.offset);
    if (terminator < 0 || terminator >= this.end) this.fail('a string has no end.', dwarfFaults.cut);
    this.offset = terminator + 1;
    return terminator;
  }

  string(): string {
    const start = this.offset;
    return utf8(this.bytes, start, Math.min(this.skipString(), start + limits.textBytes));
  }

  address(size: number): Place | undefined {
    return this.section.placeOf(this.offset, this.unsigned(size));
  }

  /** Reads the length that opens a unit or a table. `end` may lie past the end of the section. */
  initialLength(): { end: number; offsetSize: 4 | 8 } {
    const short = this.unsigned(4);
    const offsetSize = short === DWARF64_ESCAPE ? 8 : 4;
    const length = offsetSize === 8 ? this.unsigned(8) : short;
    return { end: this.offset + length, offsetSize };
  }
}
