// Tunes V8 for the command line's kinds of work. The extension shares its engine with others, and leaves it alone.
import { setFlagsFromString } from 'node:v8';

/** About eight times V8's own figure for the bytecode that a function runs before it is optimised. */
const INTERRUPT_BUDGET = 1_000_000;

/**
 * An ordinary link check or list of types ends before optimised code can repay its compilation, which then takes a
 * quarter of the time or more.
 * Only Node 20's V8 has this flag, and any other would print a complaint.
 */
export function optimiseLater(): void {
  if (process.versions.v8.startsWith('11.3.')) setFlagsFromString(`--interrupt-budget=${INTERRUPT_BUDGET}`);
}

/**
 * After one large member, V8 expects the tables of all members to live long, and makes them where only a full
 * collection frees them. On a large library that costs a fifth of the time. Node 20 to 24 have this flag.
 */
export function expectShortLives(): void {
  if (/^1[1-3]\./.test(process.versions.v8)) setFlagsFromString('--no-allocation-site-pretenuring');
}
