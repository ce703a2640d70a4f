import { counted, hex, quote } from '../../core/base/text';
import { hasSignature } from '../../core/bytes/encodings';
import type { Format } from '../../core/decode/format';
import type { Identity } from '../../core/decode/identity';
import type { InputFile } from '../../core/decode/input-file';
import { StringTable } from '../../core/decode/string-table';
import { limits } from '../../core/model/limits';
import { contiguousNodes, type Detail, type Node } from '../../core/model/node';
import { faults } from './faults';
import {
  EXTENDED_INDEX,
  FILE_TYPES,
  MACHINES,
  readHeader,
  readSection,
  recordSizes,
  SECTION,
  SECTION_TYPES,
  type ElfHeader,
  type SectionHeader,
} from './records';
import { SymbolTable } from './symbols';

const identity: Identity = { id: 'elf', title: 'ELF object', role: 'object', compiled: true };

export const elf: Format = {
  identify: (head) => (hasSignature(head, '\x7fELF') ? identity : undefined),
  faults: Object.values(faults),
  decode,
};

async function decode(file: InputFile): Promise<void> {
  const [width = 1, order = 1] = file.source.read(4, 2);
  const wide = width === 2;
  file.littleEndian = order !== 2;
  const heading = {
    label: 'Header',
    about: 'The target, and where the tables are.',
    region: 'header',
  } as const;
  const header = file.structure(heading, 0, recordSizes(wide).header, faults.cut, (c) => readHeader(c, wide));
  if (![width, order].every((value) => value === 1 || value === 2)) {
    return file.report(
      faults.invalid,
      4,
      2,
      `Expected a class and byte order of 1 or 2 at 0x4, found ${width} and ${order}.`,
    );
  }
  if (!header) return;
  file.property('type', 'Type', FILE_TYPES[header.type] ?? hex(header.type));
  file.property('machine', 'Machine', MACHINES[header.machine] ?? `machine ${header.machine}`);
  file.property('bits', 'Bits', wide ? 64 : 32);
  file.byteOrderProperty();
  const about = 'The segments that a loader maps into memory.';
  file.addNode({
    label: 'Program headers',
    about,
    region: 'directory',
    offset: header.segmentsOffset,
    size: header.segmentSize * header.segmentCount,
  });
  if (header.sectionsOffset === 0) return;

  const sections = await readSections(file, header, wide);
  file.property('sections', 'Sections', sections.length);
  // An index too large for the header is kept in section 0.
  const namesIndex = header.namesSection === EXTENDED_INDEX ? sections[0]?.link : header.namesSection;
  await decodeSections(file, sections, sections[namesIndex ?? 0], wide);
}

async function readSections(
  file: InputFile,
  { sectionsOffset, sectionSize, sectionCount }: ElfHeader,
  wide: boolean,
): Promise<SectionHeader[]> {
  const sizes = recordSizes(wide);
  const countField = { offset: sizes.header - 4, size: 2 };
  if (sectionSize !== sizes.section) {
    file.report(
      faults.invalid,
      sizes.header - 6,
      2,
      `Expected a section header size of ${sizes.section} at ${hex(sizes.header - 6)}, found ${sectionSize}.`,
    );
    return [];
  }
  const count =
    sectionCount ||
    (file.attempt(faults.cut, () => readSection(file.cursor(sectionsOffset), wide).size) ?? 0);
  file.expectBytes(faults.cut, 'The section header table', sectionsOffset, count * sectionSize, countField);
  const present = Math.floor(file.available(sectionsOffset, count * sectionSize) / sectionSize);
  const sections: SectionHeader[] = [];
  const cursor = file.cursor(sectionsOffset);
  await file.task.each(file.withinEntryLimit(present, 'sections', sectionsOffset) ? present : 0, () =>
    sections.push(readSection(cursor, wide)),
  );
  return sections;
}

async function decodeSections(
  file: InputFile,
  sections: SectionHeader[],
  namesSection: SectionHeader | undefined,
  wide: boolean,
): Promise<void> {
  const stringTables = new Map<SectionHeader, StringTable>();
  async function stringsIn(section: SectionHeader | undefined): Promise<StringTable | undefined> {
    const isWhole =
      section?.type === SECTION.strings && file.available(section.offset, section.size) === section.size;
    const bytes =
      isWhole && !stringTables.has(section)
        ? await file.readTable('The string table', section.offset, section.size)
        : undefined;
    if (bytes) stringTables.set(section!, new StringTable(bytes, section!.offset));
    return section && stringTables.get(section);
  }
  const names = await stringsIn(namesSection);
  const nameOf = (index: number): string =>
    names?.at(sections[index]?.nameOffset ?? 0, limits.memberNameBytes) || `Section ${index}`;
  const sectionAt = (index: number): Detail => ({
    meaning: nameOf(index),
    link: sections[index]?.headerOffset,
  });

  const stored: number[] = [];
  await file.task.each(sections.length, (index) => {
    const { type, offset, size, headerOffset } = sections[index]!;
    if (type === 0 || type === SECTION.noBits || size === 0) return;
    if (offset < file.size) stored.push(index);
    if (offset + size > file.size)
      file.expectBytes(faults.dataCut, `Section ${quote(nameOf(index))}`, offset, size, {
        offset: headerOffset,
        size: recordSizes(wide).section,
      });
  });

  const table =
    sections.find(({ type }) => type === SECTION.symbols) ??
    sections.find(({ type }) => type === SECTION.dynamicSymbols);
  if (table && sections[table.link]?.type !== SECTION.strings) {
    file.report(
      faults.invalid,
      table.headerOffset,
      4,
      `The symbol table at ${hex(table.offset)} links to section ${table.link}, which is no string table.`,
    );
  }
  const symbols =
    table && new SymbolTable(file, wide, table, await stringsIn(sections[table.link]), sectionAt);
  await symbols?.publish();

  function contentOf(section: SectionHeader): Partial<Node> {
    const isRelocations =
      section.type === SECTION.relocations || section.type === SECTION.relocationsWithAddend;
    if (symbols && section === table) return { region: 'symbols', children: () => symbols.nodes() };
    if (symbols && isRelocations && sections[section.link] === table)
      return { region: 'directory', children: () => symbols.relocationNodes(section) };
    const strings = stringTables.get(section);
    return strings ? { region: 'symbols', children: strings.node('', '').children } : { region: 'content' };
  }
  file.addNodes(stored.length, (position) => {
    const section = sections[stored[position]!]!;
    const { offset, size, type } = section;
    return {
      label: nameOf(stored[position]!),
      about: 'The bytes of one section.',
      meaning: SECTION_TYPES[type],
      offset,
      size,
      ...contentOf(section),
    };
  });

  const headerSize = recordSizes(wide).section;
  file.addNode({
    label: 'Section headers',
    about: 'The name, type and place of each section.',
    region: 'directory',
    offset: sections[0]?.headerOffset ?? 0,
    size: sections.length * headerSize,
    meaning: counted(sections.length, 'section'),
    children: () =>
      contiguousNodes(sections.length, (index) => {
        const { headerOffset, type, offset, size } = sections[index]!;
        const heading = {
          label: nameOf(index),
          about: 'Describes one section.',
          meaning: SECTION_TYPES[type],
          link: (size && offset) || undefined,
        };
        return file.node(heading, headerOffset, headerSize, (c) =>
          readSection(c, wide, (at) => names?.explain(at) ?? {}),
        );
      }),
  });
}
