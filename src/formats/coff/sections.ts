// Reads the section table, and gives the sections to the object model and to the outline.
import type { Sequence } from '../../core/base/sequence';
import { counted, quote } from '../../core/base/text';
import { utf8 } from '../../core/bytes/encodings';
import { slice, type ByteRange } from '../../core/bytes/source';
import type { NodeHeading } from '../../core/decode/cursor';
import type { InputFile } from '../../core/decode/input-file';
import { sectionCode } from '../../core/decode/object-nodes';
import { limits } from '../../core/model/limits';
import { contiguousNodes, type Node } from '../../core/model/node';
import type { Section, SectionKind } from '../../core/model/object';
import type { Relocation } from '../../core/model/relocation';
import type { DwarfContainer } from '../dwarf/object-sections';
import { debugSectionChildren } from '../dwarf/outline';
import { faults } from './faults';
import type { CoffHeader } from './headers';
import {
  alignmentIn,
  COFF_RELOCATION_SIZE,
  IMAGE_SCN_CNT_CODE,
  IMAGE_SCN_CNT_UNINITIALIZED_DATA,
  IMAGE_SCN_LNK_COMDAT,
  IMAGE_SCN_LNK_INFO,
  IMAGE_SCN_LNK_NRELOC_OVFL,
  IMAGE_SCN_LNK_REMOVE,
  IMAGE_SCN_MEM_EXECUTE,
  IMAGE_SCN_MEM_WRITE,
  longNameOffset,
  readCoffSection,
  SECTION_HEADER_SIZE,
  sectionFlagNames,
  type CoffSection,
} from './section-records';
import type { CoffStrings } from './strings';

/** No more of a `.drectve` section than this is read. */
const MAX_DIRECTIVE_BYTES = 64 * 1024;
/** A `NumberOfRelocations` that may stand for a larger count. */
const OVERFLOWED_COUNT = 0xffff;

/** A section without an offset has no bytes, whatever its size. */
function storedSize({ PointerToRawData, SizeOfRawData }: CoffSection): number {
  return PointerToRawData === 0 ? 0 : SizeOfRawData;
}

export class CoffSections {
  readonly all: CoffSection[] = [];

  constructor(
    private readonly file: InputFile,
    private readonly isImage: boolean,
    private readonly strings: CoffStrings,
  ) {}

  async read({ record, SizeOfOptionalHeader, NumberOfSections }: CoffHeader): Promise<void> {
    const { file } = this;
    const table = {
      offset: record.offset + record.size + SizeOfOptionalHeader,
      size: NumberOfSections * SECTION_HEADER_SIZE,
    };
    file.expectBytes(faults.cut, 'The section table', table.offset, table.size, record);
    const cursor = file.cursor(table.offset);
    await file.task.each(file.countRecords('sections', table, SECTION_HEADER_SIZE), (index) => {
      this.all.push(readCoffSection(cursor));
      this.check(index);
    });
    file.addNode({
      label: 'Section headers',
      about: 'The name, size and place of each section.',
      region: 'directory',
      ...table,
      meaning: counted(NumberOfSections, 'section'),
      children: () => contiguousNodes(this.all.length, (index) => this.headerNode(index)),
    });
  }

  nameOf(index: number): string {
    const { Name } = this.all[index]!;
    const nameOffset = longNameOffset(Name);
    const longName =
      nameOffset === undefined ? undefined : this.strings.table?.at(nameOffset, limits.memberNameBytes);
    return (longName ?? Name) || `Section ${index + 1}`;
  }

  kindOf(index: number): SectionKind {
    const { Characteristics } = this.all[index]!;
    const name = this.nameOf(index);
    if (/^\.(z?debug|stab)/.test(name)) return 'debug';
    if (Characteristics & (IMAGE_SCN_LNK_INFO | IMAGE_SCN_LNK_REMOVE)) return 'metadata';
    if (Characteristics & (IMAGE_SCN_CNT_CODE | IMAGE_SCN_MEM_EXECUTE)) return 'code';
    if (Characteristics & IMAGE_SCN_CNT_UNINITIALIZED_DATA && storedSize(this.all[index]!) === 0)
      return 'zero-filled';
    return Characteristics & IMAGE_SCN_MEM_WRITE ? 'data' : 'read-only data';
  }

