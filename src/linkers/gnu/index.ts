// Plans a link by GNU ld, gold, lld or mold.
import type { LinkPlan } from '../../core/link/plan';
import type { Driver } from '../drivers';
import { CannotTell, type Command, type CommandHost } from '../host';

export function gnuLinkerOf(name: string): boolean {
  return name === 'ld';
}

export function planOfGnuCommand(command: Command, host: CommandHost, driver?: Driver): Promise<LinkPlan> {
  throw new CannotTell(`Libscope does not model ${command.program} for ${driver?.target} ${host.isWindows}.`);
}
