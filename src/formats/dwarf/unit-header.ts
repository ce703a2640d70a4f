// Reads the header of a unit in .debug_info or, for DWARF 4's type units, in .debug_types.
import { hex } from '../../core/base/text';
import { DW_UT } from './constants';
import { dwarfFaults } from './faults';
import type { UnitEncoding } from './forms';
import type { DwarfReader } from './reader';

const VERSIONS = { first: 2, last: 5 };
const ADDRESS_SIZES = [2, 4, 8];

export interface UnitHeader extends UnitEncoding {
  /** The offsets in the section of the header, of the first entry, and of the byte after the unit. */
  start: number;
  firstEntry: number;
  end: number;
  debug_abbrev_offset: number;
  /** For a type unit, the signature by which others refer to its type, and that type's offset within the unit. */
  type?: { signature: string; type_offset: number };
}

export function readSignature(reader: DwarfReader): string {
  return `${reader.unsigned(4)} ${reader.unsigned(4)}`;
}

/** The reader stands behind the unit's length, which `length` is the result of. */
export function readUnitHeader(
  reader: DwarfReader,
  start: number,
  { end, offsetSize }: ReturnType<DwarfReader['initialLength']>,
): UnitHeader {
  const version = reader.unsigned(2);
  if (version < VERSIONS.first || version > VERSIONS.last)
    reader.fail(`expected a version from 2 to 5, found ${version}.`, dwarfFaults.unknownVersion, start);
  let unit_type: number = reader.section.name === '.debug_types' ? DW_UT.type : DW_UT.compile;
  let addressSize = 0;
  if (version >= 5) {
    unit_type = reader.u8();
    addressSize = reader.u8();
  }
  const debug_abbrev_offset = reader.unsigned(offsetSize);
  if (version < 5) addressSize = reader.u8();
  if (!ADDRESS_SIZES.includes(addressSize))
    reader.fail(
      `expected an address size of 2, 4 or 8, found ${hex(addressSize)}.`,
      dwarfFaults.invalid,
      start,
    );
  if (unit_type === DW_UT.skeleton || unit_type === DW_UT.split_compile) readSignature(reader);
  const isTypeUnit = unit_type === DW_UT.type || unit_type === DW_UT.split_type;
  const type = isTypeUnit
    ? { signature: readSignature(reader), type_offset: reader.unsigned(offsetSize) }
    : undefined;
  return {
    version,
    addressSize,
    offsetSize,
    start,
    firstEntry: reader.offset,
    end,
    debug_abbrev_offset,
    type,
  };
}
