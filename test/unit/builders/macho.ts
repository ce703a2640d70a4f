import { bytes, integers, noise, padded, Strings, zeros, type Piece } from './bytes';

export const CPUS = { x86: 7, x86_64: 0x1000007, arm64: 0x100000c, ppc: 18, ppc64: 0x1000012 };

export interface MachSymbol {
  name: string;
  type: number;
  /** From 1. */
  section?: number;
  description?: number;
  value?: number;
}

export interface MachSection {
  /** As "__TEXT,__text". */
  name: string;
  flags?: number;
  data: Buffer;
}

export interface MachRelocation {
  offset: number;
  type: number;
  /** A symbol's index, a section's number or, if scattered, an address. */
  value: number;
  isExternal?: boolean;
  isScattered?: boolean;
}

const fixed = (text: string) => bytes(text, zeros(16 - text.length));

/** A Mach-O file whose first section is code, by default with one relocation against its last symbol. */
export function macho({
  defines = ['_start'],
  uses = ['_printf'],
  moreSymbols = [] as MachSymbol[],
  moreSections = [] as MachSection[],
  moreCommands = [] as [command: number, body: Piece][],
  relocations = undefined as MachRelocation[] | undefined,
  code = noise(16) as Buffer,
  wide = true,
  bigEndian = false,
  cpu = CPUS.arm64,
  platform = 1,
  fileType = 1,
} = {}) {
  const { u16, u32, u64 } = integers(bigEndian);
  const word = wide ? u64 : u32;
  const command = (id: number, body: Piece) => {
    const content = padded(body, 8);
    return bytes(u32(id, 8 + content.length), content);
  };
  const strings = new Strings();
  strings.add('');
  const symbols = [
    ...defines.map((name): MachSymbol => ({ name, type: 0xf, section: 1 })),
    ...uses.map((name): MachSymbol => ({ name, type: 1 })),
    ...moreSymbols,
  ].map(({ name, type, section = 0, description = 0, value = 0 }) =>
    bytes(u32(strings.add(name)), [type, section], u16(description), word(value)),
  );
  const records = (
    relocations ??
    (symbols.length > 0 ? [{ offset: 4, type: 2, value: symbols.length - 1, isExternal: true }] : [])
  ).map(({ offset, type, value, isExternal, isScattered }: MachRelocation) => {
    if (isScattered) return u32(0xa0000000 + (type << 24) + offset, value);
    const flags = bigEndian ? 0xc0 | (isExternal ? 0x10 : 0) | type : (type << 4) | (isExternal ? 8 : 0) | 5;
    return u32(offset, bigEndian ? value * 256 + flags : flags * 2 ** 24 + value);
  });
  const sections = [{ name: '__TEXT,__text', flags: 0x80000400, data: code }, ...moreSections];
  const stored = sections.map(({ flags, data }) => (flags === 1 ? zeros(0) : padded(data, 8)));
  const contents = bytes(stored);

  function commands(start: number) {
    let offset = start;
    const relocationsOffset = start + contents.length;
    const symbolsOffset = relocationsOffset + 8 * records.length;
    const headers = sections.map(({ name, flags = 0, data }, index) => {
      const at = offset;
      offset += stored[index].length;
      return bytes(
        name.split(',').reverse().map(fixed),
        word(at - start, data.length),
        u32(flags === 1 ? 0 : at, 3),
        index === 0 ? u32(relocationsOffset, records.length) : zeros(8),
        u32(flags),
        zeros(wide ? 12 : 8),
      );
    });
    const segment = [
      zeros(16),
      word(0, contents.length, start, contents.length),
      u32(7, 7, sections.length, 0),
    ];
    return [
      command(wide ? 0x19 : 1, [segment, headers]),
      command(0x32, u32(platform, 0xb0200, 0, 0)),
      command(
        2,
        u32(
          symbolsOffset,
          symbols.length,
          symbolsOffset + symbols.length * (wide ? 16 : 12),
          strings.bytes.length,
        ),
      ),
      ...moreCommands.map(([id, body]) => command(id, body)),
    ];
  }
  const size = bytes(commands(0)).length;
  const placed = commands((wide ? 32 : 28) + size);
  return bytes(
    u32(
      wide ? 0xfeedfacf : 0xfeedface,
      cpu,
      cpu === CPUS.x86_64 ? 3 : 0,
      fileType,
      placed.length,
      size,
      0x2000,
    ),
    zeros(wide ? 4 : 0),
    placed,
    contents,
    records,
    symbols,
    strings.bytes,
  );
}

/** A universal file, with 64-bit offsets if it is `wide`. */
export function fat(slices: { cpu: number; data: Buffer }[], { wide = false } = {}) {
  const { u32, u64 } = integers(true);
  const stored = slices.map(({ data }, index) => (index === slices.length - 1 ? data : padded(data, 8)));
  let offset = 8 + slices.length * (wide ? 32 : 20);
  const table = slices.map(({ cpu, data }, index) => {
    const start = offset;
    offset += stored[index].length;
    return bytes(
      u32(cpu, cpu === CPUS.x86_64 ? 3 : 0),
      (wide ? u64 : u32)(start, data.length),
      u32(3),
      zeros(wide ? 4 : 0),
    );
  });
  return bytes(u32(wide ? 0xcafebabf : 0xcafebabe, slices.length), table, stored);
}
