// Finds the functions of an object that have code from some lines of a source file.
import { partitionPoint } from '../base/binary-search';
import { addTo } from '../base/sequence';
import type { Task } from '../base/task';
import type { Code, CodePart } from '../model/code';
import type { DebugInfo, LineRun } from '../model/debug-info';
import type { ObjectFile } from '../model/object';
import type { SourceFile } from '../model/source-position';

export interface SoughtLines {
  isFile(file: SourceFile): Promise<boolean>;
  /** The line of most interest. */
  line: number;
  /** The lines of the function around it, if they are known. */
  extent?: { first: number; last: number };
}

export interface CompiledLines {
  /** The stored name of the function that has the code. */
  symbol: string;
  /** Of the lines that have code in this function, the one that is nearest to the line of interest. */
  run: LineRun;
  /** Whether the code is a copy inside another function. */
  isInlined: boolean;
}

/** A function's return type and attributes may stand this many lines above its name. */
const LINES_OF_HEAD = 3;

/** The runs of code that came from the sought lines. */
export async function runsFrom(debugInfo: DebugInfo, sought: SoughtLines, task: Task): Promise<LineRun[]> {
  const { first, last } = sought.extent ?? { first: sought.line, last: sought.line };
  const runs = await debugInfo.lines(undefined, task);
  const byFile = new Map<SourceFile, LineRun[]>();
  await task.each(runs.length, (index) => {
    const run = runs[index]!;
    if (first <= run.line && run.line <= last) addTo(byFile, run.file, run);
  });
  const found: LineRun[][] = [];
  for (const [file, ofFile] of byFile) if (await sought.isFile(file)) found.push(ofFile);
  return found.flat();
}

async function nearestRunOfEachPart(
  { object, code }: { object: ObjectFile; code: Code },
  runs: LineRun[],
  line: number,
  task: Task,
): Promise<Map<CodePart, LineRun>> {
  const bySection = new Map<number | undefined, CodePart[]>();
  await task.each(code.parts.length, (index) => {
    const part = code.parts[index]!;
    if (part.isFunction && part.range) addTo(bySection, part.section, part);
  });
  const nearest = new Map<CodePart, LineRun>();
  await task.each(runs.length, (index) => {
    const run = runs[index]!;
    const parts = bySection.get(run.section);
    if (!parts) return;
    const offset = object.sections.at(run.section)!.offset + run.start;
    const part = parts[partitionPoint(parts.length, (at) => parts[at]!.range!.offset <= offset) - 1];
    if (!part || offset >= part.range!.offset + part.range!.size) return;
    const known = nearest.get(part);
    if (!known || Math.abs(run.line - line) < Math.abs(known.line - line)) nearest.set(part, run);
  });
  return nearest;
}

/** Says which functions the runs of `runsFrom` lie in. */
export async function functionsWith(
  compiled: { object: ObjectFile; code: Code; debugInfo: DebugInfo },
  runs: LineRun[],
  sought: SoughtLines,
  task: Task,
): Promise<CompiledLines[]> {
  const { object, debugInfo } = compiled;
  const { extent } = sought;
  const nearest = await nearestRunOfEachPart(compiled, runs, sought.line, task);
  const positions = new Map<string, number>();
  await task.each(object.symbols.length, (index) => positions.set(object.symbols.at(index)!.name, index));
  const found: CompiledLines[] = [];
  for (const [{ names }, run] of nearest) {
    const symbol = names[0]!;
    const record = object.symbols.at(positions.get(symbol) ?? object.symbols.length);
    const source = record && (await debugInfo.definitionOf(record, task))?.source;
    // An optimiser may give a callee's line to an instruction outside the ranges of the inlined call, so where the
    // function is defined is the better test.
    const isInlined =
      source && extent
        ? source.line < extent.first - LINES_OF_HEAD ||
          source.line > extent.last ||
          !(await sought.isFile(source.file))
        : (await debugInfo.inlinedCalls(run, task)).length > 0;
    found.push({ symbol, run, isInlined });
  }
  return found;
}
