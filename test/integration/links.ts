import assert from 'node:assert/strict';
import { chmodSync, existsSync } from 'node:fs';
import * as vscode from 'vscode';
import { unit } from '../unit/builders/linking';
import { eventually, run, test, write } from './support';

/** A report's URI as VS Code stores it. Released versions have written this form. */
const reportUri = (address: object) =>
  vscode.Uri.parse(
    `libscope-link:/Link%20Check.link-check?${Buffer.from(JSON.stringify(address)).toString('base64url')}`,
  );

test("a selection is checked from a command's argument, and from its report's URI", async () => {
  const inputs = [(await write('hello.o', unit({ defines: ['main'], uses: ['puts'] }))).toString()];
  await run('libscope.checkLink', { inputs, required: ['main'] });
  assert.match(
    vscode.window.activeTextEditor!.document.getText(),
    /^The link would succeed.*\n\/\/ This assumes the usual C runtime for 1 symbol: puts.\n\nInputs, in order/,
  );
  const stored = await vscode.workspace.openTextDocument(reportUri({ inputs, required: ['other'] }));
  assert.match(stored.getText(), /^The link would fail: 1 undefined symbol/);
  await run('libscope.clearLinkCheck');
});

test("neither a report's URI nor a command's argument runs a driver", async () => {
  if (process.platform === 'win32') return;
  const driver = await write('gcc', '#!/bin/sh\ntouch ran\n');
  chmodSync(driver.fsPath, 0o755);
  const folder = vscode.Uri.joinPath(driver, '..');
  const address = { command: './gcc hello.o', folder: folder.toString() };
  const hasRun = () => existsSync(vscode.Uri.joinPath(folder, 'ran').fsPath);

  const report = await vscode.window.showTextDocument(reportUri(address));
  assert.match(report.document.getText(), /^This link command needs to be checked again/);

  /** Runs the command, and answers its box as soon as that shows. */
  async function answerBox(answer: string) {
    let isDone = false;
    void run('libscope.checkLinkCommand', address).then(() => (isDone = true));
    await eventually(async () => {
      await run(answer);
      assert.ok(isDone);
    });
  }
  await answerBox('workbench.action.closeQuickOpen');
  assert.equal(hasRun(), false);
  await answerBox('workbench.action.acceptSelectedQuickOpenItem');
  assert.equal(hasRun(), true);
  await run('libscope.clearLinkCheck');
});
