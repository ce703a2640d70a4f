// Builds small COFF objects, PE images, short imports and import libraries.
import { ar } from './ar';
import { bytes, int, integers, latin1, noise, padded, Strings, zeros, type Piece } from './bytes';

const { u16, u32 } = integers();

export const MACHINES = { x86: 0x14c, x86_64: 0x8664, arm64: 0xaa64, arm64ec: 0xa641 };
// The usual `Characteristics` of .text and of .data
export const CODE = 0x60500020;
export const DATA = 0xc0300040;

const IMAGE_SCN_CNT_UNINITIALIZED_DATA = 0x80;
const IMAGE_SCN_LNK_NRELOC_OVFL = 0x1000000;
const IMAGE_SYM_DEBUG = -2;
const IMAGE_SYM_CLASS_EXTERNAL = 2;
const IMAGE_SYM_CLASS_STATIC = 3;
const IMAGE_SYM_CLASS_FILE = 103;
const FUNCTION_TYPE = 0x20;

export interface CoffSymbol {
  name: string;
  /** The number of the section, counted from 1. */
  section?: number;
  storage?: number;
  type?: number;
  value?: number;
  /** One auxiliary record, without its padding. */
  auxiliary?: Piece;
}

export interface CoffSection {
  name: string;
  flags: number;
  data: Buffer;
  /** Each relocation gives its symbol by name. */
  relocations?: { offset: number; symbol: string; type: number }[];
}

const anonymousPrefix = (version: number, machine: number) => bytes(u16(0, 0xffff, version, machine), u32(0));
const nameField = (text: string) => bytes(text, zeros(8 - Buffer.byteLength(text)));

/** The symbol that stands for a section, which with a `selection` is a COMDAT. */
export function sectionSymbol(name: string, section: number, selection = 0): CoffSymbol {
  return { name, section, storage: IMAGE_SYM_CLASS_STATIC, auxiliary: [zeros(14), [selection]] };
}

/** The parts of a COFF file whose section table starts at `start`. */
function layOut(sections: CoffSection[], symbols: CoffSymbol[], start: number, { big = false } = {}) {
  const strings = new Strings(4);
  const recordSize = big ? 20 : 18;
  const indexes = new Map<string, number>();
  let symbolCount = 0;
  const records = symbols.map(
    ({ name, section = 0, storage = IMAGE_SYM_CLASS_EXTERNAL, type = 0, value = 0, auxiliary }) => {
      indexes.set(name, symbolCount);
      symbolCount += auxiliary ? 2 : 1;
      return bytes(
        Buffer.byteLength(name) > 8 ? u32(0, strings.add(name)) : nameField(name),
        u32(value),
        int(big ? 4 : 2, section),
        u16(type),
        [storage, auxiliary ? 1 : 0],
        auxiliary ? bytes(auxiliary, zeros(recordSize)).subarray(0, recordSize) : '',
      );
    },
  );
  let offset = start + 40 * sections.length;
  const contents: Buffer[] = [];
  const headers = sections.map(({ name, flags, data, relocations = [] }) => {
    const stored = flags & IMAGE_SCN_CNT_UNINITIALIZED_DATA ? zeros(0) : data;
    const overflows = relocations.length >= 0xffff;
    const table = bytes(
      overflows ? bytes(u32(relocations.length + 1), zeros(6)) : '',
      relocations.map(({ offset, symbol, type }) => bytes(u32(offset, indexes.get(symbol)!), u16(type))),
    );
    const at = offset;
    offset += stored.length + table.length;
    contents.push(stored, table);
    return bytes(
      nameField(name.length > 8 ? `/${strings.add(name)}` : name),
      u32(0, 0, data.length, stored.length && at, table.length && at + stored.length, 0),
      u16(Math.min(relocations.length, 0xffff), 0),
      u32(overflows ? flags | IMAGE_SCN_LNK_NRELOC_OVFL : flags),
    );
  });
  const tables = bytes(records, u32(4 + strings.bytes.length), strings.bytes);
  return { body: bytes(headers, contents), symbolsOffset: offset, symbolCount, tables };
}

export function coffOf(
  sections: CoffSection[],
  symbols: CoffSymbol[],
  { machine = MACHINES.x86_64, big = false } = {},
) {
  const { body, symbolsOffset, symbolCount, tables } = layOut(sections, symbols, big ? 56 : 20, { big });
  const header = big
    ? [
        anonymousPrefix(2, machine),
        latin1('\xc7\xa1\xba\xd1\xee\xba\xa9\x4b\xaf\x20\xfa\xf6\x6a\xa4\xdc\xb8'),
        zeros(16),
        u32(sections.length, symbolsOffset, symbolCount),
      ]
    : [u16(machine, sections.length), u32(0, symbolsOffset, symbolCount), u16(0, 0)];
  return bytes(header, body, tables);
}

