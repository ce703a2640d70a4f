// Builds the inputs of real links: ELF objects with a section for each symbol, and shared libraries.
import { ar } from './ar';
import { bytes, integers, Strings, zeros } from './bytes';
import { elf, SHT_PROGBITS, SHT_STRTAB, type ElfSection, type ElfSymbol } from './elf';

const { u16, u32, u64 } = integers();

const SHT_RELA = 4;
const SHT_DYNAMIC = 6;
const SHT_NOBITS = 8;
const SHT_DYNSYM = 11;
const SHT_GNU_HASH = 0x6ffffff6;
const STV_HIDDEN = 2;
const SYMTAB_INDEX = 3;
const FIRST_FREE_SECTION = 5;
const FIRST_FREE_SYMBOL = 2;
export const R_X86_64 = { 64: 1, PC32: 2, PLT32: 4, 32: 10 };

export interface Definition {
  /** The symbols that its relocations refer to. */
  uses?: string[];
  relocationType?: number;
  /** The name decides what kind of section it is. */
  section?: string;
  size?: number;
  binding?: 'local' | 'weak';
  isHidden?: boolean;
}

function kindOf(section: string) {
  if (section.startsWith('.text')) return { type: SHT_PROGBITS, flags: 0x6, symbolType: 2 };
  if (section.startsWith('.bss')) return { type: SHT_NOBITS, flags: 0x3, symbolType: 1 };
  return { type: SHT_PROGBITS, flags: /^\.(data|init_array)/.test(section) ? 0x3 : 0x2, symbolType: 1 };
}

/** As with -ffunction-sections. A definition that is only a list of names is a function that calls those. */
export function objectWith(given: Record<string, Definition | string[]>, hiddenUses: string[] = []) {
  const definitions = Object.entries(given).map(([name, entry]) => ({
    name,
    section: `.text.${name}`,
    size: 16,
    ...(Array.isArray(entry) ? { uses: entry } : entry),
  })) as (Definition & { name: string; section: string; size: number })[];
  const used = new Set(definitions.flatMap(({ uses = [] }) => uses));
  const symbols: ElfSymbol[] = [
    ...definitions.map(({ name, section, size, binding, isHidden }, index) => ({
      name,
      info: ({ local: 0, global: 1, weak: 2 }[binding ?? 'global'] << 4) | kindOf(section).symbolType,
      other: isHidden ? STV_HIDDEN : 0,
      section: FIRST_FREE_SECTION + 2 * index,
      size,
    })),
    ...[...used]
      .filter((name) => !(name in given))
      .map((name) => ({ name, info: 0x10, section: 0, other: hiddenUses.includes(name) ? STV_HIDDEN : 0 })),
  ];
  const indexOf = (name: string) => FIRST_FREE_SYMBOL + symbols.findIndex((symbol) => symbol.name === name);
  const sections = definitions.flatMap(
    ({ section, size, uses = [], relocationType = R_X86_64.PLT32 }, index): ElfSection[] => [
      { name: section, ...kindOf(section), data: zeros(size) },
      {
        name: `.rela${section}`,
        type: SHT_RELA,
        link: SYMTAB_INDEX,
        info: FIRST_FREE_SECTION + 2 * index,
        data: bytes(uses.map((name) => bytes(u64(0), u32(relocationType, indexOf(name)), u64(0)))),
      },
    ],
  );
  return elf({
    defines: [],
    uses: [],
    code: zeros(0),
    relocationSection: { data: zeros(0) },
    moreSymbols: symbols,
    moreSections: sections,
  });
}

export const libraryOf = (members: Record<string, Parameters<typeof objectWith>[0]>) =>
  ar(
    Object.entries(members).map(([name, definitions]) => ({
      name,
      data: objectWith(definitions),
      symbols: Object.entries(definitions).flatMap(([symbol, entry]) =>
        'binding' in entry && entry.binding === 'local' ? [] : symbol,
      ),
    })),
  );

function gnuHashTable(symoffset: number, names: string[]) {
  const hashOf = (name: string) =>
    Buffer.from(name).reduce((hash, byte) => (hash * 33 + byte) % 2 ** 32, 5381);
  const chain = names.map(
    (name, index) => hashOf(name) - (hashOf(name) % 2) + Number(index === names.length - 1),
  );
  return bytes(u32(1, symoffset, 1, 0), u64(0), u32(symoffset, ...chain));
}

/** Its definitions are found through a hash table with one bucket. */
export function sharedLibrary({ defines = [] as string[], uses = [] as string[], needed = [] as string[] }) {
  const strings = new Strings();
  strings.add('');
  const symbol = (name: string, section: number) =>
    bytes(u32(strings.add(name)), [0x12, 0], u16(section), u64(0x1000, 8));
  const symbols = bytes(
    zeros(24),
    uses.map((name) => symbol(name, 0)),
    defines.map((name) => symbol(name, 1)),
  );
  const dynamic = bytes(
    needed.map((name) => u64(1, strings.add(name))),
    u64(0, 0),
  );
  return elf({
    address: 0x1000,
    defines: [],
    uses: [],
    moreSections: [
      { name: '.dynstr', type: SHT_STRTAB, data: strings.bytes },
      { name: '.dynsym', type: SHT_DYNSYM, link: FIRST_FREE_SECTION, data: symbols },
      { name: '.dynamic', type: SHT_DYNAMIC, link: FIRST_FREE_SECTION, data: dynamic },
      { name: '.gnu.hash', type: SHT_GNU_HASH, data: gnuHashTable(1 + uses.length, defines) },
    ],
  });
}
