// Works out from debug information which source line each instruction came from, and which inlined call it is in.
import { partitionPoint } from '../base/binary-search';
import type { Task } from '../base/task';
import type { Code, CodeLine, CodeOptions, CodePart } from '../model/code';
import { objectOf } from '../model/contents';
import type { DebugInfo, InlinedCall, LineRun, SectionRange } from '../model/debug-info';
import type { Library } from '../model/library';
import type { SourceFile, SourcePosition } from '../model/source-position';

export interface LineOrigin {
  position: SourcePosition;
  /** The innermost inlined call that the instruction belongs to. */
  inlined?: InlinedCall;
}

/** Intermediate code has no offsets to look up, and a comparison must not change because source lines have moved. */
export async function debugInfoFor(
  library: Library,
  code: Code,
  { comparable }: CodeOptions,
  task: Task,
): Promise<DebugInfo | undefined> {
  return comparable || code.syntax === 'ir' ? undefined : objectOf(library)?.debugInfo?.(task);
}

/** Two units may each have their own record of one file. This text is the same for both. */
export function sourceKey({ name, compilationFolder = '', md5 = '' }: SourceFile): string {
  return `${compilationFolder}\0${name}\0${md5}`;
}

export function isSameOrigin(a: LineOrigin | undefined, b: LineOrigin | undefined): boolean {
  if (!a || !b) return a === b;
  if (a.position.line !== b.position.line || a.inlined !== b.inlined) return false;
  return a.position.file === b.position.file || sourceKey(a.position.file) === sourceKey(b.position.file);
}

/** The inlined calls around an instruction, from the innermost outwards. */
export function inlinedCallsOf({ inlined }: LineOrigin): InlinedCall[] {
  const calls: InlinedCall[] = [];
  for (let call = inlined; call; call = call.parent) calls.push(call);
  return calls;
}

/** An instruction's own line, and then the line of each call through which it was inlined. */
export function positionsOf(origin: LineOrigin): SourcePosition[] {
  return [origin.position, ...inlinedCallsOf(origin).flatMap(({ callSite }) => callSite ?? [])];
}

function extentOf({ section }: CodePart, lines: readonly CodeLine[]): SectionRange | undefined {
  const start = lines[0]?.offset;
  const last = lines.at(-1);
  if (section === undefined || start === undefined || last?.offset === undefined) return undefined;
  return { section, start, end: last.offset + Math.max(1, last.range?.size ?? 0) };
}

/** The run that covers each of a part's lines, where one does. */
export async function runsOfLines(
  debugInfo: DebugInfo,
  part: CodePart,
  lines: readonly CodeLine[],
  task: Task,
): Promise<(LineRun | undefined)[]> {
  const extent = extentOf(part, lines);
  const runs = extent ? await debugInfo.lines(extent, task) : [];
  const covering: (LineRun | undefined)[] = [];
  await task.each(lines.length, (index) => {
    const { offset = -1 } = lines[index]!;
    const run = runs[partitionPoint(runs.length, (position) => runs[position]!.start <= offset) - 1];
    covering.push(run && offset < run.end ? run : undefined);
  });
  return covering;
}

/** The origin of each of a part's lines, where it has one. */
export async function originsOfLines(
  debugInfo: DebugInfo,
  part: CodePart,
  lines: readonly CodeLine[],
  task: Task,
): Promise<(LineOrigin | undefined)[]> {
  const runs = await runsOfLines(debugInfo, part, lines, task);
  const extent = extentOf(part, lines);
  const calls = extent ? await debugInfo.inlinedCalls(extent, task) : [];
  const firstLineFrom = (offset: number): number =>
    partitionPoint(lines.length, (index) => lines[index]!.offset! < offset);
  const innermost = new Array<InlinedCall | undefined>(lines.length);
  // A parent comes before its children, so the innermost call is the last to claim a line.
  for (const call of calls)
    await task.each(call.ranges.length, (index) => {
      const { section, start, end } = call.ranges[index]!;
      if (section === part.section) innermost.fill(call, firstLineFrom(start), firstLineFrom(end));
    });
  const origins: (LineOrigin | undefined)[] = [];
  await task.each(lines.length, (index) => {
    const position = runs[index];
    origins.push(position && { position, inlined: innermost[index] });
  });
  return origins;
}
