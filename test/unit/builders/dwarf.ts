// Builds ELF objects with DWARF 4 that is not yet relocated, from a tree of entries.
import { DW_AT, DW_FORM, DW_TAG } from '../../../src/formats/dwarf/constants';
import { bytes, integers, zeros, type Piece } from './bytes';
import { elf, SHT_PROGBITS, type ElfSection } from './elf';
import { sleb, uleb } from './wasm';

const { u16, u32, u64 } = integers();

const DW_TAG_compile_unit = 0x11;
const UNIT_HEADER_BYTES = 11;
const SHT_RELA = 4;
const R_X86_64_64 = 1;
const SYMTAB_INDEX = 3;
/** The first symbol after the null one and the file's. It stands at the start of `.text`. */
const FIRST_SYMBOL = 2;

/** `{ to }` refers to the entry with that `id`, `{ address }` leads into `.text`, and `{ form, data }` is stored as it is. */
export type DwarfValue =
  string | number | true | { to: string } | { address: number } | { form: number; data: Piece };

export type DwarfEntry = {
  tag: keyof typeof DW_TAG | 'compile_unit';
  id?: string;
  children?: DwarfEntry[];
} & {
  [Name in keyof typeof DW_AT]?: DwarfValue;
};

const relocation = (offset: number, addend: number) =>
  bytes(u64(offset), u32(R_X86_64_64, FIRST_SYMBOL), u64(addend));

/** Every entry gets an abbreviation of its own. */
function encodeUnit(root: DwarfEntry) {
  const offsets = new Map<string, number>();
  function encode() {
    const abbreviations: Piece[] = [];
    const relocations: Piece[] = [];
    let body = zeros(0);
    const append = (...pieces: Piece[]) => void (body = bytes(body, ...pieces));
    function formAndData(value: DwarfValue): [number, Piece] {
      if (value === true) return [DW_FORM.flag_present, []];
      if (typeof value === 'string') return [DW_FORM.string, bytes(Buffer.from(value), [0])];
      if (typeof value === 'number') return [DW_FORM.sdata, sleb(value)];
      if ('to' in value) return [DW_FORM.ref4, u32(offsets.get(value.to) ?? 0)];
      if ('form' in value) return [value.form, value.data];
      relocations.push(relocation(UNIT_HEADER_BYTES + body.length, value.address));
      return [DW_FORM.addr, u64(0)];
    }
    function add({ tag, id, children, ...attributes }: DwarfEntry) {
      if (id) offsets.set(id, UNIT_HEADER_BYTES + body.length);
      const code = uleb(abbreviations.length + 1);
      append(code);
      const specifications = Object.entries(attributes).map(([name, value]) => {
        const [form, data] = formAndData(value);
        append(data);
        return bytes(uleb(DW_AT[name as keyof typeof DW_AT]), uleb(form));
      });
      const tagCode = tag === 'compile_unit' ? DW_TAG_compile_unit : DW_TAG[tag];
      abbreviations.push(bytes(code, uleb(tagCode), [children ? 1 : 0], specifications, [0, 0]));
      children?.forEach(add);
      if (children) append([0]);
    }
    add(root);
    const info = bytes(u32(UNIT_HEADER_BYTES - 4 + body.length), u16(4), u32(0), [8], body);
    return { info, abbreviations: bytes(abbreviations, [0]), relocations: bytes(relocations) };
  }
  // The first round finds the offsets that references further up need.
  encode();
  return encode();
}

/** `rows` are pairs of an offset in `.text` and a line of the one file. */
function encodeLines(file: string, rows: [offset: number, line: number][], codeSize: number) {
  const header = bytes(
    [1, 1, 1, 0xfb, 14, 13],
    [0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1],
    [0],
    Buffer.from(file),
    [0, 0, 0, 0, 0],
  );
  const steps = rows.map(([offset, line], index) => {
    const [lastOffset, lastLine] = rows[index - 1] ?? [0, 1];
    return bytes([2], uleb(offset - lastOffset), [3], sleb(line - lastLine), [1]);
  });
  const program = bytes([0, 9, 2], u64(0), steps, [2], uleb(codeSize - (rows.at(-1)?.[0] ?? 0)), [0, 1, 1]);
  const table = bytes(u32(6 + header.length + program.length), u16(4), u32(header.length), header, program);
  return { table, relocations: relocation(10 + header.length + 3, 0) };
}

