// Lists whose items are made on demand, so that a table of a million symbols costs nothing until its rows are shown.
//
// This folder holds the helpers that every layer needs and that know nothing of files: sequences, pausable work
// (`task.ts`), text for people (`text.ts`), and a few searches and containers.
import { lastAtOrBefore } from './binary-search';

/** A read-only list whose items may be made anew on each call of `at`. Every array is a sequence. */
export interface Sequence<T> {
  readonly length: number;
  at(index: number): T | undefined;
}

/** A sequence that calls `make` each time an item is asked for. It keeps no items. */
export function sequence<T>(length: number, make: (index: number) => T): Sequence<T> {
  return { length, at: (index) => (index >= 0 && index < length ? make(index) : undefined) };
}

/** A sequence that is made only when its length or an item is first asked for. */
export class DeferredSequence<T> implements Sequence<T> {
  private made?: Sequence<T>;

  constructor(private readonly make: () => Sequence<T>) {}

  get length(): number {
    return (this.made ??= this.make()).length;
  }

  at(index: number): T | undefined {
    return (this.made ??= this.make()).at(index);
  }
}

export function mapped<T, U>(list: Sequence<T>, change: (item: T) => U): Sequence<U> {
  return sequence(list.length, (index) => change(list.at(index)!));
}

export function concat<T>(parts: readonly Sequence<T>[]): Sequence<T> {
  const starts: number[] = [];
  let length = 0;
  for (const part of parts) {
    starts.push(length);
    length += part.length;
  }
  return sequence(length, (index) => {
    const part = lastAtOrBefore(starts, index);
    return parts[part]!.at(index - starts[part]!)!;
  });
}

export function* items<T>(list: Sequence<T>): Generator<T> {
  for (let index = 0; index < list.length; index++) yield list.at(index)!;
}

/** Appends to the list that a map holds under `key`, and starts that list if there is none. */
export function addTo<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const list = map.get(key);
  if (list) list.push(value);
  else map.set(key, [value]);
}
