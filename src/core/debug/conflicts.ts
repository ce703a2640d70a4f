// Decides which definitions of one name are one type that objects disagree about. Most namesakes are not: C lets each
// source file have a `struct node` of its own, and Rust's compiler keeps equal names apart.
import type { MemberWalk } from '../decode/member-walk';
import { createDemangle } from '../demangle';
import type { Library } from '../model/library';
import { differenceBetween } from './differences';
import { Sharing } from './sharing';
import { fullPathOf, HEADER, SYSTEM_HEADER } from './source-path';
import { shownName } from './spelled-text';
import { isComparable, type CatalogueEntry, type TypeOwner } from './type-collector';

/** Every pair of a name's definitions is compared, so only the first few of them are. */
const MAX_DEFINITIONS = 32;

/** One of the two definitions, with an object that has it. */
export interface ConflictSide {
  entry: CatalogueEntry;
  member: TypeOwner;
}

export interface TypeConflict {
  name: string;
  first: ConflictSide;
  second: ConflictSide;
  /** A clause on how the first differs from the second, such as "x is at offset 4 against offset 8". */
  difference: string;
  /** A clause on why the two are one type, such as "both come from config.h". */
  reason: string;
}

type Clash = Omit<TypeConflict, 'reason'>;

/** The record behind a typedef is compared under its own name, and one warning is enough. */
function nameTheSameType({ target: a, kind }: CatalogueEntry, { target: b }: CatalogueEntry): boolean {
  return kind === 'typedef' && a?.text === b?.text && /^(struct|union|enum) /.test(a?.text ?? '');
}

function clashOf(a: CatalogueEntry, b: CatalogueEntry): Clash | undefined {
  // In C, the names of typedefs are apart from those of structures.
  if ((a.kind === 'typedef') !== (b.kind === 'typedef') || nameTheSameType(a, b)) return undefined;
  const difference = differenceBetween(a, b);
  if (!difference) return undefined;
  const othersByTarget = new Map([...b.members].reverse().map((member) => [member.target, member]));
  const member = a.members.find(({ target }) => othersByTarget.has(target));
  if (!member) return undefined;
  const second = { entry: b, member: othersByTarget.get(member.target)! };
  return { name: a.name, first: { entry: a, member }, second, difference };
}

function clashesAmong(namesakes: readonly CatalogueEntry[]): Clash[] {
  const entries = namesakes.filter(isComparable).slice(0, MAX_DEFINITIONS);
  // If one object has two definitions, the name does not identify a type.
  const owners = entries.flatMap(({ kind, members }) => (kind === 'typedef' ? [] : members));
  const typedefOwners = entries.flatMap(({ kind, members }) => (kind === 'typedef' ? members : []));
  if ([owners, typedefOwners].some((list) => new Set(list).size < list.length)) return [];
  return entries.flatMap((later, index) =>
    entries.slice(0, index).flatMap((earlier) => clashOf(earlier, later) ?? []),
  );
}

/** A template's name does not tell apart arguments that are local types, and a typedef's name has no linkage. */
function hasProgramWideName({ language, name, isNamedByTypedef }: CatalogueEntry): boolean {
  return language === 'C++' && !isNamedByTypedef && !/[<({]/.test(name);
}

/** Why two definitions are one type although no symbol is seen to pass it between their objects. */
function reasonFromSource(a: CatalogueEntry, b: CatalogueEntry, sharing: Sharing): string | undefined {
  if (a.kind === 'typedef' || a.name.includes('<')) return undefined;
  const [pathA = '', pathB = ''] = [a, b].map(({ source }) => source && fullPathOf(source.file));
  // The system's headers offer several forms of a type on purpose, each with functions of its own.
  if (SYSTEM_HEADER.test(pathA) || SYSTEM_HEADER.test(pathB)) return undefined;
  const header = HEADER.test(pathA) ? pathA.slice(pathA.lastIndexOf('/') + 1) : undefined;
  if (header && pathA === pathB) return `both come from ${shownName(header)}`;
  if (hasProgramWideName(a) && hasProgramWideName(b)) return 'C++ allows a program one definition of a name';
  if (header && `/${pathB}`.endsWith(`/${header}`) && sharing.isExposed(a) && sharing.isExposed(b))
    return `both come from a header named ${shownName(header)}, and global symbols are declared with each`;
  return undefined;
}

async function conflictOf(clash: Clash, sharing: Sharing): Promise<TypeConflict | undefined> {
  const { entry: a } = clash.first;
  const { entry: b } = clash.second;
  const forwards = sharing.symbolFrom(a, b);
  const shared = forwards ?? sharing.symbolFrom(b, a);
  if (!shared) {
    const reason = reasonFromSource(a, b, sharing);
    return reason === undefined ? undefined : { ...clash, reason };
  }
  const demangle = await createDemangle();
  return {
    ...clash,
    first: { entry: a, member: forwards ? shared.definer : shared.user },
    second: { entry: b, member: forwards ? shared.user : shared.definer },
    reason: `both use ${shownName(demangle(shared.symbol))}, which is declared with it`,
  };
}

/** Each definition is the `second` of at most one conflict. `walk` opens members again, so it needs a fresh budget. */
export async function findConflicts(
  byName: ReadonlyMap<string, readonly CatalogueEntry[]>,
  library: Library,
  walk: MemberWalk,
): Promise<TypeConflict[]> {
  const clashes: Clash[] = [];
  const namesakes = [...byName.values()].filter((entries) => entries.length > 1);
  await walk.task.each(namesakes.length, (index) => clashes.push(...clashesAmong(namesakes[index]!)));
  const entries = new Set(clashes.flatMap(({ first, second }) => [first.entry, second.entry]));
  const sharing = await Sharing.of([...entries], library, walk);
  const conflicts = new Map<CatalogueEntry, TypeConflict>();
  for (const clash of clashes) {
    if (walk.task.due) await walk.task.pause();
    const conflict = conflicts.has(clash.second.entry) ? undefined : await conflictOf(clash, sharing);
    if (conflict) conflicts.set(clash.second.entry, conflict);
  }
  return [...conflicts.values()];
}
