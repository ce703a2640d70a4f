import { lastAtOrBefore } from './binary-search';

/** A list whose items may be made on demand. Arrays are sequences. */
export interface Sequence<T> {
  readonly length: number;
  at(index: number): T | undefined;
}

export function sequence<T>(length: number, make: (index: number) => T): Sequence<T> {
  return { length, at: (index) => (index >= 0 && index < length ? make(index) : undefined) };
}

export function mapped<T, U>(list: Sequence<T>, change: (item: T) => U): Sequence<U> {
  return sequence(list.length, (index) => change(list.at(index)!));
}

export function concat<T>(parts: readonly Sequence<T>[]): Sequence<T> {
  let length = 0;
  const starts = parts.map((part) => (length += part.length) - part.length);
  return sequence(length, (index) => {
    const part = lastAtOrBefore(starts, index);
    return parts[part]!.at(index - starts[part]!)!;
  });
}

export function* items<T>(list: Sequence<T>): Generator<T> {
  for (let index = 0; index < list.length; index++) yield list.at(index)!;
}

/** Appends to the list that a map holds under `key`. */
export function addTo<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const list = map.get(key);
  if (list) list.push(value);
  else map.set(key, [value]);
}
