// Compares two versions of a library by their listings, and descends into the members that changed.
import { addTo, items, mapped } from '../base/sequence';
import type { Task } from '../base/task';
import { compareText, counted, visible } from '../base/text';
import { digestOf, type CreateHash } from '../bytes/digest';
import { changesBetween, comparedText, type EntryChange } from '../compare';
import { mapVersions, SIDES, type Versions } from '../compare/change';
import { pairMembers } from '../compare/changed-members';
import { memberDigest } from '../compare/member-digest';
import type { Decoder } from '../decode/decoder';
import { HEAD_BYTES } from '../decode/identity';
import { MemberWalk } from '../decode/member-walk';
import { isModule, objectOf } from '../model/contents';
import { isError } from '../model/diagnostic';
import { memberDefect, type Library } from '../model/library';
import {
  listSections,
  shortDigest,
  type ListingDigests,
  type ListingEntry,
  type ListingSection,
  type ListingSelection,
} from './listing';

const SYMBOL_BOOKKEEPING_SECTIONS = /^\.(symtab|strtab|shstrtab|symtab_shndx|group)$/;

export interface LibraryChange extends EntryChange<ListingEntry> {
  /** What differs inside a changed member that is itself an object or a library. */
  inside: LibraryChange[];
}

export interface LibraryComparison {
  /** The listing of each side is sorted and has no times or offsets, so that only changes of meaning show. */
  before: ListingSection[];
  after: ListingSection[];
  changes: LibraryChange[];
}

/** Lists one version of a library and its members, which all share one budget for reading. */
export class ComparedSide {
  readonly walk: MemberWalk;

  constructor(
    readonly library: Library,
    decoder: Decoder,
    private readonly createHash: CreateHash,
    task: Task,
  ) {
    this.walk = new MemberWalk(library, decoder, task);
  }

  /** Lists the library itself, or a library that was opened from one of its members. */
  async list(library = this.library, only?: ListingSelection): Promise<ListingSection[]> {
    const { walk, createHash } = this;
    const { task } = walk;
    const { registry } = walk.decoder;
    const digests: ListingDigests = { members: [] };
    for (const position of only?.members ?? new Array<unknown>(library.members.length).keys())
      digests.members[position] = await memberDigest(
        library,
        library.members.at(position)!,
        createHash,
        walk,
      );
    const objectSections = await this.objectSections(library);
    if (walk.refusal) throw new Error(`${walk.refusal.code}: ${walk.refusal.message}`);
    // Only the outermost file can need a digest of its own, since a member's digest is in its parent's listing.
    const needsWholeDigest =
      library === this.library &&
      !isModule(library.contents) &&
      registry.kindOf(library.source.read(0, HEAD_BYTES)).role !== 'library';
    if (needsWholeDigest) digests.whole = await digestOf(library.source, createHash, task);
    const [summary, ...others] = await listSections(library, registry, task, { digests, only });
    const sorted = [summary!];
    for (const section of [...others, ...objectSections].sort((a, b) => compareText(a.title, b.title)))
      sorted.push(await sortedByName(section, task));
    return sorted;
  }

  private async objectSections(library: Library): Promise<ListingSection[]> {
    const entries: ListingEntry[] = [];
    for (const section of items(objectOf(library)?.sections ?? [])) {
      const { kind, offset, bytes, fileSize, memorySize, relocations } = section;
      if (this.walk.task.due) await this.walk.task.pause();
      const size = Math.max(fileSize, memorySize);
      // Symbol and string tables change whenever any symbol does, and the list of symbols shows that better.
      if (size === 0 || (kind === 'metadata' && SYMBOL_BOOKKEEPING_SECTIONS.test(section.name))) continue;
      if (!this.walk.withinBudget(library, { name: section.name, offset, size: bytes.size })) break;
      const facts = [
        kind,
        counted(size, 'byte'),
        relocations.length > 0 && counted(relocations.length, 'relocation'),
        ...(section.attributes?.() ?? []),
        bytes.size > 0 && shortDigest(await digestOf(bytes, this.createHash, this.walk.task)),
      ];
      const name = visible(section.name);
      entries.push({
        name,
        comments: [],
        lines: [`${name}  // ${[...new Set(facts)].filter(Boolean).join(', ')}`],
      });
    }
    return entries.length > 0 ? [{ title: 'Sections', noun: 'section', entries }] : [];
  }
}

