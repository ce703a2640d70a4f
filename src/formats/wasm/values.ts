import { utf8 } from '../../core/bytes/encodings';
import { Cursor, Malformed } from '../../core/decode/cursor';
import { asFlags, consecutiveNames, type Names } from '../../core/decode/explain';
import { limits } from '../../core/model/limits';

/** Something that a later version of WebAssembly may define. It ends the reading of a section, but is no fault. */
export class Unknown extends Malformed {
  constructor(offset: number, what: string) {
    super(offset, 1, `Libscope does not know this ${what}.`);
  }
}

const VALUE_TYPES: Names = {
  0x7f: 'i32',
  0x7e: 'i64',
  0x7d: 'f32',
  0x7c: 'f64',
  0x7b: 'v128',
  ...consecutiveNames({
    0x69: 'exnref arrayref structref i31ref eqref anyref externref funcref nullref nullexternref nullfuncref',
  }),
};
const [NULLABLE_REFERENCE, REFERENCE] = [0x63, 0x64];
const LIMIT_FLAGS: Names = { 1: 'has a maximum', 2: 'shared', 4: '64-bit', 8: 'custom page size' };
/** More than a validator accepts of parameters, or any compiler writes of operators in a constant. */
export const LONGEST_LIST = 1000;

export function readWasmName(c: Cursor, label: string, about: string): string {
  const read = (field: Cursor): string => {
    const length = field.uleb(`Length of ${label}`, '');
    const kept = Math.min(length, limits.textBytes);
    const text = field.text(label, kept, '', utf8);
    field.skip(label, length - kept, '');
    return kept < length ? `${text}…` : text;
  };
  return c.leaf(read, (value) => ({ label, about, value }));
}

/** A short list inside one entry. */
export function readList<T>(c: Cursor, label: string, read: (c: Cursor) => T): T[] {
  const { offset } = c;
  const count = c.uleb(`${label} count`, 'How many follow.');
  if (count > LONGEST_LIST && count <= c.left) throw new Unknown(offset, 'many entries');
  const list: T[] = [];
  while (list.length < count) list.push(read(c));
  return list;
}

export function readValueType(c: Cursor, label: string, about: string): string {
  const read = (field: Cursor): string => {
    const code = field.u8(label, about);
    if (code === NULLABLE_REFERENCE || code === REFERENCE)
      return `ref ${code === REFERENCE ? '' : 'null '}${field.sleb(label, about)}`;
    const name = VALUE_TYPES[code];
    if (!name) throw new Unknown(field.offset - 1, 'type');
    return name;
  };
  return c.leaf(read, (value) => ({ label, about, value }));
}

/** The size of a memory or table. Returns whether its addresses have 64 bits. */
export function readLimits(c: Cursor): boolean {
  const flags = c.u8('Limits', 'Which limits follow, and how it is addressed.', asFlags(LIMIT_FLAGS));
  c.uleb('Minimum', 'Its size at the start, in pages or elements.');
  if (flags & 1) c.uleb('Maximum', 'The size that it may grow to.');
  if (flags & 8) c.uleb('Page size', 'The size of a page, as a power of two.');
  return (flags & 4) !== 0;
}

const ARITHMETIC: Names = {
  0x6a: 'i32.add',
  0x6b: 'i32.sub',
  0x6c: 'i32.mul',
  0x7c: 'i64.add',
  0x7d: 'i64.sub',
  0x7e: 'i64.mul',
};
const END = 0x0b;

function readOperator(c: Cursor, code: number): string {
  switch (code) {
    case 0x41:
    case 0x42:
      return `${code === 0x41 ? 'i32' : 'i64'}.const ${c.sleb('Constant', '')}`;
    case 0x43:
      return `f32.const ${new DataView(c.bytes('Constant', 4, '').buffer).getFloat32(0, true)}`;
    case 0x44:
      return `f64.const ${new DataView(c.bytes('Constant', 8, '').buffer).getFloat64(0, true)}`;
    case 0x23:
      return `global.get ${c.uleb('Global', '')}`;
    case 0xd0:
      c.sleb('Type', '');
      return 'ref.null';
    case 0xd2:
      return `ref.func ${c.uleb('Function', '')}`;
    default:
      if (!ARITHMETIC[code]) throw new Unknown(c.offset - 1, 'instruction');
      return ARITHMETIC[code];
  }
}

export function readConstant(c: Cursor, label: string, about: string): string {
  const read = (field: Cursor): string => {
    const operators: string[] = [];
    for (let code = field.u8(label, ''); code !== END; code = field.u8(label, '')) {
      if (operators.push(readOperator(field, code)) > LONGEST_LIST)
        throw new Unknown(field.offset, 'long constant');
    }
    return operators.join(', ');
  };
  return c.leaf(read, (value) => ({ label, about, value }));
}
