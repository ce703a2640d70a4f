// Reads an ELF symbol table, and maps its records onto the symbols of the object model. Every record is checked once,
// and a symbol is made only when it is asked for.
import { positionIn } from '../../core/base/binary-search';
import { sequence, type Sequence } from '../../core/base/sequence';
import type { Task } from '../../core/base/task';
import { hex } from '../../core/base/text';
import type { Cursor } from '../../core/decode/cursor';
import type { InputFile } from '../../core/decode/input-file';
import { symbolNode } from '../../core/decode/object-nodes';
import { StringTable } from '../../core/decode/string-table';
import { contiguousNodes, type FieldDetail, type NodeList } from '../../core/model/node';
import type { ObjectSymbol } from '../../core/model/object';
import type { Relocation } from '../../core/model/relocation';
import { emptyColumns, type SymbolColumns } from '../../core/model/symbol-columns';
import {
  EM_ARM,
  ET_REL,
  SHN_ABS,
  SHN_LORESERVE,
  SHN_UNDEF,
  SHN_XINDEX,
  SHT_DYNSYM,
  SHT_STRTAB,
  SHT_SYMTAB,
  SHT_SYMTAB_SHNDX,
  SPECIAL_SECTIONS,
  STB_LOCAL,
  STT_FILE,
  STT_FUNC,
  STT_NOTYPE,
  STT_SECTION,
  STT_TLS,
  VISIBILITIES,
} from './constants';
import { faults } from './faults';
import { ElfGroups } from './groups';
import { readRecordTable, symbolRecordAt, uint32At, type RecordTable } from './record-tables';
import {
  contentsOf,
  readSymbol,
  recordSizes,
  type ElfHeader,
  type ElfSectionHeader,
  type ElfSymbolRecord,
} from './records';
import type { ElfSectionTable } from './sections';
import { bindingOf, definitionOf, symbolDocumentation, symbolKindOf } from './symbol-meanings';
import { readVersions } from './versions';

/** The SHT_SYMTAB section or, in a stripped file, the SHT_DYNSYM section. */
export class ElfSymbolTable {
  private readonly recordSize: number;
  private readonly count: number;
  /** The ascending indexes of the symbols that `nm` lists: all but the null symbol and those of files and sections. */
  private readonly listedIndexes: number[] = [];
  /** The SHT_SYMTAB_SHNDX section, which holds the section indexes that do not fit in `st_shndx`. */
  private readonly extendedIndexes?: ElfSectionHeader;
  private versionOf?: (index: number, name: string, record: ElfSymbolRecord) => ObjectSymbol['version'];

  private constructor(
    private readonly file: InputFile,
    private readonly header: ElfHeader,
    private readonly sections: ElfSectionTable,
    readonly section: ElfSectionHeader,
    private readonly names: StringTable | undefined,
    private readonly records: RecordTable,
  ) {
    const { headers } = sections;
    this.recordSize = recordSizes(header.is64Bit).symbol;
    this.count = records.buffer.view.byteLength / this.recordSize;
    this.extendedIndexes = headers.find(
      ({ sh_type, sh_link }) => sh_type === SHT_SYMTAB_SHNDX && headers[sh_link] === section,
    );
  }

  private static async open(
    file: InputFile,
    header: ElfHeader,
    sections: ElfSectionTable,
    section: ElfSectionHeader,
  ): Promise<ElfSymbolTable> {
    const names = await sections.stringsIn(section.sh_link);
    const recordSize = recordSizes(header.is64Bit).symbol;
    const size = file.countRecords('symbols', contentsOf(section), recordSize) * recordSize;
    const records = await readRecordTable(file, 'The symbol table', { offset: section.sh_offset, size });
    return new ElfSymbolTable(file, header, sections, section, names, records);
  }

  static async read(
    file: InputFile,
    header: ElfHeader,
    sections: ElfSectionTable,
  ): Promise<ElfSymbolTable | undefined> {
    const { headers } = sections;
    const section =
      headers.find(({ sh_type }) => sh_type === SHT_SYMTAB) ??
      headers.find(({ sh_type }) => sh_type === SHT_DYNSYM);
    if (!section) return undefined;
    if (headers[section.sh_link]?.sh_type !== SHT_STRTAB) {
      const message = `The symbol table at ${hex(section.sh_offset)} links to section ${section.sh_link}, which is no string table.`;
      file.report(faults.invalid, section.headerOffset, 4, message);
    }
    const table = await ElfSymbolTable.open(file, header, sections, section);
    await file.task.inRuns(table.count, (start, end) => {
      for (let index = start; index < end; index++) table.scanRecord(index);
    });
    if (header.e_type !== ET_REL) await table.findVersions();
    sections.groups = await ElfGroups.of(file, headers, (index) =>
      index < table.count ? table.nameOf(table.recordAt(index), index) : undefined,
    );
    return table;
  }

