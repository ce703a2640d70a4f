// The numbers that ELF defines, under their names in <elf.h>, and the words that the outline shows for them.
import type { NamesByValue } from '../../core/decode/explain';
import { PROCESSORS, type Processor } from '../../core/model/processor';

// e_ident
export const EI_CLASS = 4;
export const EI_DATA = 5;
export const ELFCLASS32 = 1;
export const ELFCLASS64 = 2;
export const ELFDATA2LSB = 1;
export const ELFDATA2MSB = 2;

// e_type
export const ET_REL = 1;
export const ET_DYN = 3;
export const FILE_TYPES: NamesByValue = {
  0: 'none', // ET_NONE
  [ET_REL]: 'relocatable',
  2: 'executable', // ET_EXEC
  [ET_DYN]: 'shared object',
  4: 'core dump', // ET_CORE
};

// e_machine
export const EM_386 = 3;
export const EM_MIPS = 8;
export const EM_ARM = 40;
export const EM_X86_64 = 62;
export const EM_AARCH64 = 183;
export const EM_RISCV = 243;
export const MACHINES: Readonly<Record<number, Processor | undefined>> = {
  2: PROCESSORS.sparc, // EM_SPARC
  [EM_386]: PROCESSORS.x86,
  4: PROCESSORS.m68k, // EM_68K
  [EM_MIPS]: PROCESSORS.mips,
  20: PROCESSORS.powerPc, // EM_PPC
  21: PROCESSORS.powerPc64, // EM_PPC64
  22: PROCESSORS.s390, // EM_S390
  [EM_ARM]: PROCESSORS.arm,
  42: PROCESSORS.superH, // EM_SH
  43: PROCESSORS.sparcV9, // EM_SPARCV9
  50: PROCESSORS.ia64, // EM_IA_64
  [EM_X86_64]: PROCESSORS.x86_64,
  83: PROCESSORS.avr, // EM_AVR
  94: PROCESSORS.xtensa, // EM_XTENSA
  105: PROCESSORS.msp430, // EM_MSP430
  [EM_AARCH64]: PROCESSORS.aarch64,
  190: PROCESSORS.cuda, // EM_CUDA
  [EM_RISCV]: PROCESSORS.riscV,
  247: PROCESSORS.bpf, // EM_BPF
  258: PROCESSORS.loongArch, // EM_LOONGARCH
};

// sh_type
export const SHT_NULL = 0;
export const SHT_SYMTAB = 2;
export const SHT_STRTAB = 3;
export const SHT_RELA = 4;
export const SHT_DYNAMIC = 6;
export const SHT_NOTE = 7;
export const SHT_NOBITS = 8;
export const SHT_REL = 9;
export const SHT_DYNSYM = 11;
export const SHT_INIT_ARRAY = 14;
export const SHT_FINI_ARRAY = 15;
export const SHT_PREINIT_ARRAY = 16;
export const SHT_GROUP = 17;
export const SHT_SYMTAB_SHNDX = 18;
export const SHT_RELR = 19;
/** The number that the proposal for the System V ABI gives compact relocations. */
export const SHT_CREL = 20;
/** The number that LLVM writes for compact relocations until the proposal is accepted. */
export const SHT_CREL_EXPERIMENTAL = 0x40000014;
export const SHT_ANDROID_REL = 0x60000001;
export const SHT_ANDROID_RELA = 0x60000002;
export const SHT_ANDROID_RELR = 0x6fffff00;
export const SHT_GNU_HASH = 0x6ffffff6;
export const SHT_GNU_verdef = 0x6ffffffd;
export const SHT_GNU_verneed = 0x6ffffffe;
export const SHT_GNU_versym = 0x6fffffff;
export const SHT_LOPROC = 0x70000000;
export const RELOCATION_SECTION_TYPES = [SHT_REL, SHT_RELA, SHT_CREL, SHT_CREL_EXPERIMENTAL];
/** Linkers write these packed forms for the dynamic linker. */
export const UNREAD_RELOCATION_SECTION_TYPES = [
  SHT_RELR,
  SHT_ANDROID_REL,
  SHT_ANDROID_RELA,
  SHT_ANDROID_RELR,
];
export const SECTION_TYPES: NamesByValue = {
  [SHT_NULL]: 'unused',
  1: 'program data', // SHT_PROGBITS
  [SHT_SYMTAB]: 'symbol table',
  [SHT_STRTAB]: 'string table',
  [SHT_RELA]: 'relocations with addends',
  5: 'hash table', // SHT_HASH
  [SHT_DYNAMIC]: 'dynamic linking',
  [SHT_NOTE]: 'notes',
  [SHT_NOBITS]: 'no bytes',
  [SHT_REL]: 'relocations',
  [SHT_DYNSYM]: 'dynamic symbols',
  [SHT_INIT_ARRAY]: 'constructors',
  [SHT_FINI_ARRAY]: 'destructors',
  [SHT_PREINIT_ARRAY]: 'early constructors',
  [SHT_GROUP]: 'section group',
  [SHT_SYMTAB_SHNDX]: 'extended section indexes',
  [SHT_RELR]: 'packed relative relocations',
  [SHT_CREL]: 'compact relocations',
  [SHT_CREL_EXPERIMENTAL]: 'compact relocations',
  [SHT_ANDROID_REL]: 'packed relocations',
  [SHT_ANDROID_RELA]: 'packed relocations with addends',
  [SHT_ANDROID_RELR]: 'packed relative relocations',
  [SHT_GNU_HASH]: 'GNU hash table',
  [SHT_GNU_verdef]: 'version definitions',
  [SHT_GNU_verneed]: 'version needs',
  [SHT_GNU_versym]: 'symbol versions',
  0x70000001: 'unwind tables', // SHT_X86_64_UNWIND and SHT_ARM_EXIDX
};

