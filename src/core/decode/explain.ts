import { hex } from '../base/text';
import type { Detail } from '../model/node';
import type { Explain } from './cursor';

export type Names = Readonly<Record<number, string>>;

/** Names of consecutive numbers, given as words under the first number of each run. */
export function consecutiveNames(runs: Names): Names {
  return Object.fromEntries(
    Object.entries(runs).flatMap(([first, words]) =>
      words.split(/\s+/).map((word, index) => [Number(first) + index, word]),
    ),
  );
}

export const asHex: Explain<number | bigint> = (value) => ({ value: hex(value) });

/** An offset from `base`, where 0 stands for "none". */
export function asOffset(base = 0): Explain<number> {
  return (value) => (value === 0 ? { meaning: 'none' } : { value: hex(value), link: base + value });
}

export function asEnum(names: Names): Explain<number> {
  return (value) => ({ meaning: names[value] ?? 'unknown' });
}

/** The names of the bits set in a 32-bit value, given by mask. */
export function flagNames(value: number, names: Names): string[] {
  const flags: string[] = [];
  for (let mask = 1; mask <= value; mask *= 2) {
    if (value & mask) flags.push(names[mask] ?? `unnamed bit ${hex(mask)}`);
  }
  return flags;
}

export function withFlags(value: number | bigint, flags: string[]): Detail {
  return { value: hex(value), flags, meaning: flags.join(', ') || 'none' };
}

export function asFlags(names: Names): Explain<number> {
  return (value) => withFlags(value, flagNames(value, names));
}
