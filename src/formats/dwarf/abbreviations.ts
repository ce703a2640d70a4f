// Reads a table of .debug_abbrev. An abbreviation gives the tag and the attributes of every entry that uses its code.
import { limits } from '../../core/model/limits';
import { DW_FORM } from './constants';
import { dwarfFaults } from './faults';
import { fixedSizeOf, type UnitEncoding } from './forms';
import type { DwarfReader } from './reader';

export interface AttributeSpecification {
  name: number;
  form: number;
  /** The size of the value, if it is the same in every entry. */
  size: number | undefined;
  /** The value of DW_FORM_implicit_const, which is stored here and not in the entry. */
  implicitValue?: bigint;
}

export interface Abbreviation {
  tag: number;
  hasChildren: boolean;
  attributes: AttributeSpecification[];
  /** The size of all attributes together, if it is the same in every entry. */
  size: number | undefined;
}

export function readAbbreviation(reader: DwarfReader, encoding: UnitEncoding): Abbreviation {
  const abbreviation: Abbreviation = {
    tag: reader.uleb(),
    hasChildren: reader.u8() !== 0,
    attributes: [],
    size: 0,
  };
  for (;;) {
    const name = reader.uleb();
    const form = reader.uleb();
    if (name === 0 && form === 0) return abbreviation;
    if (abbreviation.attributes.length >= limits.debugAttributes)
      reader.fail(`an abbreviation has over ${limits.debugAttributes} attributes.`, dwarfFaults.limit);
    const size = fixedSizeOf(form, encoding);
    const implicitValue = form === DW_FORM.implicit_const ? reader.bigLeb({ isSigned: true }) : undefined;
    abbreviation.attributes.push({ name, form, size, implicitValue });
    abbreviation.size =
      size === undefined || abbreviation.size === undefined ? undefined : abbreviation.size + size;
  }
}

/** Reads only as far as the codes that are asked for, so that damage further on spoils no entry before it. */
export class AbbreviationTable {
  private readonly byCode = new Map<number, Abbreviation>();
  private isFinished = false;

  constructor(
    private readonly reader: DwarfReader,
    private readonly encoding: UnitEncoding,
  ) {}

  get(code: number): Abbreviation | undefined {
    const { reader, byCode } = this;
    let found = byCode.get(code);
    while (!found && !this.isFinished) {
      this.isFinished = true;
      const next = reader.isAtEnd ? 0 : reader.uleb();
      if (next === 0) break;
      byCode.set(next, readAbbreviation(reader, this.encoding));
      this.isFinished = false;
      found = byCode.get(code);
    }
    return found;
  }
}
