// One unit of debug information, and the tree of its entries. The tree is a few arrays of numbers, which one pass over
// the unit fills in. An entry's attributes are decoded only when they are asked for.
import { positionIn } from '../../core/base/binary-search';
import type { Task } from '../../core/base/task';
import type { DiagnosticList } from '../../core/model/diagnostic';
import { limits } from '../../core/model/limits';
import type { Abbreviation, AbbreviationTable } from './abbreviations';
import { dwarfFaults } from './faults';
import { skipValue } from './forms';
import { DwarfReader, report } from './reader';
import type { DebugSection } from './sections';
import type { UnitHeader } from './unit-header';

const ENTRIES_PER_RUN = 2048;
export const NO_PARENT = -1;

export class Unit {
  /** These four have an element for each entry, in the order of the section. */
  readonly offsets: number[] = [];
  readonly abbreviations: Abbreviation[] = [];
  readonly parents: number[] = [];
  /** The index after the entry's last descendant. */
  readonly subtreeEnds: number[] = [];
  private readonly reader: DwarfReader;
  /** The entries whose children are being read, outermost first. */
  private readonly open: number[] = [];
  private isRead = false;

  constructor(
    readonly section: DebugSection,
    readonly header: UnitHeader,
    private readonly table: AbbreviationTable,
    private readonly littleEndian: boolean,
    private readonly diagnostics: DiagnosticList,
  ) {
    this.reader = this.readerAt(header.firstEntry);
  }

  readerAt(offset: number): DwarfReader {
    return new DwarfReader(this.section, this.littleEndian, offset, this.header.end);
  }

  /** Reads the unit's own entry and no other. Returns whether there is one. */
  readRoot(): boolean {
    if (this.offsets.length === 0) this.readEntries(1);
    return this.offsets.length > 0;
  }

  async readAll(task: Task): Promise<void> {
    while (!this.isRead) {
      this.readEntries(ENTRIES_PER_RUN);
      if (task.due) await task.pause();
    }
  }

  /** The index of the entry at an offset of the section. A unit that has not been read yet is read without pausing. */
  indexAt(offset: number): number | undefined {
    this.readEntries(Infinity);
    return positionIn(this.offsets, offset);
  }

  private readEntries(count: number): void {
    try {
      for (let left = count; left > 0 && !this.isRead; left--) this.readEntry();
    } catch (failure) {
      report(this.diagnostics, failure);
      this.finish();
    }
  }

  private readEntry(): void {
    const { reader, open, offsets, header } = this;
    if (reader.isAtEnd || (offsets.length > 0 && open.length === 0)) return this.finish();
    const { offset } = reader;
    const code = reader.uleb();
    if (code === 0) {
      if (open.length > 0) this.subtreeEnds[open.pop()!] = offsets.length;
      return;
    }
    const abbreviation =
      this.table.get(code) ??
      reader.fail(`no abbreviation has the code ${code}.`, dwarfFaults.invalid, offset);
    if (open.length >= limits.debugNesting || offsets.length >= limits.debugEntries)
      reader.fail('the entries nest too deeply, or are too many.', dwarfFaults.limit, offset);
    if (abbreviation.size !== undefined) reader.skip(abbreviation.size);
    else
      for (const { form, size } of abbreviation.attributes)
        if (size === undefined) skipValue(reader, form, header);
        else reader.skip(size);
    const index = offsets.push(offset) - 1;
    this.abbreviations.push(abbreviation);
    this.parents.push(open.length > 0 ? open[open.length - 1]! : NO_PARENT);
    this.subtreeEnds.push(index + 1);
    if (abbreviation.hasChildren) open.push(index);
  }

  private finish(): void {
    this.isRead = true;
    for (const index of this.open.splice(0)) this.subtreeEnds[index] = this.offsets.length;
  }
}
