import { addTo } from '../base/sequence';
import type { Task } from '../base/task';
import { compareText } from '../base/text';
import { digestOf, memberDigest, type CreateHash } from '../bytes/digest';
import type { Decoder } from '../decode/decoder';
import { HEAD_BYTES } from '../decode/format';
import { MemberWalk } from '../decode/member-walk';
import type { Library } from '../model/library';
import { listSections, type Digests, type Entry, type Section } from '../views/listing';

export interface Change {
  noun: string;
  name: string;
  before?: Entry;
  after?: Entry;
}

/** A listing of meaning alone: sorted, with digests of the members, and without times or offsets. */
export async function comparableSections(
  library: Library,
  decoder: Decoder,
  createHash: CreateHash,
  task: Task,
): Promise<Section[]> {
  const walk = new MemberWalk(library, decoder, task);
  const digests: Digests = { members: [] };
  for (const member of library.members)
    digests.members.push(await memberDigest(library, member, createHash, walk));
  if (walk.refusal) throw new Error(`${walk.refusal.code}: ${walk.refusal.message}`);
  if (!library.keywords && decoder.kindOf(library.source.read(0, HEAD_BYTES)).role !== 'library') {
    digests.whole = await digestOf(library.source, createHash, task);
  }
  const [summary, ...others] = await listSections(library, task, digests);
  const sorted = [summary!];
  for (const section of others.sort((a, b) => compareText(a.title, b.title))) {
    const entries: Entry[] = [];
    await task.each(section.entries.length, (index) => entries.push(section.entries.at(index)!));
    const order = await task.sortedIndexes(
      entries.length,
      (a, b) =>
        compareText(entries[a]!.name, entries[b]!.name) ||
        compareText(textOf(entries[a]!), textOf(entries[b]!)),
    );
    sorted.push({ ...section, entries: Array.from(order, (index) => entries[index]!) });
  }
  return sorted;
}

function textOf(entry: Entry): string {
  return entry.lines.join('\n');
}

/** What was added, removed or changed. Names can repeat, so equal entries are paired off first. */
export function changesBetween(before: Section[], after: Section[]): Change[] {
  const groups = new Map<string, { noun: string; name: string; sides: [Entry[], Entry[]] }>();
  for (const [side, sections] of [before, after].entries()) {
    for (const { noun, entries } of sections) {
      for (let index = 0; index < entries.length; index++) {
        const entry = entries.at(index)!;
        const key = `${noun}\n${entry.name}`;
        if (!groups.has(key)) groups.set(key, { noun, name: entry.name, sides: [[], []] });
        groups.get(key)!.sides[side]!.push(entry);
      }
    }
  }
  return [...groups.values()].flatMap(({ noun, name, sides: [old, current] }) => {
    const unmatched = new Map<string, Entry[]>();
    for (const entry of old) addTo(unmatched, textOf(entry), entry);
    const added = current.filter((entry) => !unmatched.get(textOf(entry))?.pop());
    const removed = [...unmatched.values()].flat();
    return Array.from({ length: Math.max(added.length, removed.length) }, (_, index) => ({
      noun,
      name,
      before: removed[index],
      after: added[index],
    }));
  });
}
