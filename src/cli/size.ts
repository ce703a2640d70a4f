// Declares `libscope size`. The work is in `print-size.ts`, which is loaded on use so that it slows no other command.
import type { Subcommand } from './command';

export const size: Subcommand = {
  usage: 'FILE [--by member|section|symbol|source] [--top N] [--json]',
  summary: 'Print what takes the space, largest first',
  operands: { min: 1, max: 1 },
  options: {
    by: { type: 'string', help: 'what to group by; members by default, and sections in an object' },
    top: { type: 'string', help: 'print the N largest parts and one for the rest, or "all"' },
    json: { type: 'boolean', help: 'print one JSON object' },
  },
  run: async (invocation) => (await import('./print-size')).printSize(invocation),
};
