// The command that copies the example libraries, with their sources, out of the extension and into a new folder.
import * as vscode from 'vscode';
import { escapeLabel } from '../common/labels';
import { baseName } from '../common/uris';
import type { CommandServices } from './services';

const FOLDER_NAME = 'libscope-examples';

let lastCopy: vscode.Uri | undefined;

/** The folder that this window made last. The search for libraries takes a moment to notice it. */
export function lastCopyOfExamples(): vscode.Uri | undefined {
  return lastCopy;
}

/** Offers the workspace's folders first, and otherwise goes straight to the dialog. */
async function chooseParent(): Promise<vscode.Uri | undefined> {
  const folders = vscode.workspace.workspaceFolders ?? [];
  if (folders.length > 0) {
    const items: (vscode.QuickPickItem & { uri?: vscode.Uri })[] = [
      ...folders.map(({ name, uri }) => ({ label: escapeLabel(name), description: 'this workspace', uri })),
      { label: '$(folder-opened) Browse…', alwaysShow: true },
    ];
    const picked = await vscode.window.showQuickPick(items, {
      placeHolder: `Choose where to make the folder "${FOLDER_NAME}"`,
    });
    if (!picked || picked.uri) return picked?.uri;
  }
  const browsed = await vscode.window.showOpenDialog({
    canSelectFiles: false,
    canSelectFolders: true,
    title: 'Copy Examples Into',
    openLabel: 'Copy Here',
  });
  return browsed?.[0];
}

/** Letter case is ignored, since the file system may ignore it too. */
async function unusedFolderIn(parent: vscode.Uri): Promise<vscode.Uri> {
  const entries = await vscode.workspace.fs.readDirectory(parent);
  const taken = new Set(entries.map(([name]) => name.toLowerCase()));
  let name = FOLDER_NAME;
  for (let number = 2; taken.has(name); number++) name = `${FOLDER_NAME}-${number}`;
  return vscode.Uri.joinPath(parent, name);
}

/** A web extension's folders cannot be listed, so the build writes down the paths, in the order to copy them. */
async function readExamples(extensionUri: vscode.Uri): Promise<{ path: string; bytes: Uint8Array }[]> {
  const read = (path: string): Thenable<Uint8Array> =>
    vscode.workspace.fs.readFile(vscode.Uri.joinPath(extensionUri, path));
  const paths = JSON.parse(new TextDecoder().decode(await read('dist/examples.json'))) as string[];
  return Promise.all(paths.map(async (path) => ({ path, bytes: await read(`media/examples/${path}`) })));
}

async function offerToOpen(folder: vscode.Uri): Promise<void> {
  const OPEN_APART = 'Open in New Window';
  const message = `The examples were copied to the new folder "${baseName(folder)}".`;
  const answer = await vscode.window.showInformationMessage(message, 'Open Folder', OPEN_APART);
  if (answer)
    await vscode.commands.executeCommand('vscode.openFolder', folder, {
      forceNewWindow: answer === OPEN_APART,
    });
}

export async function copyExamples({ extensionUri }: CommandServices): Promise<void> {
  const parent = await chooseParent();
  if (!parent) return;
  const files = await readExamples(extensionUri);
  const folder = await unusedFolderIn(parent);
  for (const { path, bytes } of files) {
    const file = vscode.Uri.joinPath(folder, path);
    await vscode.workspace.fs.createDirectory(vscode.Uri.joinPath(file, '..'));
    await vscode.workspace.fs.writeFile(file, bytes);
  }
  lastCopy = folder;
  void offerToOpen(folder);
}
