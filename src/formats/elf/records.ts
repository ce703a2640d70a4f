import type { Cursor, Explain } from '../../core/decode/cursor';
import { asEnum, asFlags, asHex, asOffset, type Names } from '../../core/decode/explain';

export const FILE_TYPES: Names = {
  0: 'none',
  1: 'relocatable',
  2: 'executable',
  3: 'shared object',
  4: 'core dump',
};
export const MACHINES: Names = {
  2: 'SPARC',
  3: 'x86',
  4: '68000',
  8: 'MIPS',
  20: 'PowerPC',
  21: 'PowerPC 64',
  22: 'S/390',
  40: 'ARM',
  42: 'SuperH',
  43: 'SPARC V9',
  50: 'IA-64',
  62: 'x86-64',
  83: 'AVR',
  94: 'Xtensa',
  105: 'MSP430',
  183: 'AArch64',
  190: 'CUDA',
  243: 'RISC-V',
  247: 'BPF',
  258: 'LoongArch',
};
export const SECTION = {
  symbols: 2,
  strings: 3,
  relocationsWithAddend: 4,
  noBits: 8,
  relocations: 9,
  dynamicSymbols: 11,
};
export const SECTION_TYPES: Names = {
  0: 'unused',
  1: 'program data',
  2: 'symbol table',
  3: 'string table',
  4: 'relocations with addends',
  5: 'hash table',
  6: 'dynamic linking',
  7: 'notes',
  8: 'no bytes',
  9: 'relocations',
  11: 'dynamic symbols',
  14: 'constructors',
  15: 'destructors',
  16: 'early constructors',
  17: 'section group',
  18: 'extended section indexes',
  0x6ffffff6: 'GNU hash table',
  0x70000001: 'unwind tables',
};
const SECTION_FLAGS: Names = {
  0x1: 'writable',
  0x2: 'allocated',
  0x4: 'executable',
  0x10: 'mergeable',
  0x20: 'strings',
  0x40: 'info is a section',
  0x80: 'link order',
  0x200: 'in a group',
  0x400: 'thread-local',
  0x800: 'compressed',
  0x200000: 'retained',
  0x80000000: 'excluded',
};
export const BINDINGS: Names = { 0: 'local', 1: 'global', 2: 'weak', 10: 'unique' };
export const SYMBOL_TYPES: Names = {
  0: 'label',
  1: 'data',
  2: 'function',
  3: 'section',
  4: 'file',
  5: 'common',
  6: 'thread-local',
  10: 'indirect function',
};
const VISIBILITIES: Names = { 0: 'default', 1: 'internal', 2: 'hidden', 3: 'protected' };
export const EXTENDED_INDEX = 0xffff;
export const SPECIAL_SECTIONS: Names = {
  0: 'undefined',
  0xfff1: 'absolute',
  0xfff2: 'common',
  [EXTENDED_INDEX]: 'extended index',
};

export function recordSizes(wide: boolean): Record<'header' | 'section' | 'symbol' | 'word', number> {
  return wide
    ? { header: 64, section: 64, symbol: 24, word: 8 }
    : { header: 52, section: 40, symbol: 16, word: 4 };
}

/** A field of 4 or 8 bytes, by the file's class. */
function word(c: Cursor, wide: boolean, label: string, about: string, explain?: Explain<number>): number {
  if (!wide) return c.u32(label, about, explain);
  return Number(
    c.u64(label, about, (value) =>
      value <= Number.MAX_SAFE_INTEGER ? (explain?.(Number(value)) ?? {}) : asHex(value),
    ),
  );
}

export interface ElfHeader {
  type: number;
  machine: number;
  segmentsOffset: number;
  sectionsOffset: number;
  segmentSize: number;
  segmentCount: number;
  sectionSize: number;
  sectionCount: number;
  namesSection: number;
}

