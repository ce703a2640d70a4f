// Finds the code that an entry covers: one range, or a list of them in .debug_ranges or .debug_rnglists.
import type { SectionRange } from '../../core/model/debug-info';
import { limits } from '../../core/model/limits';
import { DW_AT, DW_FORM, DW_RLE } from './constants';
import { readAddress, type Address, type Entry } from './entry';
import { dwarfFaults } from './faults';
import type { DwarfReader } from './reader';

/** Stands for the field of an address that is worked out, and so has no relocation of its own. */
const NO_FIELD = -1;

class RangeList {
  readonly ranges: SectionRange[] = [];
  private base: Address;

  constructor(private readonly entry: Entry) {
    this.base = entry.root.address(DW_AT.low_pc) ?? { stored: 0, place: undefined };
  }

  add({ place }: Address, length: number): void {
    if (place && length > 0)
      this.ranges.push({ section: place.section, start: place.offset, end: place.offset + length });
  }

  /** Reads pairs of addresses, as DWARF has them up to version 4. */
  readPairs(reader: DwarfReader): void {
    const { addressSize } = this.entry.unit.header;
    const selectsBase = 2 ** (8 * addressSize) - 1;
    const hasAddresses = reader.section.placeOf(NO_FIELD, 0) !== undefined;
    for (let count = 0; this.isWithinLimit(count, reader); count++) {
      const field = reader.offset;
      const start = readAddress(reader, addressSize);
      const end = readAddress(reader, addressSize);
      // Two zeros end the list, unless they are the relocated bounds of an empty range at the start of a section.
      if (start.stored === 0 && end.stored === 0 && (hasAddresses || !start.place)) return;
      if (start.stored === selectsBase) this.base = end;
      else this.add(this.fromBase(start.stored, reader, field), end.stored - start.stored);
    }
  }

  /** Reads the entries of DWARF 5, each of which starts with its kind. */
  readEntries(reader: DwarfReader): void {
    const { entry } = this;
    const indexed = (): Address => entry.indexedAddress(reader.uleb(), reader);
    const direct = (): Address => readAddress(reader, entry.unit.header.addressSize);
    const addUpTo = (start: Address, end: Address): void => this.add(start, end.stored - start.stored);
    for (let count = 0; this.isWithinLimit(count, reader); count++) {
      const kind = reader.u8();
      if (kind === DW_RLE.end_of_list) return;
      if (kind === DW_RLE.base_addressx) this.base = indexed();
      else if (kind === DW_RLE.base_address) this.base = direct();
      else if (kind === DW_RLE.startx_endx) addUpTo(indexed(), indexed());
      else if (kind === DW_RLE.start_end) addUpTo(direct(), direct());
      else if (kind === DW_RLE.startx_length) this.add(indexed(), reader.uleb());
      else if (kind === DW_RLE.start_length) this.add(direct(), reader.uleb());
      else if (kind !== DW_RLE.offset_pair) reader.fail(`the kind of range ${kind} is not known.`);
      else {
        const start = reader.uleb();
        this.add(this.fromBase(start, reader, NO_FIELD), reader.uleb() - start);
      }
    }
  }

  private fromBase(offset: number, { section }: DwarfReader, field: number): Address {
    const { stored, place } = this.base;
    const shifted = place && { section: place.section, offset: place.offset + offset };
    return { stored: stored + offset, place: section.placeOf(field, stored + offset) ?? shifted };
  }

  private isWithinLimit(count: number, reader: DwarfReader): true {
    return count < limits.debugRanges || reader.fail('a list of ranges is too long.', dwarfFaults.limit);
  }
}

function readList(entry: Entry, list: RangeList): void {
  const { units, unit } = entry;
  const { form, reader } = entry.valueOf(DW_AT.ranges)!;
  let offset = entry.number(DW_AT.ranges) ?? -1;
  if (unit.header.version < 5) return list.readPairs(units.readerIn('ranges', offset, reader));
  if (form === DW_FORM.rnglistx) {
    const { offsetSize } = unit.header;
    const base = entry.root.number(DW_AT.rnglists_base) ?? 0;
    offset = base + units.readerIn('rnglists', base + offset * offsetSize, reader).unsigned(offsetSize);
  }
  list.readEntries(units.readerIn('rnglists', offset, reader));
}

export function rangesOf(entry: Entry): SectionRange[] {
  const hasList = entry.has(DW_AT.ranges);
  const low = hasList ? undefined : entry.address(DW_AT.low_pc);
  if (!hasList && !low) return [];
  const list = new RangeList(entry);
  if (low) {
    // From DWARF 4 on, the end may be a length instead of an address.
    const high = entry.address(DW_AT.high_pc);
    list.add(low, high ? high.stored - low.stored : (entry.number(DW_AT.high_pc) ?? 0));
  } else {
    entry.units.attempt(() => readList(entry, list));
  }
  return list.ranges;
}