  sectionAt(index: number, relocations: Sequence<Relocation>): Section {
    const section = this.all[index]!;
    const { PointerToRawData: offset, record } = section;
    const loadedSize = this.isImage ? section.VirtualSize : section.SizeOfRawData;
    const kind = this.kindOf(index);
    const fileSize = storedSize(section);
    return {
      name: this.nameOf(index),
      kind,
      attributes: () => sectionFlagNames(section.Characteristics),
      offset,
      fileSize,
      memorySize: kind === 'debug' || kind === 'metadata' ? 0 : loadedSize,
      bytes: slice(this.file.source, offset, fileSize),
      relocations,
      alignment: alignmentIn(section.Characteristics),
      // Microsoft's linker removes COMDAT sections only.
      isRetained: !(section.Characteristics & IMAGE_SCN_LNK_COMDAT),
      record,
    };
  }

  /**
   * Where the relocations of a section are. If they overflow `NumberOfRelocations`, the first record holds their
   * count, itself included, and is left out of the range.
   */
  relocationTable(index: number): ByteRange {
    const { relocations, Characteristics } = this.all[index]!;
    const hasOverflowed =
      Characteristics & IMAGE_SCN_LNK_NRELOC_OVFL &&
      relocations.size === OVERFLOWED_COUNT * COFF_RELOCATION_SIZE;
    if (!hasOverflowed || this.file.available(relocations.offset, 4) < 4) return relocations;
    const count = Math.max(1, this.file.cursor(relocations.offset).u32('Count', ''));
    return { offset: relocations.offset + COFF_RELOCATION_SIZE, size: (count - 1) * COFF_RELOCATION_SIZE };
  }

  /** The options that the compiler left for the linker, if this is the section that holds them. */
  directivesIn(index: number): string | undefined {
    const section = this.all[index]!;
    if (section.Name !== '.drectve') return undefined;
    const bytes = this.file.source.read(
      section.PointerToRawData,
      Math.min(storedSize(section), MAX_DIRECTIVE_BYTES),
    );
    const options = utf8(bytes).replace(/[\0\ufeff\s]+/g, ' ');
    return options.trim() || undefined;
  }

  /** Functions that make the outline's nodes for all that a section's header points at, except its relocations. */
  partsOf(index: number, dwarfContainerOf: () => Promise<DwarfContainer>): (() => Node)[] {
    const section = this.all[index]!;
    const parts: (() => Node)[] = [];
    const addPart = (range: ByteRange, heading: () => Omit<Node, keyof ByteRange>): void => {
      if (range.offset > 0 && this.file.available(range.offset, range.size) > 0)
        parts.push(() => ({ ...heading(), ...range }));
    };
    addPart({ offset: section.PointerToRawData, size: storedSize(section) }, () => ({
      ...this.contentsHeading(index),
      children: debugSectionChildren(
        this.file,
        { name: this.nameOf(index), position: index },
        dwarfContainerOf,
      ),
    }));
    addPart(section.lineNumbers, () => ({
      label: `Line numbers of ${this.nameOf(index)}`,
      about: 'The source line of each address.',
      region: 'directory',
    }));
    const { offset } = section.relocations;
    const countRecord = { offset, size: this.relocationTable(index).offset - offset };
    addPart(countRecord, () => ({
      label: 'Relocation count',
      about: 'Counts the relocations that follow, and itself.',
      region: 'directory',
    }));
    return parts;
  }

  private contentsHeading(index: number): NodeHeading {
    const heading = { label: this.nameOf(index), region: 'content' } as const;
    const value = this.directivesIn(index);
    if (value)
      return {
        ...heading,
        about: 'Options for the linker, such as libraries to search and symbols to export.',
        value,
      };
    return {
      ...heading,
      about: 'The bytes of one section.',
      meaning: this.kindOf(index),
      code: sectionCode(this.file, index),
    };
  }

  /** Reports a long name that is not in the string table, and a section that reaches past the end of the file. */
  private check(index: number): void {
    const { file } = this;
    const section = this.all[index]!;
    const nameOffset = longNameOffset(section.Name);
    if (nameOffset !== undefined && !this.isImage) this.strings.check(nameOffset, section.record.offset);
    if (section.PointerToRawData + storedSize(section) > file.size)
      file.expectBytes(
        faults.dataCut,
        `Section ${quote(this.nameOf(index))}`,
        section.PointerToRawData,
        storedSize(section),
        section.record,
      );
  }

  private headerNode(index: number): Node {
    const section = this.all[index]!;
    const heading = {
      label: this.nameOf(index),
      about: 'Describes one section.',
      meaning: this.kindOf(index),
      link: storedSize(section) ? section.PointerToRawData : undefined,
    };
    return this.file.node(heading, section.record.offset, SECTION_HEADER_SIZE, (cursor) =>
      readCoffSection(cursor, this.strings.table),
    );
  }
}
