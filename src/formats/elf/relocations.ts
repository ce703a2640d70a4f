// Reads SHT_REL, SHT_RELA and SHT_CREL sections, and maps their records onto the relocations of the object model.
import { partitionPoint } from '../../core/base/binary-search';
import { once } from '../../core/base/once';
import { addTo, concat, sequence, type Sequence } from '../../core/base/sequence';
import { hex } from '../../core/base/text';
import type { ByteRange } from '../../core/bytes/source';
import type { InputFile } from '../../core/decode/input-file';
import { relocationNode } from '../../core/decode/object-nodes';
import { PatchedFields } from '../../core/decode/patched-fields';
import { commonFaults } from '../../core/model/diagnostic';
import { contiguousNodes, type NodeList } from '../../core/model/node';
import type { Relocation } from '../../core/model/relocation';
import {
  ET_REL,
  RELOCATION_SECTION_TYPES,
  SHF_ALLOC,
  SHF_COMPRESSED,
  SHF_EXECINSTR,
  SHF_TLS,
  SHN_UNDEF,
  SHT_NOBITS,
  SHT_REL,
  SHT_RELA,
} from './constants';
import { CrelTable } from './crel';
import { contentsOf, recordSizes, type ElfHeader, type ElfSectionHeader } from './records';
import {
  readRelocation,
  relocationInfoAt,
  relocationRecordAt,
  type ElfRelocationRecord,
} from './relocation-records';
import { relocationType, type ElfRelocationType } from './relocation-types';
import type { ElfSectionTable } from './sections';
import type { ElfSymbolTable } from './symbols';

/** The relocation sections whose `sh_link` is the symbol table that the object lists. */
export class ElfRelocationTables {
  /** The relocation sections, by the index of the section that they patch. */
  private readonly tables = once(() => {
    const tables = new Map<number, ElfSectionHeader[]>();
    for (const table of this.sections)
      if (table.sh_info > 0 && this.has(table)) addTo(tables, table.sh_info, table);
    return tables;
  });
  private readonly compactTables = new Map<ElfSectionHeader, CrelTable>();
  /** The indexes of the sections that take up memory, in order of address. */
  private loadedByAddress?: number[];
  private readonly types = new Map<number, ElfRelocationType>();
  private fields?: PatchedFields;

  private constructor(
    private readonly file: InputFile,
    private readonly header: ElfHeader,
    private readonly sections: ElfSectionHeader[],
    private readonly symbols: ElfSymbolTable,
  ) {}

  static async find(
    file: InputFile,
    header: ElfHeader,
    { headers }: ElfSectionTable,
    symbols: ElfSymbolTable,
  ): Promise<ElfRelocationTables> {
    const relocations = new ElfRelocationTables(file, header, headers, symbols);
    const compact: ElfSectionHeader[] = [];
    await file.task.inRuns(headers.length, (start, end) => {
      for (let index = start; index < end; index++) {
        const section = headers[index]!;
        if (isCompact(section) && relocations.has(section)) compact.push(section);
      }
    });
    await relocations.readCompactTables(compact);
    return relocations;
  }

  /** Whether a section is one of these relocation sections. */
  has({ sh_type, sh_link }: ElfSectionHeader): boolean {
    return RELOCATION_SECTION_TYPES.includes(sh_type) && this.sections[sh_link] === this.symbols.section;
  }

  /**
   * The relocations of a section. A dynamic linker's table that patches many sections is listed under none of them,
   * and appears only in the outline.
   */
  patching(section: number): Sequence<Relocation> {
    const tables = this.tables().get(section);
    if (!tables) return [];
    return tables.length === 1
      ? this.relocationsIn(tables[0]!)
      : concat(tables.map((table) => this.relocationsIn(table)));
  }

  /** The part of a table that the file has. */
  storedRange({ sh_offset, sh_size }: ElfSectionHeader): ByteRange {
    return { offset: sh_offset, size: this.file.available(sh_offset, sh_size) };
  }

