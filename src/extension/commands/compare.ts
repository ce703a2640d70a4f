// The commands that compare two libraries: on a page with the verdict, or as two listings in the diff editor.
import * as vscode from 'vscode';
import type { Versions } from '../../core/compare/change';
import { gitApi } from '../common/git';
import { escapeLabel } from '../common/labels';
import { UserError } from '../common/messages';
import { exists } from '../common/sniff';
import { sameUri } from '../common/tabs';
import { baseName, outermostFile, parentOf } from '../common/uris';
import { comparedListings, comparisonTitle } from '../comparison/sides';
import type { CommandHandler, CommandServices } from './services';
import { libraryFor } from './subjects';

/** Asks for the library to compare with. Libraries of the same name are offered first. */
async function pickOther({ discovery }: CommandServices, uri: vscode.Uri): Promise<vscode.Uri | undefined> {
  const sameNameFirst = (a: vscode.Uri, b: vscode.Uri): number =>
    Number(baseName(b) === baseName(uri)) - Number(baseName(a) === baseName(uri));
  const others = [...discovery.libraries.values()]
    .filter((other) => !sameUri(other, uri))
    .sort(sameNameFirst);
  const items: (vscode.QuickPickItem & { uri?: vscode.Uri })[] = [
    ...others.map((other) => ({
      label: escapeLabel(baseName(other)),
      description: escapeLabel(vscode.workspace.asRelativePath(other)),
      uri: other,
    })),
    { label: '$(folder-opened) Browse…', alwaysShow: true },
  ];
  const picked =
    others.length > 0
      ? await vscode.window.showQuickPick(items, {
          placeHolder: escapeLabel(`Compare ${baseName(uri)} with`),
          matchOnDescription: true,
        })
      : items[0];
  if (!picked) return undefined;
  if (picked.uri) return picked.uri;
  const browsed = await vscode.window.showOpenDialog({
    title: 'Compare With',
    defaultUri: parentOf(outermostFile(uri)),
  });
  return browsed?.[0];
}

/** Takes two files that are selected in the Explorer or given as URIs. With only one, it asks for the other. */
async function chooseFiles(
  services: CommandServices,
  [argument, second]: unknown[],
): Promise<Versions<vscode.Uri> | undefined> {
  const selected = [second].flat().filter((item) => item instanceof vscode.Uri);
  const before = await libraryFor(services, selected.length === 2 ? selected[0] : argument);
  if (!before) return undefined;
  const after = selected.find((uri) => !sameUri(uri, before)) ?? (await pickOther(services, before));
  return after && { before, after };
}

/** A comparison page's buttons pass its two files. Its title bar and the Command Palette do not. */
export function filesOfPage(
  { comparisons }: CommandServices,
  [before, after]: unknown[],
): Versions<vscode.Uri> | undefined {
  const areGiven = before instanceof vscode.Uri && after instanceof vscode.Uri;
  return areGiven ? { before, after } : comparisons.loaded?.activeFiles;
}

export const compare: CommandHandler = async (services, ...args) => {
  const files = await chooseFiles(services, args);
  if (files) await (await services.comparisons.pages()).open(files);
};

export const compareListings: CommandHandler = async (services, ...args) => {
  const files = filesOfPage(services, args) ?? (await chooseFiles(services, args));
  if (!files) return;
  const { before, after } = comparedListings(files);
  await vscode.commands.executeCommand('vscode.diff', before, after, comparisonTitle(files, '↔'));
};

export const compareWithHead: CommandHandler = async (services, argument) => {
  const uri = await libraryFor(services, argument);
  if (!uri) return;
  const git = await gitApi();
  if (!git)
    throw new UserError(
      'Comparing with HEAD needs the built-in Git extension, which runs only in a trusted, local or remote workspace.',
    );
  if (!git.getRepository(uri))
    throw new UserError(`${baseName(uri)} is not in a Git repository that VS Code has open.`);
  const head = git.toGitUri(uri, 'HEAD');
  // Some versions of the Git extension describe a file that HEAD lacks as an empty one.
  const revision = await services.libraries.platform.revisionOf?.(head);
  const isInHead = revision ? (await revision.id()) !== undefined : await exists(head);
  if (!isInHead) throw new UserError(`${baseName(uri)} is not in HEAD.`);
  await (await services.comparisons.pages()).open({ before: head, after: uri });
};
