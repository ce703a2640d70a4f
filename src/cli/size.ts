import type { Command } from './command';

export const size: Command = {
  usage: 'FILE [--by member|section|symbol] [--json]',
  summary: 'Print what takes the space, largest first',
  operands: { min: 1, max: 1 },
  options: {
    by: { type: 'string', help: 'what to group by; members by default, and sections in an object' },
    json: { type: 'boolean', help: 'print one JSON object' },
  },
  run: async (invocation) => (await import('./print-size')).printSize(invocation),
};
