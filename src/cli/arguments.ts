// Parses a subcommand's arguments, and says in plain words what is wrong with them.
import { parseArgs } from 'node:util';
import { quote } from '../core/base/text';
import { UsageError, type Invocation, type Subcommand } from './command';

export function parseArguments(
  name: string,
  command: Subcommand,
  args: string[],
): Pick<Invocation, 'operands' | 'options' | 'inOrder'> {
  const known: Subcommand['options'] = {
    ...command.options,
    help: { type: 'boolean', short: 'h', help: '' },
  };
  // Node's strict mode would find the same mistakes, but its messages are written for programmers.
  const { values, positionals, tokens } = parseArgs({ args, options: known, strict: false, tokens: true });
  const inOrder: Invocation['inOrder'] = [];
  for (const token of tokens) {
    if (token.kind === 'positional') inOrder.push({ value: token.value });
    if (token.kind !== 'option') continue;
    const { rawName, value, inlineValue, index } = token;
    const type = Object.hasOwn(known, token.name) ? known[token.name]!.type : undefined;
    if (!type) {
      const advice = known.command ? ". A linker's own options go inside --command '…'" : '';
      throw new UsageError(`libscope ${name} has no option ${quote(args[index]!)}${advice}`);
    }
    if (type === 'boolean' && value !== undefined) throw new UsageError(`${rawName} takes no value`);
    if (type === 'string' && (value === undefined || (!inlineValue && /^-./.test(value))))
      throw new UsageError(`${rawName} needs a value`);
    if (value !== undefined) inOrder.push({ option: token.name, value });
  }
  return { operands: positionals, options: values, inOrder };
}
