import * as vscode from 'vscode';
import { counted } from '../../core/base/text';
import { tallyText, type Diagnostic } from '../../core/model/diagnostic';
import { withProgress } from '../common/messages';
import { openLibraries } from '../common/tabs';
import { distinct } from '../common/uris';
import type { Command } from './services';

export const checkAll: Command = async ({ discovery, problems }) => {
  const found: Diagnostic[] = [];
  const count = await withProgress('Checking libraries', async (task, advance) => {
    await task.race(discovery.settled());
    const open = openLibraries().filter((uri) => !uri.query && !uri.fragment);
    const uris = distinct([...discovery.libraries.values(), ...open]);
    for (const [index, uri] of uris.entries()) {
      found.push(...(await problems.check(uri, task)));
      advance((index + 1) / uris.length);
    }
    return uris.length;
  });
  if (found.length > 0) await vscode.commands.executeCommand('workbench.actions.view.problems');
  void vscode.window.showInformationMessage(
    `Checked ${counted(count, 'library', 'libraries')}: ${tallyText(found)}.`,
  );
};
