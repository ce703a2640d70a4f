// Tunes V8 for a command that runs much code for a short time.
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
