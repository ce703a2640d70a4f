// Matches the named entries of two versions by their text. The verdict on a new build starts in `update.ts`.
import { addTo, type Sequence } from '../base/sequence';
import type { Task } from '../base/task';

/** A property, member, declaration or function, reduced to the text by which it is compared. */
export interface Comparable {
  /** Entries of two versions that have the same noun and name are taken for versions of the same thing. */
  name: string;
  lines: string[];
}

export interface ComparableGroup<T extends Comparable = Comparable> {
  /** The word for one entry, such as "member". */
  noun: string;
  entries: Sequence<T>;
}

/** An entry that was added has no `before`, and one that was removed has no `after`. */
export interface EntryChange<T extends Comparable> {
  noun: string;
  name: string;
  before?: T;
  after?: T;
}

export function comparedText(entry: Comparable): string {
  return entry.lines.join('\n');
}

/** Lists what was added, removed or changed. Names can repeat, so entries with equal text are paired off first. */
export async function changesBetween<T extends Comparable>(
  before: ComparableGroup<T>[],
  after: ComparableGroup<T>[],
  task: Task,
): Promise<EntryChange<T>[]> {
  const groups = new Map<string, { noun: string; name: string; old: T[]; current: T[] }>();
  async function collect(side: 'old' | 'current', { noun, entries }: ComparableGroup<T>): Promise<void> {
    await task.each(entries.length, (index) => {
      const entry = entries.at(index)!;
      const key = `${noun}\n${entry.name}`;
      if (!groups.has(key)) groups.set(key, { noun, name: entry.name, old: [], current: [] });
      groups.get(key)![side].push(entry);
    });
  }
  for (const group of before) await collect('old', group);
  for (const group of after) await collect('current', group);

  const changes: EntryChange<T>[] = [];
  for (const { noun, name, old, current } of groups.values()) {
    if (task.due) await task.pause();
    const unmatched = new Map<string, T[]>();
    for (const entry of old) addTo(unmatched, comparedText(entry), entry);
    const added: T[] = [];
    for (const entry of current) {
      const match = unmatched.get(comparedText(entry))?.pop();
      if (!match) added.push(entry);
    }
    const removed = [...unmatched.values()].flat();
    for (let index = 0; index < Math.max(added.length, removed.length); index++)
      changes.push({ noun, name, before: removed[index], after: added[index] });
  }
  return changes;
}
