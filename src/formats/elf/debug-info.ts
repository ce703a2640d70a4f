// Hands the debug sections of an ELF file to the reader of DWARF.
import type { Task } from '../../core/base/task';
import type { InputFile } from '../../core/decode/input-file';
import type { DebugInfo } from '../../core/model/debug-info';
import type { ObjectFile } from '../../core/model/object';
import { readDwarf } from '../dwarf';
import type { CompressionHeader } from '../dwarf/compressed';
import { SHF_ALLOC, SHF_COMPRESSED, SHF_TLS } from './constants';
import type { ElfHeader, ElfSectionHeader } from './records';

/** The values of `ch_type`: ELFCOMPRESS_ZLIB and ELFCOMPRESS_ZSTD. */
const METHODS: Record<number, CompressionHeader['method']> = { 1: 'zlib', 2: 'zstd' };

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
  return readDwarf(
    {
      object,
      addressOf: object.linked && addressOf,
      compressionOf: (position) => compressionOf(file, header, sections[position]!),
    },
    task,
  );
}
