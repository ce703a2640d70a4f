// Pairs the members of two versions of a library, and tells which pairs have equal bytes. No member is decoded.
import { addTo } from '../base/sequence';
import type { Task } from '../base/task';
import { areSourcesEqual } from '../bytes/equality';
import type { Decoder } from '../decode/decoder';
import { MemberWalk } from '../decode/member-walk';
import { memberSource, type Library } from '../model/library';
import type { Member } from '../model/member';
import type { Versions } from './change';

/** A member is held against no more than this many others of its name or size, so that the work stays linear. */
const MAX_CANDIDATES = 4;

/** The positions of a member in the two versions. One is absent if the member was added or removed. */
export type MemberPair = Partial<Versions<number>>;

export interface MemberPairing {
  /** The members with equal names and bytes, in the order of the new version. */
  equal: Versions<number>[];
  /** All others. Members that share a name are paired in their order. */
  changed: MemberPair[];
}

/** Charges a member to the budget of a walk. A comparison that left members out would be wrong, so this throws. */
function chargeMember(walk: MemberWalk, library: Library, member: Member): void {
  if (!walk.withinBudget(library, member)) throw new Error(`${walk.refusal!.code}: ${walk.refusal!.message}`);
}

/** Finds a member among the last few `candidates` that has the same bytes, and takes it out of that list. */
async function takeEqual(
  { before, after }: Versions<Library>,
  member: Member,
  candidates: number[],
  task: Task,
): Promise<number | undefined> {
  for (let index = candidates.length - 1; index >= Math.max(0, candidates.length - MAX_CANDIDATES); index--) {
    const old = before.members.at(candidates[index])!;
    if (old.size !== member.size || old.absent !== member.absent) continue;
    if (await areSourcesEqual(memberSource(before, old), memberSource(after, member), task))
      return candidates.splice(index, 1)[0];
  }
  return undefined;
}

async function findPairs(libraries: Versions<Library>, decoder: Decoder, task: Task): Promise<MemberPairing> {
  const { before, after } = libraries;
  const quietTask = task.withoutProgress();
  const unpaired = new Map<string, number[]>();
  const { length } = before.members;
  // Each list of positions is filled backwards, so that its last entry is the earliest member.
  await quietTask.each(length, (index) => {
    const position = length - 1 - index;
    addTo(unpaired, before.members.at(position)!.name, position);
  });
  const walk = new MemberWalk(after, decoder, task);
  const equal: Versions<number>[] = [];
  const unequal: number[] = [];
  for (let position = 0; position < after.members.length; position++) {
    if (task.due) await task.pause(position / after.members.length);
    const member = after.members.at(position)!;
    chargeMember(walk, after, member);
    const old = await takeEqual(libraries, member, unpaired.get(member.name) ?? [], quietTask);
    if (old === undefined) unequal.push(position);
    else equal.push({ before: old, after: position });
  }
  const changed: MemberPair[] = unequal.map((position) => ({
    before: unpaired.get(after.members.at(position)!.name)?.pop(),
    after: position,
  }));
  const removed = [...unpaired.values()].flat().sort((a, b) => a - b);
  return { equal, changed: changed.concat(removed.map((position) => ({ before: position }))) };
}

/** The verdict, the listings and the sizes all need the pairs, and finding them reads both files whole. */
const knownPairings = new WeakMap<Library, WeakMap<Library, MemberPairing>>();

export async function pairMembers(
  libraries: Versions<Library>,
  decoder: Decoder,
  task: Task,
): Promise<MemberPairing> {
  const { before, after } = libraries;
  const byNewVersion = knownPairings.get(before) ?? new WeakMap<Library, MemberPairing>();
  knownPairings.set(before, byNewVersion);
  if (!byNewVersion.has(after)) byNewVersion.set(after, await findPairs(libraries, decoder, task));
  return byNewVersion.get(after)!;
}

/** Takes out of `changed` the members that were removed and then added again with the same bytes and another name. */
export async function separateRenamed(
  libraries: Versions<Library>,
  changed: MemberPair[],
  task: Task,
): Promise<{ renamed: Versions<number>[]; others: MemberPair[] }> {
  const removedBySize = new Map<number | null, number[]>();
  for (const { before, after } of changed)
    if (after === undefined) addTo(removedBySize, libraries.before.members.at(before)!.size, before!);
  const renamed: Versions<number>[] = [];
  for (const { before, after } of changed) {
    const member = before === undefined ? libraries.after.members.at(after) : undefined;
    if (!member || member.absent) continue;
    const old = await takeEqual(libraries, member, removedBySize.get(member.size) ?? [], task);
    if (old !== undefined) renamed.push({ before: old, after: after! });
  }
  const oldPositions = new Set<number | undefined>(renamed.map(({ before }) => before));
  const newPositions = new Set<number | undefined>(renamed.map(({ after }) => after));
  const others = changed.filter(({ before, after }) => !oldPositions.has(before) && !newPositions.has(after));
  return { renamed, others };
}
