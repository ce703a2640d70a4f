import { addTo, type Sequence } from '../base/sequence';

/** Something of a library, as the text by which it is compared. */
export interface Comparable {
  /** What makes it the same thing in another version of the library. */
  name: string;
  lines: string[];
}

export interface ComparableGroup {
  /** What one entry is called. */
  noun: string;
  entries: Sequence<Comparable>;
}

export interface Change {
  noun: string;
  name: string;
  before?: Comparable;
  after?: Comparable;
}

export function comparedText(entry: Comparable): string {
  return entry.lines.join('\n');
}

/** What was added, removed or changed. Names can repeat, so equal entries are paired off first. */
export function changesBetween(before: ComparableGroup[], after: ComparableGroup[]): Change[] {
  const groups = new Map<string, { noun: string; name: string; sides: [Comparable[], Comparable[]] }>();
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
    const unmatched = new Map<string, Comparable[]>();
    for (const entry of old) addTo(unmatched, comparedText(entry), entry);
    const added = current.filter((entry) => !unmatched.get(comparedText(entry))?.pop());
    const removed = [...unmatched.values()].flat();
    return Array.from({ length: Math.max(added.length, removed.length) }, (_, index) => ({
      noun,
      name,
      before: removed[index],
      after: added[index],
    }));
  });
}
