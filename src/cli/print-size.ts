// The work of `libscope size`: flattens the tree of sizes to two levels, and prints it as a table or as JSON.
import type { Task } from '../core/base/task';
import { counted, grouped, percentage, quote, visible } from '../core/base/text';
import { propertyOf, type Library } from '../core/model/library';
import { finestParts, SizeMeasure, type SizePart, type SizeGrouping } from '../core/size';
import { decoder } from '../formats';
import { printDiagnostics, printNotes, showLibrary, UsageError, type Invocation } from './command';
import { json, type OutputWriter } from './output';

/** A terminal gets this many parts, unless `--top` says otherwise. */
const PARTS_ON_TERMINAL = 40;
/** The share of the progress that is the measuring. The rest is sorting. */
const MEASURING_SHARE = 0.95;

type Sized = Pick<SizePart, 'name' | 'size' | 'memorySize'>;

/**
 * A top-level part, such as a kind of section or a namespace, with its sections or symbols. A part that has no parts
 * of its own is the only entry in `parts`.
 */
interface SizeGroup {
  group: SizePart;
  parts: SizePart[];
}

interface ListedPart extends Sized {
  group?: string;
  /** For the part that stands for all the rest, how many those are. */
  rest?: number;
}

const largestFirst = (a: Sized, b: Sized): number => b.size - a.size;

async function groupsOf(whole: SizePart, by: SizeGrouping, task: Task): Promise<SizeGroup[]> {
  const groups: SizeGroup[] = [];
  const quietTask = task.withoutProgress();
  // Below a section come its shares in each member, which the command does not print.
  const depth = by === 'section' ? 1 : Infinity;
  let sizeDone = 0;
  for (const group of await whole.parts(quietTask)) {
    const parts = await finestParts(group, quietTask, depth);
    groups.push({ group, parts: parts.sort(largestFirst) });
    sizeDone += group.size;
    task.report(sizeDone / whole.size);
  }
  return groups;
}

/** The `limit` largest parts of all groups, and then one part for the rest if there is any. */
function largestParts(groups: SizeGroup[], limit: number): ListedPart[] {
  const listed: ListedPart[] = [];
  for (const { group, parts } of groups)
    for (const part of parts) {
      const { name, size, memorySize } = part;
      listed.push({ name, size, memorySize, group: part === group ? undefined : group.name });
    }
  const rest = listed.sort(largestFirst).splice(limit);
  if (rest.length === 0) return listed;
  listed.push({
    name: `[${counted(rest.length, 'smaller part')}]`,
    size: rest.reduce((sum, { size }) => sum + size, 0),
    memorySize: rest.reduce((sum, { memorySize }) => sum + memorySize, 0),
    rest: rest.length,
  });
  return listed;
}

function jsonFields({ name, size, memorySize, group, rest }: ListedPart): Partial<ListedPart> {
  return { name, size, memorySize: memorySize || undefined, group, rest };
}

function jsonOf(library: Library, by: SizeGrouping, groups: SizeGroup[], limit: number): string {
  return json({
    total: library.source.size,
    compressedSize: propertyOf(library, 'compressedSize'),
    parts: largestParts(groups, limit).map(jsonFields),
    groups: by === 'member' ? undefined : groups.map(({ group }) => jsonFields(group)),
  });
}

/** Prints the rows of the table, whose shares are those of `whole`. */
class SizeRows {
  /** Sorted rows mostly have the same numbers as the row before. */
  private last = { size: -1, memorySize: -1, columns: '' };

  constructor(
    private readonly out: OutputWriter,
    private readonly whole: Sized,
  ) {}

  printHeading(): void {
    this.out.write(`${this.columns('In the file', 'Share', 'In memory')}Name\n`);
  }

  print({ name, size, memorySize }: Sized, indent = ''): void {
    if (size !== this.last.size || memorySize !== this.last.memorySize) {
      const memory = memorySize > 0 ? grouped(memorySize) : '';
      const columns = this.columns(grouped(size), percentage(size, this.whole.size), memory);
      this.last = { size, memorySize, columns };
    }
    this.out.write(`${this.last.columns}${indent}${visible(name)}\n`);
  }

  private columns(size: string, share: string, memory: string): string {
    const memoryColumn = this.whole.memorySize > 0 ? [memory.padStart(13)] : [];
    return [size.padStart(13), share.padStart(6), ...memoryColumn, ' '].join(' ');
  }
}

function printGroups(rows: SizeRows, groups: SizeGroup[]): void {
  for (const { group, parts } of groups) {
    rows.print(group);
    for (const part of parts) if (part !== group) rows.print(part, '  ');
  }
}

/** A symbol's name has its namespaces, but no name tells the kind of a section or the source file of a symbol. */
function labelOf({ name, group, rest }: ListedPart, by: SizeGrouping): string {
  if (rest) return `${name}; --top all shows every part`;
  const isPlain = group === undefined || by === 'symbol' || name === `[${group}]`;
  return isPlain ? name : `${name}  in ${group}`;
}

/** How many parts `--top` asks for, which is Infinity for "all". */
function limitOf(top: Invocation['options'][string]): number | undefined {
  if (typeof top !== 'string') return undefined;
  if (top === 'all') return Infinity;
  if (/^\d+$/.test(top) && Number(top) > 0) return Number(top);
  throw new UsageError(`expected a whole number from 1 up, or "all", after --top, found ${quote(top)}`);
}

function defaultLimit(groups: SizeGroup[], { isTerminal }: OutputWriter): number {
  const partCount = groups.reduce((sum, { parts }) => sum + parts.length, 0);
  return isTerminal && partCount > PARTS_ON_TERMINAL ? PARTS_ON_TERMINAL : Infinity;
}

export function printSize(invocation: Invocation): Promise<number> {
  const { operands, options, out, err, task } = invocation;
  const chosen = (['member', 'section', 'symbol', 'source'] as const).find(
    (grouping) => grouping === options.by,
  );
  if (options.by !== undefined && !chosen)
    throw new UsageError('expected --by member, --by section, --by symbol or --by source');
  const top = limitOf(options.top);
  return showLibrary(invocation, async (library) => {
    const by = chosen ?? (library.members.length > 0 ? 'member' : 'section');
    const whole = await new SizeMeasure(library, decoder).by(by, task.part(0, MEASURING_SHARE));
    const groups = await groupsOf(whole, by, task.part(MEASURING_SHARE, 1));
    if (options.json) {
      out.write(`${jsonOf(library, by, groups, top ?? Infinity)}\n`);
    } else {
      const limit = top ?? defaultLimit(groups, out);
      const rows = new SizeRows(out, whole);
      rows.printHeading();
      if (limit === Infinity) printGroups(rows, groups);
      else for (const part of largestParts(groups, limit)) rows.print({ ...part, name: labelOf(part, by) });
      const name = library.compression ? 'Total, decompressed' : 'Total';
      rows.print({ name, size: whole.size, memorySize: whole.memorySize });
    }
    if (!whole.debugNotes) return;
    out.flush();
    printNotes(err, operands[0]!, whole.debugNotes.sentences());
    printDiagnostics(err, operands[0]!, whole.debugNotes.diagnostics.toArray());
  });
}
