// The state machine that runs the program of a line table, one opcode at a time.
import { DwarfReader } from '../reader';
import { readFile, type LineHeader, type LineSections, type PathEntry } from './header';

/** The standard opcodes, by their names in the standard without DW_LNS_. */
export const STANDARD_OPCODES = {
  copy: 1,
  advance_pc: 2,
  advance_line: 3,
  set_file: 4,
  set_column: 5,
  negate_stmt: 6,
  set_basic_block: 7,
  const_add_pc: 8,
  fixed_advance_pc: 9,
  set_prologue_end: 10,
  set_epilogue_begin: 11,
  set_isa: 12,
} as const;

/** The opcodes that follow a zero and a length, by their names in the standard without DW_LNE_. */
export const EXTENDED_OPCODES = {
  end_sequence: 1,
  set_address: 2,
  define_file: 3,
  set_discriminator: 4,
} as const;

const LAST_OPCODE = 255;
const LARGEST_ADDRESS_SIZE = 8;

/** The registers of the machine. Where an opcode adds a row, they are that row. */
export interface Registers {
  /** The section that `address` counts from. It is absent for code that is in none, as when a linker dropped it. */
  section: number | undefined;
  address: number;
  /** Which operation of a very long instruction word is meant. */
  operation: number;
  file: number;
  line: number;
  column: number;
  isStatement: boolean;
  /** Whether the address is the first one past a sequence of code. */
  endsSequence: boolean;
}

export class LineProgram {
  readonly reader: DwarfReader;
  registers: Registers;
  /** The opcode that ran last, and the extended opcode that followed it if it is 0. */
  opcode = 0;
  extendedOpcode: number | undefined;
  /** The operand of the opcode that ran last, if it has one number. */
  operand: number | undefined;
  /** The files that the program has added to those of the header. */
  readonly definedFiles: PathEntry[] = [];

  constructor(
    sections: LineSections,
    private readonly header: LineHeader,
  ) {
    this.reader = new DwarfReader(sections.line, sections.littleEndian, header.programStart, header.end);
    this.registers = this.initialRegisters();
  }

  /** Runs the next opcode, and tells whether it adds a row. */
  step(): boolean {
    if (this.registers.endsSequence) this.registers = this.initialRegisters();
    this.operand = undefined;
    this.extendedOpcode = undefined;
    this.opcode = this.reader.u8();
    if (this.opcode === 0) return this.runExtended();
    if (this.opcode < this.header.opcodeBase) return this.runStandard();
    const { opcodeBase, lineBase, lineRange } = this.header;
    this.advanceLike(this.opcode);
    this.registers.line += lineBase + ((this.opcode - opcodeBase) % lineRange);
    return true;
  }

  private initialRegisters(): Registers {
    const isStatement = this.header.startsAsStatement;
    return {
      section: undefined,
      address: 0,
      operation: 0,
      file: 1,
      line: 1,
      column: 0,
      isStatement,
      endsSequence: false,
    };
  }

  private runStandard(): boolean {
    const { reader, registers, opcode } = this;
    switch (opcode) {
      case STANDARD_OPCODES.copy:
        return true;
      case STANDARD_OPCODES.advance_pc:
        this.operand = reader.uleb();
        this.advance(this.operand);
        break;
      case STANDARD_OPCODES.advance_line:
        this.operand = reader.sleb();
        registers.line += this.operand;
        break;
      case STANDARD_OPCODES.set_file:
        this.operand = reader.uleb();
        registers.file = this.operand;
        break;
      case STANDARD_OPCODES.set_column:
        this.operand = reader.uleb();
        registers.column = this.operand;
        break;
      case STANDARD_OPCODES.negate_stmt:
        registers.isStatement = !registers.isStatement;
        break;
      case STANDARD_OPCODES.const_add_pc:
        this.advanceLike(LAST_OPCODE);
        break;
      case STANDARD_OPCODES.fixed_advance_pc:
        // The operand is there even where the header counts none, as that of ARM's SDT does.
        this.operand = reader.unsigned(2);
        registers.address += this.operand;
        registers.operation = 0;
        break;
      default:
        for (let left = this.header.operandCounts[opcode - 1]!; left > 0; left--)
          this.operand = reader.uleb();
    }
    return false;
  }

  private runExtended(): boolean {
    const { reader } = this;
    // Zeros that pad a table to a whole word read as opcodes of no length, of which the last may lack even that.
    const length = reader.isAtEnd ? 0 : reader.uleb();
    if (length === 0) return false;
    const start = reader.skip(length);
    const operands = new DwarfReader(reader.section, reader.littleEndian, start, reader.offset);
    this.extendedOpcode = operands.u8();
    switch (this.extendedOpcode) {
      case EXTENDED_OPCODES.end_sequence:
        this.registers.endsSequence = true;
        return true;
      case EXTENDED_OPCODES.set_address:
        this.setAddress(operands, length - 1);
        break;
      case EXTENDED_OPCODES.define_file:
        if (this.header.version < 5) this.definedFiles.push(readFile(operands));
        break;
      case EXTENDED_OPCODES.set_discriminator:
        this.operand = operands.uleb();
    }
    return false;
  }

  private setAddress(operands: DwarfReader, size: number): void {
    if (size === 0 || size > LARGEST_ADDRESS_SIZE)
      operands.fail(`a line table has an address of ${size} bytes.`);
    const { registers } = this;
    const field = operands.offset;
    this.operand = operands.unsigned(size);
    const place = operands.section.placeOf(field, this.operand);
    registers.section = place?.section;
    registers.address = place?.offset ?? this.operand;
    registers.operation = 0;
    // Where instructions have an even length, an odd address only says that they are Thumb's or the like.
    if (place && this.header.minimumInstructionLength % 2 === 0) registers.address -= registers.address % 2;
  }

  /** Advances the address as a special opcode does. */
  private advanceLike(opcode: number): void {
    const { opcodeBase, lineRange } = this.header;
    if (lineRange === 0) this.reader.fail('a line table has a special opcode, but a line range of 0.');
    this.advance(Math.floor((opcode - opcodeBase) / lineRange));
  }

  private advance(operations: number): void {
    const { registers } = this;
    const { minimumInstructionLength, operationsPerInstruction } = this.header;
    const total = registers.operation + operations;
    registers.address += minimumInstructionLength * Math.floor(total / operationsPerInstruction);
    registers.operation = total % operationsPerInstruction;
  }
}
