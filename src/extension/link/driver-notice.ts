// Tells which program a link command would have Libscope run. An input box shows only the end of a long command, and
// a command can name its driver through a script.
import type * as vscode from 'vscode';
import { quote } from '../../core/base/text';
import { isDriverName } from '../../linkers/drivers';
import { CannotTell, programNameOf, Rejected } from '../../linkers/host';
import { LinkCommandFinder } from '../../linkers/shell';
import { CommandLinkHost } from './command-host';
import { DriverConsent } from './driver-consent';
import type { LinkHostContext } from './host';

/** Gives a sentence, or undefined if the command would run nothing. Finding that out runs nothing either. */
export async function driverNotice(
  text: string,
  folder: vscode.Uri,
  context: Omit<LinkHostContext, 'onChange'>,
): Promise<string | undefined> {
  const consent = new DriverConsent(context.libraries.platform);
  consent.expire();
  const host = new CommandLinkHost({ ...context, onChange: () => undefined }, folder, consent);
  try {
    const { program, variables } = await new LinkCommandFinder(host).find(text);
    if (!isDriverName(programNameOf(program))) return undefined;
    const obstacle = consent.obstacleIn(folder);
    if (obstacle !== undefined) return `${quote(program)} ${obstacle}.`;
    const from = variables.PATH === undefined ? '' : ` from the PATH ${quote(variables.PATH)}`;
    return `Libscope will run ${quote(program)}${from} with -###.`;
  } catch (failure) {
    if (failure instanceof CannotTell || failure instanceof Rejected) return undefined;
    throw failure;
  } finally {
    host.dispose();
  }
}
