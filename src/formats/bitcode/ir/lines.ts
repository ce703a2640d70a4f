import type { Task } from '../../../core/base/task';
import { hex } from '../../../core/base/text';
import type { ByteRange } from '../../../core/bytes/source';
import type { CodeLine } from '../../../core/model/code';
import { diagnose } from '../../../core/model/diagnostic';
import { damage } from '../bit-reader';
import { faults } from '../faults';
import { FunctionBody } from './body';
import type { ModuleContext } from './context';
import { GlobalText } from './globals';
import type { MetadataOperands } from './metadata';
import { UNKNOWN_MARK } from './spelling';

const COMMENT_COLUMN = 50;

/** Adds the lines that `spell` gives, or one that says why it cannot. */
export function addLines(
  context: ModuleContext,
  lines: CodeLine[],
  range: ByteRange | undefined,
  spell: () => string,
): void {
  if (context.budget.isSpent) return;
  let text: string;
  try {
    text = context.budget.charge(spell());
  } catch (failure) {
    lines.push({ text: context.report(failure), range });
    return;
  }
  const mark = text.includes(UNKNOWN_MARK) && /<unknown ([^>]*)>/.exec(text.replace(/"[^"]*"/g, ''))?.[1];
  if (mark) {
    const offset = range?.offset ?? 0;
    context.diagnostics.add(
      diagnose(faults.unknown, offset, 1, `Libscope does not know the ${mark}, used at ${hex(offset)}.`),
    );
  }
  if (text.includes('\n')) for (const each of text.split('\n')) lines.push({ text: each, range });
  else lines.push({ text, range });
}

function blockHeading(body: FunctionBody, block: number): string {
  const { blockNames, isCutOff, context } = body.frame;
  const label = `${blockNames[block]}:`;
  if (block === 0) return label;
  if (isCutOff) return `\n${label}`;
  const predecessors = body.predecessorsOf(block).map((each) => `%${blockNames[each]}`);
  const comment =
    predecessors.length > 0 ? `preds = ${context.budget.list(predecessors)}` : 'No predecessors!';
  return `\n${label.padEnd(COMMENT_COLUMN - 1)} ; ${comment}`;
}

/** The lines of a function, from "define" to its closing brace. */
export async function functionLines(
  context: ModuleContext,
  metadata: MetadataOperands,
  id: number,
  task: Task,
): Promise<CodeLine[]> {
  const global = context.module.globals[id]!;
  const lines: CodeLine[] = [];
  const add = (range: ByteRange | undefined, spell: () => string): void =>
    addLines(context, lines, range, spell);
  const body = global.body && (await new FunctionBody(context, global, global.body).read(task));
  const {
    instructions = [],
    failure = body ? undefined : damage(global.record.offset, 'a function whose body is missing'),
  } = body ?? {};
  add(
    global.record,
    () => `${new GlobalText(context, id).signature(body?.parameters.map(({ text }) => text!))} {`,
  );
  if (body && instructions.some(({ metadataOperands }) => metadataOperands))
    await metadata
      .prepare(id, body, task)
      .catch((problem: unknown) => lines.push({ text: `  ${context.report(problem)}` }));
  let block = 0;
  await task.each(instructions.length, (position) => {
    const { record, result, spell } = instructions[position]!;
    if (position === 0 ? body!.hasName(0) : instructions[position - 1]!.successors)
      add(undefined, () => blockHeading(body!, block));
    if (spell) add(record, () => (result ? `  ${result.text} = ${spell()}` : `  ${spell()}`));
    if (instructions[position]!.successors) block++;
  });
  if (failure)
    lines.push({
      text: `  ${context.report(failure)}`,
      range: { offset: failure.offset, size: failure.length },
    });
  lines.push({ text: '}' });
  return lines;
}
