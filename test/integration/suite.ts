import './files';
import './links';
import './paths';
import './stored-uris';
import './symbols';
import * as vscode from 'vscode';
import { tests } from './support';

/** The entry point that VS Code's test runner calls, in the server and on the desktop alike. */
export async function run() {
  await vscode.extensions.getExtension('libscope.libscope')!.activate();
  let failed = 0;
  for (const [name, body] of tests) {
    try {
      await body();
      console.log(`ok    ${name}`);
    } catch (failure) {
      failed++;
      console.log(`FAIL  ${name}\n${(failure as Error).stack}`);
    }
    await vscode.commands.executeCommand('workbench.action.closeAllEditors');
  }
  console.log(`${tests.length - failed} passed, ${failed} failed`);
  if (failed > 0) throw new Error('Some API tests failed.');
}
