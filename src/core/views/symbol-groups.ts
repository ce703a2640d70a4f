// Filters, sorts and groups the linker symbols of the Symbols tab's table. It works on the ids of symbols, and sorts by
// counting, since a list that is still being read is arranged several times a second.
import type { Task } from '../base/task';
import { compareText } from '../base/text';
import { contentsAs, objectOf } from '../model/contents';
import type { Library } from '../model/library';
import { memberLabel } from '../model/member';
import { isDefined, isGlobal } from '../model/object';
import type { SymbolArrays, SymbolListEntry, SymbolTraits } from '../symbols/symbol-arrays';
import type { SymbolNames } from './symbol-names';
import type { SymbolQuery } from './types';

export interface ListedGroup {
  /** Absent when the table is not grouped. */
  heading?: { key: string; title: string };
  ids: Uint32Array;
}

/** What the symbols to arrange come from. */
export interface SymbolSource {
  library: Library;
  list: SymbolArrays;
  names: SymbolNames;
}

/** The text of the Kind column, such as "hidden weak function". */
export function kindText({ kind, definition, binding, visibility }: SymbolTraits): string {
  if (kind === undefined) return 'index only';
  const noun = definition === 'common' ? 'common' : kind;
  if (binding === 'local') return `local ${noun}`;
  const visibilityPrefix = visibility ? `${visibility} ` : '';
  const weakPrefix = binding === 'weak' ? 'weak ' : '';
  return visibilityPrefix + weakPrefix + noun;
}

/** Whether the symbols with each of a list's traits pass the filters. For "outside", all undefined symbols do. */
export function passingTraits(list: SymbolArrays, { definition, binding }: SymbolQuery): boolean[] {
  return list.traits.map((traits) => {
    if (definition && isDefined(traits) !== (definition === 'defined')) return false;
    return !binding || (binding === 'global' ? isGlobal(traits) : traits.binding === binding);
  });
}

/** The name of the DLL, the section or the member that a symbol lives in. */
function placeName(library: Library, { member, section, dll }: SymbolListEntry): string | undefined {
  if (dll !== undefined) return dll;
  const object = objectOf(library);
  if (object) return section === undefined ? undefined : object.sections.at(section)?.name;
  const owner = library.members.at(member);
  return owner && memberLabel(owner);
}

/** Gives a function that gives the same value for all symbols in one place, without looking up its name. */
function placeIdentity({ library, list }: SymbolSource): (id: number) => string | number {
  const positions = objectOf(library) ? list.sections : list.members;
  return (id) => list.dlls.get(id) ?? positions[id]!;
}

/** Sorts symbols stably by a rank below `rankCount`, which `rankOf` gives for an index in `ids`. */
async function sortedByRank(
  ids: Uint32Array,
  rankCount: number,
  rankOf: (index: number) => number,
  task: Task,
): Promise<{ ids: Uint32Array; rankEnds: Uint32Array }> {
  const ranks = new Uint32Array(ids.length);
  const next = new Uint32Array(rankCount + 1);
  await task.inRuns(ids.length, (start, end) => {
    for (let index = start; index < end; index++) {
      ranks[index] = rankOf(index);
      next[ranks[index]! + 1]!++;
    }
  });
  for (let rank = 1; rank < rankCount; rank++) next[rank]! += next[rank - 1]!;
  const sorted = new Uint32Array(ids.length);
  await task.inRuns(ids.length, (start, end) => {
    for (let index = start; index < end; index++) sorted[next[ranks[index]!]!++] = ids[index]!;
  });
  return { ids: sorted, rankEnds: next };
}

/** How to divide symbols into classes, and how to order those. */
interface Classes<Class> {
  /** Is cheap, and equal only for symbols of the same class. `classOf` is asked once for each value. */
  identityOf(id: number): string | number;
  classOf(id: number): Class;
  keyOf(symbolClass: Class): string | number;
  compare(a: Class, b: Class): number;
}

/** Sorts symbols stably by class, and gives the classes in order with the end of each among the symbols. */
async function sortedByClass<Class>(
  ids: Uint32Array,
  rules: Classes<Class>,
  task: Task,
): Promise<{ ids: Uint32Array; rankEnds: Uint32Array; classes: Class[] }> {
  const classes: Class[] = [];
  const byIdentity = new Map<string | number, number>();
  const byKey = new Map<string | number, number>();
  const classIndexes = new Uint32Array(ids.length);
  const addIdentity = (id: number): number => {
    const symbolClass = rules.classOf(id);
    const key = rules.keyOf(symbolClass);
    const classIndex = byKey.get(key) ?? classes.push(symbolClass) - 1;
    byKey.set(key, classIndex);
    byIdentity.set(rules.identityOf(id), classIndex);
    return classIndex;
  };
  await task.inRuns(ids.length, (start, end) => {
    for (let index = start; index < end; index++)
      classIndexes[index] = byIdentity.get(rules.identityOf(ids[index]!)) ?? addIdentity(ids[index]!);
  });
  const order = await task.sortedIndexes(classes.length, (a, b) => rules.compare(classes[a]!, classes[b]!));
  const ranks = new Uint32Array(classes.length);
  order.forEach((classIndex, rank) => (ranks[classIndex] = rank));
  const sorted = await sortedByRank(ids, classes.length, (index) => ranks[classIndexes[index]!]!, task);
  return { ...sorted, classes: Array.from(order, (classIndex) => classes[classIndex]!) };
}

