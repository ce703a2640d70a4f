// The input box in which the user gives a link command, and sees and changes the folder in which it runs.
import * as vscode from 'vscode';
import type { Task } from '../../core/base/task';
import type { LinkCommand } from '../common/addresses';
import { escapeLabel } from '../common/labels';
import { logFailure, taskFor, withLateProgress } from '../common/messages';
import { asOneLine, withoutContinuations } from './command-text';
import { driverNotice } from './driver-notice';
import { otherFoldersFor } from './folder-guess';
import type { LinkHostContext } from './host';
import { folderLabel } from './link-folder';

const TITLE = 'Check Link Command';
const CHANGE_FOLDER: vscode.QuickInputButton = {
  iconPath: new vscode.ThemeIcon('folder-opened'),
  tooltip: 'Change Folder…',
};
/** The prompt is brought up to date only once the typing pauses. */
const PROMPT_DELAY_MS = 200;

type Workspace = Pick<LinkHostContext, 'discovery' | 'libraries'>;

interface BoxContents {
  text: string;
  /** Undefined in a window without a folder. */
  folder: vscode.Uri | undefined;
  /** Whether the user has picked the folder in a dialog, so that no other is looked for. */
  isFolderChosen?: boolean;
}

function folderNotice(folder: vscode.Uri | undefined, others: vscode.Uri[]): string {
  const nameOf = (uri: vscode.Uri): string => escapeLabel(folderLabel(uri));
  if (!folder) return 'Folder: to be chosen next.';
  if (others.length === 0) return `Folder: ${nameOf(folder)}.`;
  if (others.length === 1) return `Folder: ${nameOf(others[0]!)}, where the inputs are.`;
  return `Folder: to be chosen next, since ${others.length} folders have the inputs.`;
}

/** Says where the command would be checked, and what would run. The driver is named first, since a folder takes longer. */
async function updatePrompt(
  command: string,
  { folder, isFolderChosen }: BoxContents,
  workspace: Workspace,
  task: Task,
  show: (prompt: string) => void,
): Promise<void> {
  if (!folder) return;
  async function showFor(others: vscode.Uri[]): Promise<void> {
    const driver = await driverNotice(command, others[0] ?? folder!, { ...workspace, task });
    // This throws if the text has changed meanwhile.
    await task.pause();
    show(`${folderNotice(folder, others)} ${escapeLabel(driver ?? '')}`.trim());
  }
  await showFor([]);
  const others = isFolderChosen ? [] : await otherFoldersFor(command, folder, workspace, task);
  if (others.length > 0) await showFor(others);
}

/** Gives the text and what the user did with it, or undefined if the box was dismissed. */
function showBox(
  contents: BoxContents,
  workspace: Workspace,
): Promise<{ text: string; wantsOtherFolder: boolean } | undefined> {
  const box = vscode.window.createInputBox();
  Object.assign(box, {
    title: TITLE,
    placeholder: 'Paste the command that links, such as: cc main.o -L. -lz -o app',
    prompt: folderNotice(contents.folder, []),
    value: contents.text,
    buttons: [CHANGE_FOLDER],
    ignoreFocusOut: true,
  });
  let updating = new vscode.CancellationTokenSource();
  function updatePromptAfter(delay: number): void {
    updating.cancel();
    updating = new vscode.CancellationTokenSource();
    const { token } = updating;
    setTimeout(() => {
      if (token.isCancellationRequested) return;
      const show = (prompt: string): void => void (box.prompt = prompt);
      updatePrompt(withoutContinuations(box.value), contents, workspace, taskFor(token), show).catch(
        logFailure,
      );
    }, delay);
  }
  return new Promise((resolve) => {
    function close(wantsOtherFolder: boolean): void {
      resolve({ text: box.value, wantsOtherFolder });
      box.hide();
    }
    box.onDidChangeValue(() => updatePromptAfter(PROMPT_DELAY_MS));
    box.onDidTriggerButton(() => close(true));
    box.onDidAccept(() => {
      if (box.value.trim() !== '') close(false);
    });
    box.onDidHide(() => {
      resolve(undefined);
      updating.cancel();
      box.dispose();
    });
    box.show();
    updatePromptAfter(0);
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
