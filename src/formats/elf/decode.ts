// Decodes an ELF file: reads the header and then each table, and joins the tables into an object and an outline.
import { once } from '../../core/base/once';
import { onceFinished } from '../../core/base/once-finished';
import { DeferredSequence, sequence } from '../../core/base/sequence';
import { hex } from '../../core/base/text';
import type { InputFile } from '../../core/decode/input-file';
import type { Architecture } from '../../core/model/architecture';
import { objectOf } from '../../core/model/contents';
import type { ObjectFile } from '../../core/model/object';
import { holdsLinkTimeCode, linkTimeCodeIn } from '../compiler-marks/link-time-code';
import { debugSectionChildren } from '../dwarf/outline';
import { readLtoSymbols } from '../gcc-lto';
import { elfArchitecture } from './architecture';
import {
  EI_CLASS,
  ELFCLASS32,
  ELFCLASS64,
  ELFDATA2LSB,
  ELFDATA2MSB,
  EM_ARM,
  EM_RISCV,
  ET_DYN,
  ET_REL,
  FILE_TYPES,
  SHF_COMPRESSED,
  SHF_EXCLUDE,
} from './constants';
import { faults } from './faults';
import { readHeader, recordSizes, type ElfHeader } from './records';
import { ElfRelocationTables } from './relocations';
import { sectionColumns } from './section-columns';
import { ElfSectionTable } from './sections';
import { readSegments } from './segments';
import { ElfSymbolTable } from './symbols';
import { elfToolchain } from './toolchain';
import { reportUnreadRelocations } from './unread-relocations';

const loadConstraints = once(() => import('./constraints'));
const loadDebugInfo = once(() => import('./debug-info'));
const loadFacts = once(() => import('./facts'));

export async function decode(file: InputFile): Promise<void> {
  const identLength = file.available(0, EI_CLASS + 2);
  const ident = file.buffer.load(0, identLength);
  const [fileClass = ELFCLASS32, byteOrder = ELFDATA2LSB] = file.buffer.bytes.subarray(
    ident + EI_CLASS,
    ident + identLength,
  );
  const is64Bit = fileClass === ELFCLASS64;
  file.littleEndian = byteOrder !== ELFDATA2MSB;
  const heading = {
    label: 'Header',
    about: 'The target, and where the tables are.',
    region: 'header',
  } as const;
  const header = file.structure(heading, 0, recordSizes(is64Bit).header, faults.cut, (cursor) =>
    readHeader(cursor, is64Bit),
  );
  const isKnownClass = fileClass === ELFCLASS32 || fileClass === ELFCLASS64;
  const isKnownByteOrder = byteOrder === ELFDATA2LSB || byteOrder === ELFDATA2MSB;
  if (!isKnownClass || !isKnownByteOrder) {
    return file.report(
      faults.invalid,
      EI_CLASS,
      2,
      `Expected a class and byte order of 1 or 2 at 0x4, found ${fileClass} and ${byteOrder}.`,
    );
  }
  if (!header) return;
  file.property('type', 'Type', FILE_TYPES[header.e_type] ?? hex(header.e_type));
  const architecture = elfArchitecture(header, file.littleEndian);
  file.architectureProperties(architecture);
  // On ARM, MIPS and RISC-V the flags name the ABI, in which two builds may differ.
  file.property('flags', 'Flags', header.e_flags === 0 ? undefined : hex(header.e_flags));
  await readSegments(file, header);
  await decodeObject(file, header, architecture);
}

function linkedKindOf({ e_type }: ElfHeader): ObjectFile['linked'] {
  if (e_type === ET_REL) return undefined;
  return e_type === ET_DYN ? 'shared library' : 'program';
}

async function decodeObject(file: InputFile, header: ElfHeader, architecture: Architecture): Promise<void> {
  const linked = linkedKindOf(header);
  if (header.e_shoff === 0)
    return file.setObject({ architecture, toolchain: elfToolchain, linked, sections: [], symbols: [] });
  const sections = await ElfSectionTable.read(file, header);
  file.property('sections', 'Sections', sections.headers.length);
  const symbols = await ElfSymbolTable.read(file, header, sections);
  const relocations = symbols && (await ElfRelocationTables.find(file, header, sections, symbols));
  if (!linked) await reportUnreadRelocations(file, sections, relocations);
  // Compilers mark their LTO sections SHF_EXCLUDE, so only those sections need their names read.
  const excluded: number[] = [];
  await file.task.inRuns(sections.headers.length, (start, end) => {
    for (let index = start; index < end; index++)
      if (sections.headers[index]!.sh_flags & SHF_EXCLUDE && holdsLinkTimeCode(sections.nameOf(index)))
        excluded.push(index);
  });
  const hasConstraints = header.e_machine === EM_ARM || header.e_machine === EM_RISCV;
  const debugElf = { file, header, sections: sections.headers, symbols };
  file.setObject({
    architecture,
    toolchain: elfToolchain,
    linked,
    sections: sequence(sections.headers.length, (index) =>
      sections.sectionAt(index, relocations ? new DeferredSequence(() => relocations.patching(index)) : []),
    ),
    symbols: symbols?.listed ?? [],
    sectionNameOf: (index) => (index < sections.headers.length ? sections.nameOf(index) : undefined),
    undocumentedSymbols: symbols?.undocumented,
    symbolColumns: symbols && !linked ? (task) => symbols.columns(task) : undefined,
    dynamicInterface:
      linked === 'shared library'
        ? async () => (await import('./dynamic')).readDynamicInterface(file, header, sections)
        : undefined,
    debugInfo: onceFinished(async (task) =>
      sections.hasDebugSections ? (await loadDebugInfo()).elfDebugInfo(debugElf, task) : undefined,
    ),
    linkConstraints: hasConstraints
      ? async () => (await loadConstraints()).elfConstraints(file, header, sections.headers)
      : undefined,
    linkTimeCode: () => linkTimeCodeIn(objectOf(file)!, excluded),
  });
  file.buildFacts = async (task) =>
    (await loadFacts()).elfFacts(
      file,
      { header, sections: sections.headers, symbols, relocations },
      sections,
      task,
    );
  const ltoTables = await readLtoSymbols(file, excluded);
  const firstSectionNode = file.outline().length;
  objectOf(file)!.sectionColumns = (task) => sectionColumns(file, sections, firstSectionNode, task);
  sections.addNodes((section, position) => {
    if (ltoTables.has(section.sh_offset)) return ltoTables.get(section.sh_offset);
    if (section === symbols?.section) return { region: 'symbols', children: () => symbols.nodes() };
    if (relocations?.has(section)) return { region: 'directory', children: () => relocations.nodes(section) };
    const isCompressed = (section.sh_flags & SHF_COMPRESSED) !== 0;
    const children = debugSectionChildren(
      file,
      { name: sections.nameOf(position), position, isCompressed },
      async () => (await loadDebugInfo()).elfDwarfContainer(debugElf),
    );
    return children && { children };
  });
}
