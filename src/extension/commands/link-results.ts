// Shows what a link check has found: its report and problems, the program's size, and why a symbol is kept.
import * as vscode from 'vscode';
import { UserError, withLateProgress } from '../common/messages';
import { LINK_SCHEME } from '../common/names';
import { allTabs, closeTabs, sameUri, urisIn } from '../common/tabs';
import type { ShownLink } from '../link/link-checks';
import { pickSymbol } from '../link/symbol-picker';
import type { CommandHandler } from './services';

/** Closes the tabs of link reports. Only the last report follows its files, so any other would go stale. */
export function closeReports(except?: vscode.Uri): Thenable<boolean> {
  const isOther = (uri: vscode.Uri): boolean => uri.scheme === LINK_SCHEME && !sameUri(except, uri);
  return closeTabs(allTabs().filter((tab) => urisIn(tab).some(isOther)));
}

export async function showOutcome({ request: { uri }, checked }: ShownLink): Promise<void> {
  if (checked.findings.length > 0) await vscode.commands.executeCommand('workbench.actions.view.problems');
  await vscode.window.showTextDocument(uri, { preview: false });
  await closeReports(uri);
}

export const showProgramSize: CommandHandler = ({ programSize }) => programSize.show();

/** Puts the answer at the top of the report. If the first argument is a name, the user is asked nothing. */
export const whyKept: CommandHandler = async ({ links }, argument) => {
  const size = await links.current?.checked.programSize();
  if (!size) throw new UserError('Check a link first. Its inputs must all be found.');
  const name =
    typeof argument === 'string'
      ? argument
      : await pickSymbol(
          await withLateProgress('Listing the symbols', undefined, (task) => size.symbols(task)),
        );
  if (name === undefined) return;
  await links.explain(name);
  const uri = links.current?.request.uri;
  if (uri)
    await vscode.window.showTextDocument(uri, { preview: false, selection: new vscode.Range(0, 0, 0, 0) });
};
