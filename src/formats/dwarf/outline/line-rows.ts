// The program of a line table in the outline: a node for each row, which holds the opcodes that lead up to it.
import { hex } from '../../../core/base/text';
import type { Task } from '../../../core/base/task';
import type { NodeHeading } from '../../../core/decode/cursor';
import type { NodeList } from '../../../core/model/node';
import type { LineTable } from '../lines';
import type { LineSections } from '../lines/header';
import { EXTENDED_OPCODES, LineProgram, STANDARD_OPCODES, type Registers } from '../lines/program';
import type { DwarfReader } from '../reader';
import { extendedOpcodeName, standardOpcodeName } from './names';
import { paddingNode, recordNodes } from './records';
import type { ShownSection, Span } from './shown-section';

/** So many opcodes without a row are cut off as a group of their own, so that no step of the search takes long. */
const OPCODES_IN_GROUP = 1000;

export function rowNodes(
  shown: ShownSection,
  sections: LineSections,
  table: LineTable,
  span: Span,
  task: Task,
): Promise<NodeList> {
  const program = new LineProgram(sections, table.header);
  const groups: { registers: Registers; isRow: boolean }[] = [];
  const runToRow = (reader: DwarfReader): void => {
    let isRow = false;
    for (let count = 0; !isRow && count < OPCODES_IN_GROUP && program.reader.offset < reader.end; count++)
      isRow = program.step();
    groups.push({ registers: { ...program.registers }, isRow });
    reader.offset = program.reader.offset;
  };
  return recordNodes(shown, span, task, runToRow, (group, index) => {
    const { registers, isRow } = groups[index]!;
    if (!isRow && shown.section.bytes.subarray(group.start, group.end).every((byte) => byte === 0))
      return paddingNode(shown, group);
    const heading = isRow
      ? rowHeading(shown, table, registers)
      : { label: 'Opcodes', about: 'Opcodes that add no row.' };
    return shown.node(heading, group, () => {
      const replay = new LineProgram(sections, table.header);
      replay.reader.offset = group.start;
      if (index > 0) replay.registers = { ...groups[index - 1]!.registers };
      return shown.fields(group, (fields) => {
        while (!fields.reader.isAtEnd) {
          const before = replay.registers.endsSequence ? { address: 0, line: 1 } : { ...replay.registers };
          replay.step();
          fields.reader.offset = replay.reader.offset;
          fields.add(opcodeHeading(shown, table, replay, before));
        }
      });
    });
  });
}

function rowHeading(shown: ShownSection, table: LineTable, row: Registers): NodeHeading {
  const { section, address, file, line, column, isStatement, endsSequence } = row;
  const { meaning: place, link } = shown.placeDetail(
    section === undefined ? undefined : { section, offset: address },
  );
  const label = place ?? hex(address);
  if (endsSequence)
    return { label, about: 'The first address past a sequence of code.', meaning: 'end of sequence' };
  return {
    label,
    about: 'One row: the code from this address on comes from this line.',
    value: `${table.fileAt(file)?.name ?? `file ${file}`}:${line}${column ? `:${column}` : ''}`,
    meaning: isStatement ? 'statement' : undefined,
    link,
  };
}

/** Describes the opcode that a program has just run. */
function opcodeHeading(
  shown: ShownSection,
  table: LineTable,
  { opcode, extendedOpcode, operand, registers }: LineProgram,
  before: Pick<Registers, 'address' | 'line'>,
): NodeHeading {
  const about = 'One opcode of the line program.';
  const value = operand?.toString();
  if (opcode >= table.header.opcodeBase) {
    const meaning = `address ${signed(registers.address - before.address)}, line ${signed(registers.line - before.line)}`;
    return {
      label: 'Special opcode',
      about: 'Advances the address and the line, and adds a row.',
      value: String(opcode),
      meaning,
    };
  }
  if (opcode !== 0) {
    const meaning = opcode === STANDARD_OPCODES.set_file ? table.fileAt(registers.file)?.name : undefined;
    return { label: standardOpcodeName(opcode), about, value, meaning };
  }
  if (extendedOpcode === undefined) return { label: 'Empty opcode', about };
  const label = extendedOpcodeName(extendedOpcode);
  if (extendedOpcode !== EXTENDED_OPCODES.set_address) return { label, about, value };
  const { section, address: offset } = registers;
  return {
    label,
    about,
    value: hex(operand!),
    ...shown.placeDetail(section === undefined ? undefined : { section, offset }),
  };
}

function signed(amount: number): string {
  return amount < 0 ? String(amount) : `+${amount}`;
}