  /** How many relocations of a table the file has. */
  countIn(table: ElfSectionHeader): number {
    if (isCompact(table)) return this.compactTables.get(table)?.length ?? 0;
    return Math.floor(this.file.available(table.sh_offset, table.sh_size) / this.recordSizeOf(table));
  }

  /**
   * Finds the first relocation of a table, from `start` up to `end`, whose type and symbol pass a test. It reads only
   * `r_info`, which is many times faster than making each relocation. It does not know the layout of that field on
   * 64-bit MIPS. The test must not use the file's buffer.
   */
  findIn(
    table: ElfSectionHeader,
    start: number,
    end: number,
    isWanted: (type: ElfRelocationType, symbolIndex: number) => boolean,
  ): Relocation | undefined {
    const { file } = this;
    const { is64Bit } = this.header;
    const size = this.recordSizeOf(table);
    const compact = isCompact(table) ? this.compactTables.get(table) : undefined;
    // The tables of an object follow one another, so the buffer mostly has the next one already.
    const first = compact ? 0 : file.buffer.load(table.sh_offset + start * size, (end - start) * size);
    for (let index = start; index < end; index++) {
      const infoAt = first + (index - start) * size + recordSizes(is64Bit).address;
      const { type, symbolIndex } = compact
        ? compact.recordAt(index)
        : relocationInfoAt(file, is64Bit, infoAt);
      if (isWanted(this.typeOf(type), symbolIndex)) return this.relocationsIn(table).at(index);
    }
    return undefined;
  }

  nodes(table: ElfSectionHeader): NodeList {
    const relocations = this.relocationsIn(table);
    if (isCompact(table)) {
      const compact = this.compactTables.get(table);
      if (!compact) return [];
      const entries = sequence(relocations.length, (index) =>
        relocationNode(this.file, relocations.at(index)!, (cursor, explainOffset) =>
          compact.readFields(index, cursor, explainOffset),
        ),
      );
      return concat([compact.headerNodes(), entries]);
    }
    const hasAddend = table.sh_type === SHT_RELA;
    return contiguousNodes(relocations.length, (index) =>
      relocationNode(this.file, relocations.at(index)!, (cursor, explainOffset) =>
        readRelocation(cursor, this.header, hasAddend, explainOffset),
      ),
    );
  }

  /** The entries of a compact table vary in size, so the whole table must be read to find them. */
  private async readCompactTables(tables: ElfSectionHeader[]): Promise<void> {
    const { file } = this;
    // Sections may share their bytes, so without a budget a small file could ask for work without end.
    let budget = file.size;
    for (const table of tables) {
      const { offset, size } = contentsOf(table);
      budget -= file.available(offset, size);
      if (budget < 0) {
        const message = `The compact relocations from ${hex(offset)} on are not read: their sections overlap.`;
        return file.report(commonFaults.limit, offset, size, message);
      }
      this.compactTables.set(table, await CrelTable.read(file, this.header, { offset, size }));
    }
  }

  private recordSizeOf({ sh_type }: ElfSectionHeader): number {
    return recordSizes(this.header.is64Bit).address * (sh_type === SHT_RELA ? 3 : 2);
  }

  private relocationsIn(table: ElfSectionHeader): Sequence<Relocation> {
    const { file, header } = this;
    if (isCompact(table)) {
      const compact = this.compactTables.get(table);
      return sequence(this.countIn(table), (index) => {
        const entry = compact!.recordAt(index);
        return this.relocationOf(table, entry, entry.record);
      });
    }
    const hasAddend = table.sh_type === SHT_RELA;
    const size = this.recordSizeOf(table);
    return sequence(this.countIn(table), (index) => {
      const offset = table.sh_offset + index * size;
      return this.relocationOf(table, relocationRecordAt(file, header, hasAddend, offset), {
        offset,
        size,
      });
    });
  }

