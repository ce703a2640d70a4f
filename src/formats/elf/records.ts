// The layouts of ELF's header, section headers and symbols. A 64-bit file widens the addresses, offsets
// and sizes, and orders the fields of a symbol differently.
import type { ByteRange } from '../../core/bytes/source';
import type { Cursor, Explain } from '../../core/decode/cursor';
import { asEnum, asFlags, asHex, asOffset } from '../../core/decode/explain';
import {
  BINDINGS,
  ELFCLASS32,
  ELFCLASS64,
  ELFDATA2LSB,
  ELFDATA2MSB,
  FILE_TYPES,
  MACHINES,
  SECTION_FLAGS,
  SECTION_TYPES,
  SYMBOL_TYPES,
  VISIBILITIES,
} from './constants';

const SIZES_32 = { header: 52, programHeader: 32, sectionHeader: 40, symbol: 16, address: 4 };
const SIZES_64 = { header: 64, programHeader: 56, sectionHeader: 64, symbol: 24, address: 8 };

export function recordSizes(is64Bit: boolean): Readonly<typeof SIZES_32> {
  return is64Bit ? SIZES_64 : SIZES_32;
}

/** How many bytes before the end of the header these fields start, which is the same in both classes. */
const DISTANCES_FROM_END = { e_phnum: 8, e_shentsize: 6, e_shnum: 4 };

/** Where a field of the header is, for a diagnostic to point at. */
export function headerField({ is64Bit }: ElfHeader, name: keyof typeof DISTANCES_FROM_END): ByteRange {
  return { offset: recordSizes(is64Bit).header - DISTANCES_FROM_END[name], size: 2 };
}

/** Where `e_flags` is. Six fields of two bytes follow it. */
export function flagsField({ is64Bit }: ElfHeader): ByteRange {
  return { offset: recordSizes(is64Bit).header - 16, size: 4 };
}

/** An `Elf32_Ehdr` or `Elf64_Ehdr`. */
export interface ElfHeader {
  is64Bit: boolean;
  e_type: number;
  e_machine: number;
  e_flags: number;
  e_phoff: number;
  e_shoff: number;
  e_phentsize: number;
  e_phnum: number;
  e_shentsize: number;
  e_shnum: number;
  e_shstrndx: number;
}

export function readHeader(cursor: Cursor, is64Bit: boolean): ElfHeader {
  // The first six reads are of e_ident.
  cursor.bytes('Magic', 4, 'Marks an ELF file.');
  cursor.u8(
    'Class',
    'The width of addresses and offsets.',
    asEnum({ [ELFCLASS32]: '32-bit', [ELFCLASS64]: '64-bit' }),
  );
  cursor.u8(
    'Byte order',
    'The order of the bytes in every later number.',
    asEnum({ [ELFDATA2LSB]: 'little-endian', [ELFDATA2MSB]: 'big-endian' }),
  );
  cursor.u8('Header version', 'Always 1.');
  cursor.u8(
    'OS ABI',
    'The system whose extensions the file uses.',
    asEnum({ 0: 'System V', 3: 'GNU', 6: 'Solaris', 9: 'FreeBSD', 97: 'ARM' }),
  );
  cursor.bytes('ABI version', 8, "The version of that system's ABI, then padding.");
  const e_type = cursor.u16('Type', 'What the file is for.', asEnum(FILE_TYPES));
  const e_machine = cursor.u16('Machine', 'The processor that the code is for.', (value) => ({
    meaning: MACHINES[value]?.name ?? 'unknown',
  }));
  cursor.u32('Version', 'Always 1.'); // e_version
  cursor.word(is64Bit, 'Entry point', 'The address at which a program starts.', asHex); // e_entry
  const e_phoff = cursor.word(
    is64Bit,
    'Program headers',
    'Where the program header table starts.',
    asOffset(),
  );
  const e_shoff = cursor.word(
    is64Bit,
    'Section headers',
    'Where the section header table starts.',
    asOffset(),
  );
  const e_flags = cursor.u32('Flags', 'Switches whose meaning depends on the processor.', asHex);
  cursor.u16('Header size', 'The size of this header.'); // e_ehsize
  return {
    is64Bit,
    e_type,
    e_machine,
    e_flags,
    e_phoff,
    e_shoff,
    e_phentsize: cursor.u16('Program header size', 'The size of one program header.'),
    e_phnum: cursor.u16('Program header count', 'How many program headers there are.'),
    e_shentsize: cursor.u16('Section header size', 'The size of one section header.'),
    e_shnum: cursor.u16('Section count', 'How many sections there are; 0 if section 0 holds the count.'),
    e_shstrndx: cursor.u16('Names section', 'The section that holds the section names.'),
  };
}

