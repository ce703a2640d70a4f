// Hands the debug sections of an ELF file to the reader of DWARF.
import type { Task } from '../../core/base/task';
import type { InputFile } from '../../core/decode/input-file';
import type { DebugInfo } from '../../core/model/debug-info';
import type { ObjectFile } from '../../core/model/object';
import { readDwarf } from '../dwarf';
import type { CompressionHeader } from '../dwarf/compressed';
import type { DwarfContainer } from '../dwarf/object-sections';
import {
  EM_386,
  EM_AARCH64,
  EM_ARM,
  EM_RISCV,
  EM_X86_64,
  SHF_ALLOC,
  SHF_COMPRESSED,
  SHF_TLS,
} from './constants';
import type { ElfHeader, ElfSectionHeader } from './records';
import { relocationName } from './relocation-types';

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
const KNOWN_MACHINES = [EM_386, EM_X86_64, EM_ARM, EM_AARCH64, EM_RISCV];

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

export function elfDebugInfo(
  file: InputFile,
  header: ElfHeader,
  sections: ElfSectionHeader[],
  object: ObjectFile,
  task: Task,
): Promise<DebugInfo | undefined> {
  function addressOf(position: number): number | undefined {
    const { sh_flags, sh_addr } = sections[position]!;
    // A thread-local section shares its addresses with the sections behind it.
    return sh_flags & SHF_ALLOC && !(sh_flags & SHF_TLS) ? Number(sh_addr) : undefined;
  }
  const { e_machine } = header;
  const sizes = Object.entries(ADDRESS_RELOCATIONS[e_machine] ?? {});
  const canRelocate = object.linked !== undefined || KNOWN_MACHINES.includes(e_machine) || sizes.length > 0;
  const container: DwarfContainer = {
    object,
    addressOf: object.linked && addressOf,
    compressionOf: (position) => compressionOf(file, header, sections[position]!),
    sizesOfUnknownRelocations: new Map(
      sizes.map(([type, size]) => [relocationName(e_machine, Number(type)), size]),
    ),
    whyUnreadable: canRelocate
      ? undefined
      : `It has DWARF, which Libscope cannot read in an object for ${object.architecture.processor.name}, because it does not know that processor's relocations.`,
  };
  return readDwarf(container, task);
}