  private relocationOf(table: ElfSectionHeader, entry: ElfRelocationRecord, record: ByteRange): Relocation {
    const { section, offset } = this.locateField(entry.r_offset, table);
    const type = this.typeOf(entry.type);
    const storedAddend = entry.r_addend;
    const abiAddend =
      storedAddend === undefined ? this.addendInField(table, section, offset, type) : Number(storedAddend);
    // A distance in data counts from the field itself.
    const isInCode = ((this.sections[section]?.sh_flags ?? 0) & SHF_EXECINSTR) !== 0;
    const pcBias = isInCode ? (type.pcBias ?? 0) : 0;
    return {
      section,
      offset,
      size: type.size,
      type: type.name,
      kind: type.kind,
      demand: type.demand,
      target: this.symbols.targetAt(entry.symbolIndex),
      addend: abiAddend === undefined ? undefined : abiAddend + pcBias,
      origin: type.pcBias === undefined ? undefined : offset + pcBias,
      storedAddend,
      record,
    };
  }

  private typeOf(code: number): ElfRelocationType {
    let type = this.types.get(code);
    if (!type) {
      type = relocationType(this.header.e_machine, code, recordSizes(this.header.is64Bit).address);
      this.types.set(code, type);
    }
    return type;
  }

  /** An `Elf_Rel` record has no `r_addend`, and leaves the addend in the field that it patches. */
  private addendInField(
    table: ElfSectionHeader,
    section: number,
    offset: number,
    { encoding }: ElfRelocationType,
  ): number | undefined {
    const patched = this.sections[section];
    // A linker that keeps the relocations which it has applied (--emit-relocs) has overwritten their addends.
    const isApplied = this.header.e_type !== ET_REL && !(table.sh_flags & SHF_ALLOC);
    // The offsets of a compressed section are those of its decompressed bytes.
    if (!patched || isApplied || patched.sh_flags & SHF_COMPRESSED) return undefined;
    this.fields ??= new PatchedFields(this.file.source, this.file.littleEndian);
    return this.fields.read(contentsOf(patched), offset, encoding);
  }

  /** Finds the patched field. In a linked file, `r_offset` is an address and not an offset in a section. */
  private locateField(r_offset: bigint, table: ElfSectionHeader): Pick<Relocation, 'section' | 'offset'> {
    const { sections } = this;
    if (this.header.e_type === ET_REL) return { section: table.sh_info, offset: Number(r_offset) };
    // A section that is not loaded, such as debug data, cannot be found by its address.
    const named = sections[table.sh_info];
    const patchesUnloadedSection = named && table.sh_info > 0 && !(named.sh_flags & SHF_ALLOC);
    const section = patchesUnloadedSection ? table.sh_info : this.sectionAtAddress(r_offset);
    return { section, offset: Number(r_offset - (sections[section]?.sh_addr ?? 0n)) };
  }

  private sectionAtAddress(address: bigint): number {
    const { sections } = this;
    const loaded = (this.loadedByAddress ??= [...sections.keys()]
      .filter((index) => takesUpMemory(sections[index]!))
      .sort((a, b) => Number(sections[a]!.sh_addr - sections[b]!.sh_addr)));
    const firstAbove = partitionPoint(loaded.length, (index) => sections[loaded[index]!]!.sh_addr <= address);
    return loaded[firstAbove - 1] ?? SHN_UNDEF;
  }
}

function isCompact({ sh_type }: ElfSectionHeader): boolean {
  return sh_type !== SHT_REL && sh_type !== SHT_RELA;
}

function takesUpMemory({ sh_flags, sh_size, sh_type }: ElfSectionHeader): boolean {
  // A section such as .tbss shares its addresses with the section that follows it.
  const isThreadLocalBss = sh_type === SHT_NOBITS && (sh_flags & SHF_TLS) !== 0;
  return (sh_flags & SHF_ALLOC) !== 0 && sh_size > 0 && !isThreadLocalBss;
}
