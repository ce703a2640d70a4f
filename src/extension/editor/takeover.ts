import * as vscode from 'vscode';
import { HEAD_BYTES } from '../../core/decode/identity';
import { logFailure } from '../common/messages';
import type { Platform } from '../common/platform';
import { sniff } from '../common/sniff';
import { allTabs, libraryIn, sameUri } from '../common/tabs';
import { baseName, offsetIn } from '../common/uris';
import type { Editors } from './provider';

/** VS Code calls a file binary if it finds a NUL within this many bytes. */
const BINARY_TEST_BYTES = 512;
/** A text tab that follows a Libscope tab of the same file this closely comes from "Reopen With". */
const REOPEN_MS = 500;
/** One that follows a takeover this closely is the second half of a double click. */
const DOUBLE_CLICK_MS = 400;
/** Programs look like objects from their first bytes, so the name must agree. */
const OBJECT_NAME = /\.[ao]$/i;

function textUri(tab: vscode.Tab): vscode.Uri | undefined {
  return tab.input instanceof vscode.TabInputText ? tab.input.uri : undefined;
}

/** Puts Libscope in the place of VS Code's "binary file" notice, for libraries under any name and for objects. */
export function takeOverBinaryTabs(
  editors: () => Promise<Editors>,
  platform: Platform,
  openedMeanwhile: vscode.Tab[],
): vscode.Disposable {
  const leftAt = new Map<string, number>();
  const takenAt = new Map<string, number>();
  const chosenAsText = new Set<string>();
  const inProgress = new Set<string>();

  async function isUnclaimedLibrary(uri: vscode.Uri): Promise<boolean> {
    if (!vscode.workspace.getConfiguration('libscope', uri).get('openByContent')) return false;
    if (chosenAsText.has(uri.toString())) return false;
    if (vscode.workspace.textDocuments.some((document) => sameUri(document.uri, uri))) return false;
    const head = await sniff(uri, HEAD_BYTES, platform);
    if (!head.subarray(0, BINARY_TEST_BYTES).includes(0)) return false;
    const { registry } = await import('../../formats');
    // A file that Libscope opens by name is in a text tab only because someone asked for that.
    if (registry.claimsName(baseName(uri))) return false;
    const { role, compiled } = registry.kindOf(head);
    return role === 'library' || (compiled === true && OBJECT_NAME.test(uri.path));
  }

  async function consider(tab: vscode.Tab, uri: vscode.Uri): Promise<void> {
    const { viewColumn } = tab.group;
    // The tab object is stale by the time it is to be closed.
    const current = (): vscode.Tab[] =>
      allTabs().filter((each) => each.group.viewColumn === viewColumn && sameUri(textUri(each), uri));
    if (offsetIn(uri) !== undefined) await (await editors()).revealProblem(uri);
    else if ((await isUnclaimedLibrary(uri)) && current().some((each) => each.isActive)) {
      await (
        await editors()
      ).open(uri, undefined, { viewColumn, preview: tab.isPreview, preserveFocus: true });
    } else return;
    takenAt.set(uri.toString(), Date.now());
    await vscode.window.tabGroups.close(current(), true);
  }

  function onTabs({ opened, closed }: Pick<vscode.TabChangeEvent, 'opened' | 'closed'>): void {
    const now = Date.now();
    for (const [key, time] of leftAt) if (now - time > REOPEN_MS) leftAt.delete(key);
    for (const [key, time] of takenAt) if (now - time > DOUBLE_CLICK_MS) takenAt.delete(key);
    for (const tab of closed) {
      const [library, text] = [libraryIn(tab), textUri(tab)];
      if (library) leftAt.set(library.toString(), now);
      if (text) chosenAsText.delete(text.toString());
    }
    for (const tab of opened) {
      const uri = textUri(tab);
      if (!uri || inProgress.has(uri.toString())) continue;
      const key = uri.toString();
      const followsLibscope =
        leftAt.has(key) || tab.group.tabs.some((other) => sameUri(libraryIn(other), uri));
      if (followsLibscope && !takenAt.has(key)) chosenAsText.add(key);
      inProgress.add(key);
      void consider(tab, uri)
        .catch(logFailure)
        .finally(() => inProgress.delete(key));
    }
  }

  onTabs({ opened: openedMeanwhile, closed: [] });
  return vscode.window.tabGroups.onDidChangeTabs(onTabs);
}