/** An `Elf32_Shdr` or `Elf64_Shdr`. */
export interface ElfSectionHeader {
  /** Where in the file this header itself is. */
  headerOffset: number;
  sh_name: number;
  sh_type: number;
  sh_flags: number;
  sh_addr: bigint;
  sh_offset: number;
  sh_size: number;
  sh_link: number;
  sh_info: number;
  sh_addralign: number;
  sh_entsize: number;
}

export function readSectionHeader(
  cursor: Cursor,
  is64Bit: boolean,
  explainName?: Explain<number>,
): ElfSectionHeader {
  const headerOffset = cursor.offset;
  const sh_name = cursor.u32('Name', "The section's name, as an offset into the section names.", explainName);
  const sh_type = cursor.u32('Type', 'What the section holds.', asEnum(SECTION_TYPES));
  const sh_flags = cursor.word(
    is64Bit,
    'Flags',
    'How the section is loaded and linked.',
    asFlags(SECTION_FLAGS),
  );
  const sh_addr = cursor.address(is64Bit, 'Address', 'Where the section is in memory.');
  const sh_offset = cursor.word(is64Bit, 'Offset', "Where the section's bytes start.", asOffset());
  const sh_size = cursor.word(is64Bit, 'Size', "The section's size in bytes.");
  const sh_link = cursor.u32('Link', 'A section that this one depends on, such as its string table.');
  const sh_info = cursor.u32('Info', 'A number whose meaning depends on the type.');
  const sh_addralign = cursor.word(is64Bit, 'Alignment', "What the section's address must be a multiple of.");
  const sh_entsize = cursor.word(is64Bit, 'Entry size', 'The size of one record, if the section is a table.');
  return {
    headerOffset,
    sh_name,
    sh_type,
    sh_flags,
    sh_addr,
    sh_offset,
    sh_size,
    sh_link,
    sh_info,
    sh_addralign,
    sh_entsize,
  };
}

/** The range that a section's header gives for its bytes. */
export function contentsOf({ sh_offset, sh_size }: ElfSectionHeader): ByteRange {
  return { offset: sh_offset, size: sh_size };
}

/** An `Elf32_Sym` or `Elf64_Sym`, with `st_info` and `st_other` unpacked. */
export interface ElfSymbolRecord {
  st_name: number;
  binding: number;
  type: number;
  visibility: number;
  st_shndx: number;
  st_value: bigint;
  st_size: number;
}

// These are the macros ELF32_ST_BIND, ELF32_ST_TYPE and ELF32_ST_VISIBILITY, which hold for 64-bit files too.
export const stBind = (st_info: number): number => st_info >> 4;
export const stType = (st_info: number): number => st_info & 0xf;
export const stVisibility = (st_other: number): number => st_other & 0x3;

export function readSymbol(
  cursor: Cursor,
  is64Bit: boolean,
  explainName?: Explain<number>,
  explainSection?: Explain<number>,
): ElfSymbolRecord {
  const readValueAndSize = (): { st_value: bigint; st_size: number } => ({
    st_value: cursor.address(is64Bit, 'Value', 'The address, or the offset in the section.'),
    st_size: cursor.word(is64Bit, 'Size', 'The size of the function or data.'),
  });
  const st_name = cursor.u32('Name', "The symbol's name, as an offset into the string table.", explainName);
  // A 32-bit symbol has its value and size here, and a 64-bit symbol has them at the end.
  const valueAndSize32 = is64Bit ? undefined : readValueAndSize();
  const st_info = cursor.u8('Info', "The symbol's binding and type.", (byte) => ({
    ...asHex(byte),
    meaning: `${BINDINGS[stBind(byte)] ?? 'unknown'} ${SYMBOL_TYPES[stType(byte)] ?? 'symbol'}`,
  }));
  const st_other = cursor.u8(
    'Visibility',
    'Whether the symbol can be seen outside the linked program.',
    (byte) => ({
      meaning: VISIBILITIES[stVisibility(byte)] ?? 'default',
    }),
  );
  const st_shndx = cursor.u16('Section', 'The section that defines the symbol.', explainSection);
  const { st_value, st_size } = valueAndSize32 ?? readValueAndSize();
  return {
    st_name,
    binding: stBind(st_info),
    type: stType(st_info),
    visibility: stVisibility(st_other),
    st_shndx,
    st_value,
    st_size,
  };
}
