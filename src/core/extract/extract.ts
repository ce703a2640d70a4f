import { Cancelled, type Task } from '../base/task';
import { messageOf, visible } from '../base/text';
import { SourceError, type ByteSource } from '../bytes/source';
import type { Decoder } from '../decode/decoder';
import { MemberWalk } from '../decode/member-walk';
import { isError } from '../model/diagnostic';
import { memberDefect, memberSource, type Library } from '../model/library';
import { decompressedName, type Member } from '../model/member';
import { planNames } from './names';

/** A folder to extract into. Paths are lists of segments below it. */
export interface Destination {
  /** Whether an ordinary file is there. Throws if a link or the wrong kind of thing is in the way. */
  hasFile(path: readonly string[]): Promise<boolean>;
  /** Writes all of `source` under the final name, or nothing. */
  write(path: readonly string[], source: ByteSource, replace: boolean, task: Task): Promise<void>;
}

/** The target cannot take any more, so there is no point in trying further members. */
export class DestinationFull extends Error {}

export interface Extractable {
  library: Library;
  member: Member;
}

export interface ExtractionOptions {
  /** Writes compressed members decompressed. */
  decompress?: boolean;
  /** Writes what there is of a member that is cut short, under a name ending in `.partial`. */
  partial?: boolean;
  /** Asked once, before anything is written. May throw `Cancelled`. */
  mayReplace(paths: string[]): Promise<boolean>;
  onOutcome(outcome: Outcome): void;
}

export interface Outcome {
  member: Member;
  path: string;
  /** Why it was not written. */
  problem?: string;
  /** Why the written file is not the whole member. */
  defect?: string;
}

export function isCompressed(decoder: Decoder, { library, member }: Extractable): boolean {
  return decoder.memberKind(library, member).role === 'compressed';
}

/** The content of a compressed member. Throws if the compressed data is damaged. */
export async function decompressedSource(
  decoder: Decoder,
  { library, member }: Extractable,
  task: Task,
): Promise<ByteSource> {
  const inner = await decoder.openMember(library, member, task);
  const fault = inner.compression === null ? inner.diagnostics.find(isError) : inner.compressionFault;
  if (fault) throw new Error(`${fault.code}: ${fault.message}`);
  return inner.source;
}

/** The name to save a member under, before it is made portable. */
export function outputName(
  decoder: Decoder,
  item: Extractable,
  { decompress, partial }: Pick<ExtractionOptions, 'decompress' | 'partial'>,
): string {
  const { library, member } = item;
  if (memberDefect(library, member)) return partial ? `${member.name}.partial` : member.name;
  return decompress && isCompressed(decoder, item) ? decompressedName(member.name) : member.name;
}

/** Plans every name, asks about files in the way, then writes. Each member gets one outcome unless cancelled. */
export async function extract(
  decoder: Decoder,
  items: readonly Extractable[],
  destination: Destination,
  options: ExtractionOptions,
  task: Task,
): Promise<void> {
  const writable: Extractable[] = [];
  const names: string[] = [];
  const walks = new Map<Library, MemberWalk>();
  await task.each(items.length, (index) => {
    const { library, member } = items[index]!;
    const defect = memberDefect(library, member);
    const walk = walks.get(library) ?? new MemberWalk(library, decoder, task);
    walks.set(library, walk);
    if (!walk.withinBudget(library, member))
      return options.onOutcome({
        member,
        path: member.name,
        problem: `${walk.refusal!.code}: the members overlap too much to write them all`,
      });
    if (defect && (member.absent || !options.partial))
      return options.onOutcome({ member, path: member.name, problem: defect });
    writable.push(items[index]!);
    names.push(outputName(decoder, items[index]!, options));
  });
  const paths = await planNames(names, task);

  const existing = new Set<string[]>();
  for (const path of paths) {
    if (await destination.hasFile(path).catch(() => false)) existing.add(path);
    if (task.due) await task.pause();
  }
  const replace =
    existing.size > 0 && (await options.mayReplace([...existing].map((path) => path.join('/'))));

  let fatal: string | undefined;
  for (const [index, item] of writable.entries()) {
    const { library, member } = item;
    const path = paths[index]!;
    const defect = memberDefect(library, member);
    let problem = fatal ?? (existing.has(path) && !replace ? 'a file of that name exists' : undefined);
    try {
      if (problem === undefined) {
        const unpack = options.decompress && !defect && isCompressed(decoder, item);
        await destination.write(
          path,
          unpack ? await decompressedSource(decoder, item, task) : memberSource(library, member),
          existing.has(path),
          task,
        );
      }
    } catch (failure) {
      if (failure instanceof Cancelled) throw failure;
      problem = messageOf(failure);
      if (failure instanceof SourceError || failure instanceof DestinationFull) fatal = problem;
    }
    options.onOutcome({ member, path: path.join('/'), problem, defect });
    if (task.due) await task.pause();
  }
}

/** One line on a member that was skipped, renamed or written in part; nothing for the others. */
export function outcomeNote({ member, path, problem, defect }: Outcome): string | undefined {
  if (problem !== undefined) return visible(`skipped "${member.name}": ${problem}`);
  if (defect) return visible(`wrote part of "${member.name}" as "${path}": ${defect}`);
  return path === member.name ? undefined : visible(`renamed "${member.name}" to "${path}"`);
}
