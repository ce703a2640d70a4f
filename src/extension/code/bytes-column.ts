// The setting that shows or hides the column of bytes in code documents.
import * as vscode from 'vscode';
import type { CodeLayout } from '../../core/model/code';
import { CODE_SCHEME } from '../common/names';

const SHOW_BYTES = 'libscope.code.showBytes';
/** A document that has not changed this long after the setting did has no column of bytes. */
const CHANGE_WAIT_MS = 10_000;

/** The layout of every code document. Whatever computes columns in a document must use it too. */
export function currentLayout(): CodeLayout {
  return { hidesBytes: vscode.workspace.getConfiguration().get(SHOW_BYTES) !== true };
}

/** Changes the user's setting, or the workspace's if it has one, since that would override the user's. */
export function toggleBytes(): Thenable<void> {
  const configuration = vscode.workspace.getConfiguration();
  const { Global, Workspace } = vscode.ConfigurationTarget;
  const target = configuration.inspect(SHOW_BYTES)?.workspaceValue === undefined ? Global : Workspace;
  return configuration.update(SHOW_BYTES, currentLayout().hidesBytes, target);
}

/**
 * Puts the cursor back on its line after the next change of an editor's document. VS Code keeps the cursor's distance
 * in characters from the start, which is on another line once every line has another length.
 */
function keepPlace(editor: vscode.TextEditor): void {
  const { document, selection, visibleRanges } = editor;
  const { line, character } = selection.active;
  const distanceFromEnd = document.lineAt(line).text.length - character;
  const listener = vscode.workspace.onDidChangeTextDocument((event) => {
    if (event.document !== document || event.contentChanges.length === 0) return;
    listener.dispose();
    if (line >= document.lineCount) return;
    const column = character === 0 ? 0 : Math.max(0, document.lineAt(line).text.length - distanceFromEnd);
    editor.selection = new vscode.Selection(line, column, line, column);
    const top = visibleRanges[0]?.start.line ?? 0;
    const bottom = visibleRanges.at(-1)?.end.line ?? 0;
    // A reveal at the top would leave a margin of some lines, and so scroll further with each toggle.
    editor.revealRange(new vscode.Range(top, 0, bottom, 0), vscode.TextEditorRevealType.InCenter);
  });
  setTimeout(() => void listener.dispose(), CHANGE_WAIT_MS);
}

/** Keeps the visible code documents at their lines through the change that is about to come. */
export function keepPlaces(): void {
  for (const editor of vscode.window.visibleTextEditors)
    if (editor.document.uri.scheme === CODE_SCHEME) keepPlace(editor);
}

/** Calls `layOutAgain` when the setting changes. */
export function onLayoutChange(layOutAgain: () => void): vscode.Disposable {
  return vscode.workspace.onDidChangeConfiguration((event) => {
    if (event.affectsConfiguration(SHOW_BYTES)) layOutAgain();
  });
}
