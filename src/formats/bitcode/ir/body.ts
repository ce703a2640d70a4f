import { addTo } from '../../../core/base/sequence';
import type { Task } from '../../../core/base/task';
import { hex } from '../../../core/base/text';
import { Malformed } from '../../../core/decode/cursor';
import type { Names } from '../../../core/decode/explain';
import { damage } from '../bit-reader';
import { recordText, type BitRecord, type Block, type BlockReader } from '../blocks';
import { faults } from '../faults';
import type { GlobalValue } from '../module';
import { BLOCK, BLOCK_TYPES } from '../names';
import { ARITHMETIC } from './arithmetic';
import type { ModuleContext } from './context';
import { CONTROL, readBundle } from './control';
import { Frame, InstructionOperands, type Instruction } from './frame';
import { MEMORY } from './memory';
import { identifier, unknownMark } from './spelling';
import type { Value } from './values';

const RECORDS: Names = BLOCK_TYPES[BLOCK.function]!.records;
const READERS = { ...ARITHMETIC, ...MEMORY, ...CONTROL };
const [VALUE_NAME, BLOCK_NAME, BLOCK_USE_LIST] = [1, 2, 2];

export interface PlacedInstruction extends Instruction {
  record: BitRecord;
  result?: Value;
  metadataOperands?: number[];
  uses: InstructionOperands['uses'];
}

/** The instructions of one function, as far as they can be read. */
export class FunctionBody {
  readonly frame: Frame;
  readonly parameters: Value[];
  readonly instructions: PlacedInstruction[] = [];
  readonly metadata: BitRecord[] = [];
  readonly attachments: BitRecord[] = [];
  /** What ended the instructions early. */
  failure?: Malformed;
  private readonly successors = new Map<number, number[]>();
  private readonly useOrders = new Map<number, number[]>();
  private readonly valueNames = new Map<Value | undefined, string>();
  private readonly reader: BlockReader;
  private inner?: { reader: BlockReader; visit: (record: BitRecord) => void };
  private declaredBlocks = 0;
  private endedBlocks = 0;

  constructor(
    private readonly context: ModuleContext,
    global: GlobalValue,
    private readonly block: Block,
  ) {
    this.frame = new Frame(context, context.valueTypeOf(global));
    this.parameters = this.frame.type.parts
      .slice(1)
      .map((type) => ({ type, text: undefined, constant: undefined }));
    for (const parameter of this.parameters) this.frame.values.own.push(parameter);
    this.reader = context.module.reader(block);
  }

  async read(task: Task): Promise<this> {
    await task.repeat(() => this.step());
    return this.finish();
  }

  /** For a constant, which cannot wait, that names one of its blocks. */
  readAtOnce(): this {
    while (this.step());
    return this.finish();
  }

  /** The blocks that branch to one, as LLVM lists them: the latest first, unless the file gives an order. */
  predecessorsOf(block: number): number[] {
    const users = [...(this.successors.get(block) ?? [])].reverse();
    const order = this.useOrders.get(block);
    // A block whose address is taken has one more user, which is no branch.
    if (!order || order.length < users.length || order.length > users.length + 1) return users;
    return [...users.keys()].sort((a, b) => order[a]! - order[b]!).map((position) => users[position]!);
  }

  hasName(block: number): boolean {
    return !/^\d/.test(this.frame.blockNames[block] ?? '0');
  }

  private step(): boolean {
    try {
      if (this.inner) {
        if (!this.inner.reader.step(this.inner.visit)) this.inner = undefined;
        return true;
      }
      const entry = this.reader.nextEntry();
      if (entry?.kind === 'block') this.enter(entry);
      else if (entry?.kind === 'record' && !this.failure) this.attempt(entry);
      return entry !== undefined;
    } catch (failure) {
      this.fail(failure);
      return false;
    }
  }

