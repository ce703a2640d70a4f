import type { Task } from '../../../core/base/task';
import { Malformed } from '../../../core/decode/cursor';
import type { Names } from '../../../core/decode/explain';
import type { GlobalValue } from '../module';
import { BLOCK, BLOCK_TYPES } from '../names';
import { FunctionBody, type PlacedInstruction } from './body';
import type { Constants } from './constants';
import type { ModuleContext } from './context';
import type { Type } from './types';
import type { Value } from './values';

const RECORDS: Names = BLOCK_TYPES[BLOCK.function]!.records;
/** Where a global's record has the constants that it uses, counted from 1 unless it is an alias. */
const CONSTANT_FIELDS: Record<GlobalValue['kind'], number[]> = {
  variable: [4],
  alias: [4],
  ifunc: [],
  function: [16, 15, 12],
};

/** Meets the types of a module in the order in which LLVM does. */
class TypeWalk {
  readonly met: Type[] = [];
  private readonly seen = new Set<Type | Value>();

  constructor(private readonly context: ModuleContext) {}

  async global(id: number, task: Task): Promise<void> {
    const { context } = this;
    const global = context.module.globals[id]!;
    this.type(context.valueTypeOf(global));
    for (const type of context.attributesOf(id).types) this.type(type);
    for (const field of CONSTANT_FIELDS[global.kind]) {
      const used = (global.record.operands[field] ?? 0) - Number(global.kind !== 'alias');
      this.constant(context.values.find(used), context.constants);
    }
    if (!global.body) return;
    const body = await new FunctionBody(context, global, global.body).read(task);
    await task.each(body.instructions.length, (position) =>
      this.instruction(body.instructions[position]!, body),
    );
  }

  /** LLVM's order of operands is that of the record, but for a store and for the target of a call. */
  private instruction({ type, record, uses }: PlacedInstruction, { frame }: FunctionBody): void {
    const name = RECORDS[record.code]!;
    const [isCall, ids] = [/^(CALL|INVOKE)/.test(name), uses!.values];
    this.type(type);
    for (const id of isCall || name.startsWith('STORE') ? [...ids.slice(1), ids[0]!] : ids)
      this.constant(frame.values.find(id), frame.constants);
    if (name === 'GEP' || name === 'ALLOCA') this.type(uses!.types[0]!);
    if (isCall) for (const each of this.context.attributes.at(record.operands[0]!).types) this.type(each);
  }

  private constant(first: Value | undefined, constants: Constants): void {
    const pending = [first];
    while (pending.length > 0) {
      const value = pending.pop();
      if (!value?.constant || this.seen.has(value)) continue;
      this.seen.add(value);
      constants.text(value);
      for (const type of [value.type, ...value.uses!.types]) this.type(type);
      for (const part of value.uses!.values.reverse()) pending.push(part);
    }
  }

  private type(first: Type): void {
    const pending: Type[] = [];
    const add = (type: Type): unknown => this.seen.has(type) || (this.seen.add(type), pending.push(type));
    add(first);
    for (let type; (type = pending.pop());) {
      this.met.push(type);
      for (const part of [...type.parts].reverse()) add(part);
    }
  }
}

/**
 * A struct without a name gets a number in the order of its first use, so a module that has any is read whole. Gives
 * the new number for each of those that `context` has given out.
 */
export async function numberStructs(context: ModuleContext, task: Task): Promise<number[]> {
  const walk = new TypeWalk(context);
  try {
    for (const kind of ['variable', 'alias', 'ifunc', 'function']) {
      for (const [id, global] of context.module.globals.entries()) {
        if (global.kind === kind) await walk.global(id, task);
        if (task.due) await task.pause();
      }
    }
  } catch (failure) {
    // It is reported where its text is made.
    if (!(failure instanceof Malformed)) throw failure;
  }
  const { unnamed } = context.types;
  const isUnnamed = new Set(unnamed);
  const order = new Set([...walk.met.filter((type) => isUnnamed.has(type)), ...unnamed]);
  const numbers = new Map(Array.from(order, (type, number) => [type, number]));
  return unnamed.map((type) => numbers.get(type)!);
}
