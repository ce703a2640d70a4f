// The outline of .debug_info and .debug_types: each unit with its header and the tree of its entries.
import { partitionPoint } from '../../../core/base/binary-search';
import type { Task } from '../../../core/base/task';
import { hex } from '../../../core/base/text';
import { unreadableNode, type NodeHeading } from '../../../core/decode/cursor';
import type { Node, NodeList } from '../../../core/model/node';
import { DW_AT, DW_UT } from '../constants';
import { Entry } from '../entry';
import type { Unit } from '../unit';
import { readUnitHeader } from '../unit-header';
import type { Units } from '../units';
import { signatureText } from './attributes';
import { EntryNodes } from './entries';
import { unitTypeName } from './names';
import { unitNodes } from './records';
import { linkTo, type Fields, type ShownSection, type Span } from './shown-section';

export function debugUnitNodes(shown: ShownSection, units: Units, task: Task): Promise<NodeList> {
  const entries = new EntryNodes(shown);
  return unitNodes(shown, task, (span) => {
    const unit = unitAt(units, shown, span.start);
    const heading: NodeHeading = {
      label: `Unit at ${hex(span.start)}`,
      about: 'Describes what was compiled from one source file, or one type that several units share.',
      value: unit?.readRoot() ? new Entry(units, unit, 0).string(DW_AT.name) : undefined,
      meaning: unit && `DWARF ${unit.header.version}`,
    };
    if (!unit) return shown.node(heading, span, () => unusableUnitNodes(shown, units, span));
    return shown.node(heading, span, async (task) => {
      await unit.readAll(task);
      const headerSpan = { start: span.start, end: unit.header.firstEntry };
      const nodes = [
        shown.node({ label: 'Header', about: 'How the unit is encoded.', region: 'header' }, headerSpan, () =>
          shown.fields(headerSpan, (fields) => readHeaderFields(fields, units)),
        ),
      ];
      if (unit.readRoot()) nodes.push(entries.nodeOf(new Entry(units, unit, 0)));
      return [...nodes, ...restOfUnit(shown, span, nodes.at(-1)!)];
    });
  });
}

/** The units of .debug_info come before those of .debug_types, and each kind is in order. */
function unitAt({ all, sections }: Units, { section }: ShownSection, offset: number): Unit | undefined {
  const isBefore = (unit: Unit): boolean =>
    unit.section === section ? unit.header.start < offset : unit.section === sections.info;
  const unit = all[partitionPoint(all.length, (index) => isBefore(all[index]!))];
  return unit?.section === section && unit.header.start === offset ? unit : undefined;
}

/** Marks what follows the entries that could be read. Zeros there are padding, which the outline names by itself. */
function restOfUnit(shown: ShownSection, unit: Span, last: Node): Node[] {
  const whole = shown.node({ label: '', about: '' }, unit);
  const start = last.offset + last.size;
  const rest = shown.section.bytes.subarray(unit.start + start - whole.offset, unit.end);
  if (rest.every((byte) => byte === 0)) return [];
  return [unreadableNode(start, rest.length, 'No entry can be read here, or the entries are past a limit.')];
}

/** Shows the fields of a header that is damaged or of an unknown version, and says what is wrong with it. */
function unusableUnitNodes(shown: ShownSection, units: Units, span: Span): Node[] {
  return shown.fields(span, (fields) => {
    readHeaderFields(fields, units);
    const reader = shown.reader(span);
    readUnitHeader(reader, span.start, reader.initialLength());
    reader.fail('the abbreviations of the unit are missing, or the unit is past a limit.');
  });
}

function readHeaderFields(fields: Fields, { sections }: Units): void {
  const { reader } = fields;
  const start = reader.offset;
  const offsetSize = fields.initialLength();
  const version = fields.number(2, 'version', 'The version of DWARF.');
  if (version < 2 || version > 5) return;
  const readAddressSize = (): number => fields.number(1, 'address_size', 'The size of an address in bytes.');
  let type: number = reader.section.name === '.debug_types' ? DW_UT.type : DW_UT.compile;
  if (version >= 5) {
    type = fields.number(1, 'unit_type', 'What kind of unit this is.', (code) => ({
      meaning: unitTypeName(code),
    }));
    readAddressSize();
  }
  fields.number(offsetSize, 'debug_abbrev_offset', "Where the unit's abbreviations start.", (offset) => ({
    value: hex(offset),
    ...linkTo(sections.abbrev, offset),
  }));
  if (version < 5) readAddressSize();
  if (type === DW_UT.skeleton || type === DW_UT.split_compile)
    fields.add({
      label: 'dwo_id',
      about: 'Ties the two halves of a split unit together.',
      value: signatureText(reader),
    });
  if (type === DW_UT.type || type === DW_UT.split_type) {
    fields.add({
      label: 'type_signature',
      about: 'The number by which other units refer to the type.',
      value: signatureText(reader),
    });
    fields.number(offsetSize, 'type_offset', "Where the type's entry is in the unit.", (offset) => ({
      value: hex(offset),
      ...linkTo(reader.section, start + offset),
    }));
  }
}
