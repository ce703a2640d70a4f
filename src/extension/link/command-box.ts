// The input box in which the user gives a link command, and sees and changes the folder in which it runs.
import * as vscode from 'vscode';
import type { LinkCommand } from '../common/addresses';
import { escapeLabel } from '../common/labels';
import { logFailure, taskFor, withLateProgress } from '../common/messages';
import type { Platform } from '../common/platform';
import type { Discovery } from '../workspace/discovery';
import { asOneLine, withoutContinuations } from './command-text';
import { otherFoldersFor } from './folder-guess';
import { folderLabel } from './link-folder';

const TITLE = 'Check Link Command';
const CHANGE_FOLDER: vscode.QuickInputButton = {
  iconPath: new vscode.ThemeIcon('folder-opened'),
  tooltip: 'Change Folder…',
};
/** The folder is looked for only once the typing pauses. */
const GUESS_DELAY_MS = 200;

interface Workspace {
  discovery: Discovery;
  platform: Platform;
}

interface BoxContents {
  text: string;
  /** Undefined in a window without a folder. */
  folder: vscode.Uri | undefined;
  /** Whether the user has picked the folder in a dialog, so that no other is looked for. */
  isFolderChosen?: boolean;
}

function promptFor(folder: vscode.Uri | undefined, others: vscode.Uri[]): string {
  const nameOf = (uri: vscode.Uri): string => escapeLabel(folderLabel(uri));
  if (!folder) return 'Folder: to be chosen next.';
  if (others.length === 0) return `Folder: ${nameOf(folder)}.`;
  if (others.length === 1) return `Folder: ${nameOf(others[0]!)}, where the inputs are.`;
  return `Folder: to be chosen next, since ${others.length} folders have the inputs.`;
}

/** Gives the text and what the user did with it, or undefined if the box was dismissed. */
function showBox(
  { text, folder, isFolderChosen }: BoxContents,
  workspace: Workspace,
): Promise<{ text: string; wantsOtherFolder: boolean } | undefined> {
  const box = vscode.window.createInputBox();
  Object.assign(box, {
    title: TITLE,
    placeholder: 'Paste the command that links, such as: cc main.o -L. -lz -o app',
    prompt: promptFor(folder, []),
    value: text,
    buttons: [CHANGE_FOLDER],
    ignoreFocusOut: true,
  });
  let guess = new vscode.CancellationTokenSource();
  function guessFolderSoon(): void {
    guess.cancel();
    if (!folder || isFolderChosen) return;
    guess = new vscode.CancellationTokenSource();
    const { token } = guess;
    setTimeout(() => {
      if (token.isCancellationRequested) return;
      otherFoldersFor(withoutContinuations(box.value), folder, workspace, taskFor(token)).then((others) => {
        if (!token.isCancellationRequested) box.prompt = promptFor(folder, others);
      }, logFailure);
    }, GUESS_DELAY_MS);
  }
  return new Promise((resolve) => {
    function close(wantsOtherFolder: boolean): void {
      resolve({ text: box.value, wantsOtherFolder });
      box.hide();
    }
    box.onDidChangeValue(guessFolderSoon);
    box.onDidTriggerButton(() => close(true));
    box.onDidAccept(() => {
      if (box.value.trim() !== '') close(false);
    });
    box.onDidHide(() => {
      resolve(undefined);
      guess.cancel();
      box.dispose();
    });
    box.show();
    guessFolderSoon();
  });
}

async function browseForFolder(defaultUri: vscode.Uri | undefined): Promise<vscode.Uri | undefined> {
  const chosen = await vscode.window.showOpenDialog({
    title: 'Folder of the Link',
    canSelectFiles: false,
    canSelectFolders: true,
    defaultUri,
  });
  return chosen?.[0];
}

async function settleFolder(
  command: string,
  { folder, isFolderChosen }: BoxContents,
  workspace: Workspace,
): Promise<vscode.Uri | undefined> {
  if (!folder) return browseForFolder(undefined);
  if (isFolderChosen) return folder;
  const others = await withLateProgress("Looking for the link's inputs", undefined, (task) =>
    otherFoldersFor(command, folder, workspace, task),
  );
  if (others.length <= 1) return others[0] ?? folder;
  const items = others.map((uri) => ({ label: escapeLabel(folderLabel(uri)), uri }));
  const placeHolder = 'Several folders have the inputs. In which does the command run?';
  return (await vscode.window.showQuickPick(items, { title: TITLE, placeHolder }))?.uri;
}

/** `text` and `folder` only fill in the box. Nothing but the user's Enter confirms a command. */
export async function askForCommand(
  text: string,
  folder: vscode.Uri | undefined,
  workspace: Workspace,
): Promise<LinkCommand | undefined> {
  let contents: BoxContents = { text: asOneLine(text), folder };
  let answer = await showBox(contents, workspace);
  while (answer?.wantsOtherFolder) {
    const chosen = await browseForFolder(contents.folder);
    contents = { ...contents, text: answer.text, ...(chosen && { folder: chosen, isFolderChosen: true }) };
    answer = await showBox(contents, workspace);
  }
  if (!answer) return undefined;
  const command = withoutContinuations(answer.text);
  const settled = await settleFolder(command, contents, workspace);
  return settled && { command, folder: settled.toString() };
}
