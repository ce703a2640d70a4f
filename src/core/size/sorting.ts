// Sorts lists of pieces and parts, most of which are tiny and a few of which are too long to sort without a pause.
import type { Task } from '../base/task';

const MOST_SORTED_AT_ONCE = 4096;

/** Sorts stably, and may reorder `list` itself. */
export async function sortedBy<T>(list: T[], compare: (a: T, b: T) => number, task: Task): Promise<T[]> {
  if (list.length <= MOST_SORTED_AT_ONCE) return list.sort(compare);
  const order = await task.sortedIndexes(list.length, (a, b) => compare(list[a]!, list[b]!));
  const sorted: T[] = [];
  for (const index of order) sorted.push(list[index]!);
  return sorted;
}

/** The first few entries that `sortedBy` would give, in one pass over the list. */
export async function firstBy<T>(
  list: T[],
  count: number,
  compare: (a: T, b: T) => number,
  task: Task,
): Promise<T[]> {
  const first: T[] = [];
  await task.each(list.length, (index) => {
    const entry = list[index]!;
    let place = first.length;
    while (place > 0 && compare(entry, first[place - 1]!) < 0) place--;
    if (place === count) return;
    first.splice(place, 0, entry);
    if (first.length > count) first.pop();
  });
  return first;
}
