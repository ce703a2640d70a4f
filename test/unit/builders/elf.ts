import { bytes, integers, noise, padded, Strings, zeros } from './bytes';

export interface ElfSymbol {
  name: string;
  /** The binding in the high nibble, and the type in the low. */
  info: number;
  section: number;
  /** The visibility. */
  other?: number;
  value?: number | bigint;
  size?: number;
}

export interface ElfSection {
  name: string;
  type: number;
  flags?: number;
  link?: number;
  info?: number;
  data: Buffer;
}

/**
 * An ELF file with one relocation, against its last symbol. `.text` is section 1, and `moreSections` count
 * from 5. With an `address` it is a shared object.
 */
export function elf({
  defines = ['start'],
  uses = ['printf'],
  moreSymbols = [] as ElfSymbol[],
  moreSections = [] as ElfSection[],
  code = noise(16) as Buffer,
  wide = true,
  bigEndian = false,
  machine = 62,
  relocationType = 2,
  withAddend = true,
  address = 0,
} = {}) {
  const { u16, u32, u64 } = integers(bigEndian);
  const word = wide ? u64 : u32;
  const strings = new Strings();
  strings.add('');
  const symbol = ({ name, info, other = 0, section, value = address, size = 8 }: ElfSymbol) =>
    wide
      ? bytes(u32(strings.add(name)), [info, other], u16(section), u64(value, size))
      : bytes(u32(strings.add(name), value, size), [info, other], u16(section));
  const symbols = [
    { name: '', info: 0, section: 0 },
    { name: 'unit.c', info: 4, section: 0xfff1 },
    ...defines.map((name) => ({ name, info: 0x12, section: 1 })),
    ...uses.map((name) => ({ name, info: 0x10, section: 0 })),
    ...moreSymbols,
  ].map(symbol);
  const last = symbols.length - 1;
  const info =
    wide && machine === 8
      ? bytes(u32(last), [0, 0, 0, relocationType])
      : word((BigInt(last) << (wide ? 32n : 8n)) | BigInt(relocationType));
  const relocation = bytes(word(address + 4), info, withAddend ? word(-4) : '');
  const sections: ElfSection[] = [
    { name: '.text', type: 1, flags: 6, data: code },
    {
      name: withAddend ? '.rela.text' : '.rel.text',
      type: withAddend ? 4 : 9,
      link: 3,
      info: address ? 0 : 1,
      data: relocation,
    },
    { name: '.symtab', type: 2, link: 4, data: bytes(symbols) },
    { name: '.strtab', type: 3, data: zeros(0) },
    ...moreSections,
  ];
  const names = sections.map(({ name }) => strings.add(name));
  sections[3].data = strings.bytes;
  const [headerSize, sectionSize] = wide ? [64, 64] : [52, 40];
  const stored = sections.map(({ type, data }) => (type === 8 ? zeros(0) : padded(data, 8)));
  let offset = headerSize;
  const headers = sections.map(({ type, flags = 0, link = 0, info = 0, data }, index) => {
    const start = offset;
    offset += stored[index].length;
    return bytes(
      u32(names[index], type),
      word(flags, index === 0 ? address : 0, start, data.length),
      u32(link, info),
      word(1, 0),
    );
  });
  return bytes(
    '\x7fELF',
    [wide ? 2 : 1, bigEndian ? 2 : 1, 1],
    zeros(9),
    [
      u16(address ? 3 : 1, machine),
      u32(1),
      word(0, 0, offset),
      u32(0),
      u16(headerSize, 0, 0, sectionSize, sections.length + 1, 4),
    ],
    stored,
    zeros(sectionSize),
    headers,
  );
}
