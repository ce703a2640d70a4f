// One debugging information entry, and the values of its attributes. A value that is damaged gives a warning, and
// counts as absent.
import type { ByteRange } from '../../core/bytes/source';
import { limits } from '../../core/model/limits';
import { DW_AT, DW_FORM } from './constants';
import {
  actualForm,
  ADDRESS_INDEX_FORMS,
  BLOCK_FORMS,
  CONSTANT_FORMS,
  readBlockLength,
  readNumber,
  skipValue,
  STRING_INDEX_FORMS,
  UNIT_REFERENCE_FORMS,
} from './forms';
import { DwarfReader } from './reader';
import type { Place } from './sections';
import { NO_PARENT, type Unit } from './unit';
import { readSignature } from './unit-header';
import type { Units } from './units';

/** An attribute's value, with a reader that stands at its first byte. */
export interface AttributeValue {
  form: number;
  reader: DwarfReader;
  implicitValue?: bigint;
}

/** `stored` counts from the start of the section, unless the object gives its sections addresses. */
export interface Address {
  stored: number;
  place: Place | undefined;
}

export function readAddress(reader: DwarfReader, addressSize: number): Address {
  const { offset } = reader;
  const stored = reader.unsigned(addressSize);
  return { stored, place: reader.section.placeOf(offset, stored) };
}

export class Entry {
  constructor(
    readonly units: Units,
    readonly unit: Unit,
    readonly index: number,
  ) {}

  get tag(): number {
    return this.unit.abbreviations[this.index]!.tag;
  }

  get root(): Entry {
    return new Entry(this.units, this.unit, 0);
  }

  get parent(): Entry | undefined {
    const parent = this.unit.parents[this.index]!;
    return parent === NO_PARENT ? undefined : new Entry(this.units, this.unit, parent);
  }

  get children(): Entry[] {
    const { units, unit, index } = this;
    const children: Entry[] = [];
    for (let child = index + 1; child < unit.subtreeEnds[index]!; child = unit.subtreeEnds[child]!)
      children.push(new Entry(units, unit, child));
    return children;
  }

  get record(): ByteRange {
    const { offsets, section, header } = this.unit;
    const start = offsets[this.index]!;
    return section.rangeInFile(
      start,
      (offsets[this.index + 1] ?? Math.min(header.end, section.bytes.length)) - start,
    );
  }

  has(name: number): boolean {
    return this.unit.abbreviations[this.index]!.attributes.some((attribute) => attribute.name === name);
  }

  /** The unit was read this far already, so finding a value cannot fail. */
  valueOf(name: number): AttributeValue | undefined {
    if (!this.has(name)) return undefined;
    const { unit, index } = this;
    const reader = unit.readerAt(unit.offsets[index]!);
    reader.uleb();
    for (const { name: own, form, size, implicitValue } of unit.abbreviations[index]!.attributes) {
      if (own === name) return { form: actualForm(reader, form), reader, implicitValue };
      if (size === undefined) skipValue(reader, form, unit.header);
      else reader.skip(size);
    }
    return undefined;
  }

  flag(name: number): boolean {
    const value = this.valueOf(name);
    return value !== undefined && (value.form === DW_FORM.flag_present || this.number(name) !== 0);
  }

  /** Gives an offset or an index too, as it is stored. */
  number(name: number): number | undefined {
    const value = this.valueOf(name);
    if (value?.implicitValue !== undefined) return Number(value.implicitValue);
    return value && readNumber(value.reader, value.form, this.unit.header);
  }

  /** Gives undefined unless the value is a constant. One of a fixed size is taken to have no sign. */
  constant(name: number): bigint | undefined {
    const { form = 0, reader, implicitValue } = this.valueOf(name) ?? {};
    if (!reader || !CONSTANT_FORMS.has(form)) return undefined;
    if (form === DW_FORM.sdata || form === DW_FORM.udata)
      return reader.bigLeb({ isSigned: form === DW_FORM.sdata });
    if (form !== DW_FORM.data8 && form !== DW_FORM.data16) return implicitValue ?? BigInt(this.number(name)!);
    const words = Array.from({ length: form === DW_FORM.data8 ? 2 : 4 }, () => BigInt(reader.unsigned(4)));
    return (reader.littleEndian ? words.reverse() : words).reduce((value, word) => (value << 32n) | word);
  }

