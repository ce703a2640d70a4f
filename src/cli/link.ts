// Declares `libscope link`. The work is in `print-link.ts`, which is loaded on use so that it slows no other command.
import type { Subcommand } from './command';

export const link: Subcommand = {
  usage: "(FILE... [-L DIR] [-l NAME] [--require SYMBOL] | --command 'TEXT') [--why SYMBOL] [--json]",
  summary: 'Tell whether a link would succeed, why not, and what the program would weigh',
  operands: { min: 0, max: Infinity },
  options: {
    command: { type: 'string', help: 'the command that does the link, quoted as for a shell' },
    'library-path': { type: 'string', short: 'L', multiple: true, help: 'a folder to search for -l' },
    library: {
      type: 'string',
      short: 'l',
      multiple: true,
      help: 'a library by its name, at this place in the order',
    },
    require: {
      type: 'string',
      multiple: true,
      help: 'a symbol that must be defined, such as the entry point',
    },
    why: { type: 'string', multiple: true, help: 'tell why this symbol stays in the program' },
    json: { type: 'boolean', help: 'print one JSON object' },
  },
  run: async (invocation) => (await import('./print-link')).printLink(invocation),
};
