// Declares `libscope types`. The work is in `print-types.ts`, which is loaded on use so that it slows no other command.
import type { Subcommand } from './command';

export const types: Subcommand = {
  usage: 'FILE [NAME...] [--json]',
  summary: 'Print the types of those names, or all in the debug information, with their layouts',
  operands: { min: 1, max: Infinity },
  options: { json: { type: 'boolean', help: 'print one JSON object a line for each type' } },
  run: async (invocation) => (await import('./print-types')).printTypes(invocation),
};
