import type { Task } from '../../../core/base/task';
import { latin1 } from '../../../core/bytes/encodings';
import type { Names } from '../../../core/decode/explain';
import { limits } from '../../../core/model/limits';
import { BitReader, damage } from '../bit-reader';
import type { BitRecord } from '../blocks';
import { BLOCK, BLOCK_TYPES } from '../names';
import { FunctionBody } from './body';
import type { ModuleContext } from './context';
import { quoted } from './spelling';

const RECORDS: Names = BLOCK_TYPES[BLOCK.metadata]!.records;
/** The records that take no metadata number. */
const UNNUMBERED = ['NAME', 'KIND', 'NAMED_NODE', 'GLOBAL_DECL_ATTACHMENT', 'INDEX_OFFSET', 'INDEX'];

/** A string, a value or a plain node. Null for debug information, which is not kept. */
type Metadata = string | BitRecord | null;

const isNode = ({ code }: BitRecord): boolean => RECORDS[code] !== 'VALUE';
/** Attachments are pairs of a kind and a node. */
const attachedIn = (operands: number[]): number[] =>
  operands.filter((_, index) => (operands.length - index) % 2 === 1 && index > 0);

/**
 * Spells the metadata that calls have as operands. The text numbers nodes in the order in which a walk through the
 * whole module meets them, so such a function is the one case in which earlier bodies are read.
 */
export class MetadataOperands {
  private readonly shared: Metadata[] = [];
  private readonly attachedToGlobals = new Map<number, number[]>();
  private readonly named: number[][] = [];
  /** By the offset of a node's record. */
  private readonly numbers = new Map<number, number>();
  private isRead = false;
  private walked = 0;
  private hasDebugInformation = false;

  constructor(private readonly context: ModuleContext) {}

  /** Lets the frame of the global with that `id` spell its metadata operands. */
  async prepare(id: number, body: FunctionBody, task: Task): Promise<void> {
    const { context } = this;
    if (!this.isRead) await this.readShared(task);
    const own = this.ownOf(body);
    while (this.walked <= id && !this.hasDebugInformation && !context.options.comparable)
      await this.walkFunction(task);
    const { frame } = body;
    frame.metadataText = (operand) => {
      const item = this.itemAt(operand, own);
      if (typeof item === 'string') return `!${quoted(item)}`;
      if (item === undefined)
        throw damage(
          body.instructions[0]!.record.offset,
          `a function that uses the missing metadata ${operand}`,
        );
      if (item === null || isNode(item)) return this.nodeText(operand, item);
      const value = frame.values.at(item.operands[1] ?? -1, item);
      return `${value.type.text} ${frame.constants.text(value)}`;
    };
  }

  /** Debug information is not walked, so with it a node keeps the number that it has in the bitcode. */
  private nodeText(id: number, node: BitRecord | null): string {
    if (this.context.options.comparable) return '!{...}';
    return `!${node && !this.hasDebugInformation ? this.numbers.get(node.offset) : id}`;
  }

  private itemAt(id: number, own: Metadata[]): Metadata | undefined {
    return id < this.shared.length ? this.shared[id] : own[id - this.shared.length];
  }

  private ownOf({ metadata }: FunctionBody): Metadata[] {
    const own: Metadata[] = [];
    for (const record of metadata) this.add(own, record);
    return own;
  }

  private add(list: Metadata[], record: BitRecord): void {
    const name = RECORDS[record.code] ?? '';
    if (name === 'STRINGS') return this.addStrings(list, record);
    if (UNNUMBERED.includes(name)) return;
    const isPlain = name === 'VALUE' || name === 'NODE' || name === 'DISTINCT_NODE';
    this.hasDebugInformation ||= !isPlain;
    list.push(isPlain ? record : null);
  }

  /** The blob has the length of each string, and then their characters. */
  private addStrings(list: Metadata[], { operands: [count = 0, start = 0], blob, offset }: BitRecord): void {
    const { source } = this.context.module;
    if (!blob || start > blob.size || blob.size > limits.tableBytes)
      throw damage(offset, 'metadata strings without their characters');
    const lengths = new BitReader(source, blob.offset, start);
    const characters = latin1(source.read(blob.offset + start, blob.size - start));
    for (let index = 0, at = 0; index < count; index++)
      list.push(characters.slice(at, (at += lengths.variable(6))));
  }

  private async readShared(task: Task): Promise<void> {
    this.isRead = true;
    await this.context.eachRecord(BLOCK.metadata, task, (record) => {
      const { code, operands } = record;
      if (RECORDS[code] === 'NAMED_NODE') this.named.push(operands);
      if (RECORDS[code] === 'GLOBAL_DECL_ATTACHMENT')
        this.attachedToGlobals.set(operands[0]!, attachedIn(operands));
      this.add(this.shared, record);
    });
    for (const [id, { kind }] of this.context.module.globals.entries())
      if (kind === 'variable') this.number(this.attachedToGlobals.get(id) ?? [], []);
    this.number(this.named.flat(), []);
  }

  private async walkFunction(task: Task): Promise<void> {
    const id = this.walked++;
    const global = this.context.module.globals[id]!;
    if (global.kind === 'function') this.number(this.attachedToGlobals.get(id) ?? [], []);
    if (!global.body) return;
    const body = await new FunctionBody(this.context, global, global.body).read(task);
    const own = this.ownOf(body);
    // A record for an instruction starts with its position, and that for the function does not.
    const attached = new Map(
      body.attachments.map(({ operands }) => [operands.length % 2 ? operands[0] : -1, attachedIn(operands)]),
    );
    this.number(attached.get(-1) ?? [], own);
    await task.each(body.instructions.length, (position) => {
      this.number(body.instructions[position]!.metadataOperands ?? [], own);
      this.number(attached.get(position) ?? [], own);
    });
  }

  /** Depth first. A node counts its operands from 1. */
  private number(ids: number[], own: Metadata[]): void {
    const pending = [...ids].reverse();
    for (let id; (id = pending.pop()) !== undefined;) {
      const node = this.itemAt(id, own);
      if (!node || typeof node === 'string' || !isNode(node) || this.numbers.has(node.offset)) continue;
      this.numbers.set(node.offset, this.numbers.size);
      for (let index = node.operands.length - 1; index >= 0; index--) pending.push(node.operands[index]! - 1);
    }
  }
}