export function readHeader(c: Cursor, wide: boolean): ElfHeader {
  c.bytes('Magic', 4, 'Marks an ELF file.');
  c.u8('Class', 'The width of addresses and offsets.', asEnum({ 1: '32-bit', 2: '64-bit' }));
  c.u8(
    'Byte order',
    'The order of the bytes in every later number.',
    asEnum({ 1: 'little-endian', 2: 'big-endian' }),
  );
  c.u8('Header version', 'Always 1.');
  c.u8(
    'OS ABI',
    'The system whose extensions the file uses.',
    asEnum({ 0: 'System V', 3: 'GNU', 6: 'Solaris', 9: 'FreeBSD', 97: 'ARM' }),
  );
  c.bytes('ABI version', 8, "The version of that system's ABI, then padding.");
  const type = c.u16('Type', 'What the file is for.', asEnum(FILE_TYPES));
  const machine = c.u16('Machine', 'The processor that the code is for.', asEnum(MACHINES));
  c.u32('Version', 'Always 1.');
  word(c, wide, 'Entry point', 'The address at which a program starts.', asHex);
  const segmentsOffset = word(
    c,
    wide,
    'Program headers',
    'Where the program header table starts.',
    asOffset(),
  );
  const sectionsOffset = word(
    c,
    wide,
    'Section headers',
    'Where the section header table starts.',
    asOffset(),
  );
  c.u32('Flags', 'Switches whose meaning depends on the processor.', asHex);
  c.u16('Header size', 'The size of this header.');
  return {
    type,
    machine,
    segmentsOffset,
    sectionsOffset,
    segmentSize: c.u16('Program header size', 'The size of one program header.'),
    segmentCount: c.u16('Program header count', 'How many program headers there are.'),
    sectionSize: c.u16('Section header size', 'The size of one section header.'),
    sectionCount: c.u16('Section count', 'How many sections there are; 0 if section 0 holds the count.'),
    namesSection: c.u16('Names section', 'The section that holds the section names.'),
  };
}

export interface SectionHeader {
  headerOffset: number;
  nameOffset: number;
  type: number;
  offset: number;
  size: number;
  link: number;
}

export function readSection(c: Cursor, wide: boolean, nameAt?: Explain<number>): SectionHeader {
  const headerOffset = c.offset;
  const nameOffset = c.u32('Name', "The section's name, as an offset into the section names.", nameAt);
  const type = c.u32('Type', 'What the section holds.', asEnum(SECTION_TYPES));
  word(c, wide, 'Flags', 'How the section is loaded and linked.', asFlags(SECTION_FLAGS));
  word(c, wide, 'Address', 'Where the section is in memory.', asHex);
  const offset = word(c, wide, 'Offset', "Where the section's bytes start.", asOffset());
  const size = word(c, wide, 'Size', "The section's size in bytes.");
  const link = c.u32('Link', 'A section that this one depends on, such as its string table.');
  c.u32('Info', 'A number whose meaning depends on the type.');
  word(c, wide, 'Alignment', "What the section's address must be a multiple of.");
  word(c, wide, 'Entry size', 'The size of one record, if the section is a table.');
  return { headerOffset, nameOffset, type, offset, size, link };
}

export interface SymbolRecord {
  nameOffset: number;
  binding: number;
  type: number;
  section: number;
  value: number;
  size: number;
}

export function readSymbol(
  c: Cursor,
  wide: boolean,
  nameAt: Explain<number>,
  sectionAt: Explain<number>,
): SymbolRecord {
  const extent = (): { value: number; size: number } => ({
    value: word(c, wide, 'Value', 'The address, or the offset in the section.', asHex),
    size: word(c, wide, 'Size', 'The size of the function or data.'),
  });
  const nameOffset = c.u32('Name', "The symbol's name, as an offset into the string table.", nameAt);
  const early = wide ? undefined : extent();
  const info = c.u8('Info', "The symbol's binding and type.", (byte) => ({
    ...asHex(byte),
    meaning: `${BINDINGS[byte >> 4] ?? 'unknown'} ${SYMBOL_TYPES[byte & 15] ?? 'symbol'}`,
  }));
  c.u8('Visibility', 'Whether the symbol can be seen outside the linked program.', (byte) => ({
    meaning: VISIBILITIES[byte & 3],
  }));
  const section = c.u16('Section', 'The section that defines the symbol.', sectionAt);
  const { value, size } = early ?? extent();
  return { nameOffset, binding: info >> 4, type: info & 15, section, value, size };
}

export function readRelocation(
  c: Cursor,
  wide: boolean,
  hasAddend: boolean,
): { offset: number; symbol: number; type: number } {
  const offset = word(c, wide, 'Offset', 'Where the field to patch is.', asHex);
  const about = 'The symbol in the upper part, and the kind of patch in the lower.';
  const info = wide ? c.u64('Info', about, asHex) : BigInt(c.u32('Info', about, asHex));
  const addendAbout = "A constant added to the symbol's address.";
  if (hasAddend && wide)
    c.u64('Addend', addendAbout, (value) => ({ value: String(BigInt.asIntN(64, value)) }));
  else if (hasAddend) c.i32('Addend', addendAbout);
  const typeBits = wide ? 32 : 8;
  return { offset, symbol: Number(info >> BigInt(typeBits)), type: Number(BigInt.asUintN(typeBits, info)) };
}
