// The commands that check the link of selected files, and that clear a link check.
import * as vscode from 'vscode';
import { isModule } from '../../core/model/contents';
import { isLinkCommand, type LinkSelection } from '../common/addresses';
import { LINK_SCHEME } from '../common/names';
import { libraryIn } from '../common/tabs';
import { linkAddressOf, memberUri, parseUri } from '../common/uris';
import type { Snapshot } from '../libraries/libraries';
import { pickInputs } from '../link/input-picker';
import { TreeNode } from '../tree/nodes';
import { checkLinkCommand } from './link-command';
import { closeReports, showOutcome } from './link-results';
import type { CommandHandler, CommandServices } from './services';
import { withMembers } from './subjects';

/** The picker slows down with more files than this. The selected files are offered in addition. */
const MAX_OFFERED = 5000;

/** The files and members selected in the Explorer or the tree, else the last link's inputs, else the active library. */
async function selectionOf(
  services: CommandServices,
  [argument, selection]: unknown[],
): Promise<vscode.Uri[]> {
  const selected: unknown[] = Array.isArray(selection) && selection.length > 0 ? selection : [argument];
  const isOutsideSelection = argument instanceof TreeNode && !selected.includes(argument);
  const uris: vscode.Uri[] = [];
  for (const item of isOutsideSelection ? [argument] : selected) {
    if (item instanceof vscode.Uri && item.scheme !== LINK_SCHEME) uris.push(item);
    else if (item instanceof TreeNode && item.members)
      await withMembers(services, [item], (members) => {
        for (const { libraryUri, library, position } of members)
          uris.push(memberUri(libraryUri, library, position));
      });
    else if (item instanceof TreeNode && item.library) uris.push(item.library);
  }
  if (uris.length > 0) return uris;
  const active = libraryIn(vscode.window.tabGroups.activeTabGroup.activeTab);
  return services.links.lastSelection?.inputs.map((input) => parseUri(input)) ?? (active ? [active] : []);
}

/** Picks out the relocatable objects. A file is read only if the workspace search has not classified it. */
async function objectsAmong(
  { libraries, discovery }: CommandServices,
  uris: vscode.Uri[],
): Promise<vscode.Uri[]> {
  const objects: vscode.Uri[] = [];
  for (const uri of uris) {
    const isObject =
      discovery.objects.has(uri.toString()) ||
      (!discovery.libraries.has(uri.toString()) &&
        (await libraries.use(
          uri,
          ({ library: { contents } }) => contents.kind === 'object' && !contents.object.linked,
        )));
    if (isObject) objects.push(uri);
  }
  return objects;
}

/** Whether some file is linked as a whole, as an object or a module is, so that its references start the link. */
async function startsLink({ libraries }: CommandServices, uris: vscode.Uri[]): Promise<boolean> {
  const isLinkedWhole = ({ library: { contents } }: Snapshot): boolean =>
    isModule(contents) || (contents.kind === 'object' && !contents.object.linked);
  for (const uri of uris) if (await libraries.use(uri, isLinkedWhole)) return true;
  return false;
}

/**
 * Asks for the inputs, their order and, if no object is among them, for the symbols to start from. Gives "command" if
 * the user would rather give a command, or if the workspace has nothing to select.
 */
async function askForLink(
  services: CommandServices,
  args: unknown[],
): Promise<LinkSelection | 'command' | undefined> {
  const { discovery, links } = services;
  const selected = await selectionOf(services, args);
  if (selected.length === 0) await discovery.settled();
  const others = [...discovery.objects.values(), ...discovery.libraries.values()].slice(-MAX_OFFERED);
  if (selected.length + others.length === 0) return 'command';
  // The last link keeps its order. Otherwise the objects go first, and the picker drops their second mention.
  const isLastLink = selected.join() === links.lastSelection?.inputs.join();
  const ordered = isLastLink ? selected : [...(await objectsAmong(services, selected)), ...selected];
  const inputs = await pickInputs(ordered, others);
  if (!Array.isArray(inputs)) return inputs;
  if (await startsLink(services, inputs)) return { inputs: inputs.map(String), required: [] };
  const typedNames = await vscode.window.showInputBox({
    title: 'Check Link',
    prompt:
      'No object is among the inputs. Which symbols must the libraries supply? Give their stored names, with spaces between.',
    value: links.lastSelection?.required.join(' '),
  });
  if (typedNames === undefined) return undefined;
  return { inputs: inputs.map(String), required: typedNames.split(/[\s,]+/).filter(Boolean) };
}

/**
 * Checks a link. If the first argument is `{ inputs, required }`, the user is asked nothing. If it is the report of a
 * command, the user is asked for the command.
 */
export const checkLink: CommandHandler = async (services, ...args) => {
  const report = args[0] instanceof vscode.Uri ? linkAddressOf(args[0]) : undefined;
  if (report && isLinkCommand(report)) return checkLinkCommand(services, report);
  const { inputs, required = [] } = (args[0] ?? {}) as { inputs?: unknown[]; required?: string[] };
  const selection =
    Array.isArray(inputs) && inputs.length > 0
      ? { inputs: inputs.map(String), required }
      : await askForLink(services, args);
  if (selection === 'command') return checkLinkCommand(services);
  return selection && showOutcome(await services.links.checkSelection(selection));
};

export const clearLinkCheck: CommandHandler = ({ links, programSize }) => {
  links.clear();
  programSize.close();
  return closeReports();
};
