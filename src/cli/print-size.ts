// The work of `libscope size`: flattens the tree of sizes to two levels, and prints it as a table or as JSON.
import type { Task } from '../core/base/task';
import { grouped, percentage, visible } from '../core/base/text';
import { propertyOf, type Library } from '../core/model/library';
import { finestParts, SizeMeasure, type SizePart, type SizeGrouping } from '../core/size';
import { decoder } from '../formats';
import { printDiagnostics, printNotes, showLibrary, UsageError, type Invocation } from './command';
import { json } from './output';

/**
 * A top-level part, such as a kind of section or a namespace, with its sections or symbols. A part that has no parts
 * of its own is the only entry in `parts`.
 */
interface SizeGroup {
  group: SizePart;
  parts: SizePart[];
}

const largestFirst = (a: { size: number }, b: { size: number }): number => b.size - a.size;

async function groupsOf(whole: SizePart, by: SizeGrouping, task: Task): Promise<SizeGroup[]> {
  const groups: SizeGroup[] = [];
  // Below a section come its shares in each member, which the command does not print.
  const depth = by === 'section' ? 1 : Infinity;
  for (const group of await whole.parts(task)) {
    const parts = await finestParts(group, task, depth);
    groups.push({ group, parts: parts.sort(largestFirst) });
  }
  return groups;
}

function jsonFields({ name, size, memorySize }: SizePart): {
  name: string;
  size: number;
  memorySize?: number;
} {
  return { name, size, memorySize: memorySize || undefined };
}

function jsonOf(library: Library, by: SizeGrouping, groups: SizeGroup[]): string {
  const parts = groups.flatMap(({ group, parts }) =>
    parts.map((part) => ({ ...jsonFields(part), group: part === group ? undefined : group.name })),
  );
  return json({
    total: library.source.size,
    compressedSize: propertyOf(library, 'compressedSize'),
    parts: parts.sort(largestFirst),
    groups: by === 'member' ? undefined : groups.map(({ group }) => jsonFields(group)),
  });
}

function* linesOf(library: Library, whole: SizePart, groups: SizeGroup[]): Generator<string> {
  const hasMemory = whole.memorySize > 0;
  const row = (size: string, share: string, memory: string, name: string): string =>
    `${size.padStart(13)} ${share.padStart(6)}${hasMemory ? ` ${memory.padStart(13)}` : ''}  ${visible(name)}`;
  const line = ({ size, memorySize }: SizePart, name: string): string =>
    row(grouped(size), percentage(size, whole.size), memorySize > 0 ? grouped(memorySize) : '', name);
  yield row('In the file', 'Share', 'In memory', 'Name');
  for (const { group, parts } of groups) {
    yield line(group, group.name);
    for (const part of parts) if (part !== group) yield line(part, `  ${part.name}`);
  }
  yield line(whole, library.compression ? 'Total, decompressed' : 'Total');
}

export function printSize(invocation: Invocation): Promise<number> {
  const { operands, options, out, err, task } = invocation;
  const chosen = (['member', 'section', 'symbol', 'source'] as const).find(
    (grouping) => grouping === options.by,
  );
  if (options.by !== undefined && !chosen)
    throw new UsageError('expected --by member, --by section, --by symbol or --by source');
  return showLibrary(invocation, async (library) => {
    const by = chosen ?? (library.members.length > 0 ? 'member' : 'section');
    const whole = await new SizeMeasure(library, decoder).by(by, task);
    const groups = await groupsOf(whole, by, task);
    if (options.json) out.write(`${jsonOf(library, by, groups)}\n`);
    else for (const line of linesOf(library, whole, groups)) out.write(`${line}\n`);
    if (!whole.debugNotes) return;
    out.flush();
    printNotes(err, operands[0]!, whole.debugNotes.sentences());
    printDiagnostics(err, operands[0]!, whole.debugNotes.diagnostics.toArray());
  });
}
