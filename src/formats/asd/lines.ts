// Turns the fragments of a table's file information into runs of code that each come from one line.
import type { Task } from '../../core/base/task';
import { hex } from '../../core/base/text';
import type { ByteRange } from '../../core/bytes/source';
import type { LineRun } from '../../core/model/debug-info';
import type { SourceFile } from '../../core/model/source-position';
import type { Addresses } from './addresses';
import type { AsdContext } from './context';
import { asdFaults } from './faults';
import { readFragment } from './file-info';

export interface FragmentSource {
  range: ByteRange;
  version: number;
  file: SourceFile;
  addresses: Addresses;
}

/** A fragment that contradicts itself gives no runs, since any of its lines may be wrong. */
function runsOf(context: AsdContext, { range, version, file, addresses }: FragmentSource): LineRun[] {
  const fragment = context.read(range, (cursor) => readFragment(cursor, version));
  const last = fragment?.statements.at(-1);
  if (!fragment || !last) return [];
  const refuse = (problem: string): LineRun[] => {
    context.report(asdFaults.invalid, range, `The lines at ${hex(range.offset)} ${problem}.`);
    return [];
  };
  const place = addresses.placeOf(fragment.code);
  if (!place || place.offset + last.end > addresses.sizeOf(place.section))
    return refuse('are for code that does not lie within one area');
  if (last.line > fragment.lastLine)
    return refuse(`should end by line ${fragment.lastLine}, but reach ${last.line}`);
  const { section, offset } = place;
  return fragment.statements
    .filter(({ line }) => line > 0)
    .map(({ start, end, line }) => ({
      section,
      start: offset + start,
      end: offset + end,
      file,
      line,
      isStatement: true,
    }));
}

/** Gives the runs in order of section and offset. */
export async function readRuns(
  context: AsdContext,
  fragments: FragmentSource[],
  task: Task,
): Promise<LineRun[]> {
  const runs: LineRun[] = [];
  for (const fragment of fragments) {
    if (!context.hasRoom(runs.length, 'statements', fragment.range.offset)) break;
    for (const run of runsOf(context, fragment)) runs.push(run);
    if (task.due) await task.pause();
  }
  const order = await task.sortedIndexes(
    runs.length,
    (a, b) => runs[a]!.section - runs[b]!.section || runs[a]!.start - runs[b]!.start,
  );
  return Array.from(order, (position) => runs[position]!);
}
