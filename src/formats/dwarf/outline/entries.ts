// The entries of a unit in the outline. The node of an entry holds its code, its attributes and then its children.
import { concat, mapped } from '../../../core/base/sequence';
import { hex } from '../../../core/base/text';
import type { Node, NodeList } from '../../../core/model/node';
import { DW_AT } from '../constants';
import { Declarations } from '../declarations';
import { Entry } from '../entry';
import { skipValue } from '../forms';
import type { DwarfReader } from '../reader';
import type { Unit } from '../unit';
import { attributeHeading } from './attributes';
import { tagName } from './names';
import type { ShownSection, Span } from './shown-section';

export class EntryNodes {
  private readonly declarations = new Declarations();

  constructor(private readonly shown: ShownSection) {}

  /** The entry's unit must have been read to its end. */
  nodeOf(entry: Entry): Node {
    const span = spanOf(entry);
    const heading = {
      label: tagName(entry.tag),
      about: 'One entry of debug information.',
      value: entry.string(DW_AT.name),
      meaning: `at ${hex(span.start)}`,
    };
    return this.shown.node(heading, span, () => this.partsOf(entry, span));
  }

  private partsOf(entry: Entry, span: Span): NodeList {
    const { shown, declarations } = this;
    const { units, unit, index } = entry;
    const own = shown.fields(span, (fields) => {
      fields.uleb('Abbreviation', 'The code of the abbreviation that gives the tag and the attributes.');
      for (const attribute of unit.abbreviations[index]!.attributes) {
        const start = fields.reader.offset;
        skipValue(fields.reader, attribute.form, unit.header);
        fields.add(attributeHeading({ shown, declarations, entry }, attribute, unit.readerAt(start)));
      }
    });
    const indexes: number[] = [];
    for (let child = index + 1; child < unit.subtreeEnds[index]!; child = unit.subtreeEnds[child]!)
      indexes.push(child);
    const children = mapped(indexes, (child) => this.nodeOf(new Entry(units, unit, child)));
    const lastChild = indexes.at(-1);
    const start =
      lastChild === undefined
        ? readerAfter(unit, index).offset
        : spanOf(new Entry(units, unit, lastChild)).end;
    const end =
      start < span.end
        ? [shown.node({ label: 'End', about: 'Ends the children.' }, { start, end: span.end })]
        : [];
    return { ...concat([own, children, end]), contiguous: true };
  }
}

/** A reader that stands behind the attributes of an entry. */
function readerAfter(unit: Unit, index: number): DwarfReader {
  const reader = unit.readerAt(unit.offsets[index]!);
  reader.uleb();
  for (const { form } of unit.abbreviations[index]!.attributes) skipValue(reader, form, unit.header);
  return reader;
}

/** The bytes of an entry with all its descendants, and with the zeros that end their lists where those are there. */
function spanOf({ unit, index }: Entry): Span {
  const { bytes } = unit.section;
  const last = unit.subtreeEnds[index]! - 1;
  const reader = readerAfter(unit, last);
  for (let open = last; open >= index; open = unit.parents[open]!) {
    if (!unit.abbreviations[open]!.hasChildren) continue;
    // A zero may be stored in several bytes, like any LEB128 number.
    let at = reader.offset;
    while (at < reader.end && bytes[at] === 0x80) at++;
    if (at < reader.end && bytes[at] === 0) reader.offset = at + 1;
  }
  return { start: unit.offsets[index]!, end: reader.offset };
}
