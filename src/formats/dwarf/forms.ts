// The forms in which attributes are stored: how long each is, and how its number is read.
import { hex } from '../../core/base/text';
import { DW_FORM } from './constants';
import type { DwarfReader } from './reader';

/** What the sizes of a unit's forms depend on. */
export interface UnitEncoding {
  version: number;
  addressSize: number;
  offsetSize: 4 | 8;
}

const FORMS_BY_SIZE: Record<number, number[]> = {
  0: [DW_FORM.flag_present, DW_FORM.implicit_const],
  1: [DW_FORM.data1, DW_FORM.flag, DW_FORM.ref1, DW_FORM.strx1, DW_FORM.addrx1],
  2: [DW_FORM.data2, DW_FORM.ref2, DW_FORM.strx2, DW_FORM.addrx2],
  3: [DW_FORM.strx3, DW_FORM.addrx3],
  4: [DW_FORM.data4, DW_FORM.ref4, DW_FORM.ref_sup4, DW_FORM.strx4, DW_FORM.addrx4],
  8: [DW_FORM.data8, DW_FORM.ref8, DW_FORM.ref_sup8, DW_FORM.ref_sig8],
  16: [DW_FORM.data16],
};
const FIXED_SIZES = new Map(
  Object.entries(FORMS_BY_SIZE).flatMap(([size, forms]) => forms.map((form) => [form, Number(size)])),
);

const formSet = (...forms: number[]): ReadonlySet<number> => new Set(forms);

const OFFSET_FORMS = formSet(
  DW_FORM.strp,
  DW_FORM.line_strp,
  DW_FORM.sec_offset,
  DW_FORM.strp_sup,
  DW_FORM.GNU_ref_alt,
  DW_FORM.GNU_strp_alt,
);
const LEB_FORMS = formSet(
  DW_FORM.udata,
  DW_FORM.sdata,
  DW_FORM.ref_udata,
  DW_FORM.strx,
  DW_FORM.addrx,
  DW_FORM.loclistx,
  DW_FORM.rnglistx,
  DW_FORM.GNU_addr_index,
  DW_FORM.GNU_str_index,
);
export const BLOCK_FORMS = formSet(
  DW_FORM.block,
  DW_FORM.block1,
  DW_FORM.block2,
  DW_FORM.block4,
  DW_FORM.exprloc,
);
export const CONSTANT_FORMS = formSet(
  DW_FORM.data1,
  DW_FORM.data2,
  DW_FORM.data4,
  DW_FORM.data8,
  DW_FORM.data16,
  DW_FORM.sdata,
  DW_FORM.udata,
  DW_FORM.implicit_const,
);
export const UNIT_REFERENCE_FORMS = formSet(
  DW_FORM.ref1,
  DW_FORM.ref2,
  DW_FORM.ref4,
  DW_FORM.ref8,
  DW_FORM.ref_udata,
);
export const STRING_INDEX_FORMS = formSet(
  DW_FORM.strx,
  DW_FORM.strx1,
  DW_FORM.strx2,
  DW_FORM.strx3,
  DW_FORM.strx4,
);
export const ADDRESS_INDEX_FORMS = formSet(
  DW_FORM.addrx,
  DW_FORM.addrx1,
  DW_FORM.addrx2,
  DW_FORM.addrx3,
  DW_FORM.addrx4,
  DW_FORM.GNU_addr_index,
);

/** Gives undefined for a form whose values differ in size, and for one that is not known. */
export function fixedSizeOf(
  form: number,
  { version, addressSize, offsetSize }: UnitEncoding,
): number | undefined {
  if (form === DW_FORM.addr) return addressSize;
  if (form === DW_FORM.ref_addr) return version === 2 ? addressSize : offsetSize;
  return OFFSET_FORMS.has(form) ? offsetSize : FIXED_SIZES.get(form);
}

/** With DW_FORM_indirect, the true form stands before the value. */
export function actualForm(reader: DwarfReader, declared: number): number {
  let form = declared;
  while (form === DW_FORM.indirect) form = reader.uleb();
  return form;
}

export function readBlockLength(reader: DwarfReader, form: number): number {
  if (form === DW_FORM.block1) return reader.u8();
  if (form === DW_FORM.block2) return reader.unsigned(2);
  return form === DW_FORM.block4 ? reader.unsigned(4) : reader.uleb();
}

export function skipValue(reader: DwarfReader, declared: number, encoding: UnitEncoding): void {
  const form = actualForm(reader, declared);
  if (form === DW_FORM.string) reader.skipString();
  else if (BLOCK_FORMS.has(form)) reader.skip(readBlockLength(reader, form));
  else if (LEB_FORMS.has(form)) reader.uleb();
  else reader.skip(fixedSizeOf(form, encoding) ?? reader.fail(`the form ${hex(form)} is not known.`));
}

/** Reads a constant, an offset, an index or an address as it is stored. Gives undefined for a string or a block. */
export function readNumber(reader: DwarfReader, form: number, encoding: UnitEncoding): number | undefined {
  if (form === DW_FORM.sdata) return reader.sleb();
  if (LEB_FORMS.has(form)) return reader.uleb();
  const size = fixedSizeOf(form, encoding);
  return size === undefined ? undefined : reader.unsigned(size);
}