export const DW_LANGUAGES = { C: 0x0c, 'C++': 0x04, Rust: 0x1c };

/** `functions` are the symbols of `.text`, each with its offset. The first must be at 0. */
export function dwarfObject({
  entries = [] as DwarfEntry[],
  functions = { start: 0 } as Record<string, number>,
  rows = [] as [offset: number, line: number][],
  code = Buffer.alloc(16, 0x90) as Buffer,
  file = 'unit.c',
  language = DW_LANGUAGES.C,
  /** Further attributes of the unit's own entry. */
  unit = {} as Partial<DwarfEntry>,
  /** Changes a debug section before it is stored. */
  change = (section: ElfSection) => section,
} = {}) {
  const root: DwarfEntry = {
    tag: 'compile_unit',
    name: file,
    comp_dir: '/build',
    language,
    stmt_list: { form: DW_FORM.sec_offset, data: u32(0) },
    ...unit,
    children: entries,
  };
  const { info, abbreviations, relocations } = encodeUnit(root);
  const lines = encodeLines(file, rows, code.length);
  const starts = Object.values(functions);
  return elf({
    code,
    defines: [],
    uses: [],
    relocationSection: { data: zeros(0) },
    moreSymbols: Object.entries(functions).map(([name, value], index) => ({
      name,
      info: 0x12,
      section: 1,
      value,
      size: (starts[index + 1] ?? code.length) - value,
    })),
    moreSections: [
      { name: '.debug_info', type: SHT_PROGBITS, data: info },
      { name: '.rela.debug_info', type: SHT_RELA, link: SYMTAB_INDEX, info: 5, data: relocations },
      { name: '.debug_abbrev', type: SHT_PROGBITS, data: abbreviations },
      { name: '.debug_line', type: SHT_PROGBITS, data: lines.table },
      { name: '.rela.debug_line', type: SHT_RELA, link: SYMTAB_INDEX, info: 8, data: lines.relocations },
    ].map(change),
  });
}

/** The source that `shipObject` describes. */
export const SHIP_SOURCE = `struct Ship {
  char flag;
  int x;
  unsigned crew : 5;
  struct Ship *next;
};

int steer(struct Ship *ship, int dx) {
  ship->x += dx;
  return ship->x;
}
`;

/** An object of `SHIP_SOURCE`. With another `xOffset`, it has another layout for the same structure. */
export function shipObject({
  name = 'steer',
  xOffset = 4,
  ...rest
}: { name?: string; xOffset?: number } & Parameters<typeof dwarfObject>[0] = {}) {
  const declaredAt = (line: number) => ({ decl_file: 1, decl_line: line });
  return dwarfObject({
    file: 'src/ship.c',
    functions: { [name]: 0 },
    // add [rdi + 4], esi; mov eax, [rdi + 4]; ret
    code: Buffer.from([0x01, 0x77, 0x04, 0x8b, 0x47, 0x04, 0xc3]),
    rows: [
      [0, 9],
      [3, 10],
      [6, 11],
    ],
    entries: [
      { tag: 'base_type', id: 'char', name: 'char', byte_size: 1 },
      { tag: 'base_type', id: 'int', name: 'int', byte_size: 4 },
      { tag: 'base_type', id: 'unsigned', name: 'unsigned int', byte_size: 4 },
      { tag: 'pointer_type', id: 'pointer', type: { to: 'Ship' } },
      {
        tag: 'structure_type',
        id: 'Ship',
        name: 'Ship',
        byte_size: 24,
        ...declaredAt(1),
        children: [
          { tag: 'member', name: 'flag', type: { to: 'char' }, data_member_location: 0 },
          { tag: 'member', name: 'x', type: { to: 'int' }, data_member_location: xOffset },
          {
            tag: 'member',
            name: 'crew',
            type: { to: 'unsigned' },
            data_bit_offset: 8 * (xOffset + 4),
            bit_size: 5,
          },
          { tag: 'member', name: 'next', type: { to: 'pointer' }, data_member_location: 16 },
        ],
      },
      {
        tag: 'subprogram',
        name,
        external: true,
        prototyped: true,
        type: { to: 'int' },
        low_pc: { address: 0 },
        high_pc: 7,
        ...declaredAt(8),
        children: [
          { tag: 'formal_parameter', name: 'ship', type: { to: 'pointer' } },
          { tag: 'formal_parameter', name: 'dx', type: { to: 'int' } },
        ],
      },
    ],
    ...rest,
  });
}
