import { Cancelled, type Task } from '../base/task';
import { messageOf, visible } from '../base/text';
import { SourceError, type ByteSource } from '../bytes/source';
import type { Decoder } from '../decode/decoder';
import { MemberWalk } from '../decode/member-walk';
import { isError, type Diagnostic } from '../model/diagnostic';
import { memberDefect, memberSource, type Library } from '../model/library';
import { decompressedName, type Member } from '../model/member';
import { DestinationFull, type Destination } from './destination';
import { planNames } from './names';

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

function isCompressed(decoder: Decoder, { library, member }: Extractable): boolean {
  return decoder.registry.memberKind(library, member).role === 'compressed';
}

/** The content of a compressed member. Throws if the compressed data is damaged. */
export async function decompressedSource(
  decoder: Decoder,
  { library, member }: Extractable,
  task: Task,
): Promise<ByteSource> {
  return decompressedBytes(await decoder.openMember(library, member, task));
}

/** Why a decoded member that is stored compressed did not come out whole, if it did not. */
export function decompressionFault(inner: Library): Diagnostic | undefined {
  return inner.compression === null ? inner.diagnostics.find(isError) : inner.compressionFault;
}

export function decompressedBytes(inner: Library): ByteSource {
  const fault = decompressionFault(inner);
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

/** The bytes to save for a member. Throws if they should be decompressed and cannot be. */
export async function outputSource(
  decoder: Decoder,
  item: Extractable,
  decompress: boolean | undefined,
  task: Task,
): Promise<ByteSource> {
  const { library, member } = item;
  const unpacks = decompress && !memberDefect(library, member) && isCompressed(decoder, item);
  return unpacks ? decompressedSource(decoder, item, task) : memberSource(library, member);
}

/** Plans every name, asks about files in the way, then writes. Each member gets one outcome unless cancelled. */
export async function extract(
  decoder: Decoder,
  items: readonly Extractable[],
  destination: Destination,
  options: ExtractionOptions,
  task: Task,
): Promise<void> {
  const writable = await withoutSkipped(decoder, items, options, task);
  const names: string[] = [];
  await task.each(writable.length, (index) => names.push(outputName(decoder, writable[index]!, options)));
  const paths = await planNames(names, task);
  const existing = await existingFiles(destination, paths, task);
  const replace =
    existing.size > 0 && (await options.mayReplace([...existing].map((path) => path.join('/'))));

  let fatal: string | undefined;
  for (const [index, item] of writable.entries()) {
    const { library, member } = item;
    const path = paths[index]!;
    let problem = fatal ?? (existing.has(path) && !replace ? 'a file of that name exists' : undefined);
    try {
      if (problem === undefined) {
        const source = await outputSource(decoder, item, options.decompress, task);
        await destination.write(path, source, existing.has(path), task);
      }
    } catch (failure) {
      if (failure instanceof Cancelled) throw failure;
      problem = messageOf(failure);
      if (failure instanceof SourceError || failure instanceof DestinationFull) fatal = problem;
    }
    options.onOutcome({ member, path: path.join('/'), problem, defect: memberDefect(library, member) });
    if (task.due) await task.pause();
  }
}

/** The members that can be written. The others get their outcome here. */
async function withoutSkipped(
  decoder: Decoder,
  items: readonly Extractable[],
  options: ExtractionOptions,
  task: Task,
): Promise<Extractable[]> {
  const walks = new Map<Library, MemberWalk>();
  function obstacleTo({ library, member }: Extractable): string | undefined {
    const walk = walks.get(library) ?? new MemberWalk(library, decoder, task);
    walks.set(library, walk);
    if (!walk.withinBudget(library, member))
      return `${walk.refusal!.code}: the members overlap too much to write them all`;
    return member.absent || !options.partial ? memberDefect(library, member) : undefined;
  }
  const writable: Extractable[] = [];
  await task.each(items.length, (index) => {
    const item = items[index]!;
    const problem = obstacleTo(item);
    if (problem === undefined) writable.push(item);
    else options.onOutcome({ member: item.member, path: item.member.name, problem });
  });
  return writable;
}

async function existingFiles(
  destination: Destination,
  paths: string[][],
  task: Task,
): Promise<Set<string[]>> {
  const existing = new Set<string[]>();
  for (const path of paths) {
    // Whatever else is in the way is reported when the member is written.
    if (await destination.hasFile(path).catch(() => false)) existing.add(path);
    if (task.due) await task.pause();
  }
  return existing;
}

/** One line on a member that was skipped, renamed or written in part; nothing for the others. */
export function outcomeNote({ member, path, problem, defect }: Outcome): string | undefined {
  if (problem !== undefined) return visible(`skipped "${member.name}": ${problem}`);
  if (defect) return visible(`wrote part of "${member.name}" as "${path}": ${defect}`);
  return path === member.name ? undefined : visible(`renamed "${member.name}" to "${path}"`);
}
