// Runs the core's link check for a selection or a command. This file and all that it needs load with the first check.
import type { Task } from '../../core/base/task';
import { checkLink } from '../../core/link';
import { verdictOf } from '../../core/link/result';
import type { LinkFile } from '../../core/link/types';
import { planOfFiles } from '../../linkers/file-list';
import { isLinkCommand, type LinkAddress, type LinkCommand, type LinkSelection } from '../common/addresses';
import { parseUri } from '../common/uris';
import { CheckedLink } from './checked-link';
import { CommandLinkHost } from './command-host';
import type { DriverConsent } from './driver-consent';
import { WorkspaceLinkHost, type LinkHostContext } from './host';

async function checkSelection(
  { inputs, required }: LinkSelection,
  host: WorkspaceLinkHost,
  task: Task,
): Promise<CheckedLink> {
  const files: LinkFile[] = [];
  for (const input of inputs) files.push(await host.openUri(parseUri(input)));
  const plan = planOfFiles({ inputs: files.map((file) => ({ file })), required, assumesRuntime: true });
  return CheckedLink.of(await checkLink(plan, host, task), { selected: files }, host);
}

async function checkCommand(
  { command }: LinkCommand,
  host: CommandLinkHost,
  task: Task,
): Promise<CheckedLink> {
  // Each of these steps may load code, and together they would hold up the extension host.
  await task.pause();
  const { planOfCommand } = await import('../../linkers');
  await task.pause();
  const plan = await planOfCommand(command, host);
  await task.pause();
  host.carryOut(plan);
  const result = await checkLink(plan, host, task);
  if (verdictOf(result) === 'fails') result.others.push(...host.doubts());
  const checked = await CheckedLink.of(result, { command, folder: host.folder.uri }, host);
  host.followLookups();
  return checked;
}

/** The result holds the link's files until it is disposed. */
export async function runCheck(
  address: LinkAddress,
  consent: DriverConsent,
  context: LinkHostContext,
): Promise<CheckedLink> {
  const { task } = context;
  return isLinkCommand(address)
    ? withHost(new CommandLinkHost(context, parseUri(address.folder), consent), (host) =>
        checkCommand(address, host, task),
      )
    : withHost(new WorkspaceLinkHost(context), (host) => checkSelection(address, host, task));
}

async function withHost<Host extends WorkspaceLinkHost>(
  host: Host,
  check: (host: Host) => Promise<CheckedLink>,
): Promise<CheckedLink> {
  try {
    return await check(host);
  } catch (failure) {
    host.dispose();
    throw failure;
  }
}
