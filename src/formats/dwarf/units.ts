// All units of an object, with the other sections that their attributes point into.
import { partitionPoint } from '../../core/base/binary-search';
import type { Task } from '../../core/base/task';
import type { DiagnosticList } from '../../core/model/diagnostic';
import { limits } from '../../core/model/limits';
import { AbbreviationTable } from './abbreviations';
import { dwarfFaults } from './faults';
import { DwarfReader, report } from './reader';
import type { DebugSection, DebugSections } from './sections';
import { Unit } from './unit';
import { readUnitHeader, type UnitHeader } from './unit-header';

const SECTION_NAMES = [
  'info',
  'types',
  'abbrev',
  'str',
  'line_str',
  'str_offsets',
  'addr',
  'ranges',
  'rnglists',
  'line',
] as const;

export type SectionName = (typeof SECTION_NAMES)[number];

export class Units {
  /** Those of .debug_info come first, in order of their offsets. */
  readonly all: Unit[] = [];
  private readonly bySignature = new Map<string, Unit>();
  private readonly tables = new Map<string, AbbreviationTable>();
  private infoCount = 0;

  private constructor(
    readonly sections: Partial<Record<SectionName, DebugSection>>,
    readonly littleEndian: boolean,
    readonly diagnostics: DiagnosticList,
  ) {}

  /** Reads the headers only. */
  static async read(source: DebugSections, diagnostics: DiagnosticList, task: Task): Promise<Units> {
    const units = new Units({}, source.littleEndian, diagnostics);
    for (const name of SECTION_NAMES) units.sections[name] = await source.load(`.debug_${name}`, task);
    await units.readHeaders(units.sections.info, task);
    units.infoCount = units.all.length;
    await units.readHeaders(units.sections.types, task);
    return units;
  }

  /** Runs a piece of reading. If the debug information is damaged there, it gives a warning and undefined. */
  attempt<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (failure) {
      report(this.diagnostics, failure);
      return undefined;
    }
  }

  /** A reader for the section that a value leads into. `from` stands behind that value, and is blamed for a bad one. */
  readerIn(name: SectionName, offset: number, from: DwarfReader): DwarfReader {
    const section = this.sections[name];
    if (!section || !(offset >= 0 && offset < section.bytes.length))
      from.fail(`a value leads outside .debug_${name}.`, dwarfFaults.invalid, Math.max(0, from.offset - 1));
    return new DwarfReader(section, this.littleEndian, offset);
  }

  /** The unit that holds an offset of .debug_info. */
  containing(offset: number): Unit | undefined {
    return this.all[partitionPoint(this.infoCount, (index) => this.all[index]!.header.start <= offset) - 1];
  }

  withSignature(signature: string): Unit | undefined {
    return this.bySignature.get(signature);
  }

  private async readHeaders(section: DebugSection | undefined, task: Task): Promise<void> {
    if (!section) return;
    const reader = new DwarfReader(section, this.littleEndian);
    // Some formats pad each part of a section with zeros, and fewer than four bytes can hold no length.
    await task.repeat(
      () => reader.end - reader.offset >= 4 && this.attempt(() => this.readHeader(reader)) === true,
    );
  }

  /** Returns true, and leaves the reader at the next unit. */
  private readHeader(reader: DwarfReader): true {
    const { section, offset: start } = reader;
    const length = reader.initialLength();
    if (length.end === reader.offset) return true;
    if (this.all.length >= limits.entries) reader.fail('the units are too many.', dwarfFaults.limit, start);
    if (length.end > reader.end)
      this.attempt(() => reader.fail('the unit is longer than its section.', dwarfFaults.cut, start));
    this.attempt(() => {
      const header = readUnitHeader(reader, start, length);
      const unit = new Unit(
        section,
        header,
        this.tableFor(header, reader),
        this.littleEndian,
        this.diagnostics,
      );
      this.all.push(unit);
      if (header.type) this.bySignature.set(header.type.signature, unit);
    });
    reader.offset = length.end;
    return true;
  }

  private tableFor(header: UnitHeader, from: DwarfReader): AbbreviationTable {
    const { debug_abbrev_offset, version, addressSize, offsetSize } = header;
    const key = `${debug_abbrev_offset} ${version} ${addressSize} ${offsetSize}`;
    let table = this.tables.get(key);
    if (!table) {
      table = new AbbreviationTable(this.readerIn('abbrev', debug_abbrev_offset, from), header);
      this.tables.set(key, table);
    }
    return table;
  }
}
