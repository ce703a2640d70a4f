// Reads the section header table, and gives the sections to the object model and to the outline.
import type { Sequence } from '../../core/base/sequence';
import { counted, hex, quote } from '../../core/base/text';
import { slice, type ByteRange } from '../../core/bytes/source';
import { flagNames } from '../../core/decode/explain';
import type { InputFile } from '../../core/decode/input-file';
import { sectionCode } from '../../core/decode/object-nodes';
import { StringTable } from '../../core/decode/string-table';
import { limits } from '../../core/model/limits';
import { contiguousNodes, type Node } from '../../core/model/node';
import type { Section, SectionKind } from '../../core/model/object';
import type { Relocation } from '../../core/model/relocation';
import {
  RELOCATION_SECTION_TYPES,
  SECTION_FLAGS,
  SECTION_TYPES,
  SHF_ALLOC,
  SHF_EXECINSTR,
  SHF_GNU_RETAIN,
  SHF_GROUP,
  SHF_LINK_ORDER,
  SHF_MERGE,
  SHF_STRINGS,
  SHF_WRITE,
  SHN_XINDEX,
  SHT_GROUP,
  SHT_NOBITS,
  SHT_NOTE,
  SHT_NULL,
  SHT_STRTAB,
} from './constants';
import { faults } from './faults';
import type { ElfGroups } from './groups';
import { readRecordTable, sectionHeaderAt } from './record-tables';
import {
  headerField,
  readSectionHeader,
  recordSizes,
  type ElfHeader,
  type ElfSectionHeader,
} from './records';

const TABLE_TYPES = [SHT_GROUP, ...RELOCATION_SECTION_TYPES];

export function kindOf({ sh_type, sh_flags }: ElfSectionHeader, name: string): SectionKind {
  if (!(sh_flags & SHF_ALLOC)) return /^\.(z?debug|stab)/.test(name) ? 'debug' : 'metadata';
  if (sh_type === SHT_NOBITS) return 'zero-filled';
  if (sh_flags & SHF_EXECINSTR) return 'code';
  return sh_flags & SHF_WRITE ? 'data' : 'read-only data';
}

/**
 * How many bytes a section has in the file. Section 0 has none, though its `sh_size` may hold the count of sections.
 */
export function storedSize({ sh_type, sh_size }: ElfSectionHeader): number {
  return sh_type === SHT_NULL || sh_type === SHT_NOBITS ? 0 : sh_size;
}

function isRetained({ sh_type, sh_flags }: ElfSectionHeader): boolean {
  if (sh_flags & SHF_GNU_RETAIN) return true;
  return sh_type === SHT_NOTE && !(sh_flags & (SHF_GROUP | SHF_LINK_ORDER));
}

function mergingOf({ sh_flags, sh_entsize }: ElfSectionHeader): Section['merging'] {
  if (!(sh_flags & SHF_MERGE) || sh_entsize === 0) return undefined;
  return { unitSize: sh_entsize, holdsStrings: (sh_flags & SHF_STRINGS) !== 0 };
}

async function readHeaders(file: InputFile, header: ElfHeader): Promise<ElfSectionHeader[]> {
  const { is64Bit, e_shoff, e_shentsize, e_shnum } = header;
  const expectedSize = recordSizes(is64Bit).sectionHeader;
  if (e_shentsize !== expectedSize) {
    const field = headerField(header, 'e_shentsize');
    const message = `Expected a section header size of ${expectedSize} at ${hex(field.offset)}, found ${e_shentsize}.`;
    file.report(faults.invalid, field.offset, field.size, message);
    return [];
  }
  // A count that is too large for e_shnum is kept in the sh_size of section 0.
  const readExtendedCount = (): number => readSectionHeader(file.cursor(e_shoff), is64Bit).sh_size;
  const count = e_shnum || (file.attempt(faults.cut, readExtendedCount) ?? 0);
  const table = { offset: e_shoff, size: count * e_shentsize };
  file.expectBytes(
    faults.cut,
    'The section header table',
    table.offset,
    table.size,
    headerField(header, 'e_shnum'),
  );
  const headers: ElfSectionHeader[] = [];
  const size = file.countRecords('sections', table, e_shentsize) * e_shentsize;
  const records = await readRecordTable(file, 'The section header table', { offset: e_shoff, size });
  await file.task.inRuns(records.buffer.view.byteLength / e_shentsize, (start, end) => {
    for (let index = start; index < end; index++)
      headers.push(sectionHeaderAt(records, is64Bit, index * e_shentsize));
  });
  return headers;
}

/** The section headers, and the string tables among the sections. */
export class ElfSectionTable {
  private readonly stringTables = new Map<ElfSectionHeader, StringTable>();
  private names?: StringTable;
  private lastNamed = { index: -1, name: '' };
  /** The symbol table fills this in, since a group's signature is the name of a symbol. */
  groups?: ElfGroups;
  /** The indexes of the sections that have bytes in the file. */
  private readonly storedIndexes: number[] = [];

  private constructor(
    private readonly file: InputFile,
    private readonly is64Bit: boolean,
    readonly headers: ElfSectionHeader[],
  ) {}

