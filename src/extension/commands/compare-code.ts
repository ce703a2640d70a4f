// The command that shows how one function's code differs between two libraries.
import * as vscode from 'vscode';
import { counted } from '../../core/base/text';
import type { Versions } from '../../core/compare/change';
import {
  changedFunctions,
  type ChangedFunction,
  type FunctionVersion,
} from '../../core/compare/changed-functions';
import { escapeLabel } from '../common/labels';
import { UserError, withProgress } from '../common/messages';
import { urisIn } from '../common/tabs';
import { addressOf, libraryAt, objectUri } from '../common/uris';
import { filesOfPage } from './compare';
import type { CommandHandler, CommandServices } from './services';

/** The stored name of the symbol under the cursor in a comparison's listing. */
async function nameAtCursor({ listings }: CommandServices): Promise<string | undefined> {
  const editor = vscode.window.activeTextEditor;
  if (!editor || addressOf(editor.document.uri)?.view !== 'comparison') return undefined;
  const { lines, library } = await listings.content(editor.document.uri);
  const position = lines[editor.selection.active.line]?.entry?.symbol;
  const symbol = position === undefined ? undefined : library.symbols.at(position);
  return symbol?.implementation?.symbol ?? symbol?.name;
}

/** Takes the changed function named `symbol` if there is exactly one, and otherwise asks the user. */
async function chooseFunction(
  changes: ChangedFunction[],
  symbol: string | undefined,
): Promise<ChangedFunction | undefined> {
  const named = changes.filter(
    ({ before, after }) => before.codeSymbol === symbol || after.codeSymbol === symbol,
  );
  if (named.length === 1) return named[0];
  const items = changes.map((change) => ({
    label: escapeLabel(change.name),
    description: escapeLabel(change.after.path.at(-1)?.member.name ?? ''),
    change,
  }));
  const picked = await vscode.window.showQuickPick(items, {
    placeHolder: `${counted(changes.length, 'function')} with changed code`,
    matchOnDescription: true,
  });
  return picked?.change;
}

function codeUriOf(
  { libraries, code }: CommandServices,
  file: vscode.Uri,
  { path, codeSymbol: symbol }: FunctionVersion,
): Promise<vscode.Uri> {
  return libraries.use(objectUri(file, { path }), (snapshot) =>
    code.uriFor(snapshot, { symbol, comparable: true }),
  );
}

/** The libraries whose listings the active diff editor compares. */
function filesOfListings(): Versions<vscode.Uri> | undefined {
  const tab = vscode.window.tabGroups.activeTabGroup.activeTab;
  const [before, after] = (tab ? urisIn(tab) : [])
    .flatMap((uri) => addressOf(uri) ?? [])
    .filter(({ view, change }) => view === 'comparison' || change !== undefined)
    .map((address) => libraryAt(address));
  return before && after && { before, after };
}

/** In a comparison of two libraries, shows how the code of one function differs. */
export const compareCode: CommandHandler = async (services, ...args) => {
  const { libraries, code } = services;
  const files = filesOfPage(services, args) ?? filesOfListings();
  if (!files)
    throw new UserError('Compare two libraries first, with "Compare with…" or "Compare with HEAD".');
  const symbol = await nameAtCursor(services);
  const [reader, { judgeUpdate }] = await Promise.all([code.reader(), import('../../core/compare/update')]);
  const changes = await withProgress('Comparing code', (task) =>
    libraries.useBoth(
      files,
      async ({ before, after }) =>
        changedFunctions(await judgeUpdate({ before: before.library, after: after.library }, reader, task)),
      task,
    ),
  );
  if (changes.length === 0) {
    void vscode.window.showInformationMessage('No function that both libraries have differs in its code.');
    return;
  }
  const change = await chooseFunction(changes, symbol);
  if (!change) return;
  const sides = [
    await codeUriOf(services, files.before, change.before),
    await codeUriOf(services, files.after, change.after),
  ];
  await vscode.commands.executeCommand('vscode.diff', ...sides, escapeLabel(`${change.name} (code)`, 80), {
    preview: false,
  });
};