  private fail(failure: unknown): void {
    if (!(failure instanceof Malformed)) throw failure;
    this.failure ??= failure;
    this.frame.isCutOff = true;
  }

  /** The names come last, so reading goes on for their sake. */
  private attempt(record: BitRecord): void {
    try {
      this.accept(record);
    } catch (failure) {
      this.fail(failure);
    }
  }

  private enter(block: Block): void {
    const visit = this.visitorOf(block.id);
    this.inner = visit && { reader: this.context.module.reader(block), visit };
  }

  private visitorOf(blockId: number): ((record: BitRecord) => void) | undefined {
    const { frame } = this;
    switch (blockId) {
      case BLOCK.constants:
        return frame.values.constantReader(this.context.types);
      case BLOCK.metadata:
        return (record) => this.metadata.push(record);
      case BLOCK.attachments:
        return (record) => this.attachments.push(record);
      case BLOCK.useLists:
        return ({ code, operands }) =>
          code === BLOCK_USE_LIST && this.useOrders.set(operands.at(-1)!, operands.slice(0, -1));
      case BLOCK.valueNames:
        return (record) => {
          const [id, name] = [record.operands[0] ?? -1, identifier(recordText(record, 1))];
          if (record.code === VALUE_NAME) this.valueNames.set(frame.values.find(id), name);
          else if (record.code === BLOCK_NAME && id <= this.endedBlocks) frame.blockNames[id] = name;
        };
      default:
        return undefined;
    }
  }

  private accept(record: BitRecord): void {
    const { frame } = this;
    const name = RECORDS[record.code] ?? '';
    const read = READERS[name];
    if (!read) return this.acceptOther(name, record);
    const operands = new InstructionOperands(frame, record);
    const { type, spell, successors } = read(operands);
    const result = type.kind === 'void' ? undefined : { type, text: undefined, constant: undefined };
    const metadataOperands = frame.metadataOperands.length > 0 ? frame.metadataOperands.splice(0) : undefined;
    const marked =
      spell && operands.left > 0
        ? (): string => `${spell()} ${unknownMark('operands', operands.left)}`
        : spell;
    this.instructions.push({
      type,
      spell: marked,
      successors,
      record,
      result,
      metadataOperands,
      uses: operands.uses,
    });
    if (result) frame.values.own.push(result);
    if (!successors) return;
    for (const successor of successors) addTo(this.successors, successor, this.endedBlocks);
    this.endedBlocks++;
  }

  private acceptOther(name: string, record: BitRecord): void {
    if (name === 'DECLAREBLOCKS') this.declaredBlocks = record.operands[0] ?? 0;
    else if (name === 'OPERAND_BUNDLE')
      this.frame.bundles.push(readBundle(new InstructionOperands(this.frame, record)));
    else if (!name.startsWith('DEBUG_') && name !== 'BLOCKADDR_USERS') {
      // Whether it gives a value is not known either, so every later number could be wrong.
      const message = `Libscope does not know the instruction record ${record.code} at ${hex(record.offset)}, so the rest of the function is not shown.`;
      throw new Malformed(record.offset, record.size, message, faults.unknown);
    }
  }

  /** What has no name is numbered: the parameters, then each block and its results. */
  private finish(): this {
    const { blockNames } = this.frame;
    if (this.endedBlocks !== this.declaredBlocks || !this.instructions.at(-1)?.successors)
      this.fail(
        damage(
          this.block.offset,
          `${this.endedBlocks} whole basic blocks in place of ${this.declaredBlocks}`,
        ),
      );
    let [number, block, startsBlock] = [0, 0, true];
    const name = (value: Value): void => void (value.text = `%${this.valueNames.get(value) ?? number++}`);
    this.parameters.forEach(name);
    for (const { result, successors } of this.instructions) {
      if (startsBlock) blockNames[block++] ??= String(number++);
      if (result) name(result);
      startsBlock = successors !== undefined;
    }
    return this;
  }
}