  get listed(): Sequence<ObjectSymbol> {
    return sequence(this.listedIndexes.length, (position) => this.symbolAt(this.listedIndexes[position]!));
  }

  get undocumented(): Sequence<ObjectSymbol> {
    return sequence(this.listedIndexes.length, (position) =>
      this.undocumentedSymbolAt(this.listedIndexes[position]!),
    );
  }

  /** The listed symbols of a relocatable object, which have no versions. */
  async columns(task: Task): Promise<SymbolColumns> {
    const columns = emptyColumns((position) => this.documentationOf(this.listedIndexes[position]!));
    await task.inRuns(this.listedIndexes.length, (start, end) => {
      for (let position = start; position < end; position++) {
        const index = this.listedIndexes[position]!;
        const record = this.recordAt(index);
        const section = this.sectionOf(record.st_shndx, index);
        columns.names.push(this.nameOf(record, index));
        columns.kinds.push(symbolKindOf(record));
        columns.definitions.push(definitionOf(record.st_shndx));
        columns.bindings.push(bindingOf(record.binding));
        columns.visibilities.push(VISIBILITIES[record.visibility]);
        columns.sections.push(section);
        columns.sectionOffsets.push(
          section === undefined ? undefined : this.offsetInSection(record, section),
        );
        columns.sizes.push(record.st_shndx === SHN_UNDEF ? undefined : record.st_size);
        columns.recordOffsets.push(this.offsetOf(index));
      }
    });
    return columns;
  }

  /** Whether an index is that of a symbol, and not of the null symbol or past the table. */
  has(index: number): boolean {
    return index > 0 && index < this.count;
  }

  nameAt(index: number): string {
    // `st_name` comes first in a record of either class.
    return this.names?.at(uint32At(this.records, index * this.recordSize)) ?? '';
  }

  /** The name of a symbol of `listed`, without the cost of making the symbol. */
  listedNameAt(position: number): string {
    return this.nameAt(this.listedIndexes[position]!);
  }

  /** Where a symbol of a relocatable object stands, if a section defines it. */
  placeOf(index: number): { section: number; offset: number } | undefined {
    const record = this.has(index) ? this.recordAt(index) : undefined;
    const section = record && this.sectionOf(record.st_shndx, index);
    return section === undefined ? undefined : { section, offset: Number(record!.st_value) };
  }

  /** The target of a relocation that has this symbol index. A section's symbol stands for that section. */
  targetAt(index: number): Relocation['target'] {
    if (index === 0) return undefined;
    if (index >= this.count) return { kind: 'symbol', index };
    const position = positionIn(this.listedIndexes, index);
    if (position !== undefined) return { kind: 'symbol', index: position };
    const section = this.sectionOf(this.recordAt(index).st_shndx, index);
    return section === undefined ? undefined : { kind: 'section', index: section };
  }

  nodes(): NodeList {
    return contiguousNodes(this.count, (index) => {
      const symbol = this.symbolAt(index);
      const read = (cursor: Cursor): ElfSymbolRecord =>
        readSymbol(cursor, this.header.is64Bit, this.explainName, (st_shndx) =>
          this.explainSection(st_shndx, index),
        );
      return symbolNode(this.file, { ...symbol, name: symbol.name || `Symbol ${index}` }, read);
    });
  }

  /**
   * Only dynamic symbols have versions, so a symbol of the full table takes the version of the dynamic symbol with
   * the same name and value.
   */
  private async findVersions(): Promise<void> {
    const { file, header, sections } = this;
    const section = sections.headers.find(({ sh_type }) => sh_type === SHT_DYNSYM);
    const versionAt = section && (await readVersions(file, sections, section));
    if (!versionAt) return;
    if (section === this.section) {
      this.versionOf = (index, _, record) => versionAt(index, record.st_shndx !== SHN_UNDEF);
      return;
    }
    const dynamic = await ElfSymbolTable.open(file, header, sections, section);
    const versions = new Map<string, ObjectSymbol['version']>();
    await file.task.each(dynamic.count, (index) => {
      const { st_name, st_shndx, st_value } = dynamic.recordAt(index);
      const version = versionAt(index, st_shndx !== SHN_UNDEF);
      if (!version || !dynamic.names?.checkReference(st_name, file)) return;
      const key = `${st_value} ${dynamic.names.at(st_name)}`;
      if (version.isDefault || !versions.has(key)) versions.set(key, version);
    });
    this.versionOf = (_, name, { binding, st_value }) =>
      binding === STB_LOCAL ? undefined : versions.get(`${st_value} ${name}`);
  }

