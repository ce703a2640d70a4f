// The commands that check the command with which the user links. A key, a link or another extension can give them
// arguments, so those only ever fill in the input box.
import * as vscode from 'vscode';
import type { LinkCommand } from '../common/addresses';
import { LINK_SCHEME } from '../common/names';
import { linkAddressOf, parseUri, resolveInFolder } from '../common/uris';
import { showOutcome } from './link-results';
import type { CommandHandler } from './services';

/** The argument is a folder from the Explorer, the text of a command, or an object with `command` or `folder`. */
function givenBy(argument: unknown): Partial<LinkCommand> {
  if (typeof argument === 'string') return { command: argument };
  if (argument instanceof vscode.Uri) return { folder: argument.toString() };
  const { command, folder } = (argument ?? {}) as Record<string, unknown>;
  return {
    command: typeof command === 'string' ? command : undefined,
    folder: typeof folder === 'string' ? folder : undefined,
  };
}

/** The command of the report that is in front, or the text that is selected in another editor, as in a build's log. */
function givenByActiveEditor(): Partial<LinkCommand> {
  const editor = vscode.window.activeTextEditor;
  if (!editor) return {};
  const { document, selection } = editor;
  if (document.uri.scheme === LINK_SCHEME) return givenBy(linkAddressOf(document.uri));
  const selected = document.getText(selection).trim();
  return /\s/.test(selected) ? { command: selected } : {};
}

function workspaceFolder(): vscode.Uri | undefined {
  const active = vscode.window.activeTextEditor?.document.uri;
  return ((active && vscode.workspace.getWorkspaceFolder(active)) ?? vscode.workspace.workspaceFolders?.[0])
    ?.uri;
}

/** A folder is given as a URI, or as a path that counts from the workspace's folder. */
function folderUri(folder: string | undefined): vscode.Uri | undefined {
  if (folder !== undefined && /^[a-z][\w+.-]+:/i.test(folder)) return parseUri(folder);
  const root = workspaceFolder();
  return root && resolveInFolder(root, folder ?? '.');
}

export const checkLinkCommand: CommandHandler = async ({ links, discovery, libraries }, argument) => {
  const given = givenBy(argument);
  // The last folder goes with the last command. A command from elsewhere starts in the workspace's folder.
  const source = [given, givenByActiveEditor(), links.lastCommand].find(
    (from) => from?.command !== undefined,
  );
  const { askForCommand } = await import('../link/command-box');
  const folder = folderUri(given.folder ?? source?.folder);
  const confirmed = await askForCommand(source?.command ?? '', folder, { discovery, libraries });
  if (confirmed) await showOutcome(await links.checkConfirmedCommand(confirmed));
};

/**
 * VS Code gives extensions a terminal's selection only by way of the clipboard, whose text is put back afterwards. Nor
 * can the terminal's menu tell whether there is a selection, so there may be none.
 */
export const checkTerminalSelection: CommandHandler = async (services) => {
  const { clipboard } = vscode.env;
  const before = await clipboard.readText();
  if (before !== '') await clipboard.writeText('');
  await vscode.commands.executeCommand('workbench.action.terminal.copySelection');
  const selected = await clipboard.readText();
  if (selected !== before) await clipboard.writeText(before);
  return checkLinkCommand(services, selected || undefined);
};