/** An object whose first section is code, with one relocation against the last name that it uses. */
export function coff({
  defines = ['start'],
  uses = ['printf'],
  moreSymbols = [] as CoffSymbol[],
  moreSections = [] as CoffSection[],
  machine = MACHINES.x86_64,
  code = noise(16) as Buffer,
  relocationType = 4,
  big = false,
} = {}) {
  const relocations = uses.slice(-1).map((symbol) => ({ offset: 4, symbol, type: relocationType }));
  return coffOf(
    [{ name: '.text', flags: CODE, data: code, relocations }, ...moreSections],
    [
      { name: '.file', section: IMAGE_SYM_DEBUG, storage: IMAGE_SYM_CLASS_FILE, auxiliary: 'unit.c' },
      sectionSymbol('.text', 1),
      ...defines.map((name) => ({ name, section: 1, type: FUNCTION_TYPE })),
      ...uses.map((name) => ({ name })),
      ...moreSymbols,
    ],
    { machine, big },
  );
}

/** What MSVC writes with /GL. */
export function wholeProgramObject() {
  const wholeProgram = latin1('\x38\xfe\xb3\x0c\xa5\xd9\xab\x4d\xac\x9b\xd6\xb6\x22\x26\x53\xc2');
  return bytes(anonymousPrefix(1, MACHINES.x86_64), wholeProgram, u32(48), noise(48));
}

/** A DLL without symbols. */
export function peImage({ is64Bit = true } = {}) {
  const optional = bytes(u16(is64Bit ? 0x20b : 0x10b), zeros(is64Bit ? 106 : 90), u32(2), zeros(16));
  const start = 72 + 4 + 20 + optional.length;
  return bytes(
    padded(['MZ', zeros(58), u32(72), 'stub'], 8),
    'PE\0\0',
    [u16(is64Bit ? MACHINES.x86_64 : MACHINES.x86, 1), zeros(12), u16(optional.length, 0x2002)],
    optional,
    layOut([{ name: '.text', flags: CODE, data: noise(16) }], [], start).body,
  );
}

export function shortImport(
  symbol: string,
  dll: string,
  { machine = MACHINES.x86_64, type = 0, nameType = 1, ordinal = 0, exported = '' } = {},
) {
  const names = bytes(`${symbol}\0${dll}\0`, exported && `${exported}\0`);
  return bytes(anonymousPrefix(0, machine), u32(names.length), u16(ordinal, type | (nameType << 2)), names);
}

/** An import library as Microsoft's tools write it, from the functions of each DLL. */
export function importLibrary(dlls: Record<string, string[]>) {
  const members = Object.entries(dlls).flatMap(([name, functions]) =>
    functions.map((symbol) => ({
      name,
      data: shortImport(symbol, name),
      symbols: [`__imp_${symbol}`, symbol],
    })),
  );
  return ar(members, 'coff');
}

/** An import library in MinGW's long form: for each DLL a tail, a head, and an object for each function. */
export function mingwImportLibrary(dlls: Record<string, string[]>) {
  const member = (name: string, section: CoffSection, symbols: string[], uses: string[]) => ({
    name,
    symbols,
    data: coffOf(
      [section],
      [
        ...symbols.map((symbol) => ({ name: symbol, section: 1 })),
        ...uses.map((symbol) => ({ name: symbol })),
      ],
    ),
  });
  const pointingAt = (name: string, symbol: string) => ({
    name,
    flags: DATA,
    data: zeros(4),
    relocations: [{ offset: 0, symbol, type: 3 }],
  });
  return ar(
    Object.entries(dlls).flatMap(([dll, functions], index) => {
      const head = `_head_lib${index}_a`;
      const tail = `__lib${index}_a_iname`;
      return [
        member(`d${index}t.o`, { name: '.idata$7', flags: DATA, data: bytes(`${dll}\0`) }, [tail], []),
        member(`d${index}h.o`, pointingAt('.idata$2', tail), [head], [tail]),
        ...functions.map((name, number) =>
          member(`d${index}s${number}.o`, pointingAt('.idata$7', head), [name, `__imp_${name}`], [head]),
        ),
      ];
    }),
  );
}

/** A compiled resource file with four bytes of raw data under each number. */
export function resourceFile(...numbers: number[]) {
  const entry = (type: number, name: number, data: Buffer) =>
    bytes(u32(data.length, 32), u16(0xffff, type, 0xffff, name), zeros(16), data);
  const RT_RCDATA = 10;
  return bytes(
    entry(0, 0, bytes('')),
    numbers.map((number) => entry(RT_RCDATA, number, bytes('data'))),
  );
}