  private readonly explainName = (offset: number): FieldDetail => this.names?.explain(offset) ?? {};

  private offsetOf(index: number): number {
    return this.section.sh_offset + index * this.recordSize;
  }

  recordAt(index: number): ElfSymbolRecord {
    return symbolRecordAt(this.records, this.header.is64Bit, index * this.recordSize);
  }

  /** Reports a name that is not in the string table, and notes whether the symbol is listed. */
  private scanRecord(index: number): void {
    const { file, names } = this;
    const { st_name, type } = this.recordAt(index);
    if (names && st_name !== 0 && !names.checkReference(st_name, file))
      StringTable.reportMissing(file, faults.invalid, this.offsetOf(index), st_name);
    if (index > 0 && type !== STT_SECTION && type !== STT_FILE) this.listedIndexes.push(index);
  }

  /** The index of the section that defines symbol `index`, if a section does. */
  private sectionOf(st_shndx: number, index: number): number | undefined {
    if (st_shndx !== SHN_XINDEX)
      return st_shndx !== SHN_UNDEF && st_shndx < SHN_LORESERVE ? st_shndx : undefined;
    const table = this.extendedIndexes;
    if (!table || this.file.available(table.sh_offset, table.sh_size) < 4 * index + 4) return undefined;
    // This read bypasses the file's buffer, which would otherwise be refilled twice for every symbol.
    const bytes = this.file.source.read(table.sh_offset + 4 * index, 4);
    return new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, this.file.littleEndian);
  }

  private nameOf({ type, st_name, st_shndx }: ElfSymbolRecord, index: number): string {
    return (type === STT_SECTION ? this.placeName(st_shndx, index) : this.names?.at(st_name)) ?? '';
  }

  private placeName(st_shndx: number, index: number): string {
    const section = this.sectionOf(st_shndx, index);
    if (section !== undefined) return this.sections.nameOf(section);
    return SPECIAL_SECTIONS[st_shndx] ?? `reserved section ${hex(st_shndx)}`;
  }

  private explainSection(st_shndx: number, index: number): FieldDetail {
    const link = this.sections.headers[this.sectionOf(st_shndx, index) ?? -1]?.headerOffset;
    return { meaning: this.placeName(st_shndx, index), link };
  }

  /** The low bit of such a symbol's value is no part of its address, but marks the function as Thumb. */
  private isArmFunction({ type }: ElfSymbolRecord): boolean {
    return this.header.e_machine === EM_ARM && type === STT_FUNC;
  }

  private offsetInSection(record: ElfSymbolRecord, section: number): number | undefined {
    const { st_value, type } = record;
    const start = this.isArmFunction(record) ? st_value & ~1n : st_value;
    if (this.header.e_type === ET_REL) return Number(start);
    const base = this.sections.headers[section]?.sh_addr;
    // In a linked file, the value of a thread-local symbol counts from the start of the thread's block.
    return base === undefined || type === STT_TLS ? undefined : Number(start - base);
  }

  private documentationOf(index: number, version?: ObjectSymbol['version']): string {
    const record = this.recordAt(index);
    return symbolDocumentation(record, this.placeName(record.st_shndx, index), version);
  }

  private symbolAt(index: number): ObjectSymbol {
    const symbol = this.undocumentedSymbolAt(index);
    symbol.documentation = this.documentationOf(index, symbol.version);
    return symbol;
  }

  private undocumentedSymbolAt(index: number): ObjectSymbol {
    const record = this.recordAt(index);
    const { binding, type, st_shndx, st_value, st_size } = record;
    const section = this.sectionOf(st_shndx, index);
    const isUndefined = st_shndx === SHN_UNDEF;
    const name = this.nameOf(record, index);
    const visibility = VISIBILITIES[record.visibility];
    const version = this.versionOf?.(index, name, record);
    return {
      name,
      kind: symbolKindOf(record),
      documentation: undefined,
      record: { offset: this.offsetOf(index), size: this.recordSize },
      definition: definitionOf(st_shndx),
      binding: bindingOf(binding),
      visibility,
      version,
      section,
      value: st_value,
      sectionOffset: section === undefined ? undefined : this.offsetInSection(record, section),
      size: isUndefined ? undefined : st_size,
      isThumb: this.isArmFunction(record) && (st_value & 1n) === 1n,
      isAbsolute: st_shndx === SHN_ABS,
      isThreadLocal: type === STT_NOTYPE ? undefined : type === STT_TLS,
      comdat: section === undefined ? undefined : this.sections.comdatOf(section),
    };
  }
}
