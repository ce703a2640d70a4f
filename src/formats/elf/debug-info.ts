// Hands the debug sections of an ELF file to the reader of DWARF.
import { once } from '../../core/base/once';
import { addTo } from '../../core/base/sequence';
import type { Task } from '../../core/base/task';
import type { InputFile } from '../../core/decode/input-file';
import { objectOf } from '../../core/model/contents';
import type { DebugInfo } from '../../core/model/debug-info';
import { readDwarf } from '../dwarf';
import type { CompressionHeader } from '../dwarf/compressed';
import type { DwarfContainer } from '../dwarf/object-sections';
import { ELSEWHERE } from '../dwarf/relocate';
import type { Place } from '../dwarf/sections';
import {
  EM_AARCH64,
  EM_X86_64,
  KNOWN_MACHINES,
  RELOCATION_SECTION_TYPES,
  SHF_ALLOC,
  SHF_COMPRESSED,
  SHF_TLS,
  SHT_RELA,
} from './constants';
import type { ElfHeader, ElfSectionHeader } from './records';
import { relocationName } from './relocation-types';
import type { ElfSymbolTable } from './symbols';

/** The values of `ch_type`: ELFCOMPRESS_ZLIB and ELFCOMPRESS_ZSTD. */
const METHODS: Record<number, CompressionHeader['method']> = { 1: 'zlib', 2: 'zstd' };

/** For the processors whose relocations Libscope does not otherwise know, the sizes of those that store an address. */
const ADDRESS_RELOCATIONS: Record<number, Record<number, number>> = {
  2: { 3: 4, 23: 4 }, // EM_SPARC: R_SPARC_32, R_SPARC_UA32
  4: { 1: 4 }, // EM_68K: R_68K_32
  8: { 2: 4, 18: 8 }, // EM_MIPS: R_MIPS_32, R_MIPS_64
  20: { 1: 4 }, // EM_PPC: R_PPC_ADDR32
  21: { 1: 4, 38: 8 }, // EM_PPC64: R_PPC64_ADDR32, R_PPC64_ADDR64
  22: { 4: 4, 22: 8 }, // EM_S390: R_390_32, R_390_64
  43: { 3: 4, 23: 4, 32: 8, 54: 8 }, // EM_SPARCV9: R_SPARC_32, R_SPARC_UA32, R_SPARC_64, R_SPARC_UA64
  247: { 2: 8, 3: 4 }, // EM_BPF: R_BPF_64_ABS64, R_BPF_64_ABS32
};

/** The sizes of the absolute relocations of the commonest processors. Their debug sections need no others. */
const PLAIN_RELOCATIONS: Record<number, Record<number, number>> = {
  [EM_X86_64]: { 1: 8, 10: 4 }, // R_X86_64_64, R_X86_64_32
  [EM_AARCH64]: { 257: 8, 258: 4 }, // R_AARCH64_ABS64, R_AARCH64_ABS32
};
const RELA_BYTES = 24;

interface DebugElf {
  file: InputFile;
  header: ElfHeader;
  sections: ElfSectionHeader[];
  symbols: ElfSymbolTable | undefined;
}

/** Reads the `Elf_Chdr` of a compressed section. */
function compressionOf(
  file: InputFile,
  { is64Bit }: ElfHeader,
  section: ElfSectionHeader,
): CompressionHeader | undefined {
  if (!(section.sh_flags & SHF_COMPRESSED)) return undefined;
  const headerSize = is64Bit ? 24 : 12;
  const cursor = file.cursor(section.sh_offset, section.sh_size);
  if (cursor.left < headerSize) return { headerSize, size: 1 };
  const method = METHODS[cursor.u32('Type', '')];
  if (is64Bit) cursor.u32('Reserved', '');
  return { method, headerSize, size: cursor.word(is64Bit, 'Size', '') };
}

/** Reads `Elf64_Rela` records without making a relocation of each, since a debug section may have a million. */
function addressReader({ file, header, sections, symbols }: DebugElf): DwarfContainer['eachAddress'] {
  const sizes = PLAIN_RELOCATIONS[header.e_machine];
  if (!sizes || !symbols || !header.is64Bit || !file.littleEndian) return undefined;
  const tablesByPatched = once(() => {
    const tables = new Map<number, ElfSectionHeader[]>();
    for (const table of sections)
      if (RELOCATION_SECTION_TYPES.includes(table.sh_type)) addTo(tables, table.sh_info, table);
    return tables;
  });
  const places = new Map<number, Place>();
  function placeOf(index: number): Place {
    if (!places.has(index)) places.set(index, symbols!.placeOf(index) ?? { section: ELSEWHERE, offset: 0 });
    return places.get(index)!;
  }
  return async (position, visit, task) => {
    const [table, another] = tablesByPatched().get(position) ?? [];
    if (another || table?.sh_type !== SHT_RELA || sections[table.sh_link] !== symbols.section) return false;
    const count = Math.floor(file.available(table.sh_offset, table.sh_size) / RELA_BYTES);
    await task.inRuns(count, (start, end) => {
      const records = file.source.read(table.sh_offset + start * RELA_BYTES, (end - start) * RELA_BYTES);
      const view = new DataView(records.buffer, records.byteOffset, records.length);
      for (let at = 0; at < records.length; at += RELA_BYTES) {
        const size = sizes[view.getUint32(at + 8, true)];
        if (size === undefined || view.getUint32(at + 4, true) !== 0) continue;
        const { section, offset } = placeOf(view.getUint32(at + 12, true));
        const r_addend = view.getUint32(at + 16, true) + view.getInt32(at + 20, true) * 2 ** 32;
        visit(view.getUint32(at, true), size, section, offset + r_addend);
      }
    });
    return true;
  };
}

export function elfDwarfContainer(elf: DebugElf): DwarfContainer {
  const { file, header, sections } = elf;
  const object = objectOf(file)!;
  function addressOf(position: number): number | undefined {
    const { sh_flags, sh_addr } = sections[position]!;
    // A thread-local section shares its addresses with the sections behind it.
    return sh_flags & SHF_ALLOC && !(sh_flags & SHF_TLS) ? Number(sh_addr) : undefined;
  }
  const { e_machine } = header;
  const sizes = Object.entries(ADDRESS_RELOCATIONS[e_machine] ?? {});
  const canRelocate = object.linked !== undefined || KNOWN_MACHINES.includes(e_machine) || sizes.length > 0;
  return {
    object,
    addressOf: object.linked && addressOf,
    eachAddress: addressReader(elf),
    compressionOf: (position) => compressionOf(file, header, sections[position]!),
    sizesOfUnknownRelocations: new Map(
      sizes.map(([type, size]) => [relocationName(e_machine, Number(type)), size]),
    ),
    whyUnreadable: canRelocate
      ? undefined
      : `It has DWARF, which Libscope cannot read in an object for ${object.architecture.processor.name}, because it does not know that processor's relocations.`,
  };
}

export function elfDebugInfo(elf: DebugElf, task: Task): Promise<DebugInfo | undefined> {
  return readDwarf(elfDwarfContainer(elf), task);
}
