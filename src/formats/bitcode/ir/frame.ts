import type { BitRecord } from '../blocks';
import { Constants } from './constants';
import type { ModuleContext } from './context';
import { Operands } from './operands';
import type { Type } from './types';
import { Values } from './values';

/** An instruction may use values and blocks that come later, so its text is made once the body is read. */
export type Spell = () => string;

export interface Operand {
  type: Type;
  id: number;
}

export interface Instruction {
  /** That of its result. */
  type: Type;
  /** Absent for a call that only serves the debugger. */
  spell?: Spell;
  /** Present if it ends its basic block. */
  successors?: number[];
}

/** The values and basic blocks of one function, as its instructions refer to them. */
export class Frame {
  readonly values: Values;
  readonly constants: Constants;
  /** Without their "%". */
  readonly blockNames: string[] = [];
  /** The operand bundles of the next call. */
  bundles: Spell[] = [];
  /** The metadata that the instruction being read has as operands. */
  metadataOperands: number[] = [];
  metadataText: (id: number) => string = (id) => `!${id}`;
  /** Whether reading stopped early, so that later values are missing through no fault of their users. */
  isCutOff = false;

  constructor(
    readonly context: ModuleContext,
    readonly type: Type,
  ) {
    this.values = new Values(context.values);
    this.constants = new Constants(context, this.values);
  }
}

/** Takes the operands of an instruction in turn, and spells them. */
export class InstructionOperands extends Operands {
  /** The number that the instruction's result gets, from which operands count back. */
  private readonly base: number;
  readonly uses?: { values: number[]; types: Type[] };

  constructor(
    readonly frame: Frame,
    record: BitRecord,
  ) {
    super(record);
    this.base = frame.values.length;
    this.uses = frame.context.notesUses ? { values: [], types: [] } : undefined;
  }

  type(): Type {
    const type = this.frame.context.types.next(this);
    this.uses?.types.push(type);
    return type;
  }

  /** A value that comes later has its type after it. */
  value(): Operand {
    const id = this.relativeId();
    return this.operand(id, id < this.base ? this.frame.values.at(id, this.record).type : this.type());
  }

  valueOfType(type: Type): Operand {
    const id = type.kind === 'label' ? this.next() : this.relativeId();
    if (type.kind === 'metadata') this.frame.metadataOperands.push(id);
    return this.operand(id, type);
  }

  signedValue(type: Type): Operand {
    const distance = this.next();
    return this.operand(this.base + (distance % 2 ? distance - 1 : -distance) / 2, type);
  }

  absoluteValue(type: Type): Operand {
    return this.operand(this.next(), type);
  }

  block(index: number): string {
    const name = this.frame.blockNames[index];
    if (name === undefined && !this.frame.isCutOff)
      throw this.damage(`a use of the missing basic block ${index}`);
    return `%${name ?? '<lost>'}`;
  }

  label(index: number): string {
    return `label ${this.block(index)}`;
  }

  name({ id, type }: Operand): string {
    const { frame } = this;
    if (type.kind === 'metadata') return frame.metadataText(id);
    if (type.kind === 'label') return this.block(id);
    if (frame.isCutOff && id >= frame.values.length) return '%<lost>';
    return frame.constants.text(frame.values.at(id, this.record));
  }

  typed(operand: Operand): string {
    return `${operand.type.text} ${this.name(operand)}`;
  }

  typedList(...operands: Operand[]): string {
    return this.joined(operands, (operand) => this.typed(operand));
  }

  joined<T>(list: T[], spell: (item: T, index: number) => string): string {
    return list.length > 4 ? this.frame.context.budget.list(list.map(spell)) : list.map(spell).join(', ');
  }

  private operand(id: number, type: Type): Operand {
    if (type.kind !== 'metadata' && type.kind !== 'label') this.uses?.values.push(id);
    return { id, type };
  }

  private relativeId(): number {
    return (this.base - this.next()) >>> 0;
  }
}

export type InstructionReaders = Record<string, (operands: InstructionOperands) => Instruction>;