async function sortedByName(section: ListingSection, task: Task): Promise<ListingSection> {
  const entries: ListingEntry[] = [];
  await task.each(section.entries.length, (index) => entries.push(section.entries.at(index)!));
  const order = await task.sortedIndexes(
    entries.length,
    (a, b) =>
      compareText(entries[a]!.name, entries[b]!.name) ||
      compareText(comparedText(entries[a]!), comparedText(entries[b]!)),
  );
  return { ...section, entries: Array.from(order, (index) => entries[index]!) };
}

/** Opens the member that an entry lists. Gives undefined if the member is damaged or its format is unknown. */
async function openMember(
  { walk }: ComparedSide,
  library: Library,
  entry: ListingEntry | undefined,
): Promise<Library | undefined> {
  const member = library.members.at(entry?.member);
  if (!member || memberDefect(library, member)) return undefined;
  const inner = await walk.open(library, member);
  return inner.format === 'unknown' || inner.diagnostics.some(isError) ? undefined : inner;
}

/** What differs between two versions of a library, down into its changed members. */
export async function compareLibraries(
  oldSide: ComparedSide,
  newSide: ComparedSide,
  oldLibrary = oldSide.library,
  newLibrary = newSide.library,
  only?: Versions<ListingSelection>,
): Promise<LibraryComparison> {
  const before = await oldSide.list(oldLibrary, only?.before);
  const after = await newSide.list(newLibrary, only?.after);
  const changes: LibraryChange[] = [];
  for (const change of await changesBetween(before, after, oldSide.walk.task)) {
    const oldMember = change.after ? await openMember(oldSide, oldLibrary, change.before) : undefined;
    const newMember = oldMember ? await openMember(newSide, newLibrary, change.after) : undefined;
    const inside = newMember ? (await compareLibraries(oldSide, newSide, oldMember, newMember)).changes : [];
    changes.push({ ...change, inside });
  }
  return { before, after, changes };
}

/** The members and index entries of two archives that can differ. Finding them hashes and demangles nothing. */
async function possibleChanges(
  libraries: Versions<Library>,
  decoder: Decoder,
  task: Task,
): Promise<Versions<ListingSelection>> {
  const { changed } = await pairMembers(libraries, decoder, task);
  const selections = mapVersions(libraries, (_, side) => ({
    members: changed.flatMap((pair) => pair[side] ?? []).sort((a, b) => a - b),
    symbols: new Set<number>(),
  }));
  const keyAt = ({ symbols, members }: Library, position: number): string => {
    const { name, kind, member, dll } = symbols.at(position)!;
    return `${name}\n${kind}\n${dll ?? members.at(member)?.name}`;
  };
  const unmatched = new Map<string, number[]>();
  const { before, after } = libraries;
  await task.each(before.symbols.length, (position) => addTo(unmatched, keyAt(before, position), position));
  await task.each(after.symbols.length, (position) => {
    if (unmatched.get(keyAt(after, position))?.pop() === undefined) selections.after.symbols.add(position);
  });
  for (const positions of unmatched.values())
    for (const position of positions) selections.before.symbols.add(position);
  return selections;
}

/** The changes that `compareLibraries` finds, without the cost of listing what is equal in two archives. */
export async function storedChanges(
  libraries: Versions<Library>,
  decoder: Decoder,
  createHash: CreateHash,
  task: Task,
): Promise<LibraryChange[]> {
  const quietTask = task.withoutProgress();
  const { before, after } = mapVersions(
    libraries,
    (library) => new ComparedSide(library, decoder, createHash, quietTask),
  );
  const areArchives = SIDES.every((side) => libraries[side].contents.kind === 'archive');
  const only = areArchives ? await possibleChanges(libraries, decoder, quietTask) : undefined;
  return (await compareLibraries(before, after, libraries.before, libraries.after, only)).changes;
}

/** The listing of one side of a comparison, with the changes inside each changed member indented under it. */
export function sideWithChanges(comparison: LibraryComparison, side: 'before' | 'after'): ListingSection[] {
  const changeLines = (changes: LibraryChange[]): string[] =>
    changes.flatMap((change) => {
      const [first, ...rest] = change[side]?.lines ?? [];
      return first === undefined
        ? []
        : [`${change.noun} ${first}`, ...rest, ...changeLines(change.inside)].map((line) => `  ${line}`);
    });
  const changesInside = new Map(comparison.changes.map((change) => [change[side], change.inside]));
  return comparison[side].map((section) => ({
    ...section,
    entries: mapped(section.entries, (entry) =>
      changesInside.has(entry)
        ? { ...entry, lines: entry.lines.concat(changeLines(changesInside.get(entry)!)) }
        : entry,
    ),
  }));
}