/** Symbols that are equal in the column are sorted by name. */
async function sortedByColumn(
  source: SymbolSource,
  ids: Uint32Array,
  { column, descending }: SymbolQuery['sort'],
  task: Task,
): Promise<Uint32Array> {
  const { library, list, names } = source;
  const { byNameId, count } = await names.rank(task);
  const isReversed = descending && column === 'name';
  const rankOf = (index: number): number => {
    const rank = byNameId[list.nameIds[ids[index]!]!]!;
    return isReversed ? count - 1 - rank : rank;
  };
  const byName = (await sortedByRank(ids, count, rankOf, task)).ids;
  if (column === 'name') return byName;

  const sizeOf = (id: number): number => list.sizes[id]!;
  const cells = {
    kind: {
      identityOf: (id: number) => list.traitIds[id]!,
      classOf: (id: number) => kindText(list.traitsOf(id)),
    },
    size: { identityOf: sizeOf, classOf: sizeOf },
    place: {
      identityOf: placeIdentity(source),
      classOf: (id: number) => placeName(library, list.at(id))?.toLowerCase() ?? '',
    },
  }[column];
  const direction = descending ? -1 : 1;
  const rules: Classes<string | number> = {
    ...cells,
    keyOf: (cell) => cell,
    compare: (a, b) => (a < b ? -direction : direction),
  };
  return (await sortedByClass(byName, rules, task)).ids;
}

interface GroupHeading {
  key: string;
  title: string;
  /** Groups are sorted by rank, and then by title. */
  rank: number;
}

/** DLLs come first. Sections and members keep their order in the file. */
function placeHeading(library: Library, symbol: SymbolListEntry): GroupHeading {
  if (symbol.dll !== undefined) return { key: `dll:${symbol.dll}`, title: symbol.dll, rank: -1 };
  if (contentsAs(library, 'archive')?.importsFromDlls) return { key: '', title: 'Not imported', rank: 0 };
  const isObject = objectOf(library) !== undefined;
  const position = isObject ? symbol.section : symbol.member;
  const title = placeName(library, symbol) ?? (isObject ? 'No section' : 'No member');
  return { key: String(position), title, rank: position ?? Number.MAX_SAFE_INTEGER };
}

/** The library's own namespace comes first, then the symbols without a namespace, and then the other namespaces. */
function namespaceHeading(library: Library, namespace: string): GroupHeading {
  if (namespace === '') return { key: '', title: 'No namespace', rank: 1 };
  const isOwn = namespace === contentsAs(library, 'archive')?.namespace;
  return { key: namespace, title: namespace, rank: isOwn ? 0 : 2 };
}

/** Sorts and groups the symbols `ids`, whose names must have been prepared. */
export async function arrangeSymbols(
  source: SymbolSource,
  ids: Uint32Array,
  query: SymbolQuery,
  task: Task,
): Promise<ListedGroup[]> {
  const { library, list, names } = source;
  const sorted = await sortedByColumn(source, ids, query.sort, task);
  if (query.grouping === 'none') return [{ ids: sorted }];

  const namespaceIdOf = (id: number): number => names.namespaces[list.nameIds[id]!]!;
  const isByPlace = query.grouping === 'place';
  const rules: Classes<GroupHeading> = {
    identityOf: isByPlace ? placeIdentity(source) : namespaceIdOf,
    classOf: (id) =>
      isByPlace
        ? placeHeading(library, list.at(id))
        : namespaceHeading(library, names.namespacePool.names[namespaceIdOf(id)]!),
    keyOf: ({ key }) => key,
    compare: (a, b) => a.rank - b.rank || compareText(a.title.toLowerCase(), b.title.toLowerCase()),
  };
  const { ids: grouped, rankEnds, classes } = await sortedByClass(sorted, rules, task);
  return classes.map((heading, rank) => ({
    heading,
    ids: grouped.subarray(rankEnds[rank - 1] ?? 0, rankEnds[rank]),
  }));
}