  static async read(file: InputFile, header: ElfHeader): Promise<ElfSectionTable> {
    const headers = await readHeaders(file, header);
    const table = new ElfSectionTable(file, header.is64Bit, headers);
    // An index that is too large for e_shstrndx is kept in the sh_link of section 0.
    table.names = await table.stringsIn(
      header.e_shstrndx === SHN_XINDEX ? (headers[0]?.sh_link ?? 0) : header.e_shstrndx,
    );
    await file.task.inRuns(headers.length, (start, end) => {
      for (let index = start; index < end; index++) table.checkPlacement(index);
    });
    return table;
  }

  /** The strings of a section, or undefined if the section is no string table or is cut short. */
  async stringsIn(index: number): Promise<StringTable | undefined> {
    const { file, stringTables } = this;
    const section = this.headers[index];
    if (
      section?.sh_type !== SHT_STRTAB ||
      file.available(section.sh_offset, section.sh_size) < section.sh_size
    )
      return undefined;
    if (!stringTables.has(section)) {
      const bytes = await file.readTable('The string table', section.sh_offset, section.sh_size);
      if (bytes) stringTables.set(section, new StringTable(bytes, section.sh_offset));
    }
    return stringTables.get(section);
  }

  nameOf(index: number): string {
    // Consecutive symbols are mostly in one section, so remembering the last name saves most look-ups.
    if (index !== this.lastNamed.index) {
      const name = this.names?.at(this.headers[index]?.sh_name ?? 0, limits.memberNameBytes);
      this.lastNamed = { index, name: name || `Section ${index}` };
    }
    return this.lastNamed.name;
  }

  /** Whether some section may be debug information. Loaded sections and tables are passed over without reading their names. */
  get hasDebugSections(): boolean {
    return this.headers.some(
      (header, index) =>
        !(header.sh_flags & SHF_ALLOC) &&
        !TABLE_TYPES.includes(header.sh_type) &&
        this.nameOf(index).includes('debug'),
    );
  }

  /** The COMDAT group of a section. Toolchains older than SHT_GROUP made a section a group of its own by its name. */
  comdatOf(index: number, name = this.nameOf(index)): string | undefined {
    return this.groups?.signatureOf(index) ?? (name.startsWith('.gnu.linkonce.') ? name : undefined);
  }

  sectionAt(index: number, relocations: Sequence<Relocation>): Section {
    const header = this.headers[index]!;
    const name = this.nameOf(index);
    const fileSize = storedSize(header);
    return {
      name,
      kind: kindOf(header, name),
      offset: header.sh_offset,
      fileSize,
      memorySize: header.sh_flags & SHF_ALLOC ? header.sh_size : 0,
      bytes: slice(this.file.source, header.sh_offset, fileSize),
      relocations,
      comdat: this.comdatOf(index, name),
      alignment: header.sh_addralign,
      isRetained: isRetained(header),
      describes: header.sh_flags & SHF_LINK_ORDER && header.sh_link > 0 ? header.sh_link : undefined,
      merging: mergingOf(header),
      attributes: () => flagNames(header.sh_flags % 2 ** 32, SECTION_FLAGS),
      record: this.recordOf(header),
    };
  }

  /**
   * Adds the sections and their headers to the outline. `contentOf` gives the details of the sections that another
   * reader has decoded, such as the symbol table.
   */
  addNodes(contentOf: (section: ElfSectionHeader, index: number) => Partial<Node> | undefined): void {
    const { file, headers, storedIndexes } = this;
    file.addNodes(storedIndexes.length, (position) => {
      const index = storedIndexes[position]!;
      const section = headers[index]!;
      const strings = this.stringTables.get(section)?.node('', '');
      return {
        label: this.nameOf(index),
        about: 'The bytes of one section.',
        meaning: SECTION_TYPES[section.sh_type],
        region: strings ? 'symbols' : 'content',
        offset: section.sh_offset,
        size: section.sh_size,
        code: sectionCode(file, index),
        children: strings?.children,
        ...contentOf(section, index),
      };
    });
    file.addNode({
      label: 'Section headers',
      about: 'The name, type and place of each section.',
      region: 'directory',
      offset: headers[0]?.headerOffset ?? 0,
      size: headers.length * recordSizes(this.is64Bit).sectionHeader,
      meaning: counted(headers.length, 'section'),
      children: () => contiguousNodes(headers.length, (index) => this.headerNode(index)),
    });
  }

  private recordOf({ headerOffset }: ElfSectionHeader): ByteRange {
    return { offset: headerOffset, size: recordSizes(this.is64Bit).sectionHeader };
  }

  private checkPlacement(index: number): void {
    const { file } = this;
    const header = this.headers[index]!;
    const { sh_offset: offset, sh_size: size } = header;
    if (storedSize(header) === 0) return;
    if (offset < file.size) this.storedIndexes.push(index);
    if (offset + size > file.size)
      file.expectBytes(
        faults.dataCut,
        `Section ${quote(this.nameOf(index))}`,
        offset,
        size,
        this.recordOf(header),
      );
  }

  private headerNode(index: number): Node {
    const header = this.headers[index]!;
    const heading = {
      label: this.nameOf(index),
      about: 'Describes one section.',
      meaning: SECTION_TYPES[header.sh_type],
      link: header.sh_size > 0 && header.sh_offset > 0 ? header.sh_offset : undefined,
    };
    const { offset, size } = this.recordOf(header);
    return this.file.node(heading, offset, size, (cursor) =>
      readSectionHeader(cursor, this.is64Bit, (sh_name) => this.names?.explain(sh_name) ?? {}),
    );
  }
}
