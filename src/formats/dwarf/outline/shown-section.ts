// One debug section as the outline shows it. DWARF's readers count from the start of all the sections of one name,
// joined and relocated, and nodes count from the start of the file.
import type { Sequence } from '../../../core/base/sequence';
import { hex } from '../../../core/base/text';
import { unreadableNode, type NodeHeading } from '../../../core/decode/cursor';
import type { FieldDetail, Node } from '../../../core/model/node';
import { limits } from '../../../core/model/limits';
import type { Section } from '../../../core/model/object';
import { dwarfFaults } from '../faults';
import { DwarfError, DwarfReader } from '../reader';
import type { DebugSection, DebugSections, Place } from '../sections';

/** A range of a debug section. `end` is past its last byte. */
export interface Span {
  start: number;
  end: number;
}

export class ShownSection {
  constructor(
    readonly sections: DebugSections,
    readonly section: DebugSection,
    /** The part of `section` that is shown. */
    readonly span: Span,
    /** The offset of that part in the file. */
    private readonly fileOffset: number,
    private readonly objectSections: Sequence<Section>,
  ) {}

  reader({ start, end }: Span = this.span): DwarfReader {
    return new DwarfReader(this.section, this.sections.littleEndian, start, Math.min(end, this.span.end));
  }

  node(heading: NodeHeading, { start, end }: Span, children?: Node['children']): Node {
    const size = Math.max(0, Math.min(end, this.span.end) - start);
    return { ...heading, offset: this.fileOffset + start - this.span.start, size, children };
  }

  /** A node for the bytes that a `DwarfError` leaves unread, if there are any. Any other failure is thrown again. */
  unreadable(failure: unknown, span: Span): Node[] {
    if (!(failure instanceof DwarfError)) throw failure;
    const { offset, size } = this.node({ label: '', about: '' }, span);
    return size > 0 ? [unreadableNode(offset, size, `In ${failure.message}`)] : [];
  }

  /** Runs `read`, and gives a node for each field that it reads. */
  fields(span: Span, read: (fields: Fields) => void): Node[] {
    const fields = new Fields(this, this.reader(span));
    try {
      read(fields);
    } catch (failure) {
      fields.nodes.push(...this.unreadable(failure, { start: fields.reached, end: span.end }));
    }
    return fields.nodes;
  }

  /** Spells a place as its section's name and an offset. */
  placeText({ section, offset }: Place): string {
    return `${this.objectSections.at(section)?.name ?? `Section ${section}`}+${hex(offset)}`;
  }

  /** Spells a place, and links to it if the file has its bytes. */
  placeDetail(place: Place | undefined): FieldDetail {
    if (!place) return {};
    const target = this.objectSections.at(place.section);
    const isStored = target && place.offset >= 0 && place.offset < target.bytes.size;
    return { meaning: this.placeText(place), link: isStored ? target.offset + place.offset : undefined };
  }
}

/** Reads fields in their order, and makes a node of each. */
export class Fields {
  readonly nodes: Node[] = [];
  /** The offset after the last field that could be read. */
  reached: number;

  constructor(
    private readonly shown: ShownSection,
    readonly reader: DwarfReader,
  ) {
    this.reached = reader.offset;
  }

  /** Makes a node of the bytes that the reader has passed since the last one. */
  add(heading: NodeHeading, children?: Node['children']): void {
    const span = { start: this.reached, end: this.reader.offset };
    this.nodes.push(this.shown.node(heading, span, children));
    this.reached = span.end;
  }

  number(size: number, label: string, about: string, explain?: (value: number) => FieldDetail): number {
    const value = this.reader.unsigned(size);
    this.add({ label, about, value: String(value), ...explain?.(value) });
    return value;
  }

  uleb(label: string, about: string, explain?: (value: number) => FieldDetail): number {
    const value = this.reader.uleb();
    this.add({ label, about, value: String(value), ...explain?.(value) });
    return value;
  }

  /** Reads the length that opens a unit or a table, and gives the size of the offsets in it. */
  initialLength(): number {
    const { end, offsetSize } = this.reader.initialLength();
    const value = String(end - this.reader.offset);
    const meaning = `${offsetSize * 8}-bit format`;
    this.add({
      label: 'unit_length',
      about: 'How many bytes follow, and how wide offsets are.',
      value,
      meaning,
    });
    return offsetSize;
  }
}

/** Links to an offset in a debug section, or to that section as a whole if it is compressed. */
export function linkTo(section: DebugSection | undefined, offset: number): FieldDetail {
  return section && offset < section.bytes.length ? { link: section.rangeInFile(offset, 1).offset } : {};
}

/** Ends a list that has grown to as many nodes as one may have. */
export function expectWithinLimit(reader: DwarfReader, count: number): void {
  if (count >= limits.entries) reader.fail('there are too many records to show.', dwarfFaults.limit);
}
