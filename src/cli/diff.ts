// Declares `libscope diff`. The work is in `print-diff.ts`, which is loaded on use so that it slows no other command.
import type { Subcommand } from './command';

export const diff: Subcommand = {
  usage: 'OLD NEW [--json] [--stored] [--fail-on breaking]',
  summary: 'Tell whether NEW can take the place of OLD, and print what differs',
  operands: { min: 2, max: 2 },
  options: {
    json: { type: 'boolean', help: 'print the verdict and the changes as one JSON object' },
    stored: { type: 'boolean', help: 'on a terminal too, list what is stored differently' },
    'fail-on': { type: 'string', help: 'with "breaking", end with 0 for a change that breaks nothing' },
  },
  run: async (invocation) => (await import('./print-diff')).printDiff(invocation),
};