  string(name: number): string | undefined {
    const { form = 0, reader } = this.valueOf(name) ?? {};
    if (!reader) return undefined;
    if (form === DW_FORM.string) return reader.string();
    const { units, unit } = this;
    return units.attempt(() => {
      let offset = readNumber(reader, form, unit.header)!;
      if (form === DW_FORM.line_strp) return units.readerIn('line_str', offset, reader).string();
      if (STRING_INDEX_FORMS.has(form)) {
        const { offsetSize } = unit.header;
        const base = this.root.number(DW_AT.str_offsets_base) ?? 2 * offsetSize;
        offset = units.readerIn('str_offsets', base + offset * offsetSize, reader).unsigned(offsetSize);
      } else if (form !== DW_FORM.strp) {
        // The other forms lead into a supplementary file.
        return undefined;
      }
      return units.readerIn('str', offset, reader).string();
    });
  }

  /** A reader for the bytes of a block or an expression. */
  block(name: number): DwarfReader | undefined {
    const { form = 0, reader } = this.valueOf(name) ?? {};
    if (!reader || !BLOCK_FORMS.has(form)) return undefined;
    const length = readBlockLength(reader, form);
    return new DwarfReader(reader.section, reader.littleEndian, reader.offset, reader.offset + length);
  }

  address(name: number): Address | undefined {
    const { form = 0, reader } = this.valueOf(name) ?? {};
    const { header } = this.unit;
    if (reader && form === DW_FORM.addr) return readAddress(reader, header.addressSize);
    if (!reader || !ADDRESS_INDEX_FORMS.has(form)) return undefined;
    return this.units.attempt(() => this.indexedAddress(readNumber(reader, form, header)!, reader));
  }

  /** Looks an address up in the unit's part of .debug_addr. Throws `DwarfError`. */
  indexedAddress(index: number, from: DwarfReader): Address {
    const { addressSize } = this.unit.header;
    const base = this.root.number(DW_AT.addr_base) ?? this.root.number(DW_AT.GNU_addr_base) ?? 0;
    return readAddress(this.units.readerIn('addr', base + index * addressSize, from), addressSize);
  }

  reference(name: number): Entry | undefined {
    const { form = 0, reader } = this.valueOf(name) ?? {};
    if (!reader) return undefined;
    const { units } = this;
    const { offset: field } = reader;
    let unit: Unit | undefined = this.unit;
    let offset: number;
    if (form === DW_FORM.ref_sig8) {
      unit = units.withSignature(readSignature(reader));
      if (!unit) return undefined;
      offset = unit.header.start + unit.header.type!.type_offset;
    } else if (form === DW_FORM.ref_addr) {
      offset = readNumber(reader, form, unit.header)!;
      // ARM's compilers refer to the entries of headers that only the linker brings together.
      if (reader.section.leadsOutside?.(field)) return undefined;
      unit = units.containing(offset);
    } else if (UNIT_REFERENCE_FORMS.has(form)) {
      offset = unit.header.start + readNumber(reader, form, unit.header)!;
    } else {
      return undefined;
    }
    const index = unit?.indexAt(offset);
    if (index !== undefined) return new Entry(units, unit!, index);
    return units.attempt(() => reader.fail('a reference leads to no entry.', undefined, field));
  }

  /** The entry that this one completes: the abstract form of an inlined function, or a declaration. */
  get origin(): Entry | undefined {
    return this.reference(DW_AT.abstract_origin) ?? this.reference(DW_AT.specification);
  }

  /** This entry and then its origins. An entry takes from those each attribute that it lacks. */
  get lineage(): Entry[] {
    const lineage: Entry[] = [this];
    for (let entry = this.origin; entry && lineage.length < limits.nesting; entry = entry.origin)
      lineage.push(entry);
    return lineage;
  }
}
