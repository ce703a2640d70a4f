// The outline of .debug_line: each table with its header, its directories and files, and its program.
import type { Task } from '../../../core/base/task';
import { counted, hex, hexBytes } from '../../../core/base/text';
import type { NodeHeading } from '../../../core/decode/cursor';
import { DiagnosticList } from '../../../core/model/diagnostic';
import { contiguousNodes, type Node, type NodeList } from '../../../core/model/node';
import { LineTable } from '../lines';
import { md5Of, pathOf, type LineHeader, type LineSections, type PathEntry } from '../lines/header';
import { DwarfError } from '../reader';
import { rowNodes } from './line-rows';
import { unitNodes } from './records';
import { linkTo, type Fields, type ShownSection, type Span } from './shown-section';

export async function lineTableNodes(shown: ShownSection, task: Task): Promise<NodeList> {
  const sections: LineSections = {
    line: shown.section,
    str: await shown.sections.load('.debug_str', task),
    lineStr: await shown.sections.load('.debug_line_str', task),
    littleEndian: shown.sections.littleEndian,
  };
  return unitNodes(shown, task, (span) => {
    const heading = {
      label: `Line table at ${hex(span.start)}`,
      about: 'Tells which line of which file each instruction of a unit comes from.',
    };
    return shown.node(heading, span, () => partsOfTable(shown, sections, span));
  });
}

function partsOfTable(shown: ShownSection, sections: LineSections, span: Span): Node[] {
  let table: LineTable;
  try {
    // The outline marks damage where it lies, and leaves the warnings to the reader of the lines.
    table = LineTable.read({ ...sections, addressSize: 0, diagnostics: new DiagnosticList() }, span.start);
  } catch (failure) {
    return shown.fields(span, (fields) => {
      readOpening(fields);
      throw failure;
    });
  }
  const { header } = table;
  const headerSpan = { start: span.start, end: header.parts.end };
  const headerHeading: NodeHeading = {
    label: 'Header',
    about: 'How to run the program, and the files that it names.',
    region: 'header',
    meaning: `DWARF ${header.version}`,
  };
  const nodes = [
    shown.node(headerHeading, headerSpan, () => [
      ...shown.fields({ start: span.start, end: header.parts.directories }, readFixedFields),
      pathListNode(shown, sections, header, 'directories'),
      pathListNode(shown, sections, header, 'files'),
    ]),
  ];
  if (header.programStart < span.end) {
    const heading = { label: 'Program', about: 'Opcodes that make the rows of the table.' };
    const program = { start: header.programStart, end: span.end };
    nodes.push(shown.node(heading, program, (task) => rowNodes(shown, sections, table, program, task)));
  }
  return nodes;
}

function readOpening(fields: Fields): { offsetSize: number; version: number } {
  const offsetSize = fields.initialLength();
  return { offsetSize, version: fields.number(2, 'version', 'The version of the format of this table.') };
}

function readFixedFields(fields: Fields): void {
  const { offsetSize, version } = readOpening(fields);
  if (version >= 5) {
    fields.number(1, 'address_size', 'The size of an address in bytes.');
    fields.number(1, 'segment_selector_size', 'The size of the segment before an address, if there is one.');
  }
  fields.number(offsetSize, 'header_length', 'How many bytes follow before the program.');
  fields.number(1, 'minimum_instruction_length', 'The unit in which most opcodes advance the address.');
  if (version >= 4)
    fields.number(
      1,
      'maximum_operations_per_instruction',
      'It is above 1 only for very long instruction words.',
    );
  fields.number(1, 'default_is_stmt', 'Whether the rows of a sequence start out as statements.');
  fields.number(1, 'line_base', 'The least that a special opcode adds to the line.', (byte) => ({
    value: String((byte << 24) >> 24),
  }));
  fields.number(1, 'line_range', 'How many different amounts special opcodes add to the line.');
  const opcodeBase = fields.number(1, 'opcode_base', 'The first special opcode.');
  const { reader } = fields;
  const value = hexBytes(reader.section.bytes.subarray(reader.skip(opcodeBase - 1), reader.offset));
  if (value)
    fields.add({
      label: 'standard_opcode_lengths',
      about: 'How many operands each standard opcode has.',
      value,
    });
}

function pathListNode(
  shown: ShownSection,
  sections: LineSections,
  header: LineHeader,
  list: 'directories' | 'files',
): Node {
  const { parts, firstIndex } = header;
  const entries = header[list];
  const isFiles = list === 'files';
  const span = { start: parts[list], end: isFiles ? parts.end : parts.files };
  const heading = isFiles
    ? { label: 'Files', about: 'The source files of the unit.', meaning: counted(entries.length, 'file') }
    : {
        label: 'Directories',
        about: 'The folders that the files are in.',
        meaning: counted(entries.length, 'directory', 'directories'),
      };
  const entryNode = (index: number): Node => {
    const entry = entries[index]!;
    const md5 = md5Of(entry);
    const about = 'One path, under the index by which it is referred to.';
    const meaning = isFiles ? `in directory ${entry.directory}${md5 ? `, MD5 ${md5}` : ''}` : undefined;
    return shown.node(
      { label: `[${index + firstIndex}]`, about, meaning, ...pathDetail(sections, entry) },
      entry,
    );
  };
  // A list of version 5 opens with a description of its entries, and an older one ends with a zero.
  const children = (): NodeList => {
    if (header.version < 5) {
      const end = shown.node(
        { label: 'End', about: 'Ends the list.' },
        { start: span.end - 1, end: span.end },
      );
      return contiguousNodes(entries.length + 1, (index) =>
        index < entries.length ? entryNode(index) : end,
      );
    }
    const about = 'The contents and forms of the fields of an entry, and the number of entries.';
    const format = shown.node(
      { label: 'Format', about },
      { start: span.start, end: entries[0]?.start ?? span.end },
    );
    return contiguousNodes(entries.length + 1, (index) => (index === 0 ? format : entryNode(index - 1)));
  };
  return shown.node(heading, span, children);
}

function pathDetail(sections: LineSections, entry: PathEntry): Partial<NodeHeading> {
  const { path } = entry;
  try {
    const link = path && path.sectionName !== 'line' ? linkTo(sections[path.sectionName], path.offset) : {};
    return { value: pathOf(sections, entry), ...link };
  } catch (failure) {
    if (!(failure instanceof DwarfError)) throw failure;
    return { about: `In ${failure.message}`, region: 'damaged' };
  }
}
