// Gathers the build facts of an ELF file, from its comment, notes, attributes, relocations and symbols.
import type { Task } from '../../core/base/task';
import type { InputFile } from '../../core/decode/input-file';
import type { BuildFact } from '../../core/model/build';
import { objectOf } from '../../core/model/contents';
import type { Section } from '../../core/model/object';
import { cxxLibraryFact } from '../compiler-marks/cxx-library';
import {
  compilerFact,
  debugInfoFact,
  isDwarfSection,
  ltoFact,
  noDebugInfoFact,
  unlessMalformed,
} from '../compiler-marks/facts';
import { readAttributes } from './attributes';
import {
  EM_ARM,
  EM_RISCV,
  RELOCATION_SECTION_TYPES,
  SHF_ALLOC,
  SHF_GROUP,
  SHT_NOBITS,
  SHT_NOTE,
} from './constants';
import { hasCodeSection } from './constraints';
import { minimumKernelFact, propertyFacts } from './notes';
import { positionIndependenceFact, type RelocatableElf } from './position-independence';
import { armFacts, riscVArchitectureFact, riscVFloatAbiFact } from './processor-facts';
import { recordSizes, type ElfSectionHeader } from './records';
import type { ElfSectionTable } from './sections';

/** C++ objects have thousands of sections, and most can be passed over without reading their names. */
function mayHoldFacts({ sh_type, sh_flags, sh_size }: ElfSectionHeader): boolean {
  if (sh_size === 0 || sh_type === SHT_NOBITS || RELOCATION_SECTION_TYPES.includes(sh_type)) return false;
  return sh_type === SHT_NOTE || !(sh_flags & (SHF_ALLOC | SHF_GROUP));
}

function processorFacts(file: InputFile, { header, sections }: RelocatableElf): (BuildFact | undefined)[] {
  if (header.e_machine !== EM_ARM && header.e_machine !== EM_RISCV) return [];
  const attributes = readAttributes(file, header, sections);
  if (header.e_machine === EM_ARM) return attributes ? armFacts(attributes) : [];
  return [
    hasCodeSection(sections) ? riscVFloatAbiFact(header) : undefined,
    attributes && riscVArchitectureFact(attributes),
  ];
}

export async function elfFacts(
  file: InputFile,
  elf: RelocatableElf,
  table: ElfSectionTable,
  task: Task,
): Promise<(BuildFact | undefined)[]> {
  const { header, sections, symbols } = elf;
  const object = objectOf(file)!;
  const positionsByName = new Map<string, number>();
  await task.withoutProgress().each(sections.length, (position) => {
    if (mayHoldFacts(sections[position]!)) positionsByName.set(table.nameOf(position), position);
  });
  const sectionNamed = (name = ''): Section | undefined =>
    object.sections.at(positionsByName.get(name) ?? -1);
  const searched = {
    offset: header.e_shoff,
    size: sections.length * recordSizes(header.is64Bit).sectionHeader,
  };

  const dwarf = sectionNamed([...positionsByName.keys()].find(isDwarfSection));
  const stabs = sectionNamed('.stab');
  const otherDebugInfo = stabs ? debugInfoFact('stabs', 'stabs', stabs) : noDebugInfoFact(searched);
  const abiTag = sectionNamed('.note.ABI-tag');
  const properties = sectionNamed('.note.gnu.property');
  const nameAt =
    symbols && !object.storedSymbols ? (at: number): string => symbols.listedNameAt(at) : undefined;
  return [
    compilerFact(sectionNamed('.comment')),
    await positionIndependenceFact(elf, object, searched, task),
    ...processorFacts(file, elf),
    ...(unlessMalformed(() => properties && propertyFacts(file, header, properties)) ?? []),
    unlessMalformed(() => abiTag && minimumKernelFact(file, abiTag)),
    await cxxLibraryFact(object.symbols, task, nameAt),
    // A linked file does not show whether its objects had intermediate code.
    object.linked ? undefined : ltoFact(object.linkTimeCode?.(), searched),
    dwarf ? debugInfoFact('dwarf', 'DWARF', dwarf) : otherDebugInfo,
  ];
}