// sh_flags
export const SHF_WRITE = 0x1;
export const SHF_ALLOC = 0x2;
export const SHF_EXECINSTR = 0x4;
export const SHF_MERGE = 0x10;
export const SHF_STRINGS = 0x20;
export const SHF_INFO_LINK = 0x40;
export const SHF_LINK_ORDER = 0x80;
export const SHF_GROUP = 0x200;
export const SHF_TLS = 0x400;
export const SHF_COMPRESSED = 0x800;
export const SHF_GNU_RETAIN = 0x200000;
export const SHF_EXCLUDE = 0x80000000;
export const SECTION_FLAGS: NamesByValue = {
  [SHF_WRITE]: 'writable',
  [SHF_ALLOC]: 'allocated',
  [SHF_EXECINSTR]: 'executable',
  [SHF_MERGE]: 'mergeable',
  [SHF_STRINGS]: 'strings',
  [SHF_INFO_LINK]: 'info is a section',
  [SHF_LINK_ORDER]: 'link order',
  [SHF_GROUP]: 'in a group',
  [SHF_TLS]: 'thread-local',
  [SHF_COMPRESSED]: 'compressed',
  [SHF_GNU_RETAIN]: 'retained',
  [SHF_EXCLUDE]: 'excluded',
};

// The high four bits of st_info
export const STB_LOCAL = 0;
export const STB_GLOBAL = 1;
export const STB_WEAK = 2;
export const STB_GNU_UNIQUE = 10;
export const BINDINGS: NamesByValue = {
  [STB_LOCAL]: 'local',
  [STB_GLOBAL]: 'global',
  [STB_WEAK]: 'weak',
  [STB_GNU_UNIQUE]: 'unique',
};

// The low four bits of st_info
export const STT_NOTYPE = 0;
export const STT_FUNC = 2;
export const STT_SECTION = 3;
export const STT_FILE = 4;
export const STT_TLS = 6;
export const SYMBOL_TYPES: NamesByValue = {
  [STT_NOTYPE]: 'label',
  1: 'data', // STT_OBJECT
  [STT_FUNC]: 'function',
  [STT_SECTION]: 'section',
  [STT_FILE]: 'file',
  5: 'common', // STT_COMMON
  [STT_TLS]: 'thread-local',
  10: 'indirect function', // STT_GNU_IFUNC
};

// The low two bits of st_other: STV_DEFAULT, STV_INTERNAL, STV_HIDDEN and STV_PROTECTED
export const VISIBILITIES = [undefined, 'internal', 'hidden', 'protected'] as const;

// st_shndx and e_shstrndx
export const SHN_UNDEF = 0;
export const SHN_LORESERVE = 0xff00;
export const SHN_ABS = 0xfff1;
export const SHN_COMMON = 0xfff2;
export const SHN_XINDEX = 0xffff;
export const SPECIAL_SECTIONS: NamesByValue = {
  [SHN_UNDEF]: 'undefined',
  [SHN_ABS]: 'absolute',
  [SHN_COMMON]: 'common',
  [SHN_XINDEX]: 'extended index',
};

/** The processors whose relocation types Libscope knows, with their kinds and demands. */
export const KNOWN_MACHINES = [EM_386, EM_X86_64, EM_ARM, EM_AARCH64, EM_RISCV];
