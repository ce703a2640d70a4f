import * as vscode from 'vscode';
import { HEAD_BYTES } from '../../core/decode/identity';
import { logFailure } from '../common/messages';
import type { Platform } from '../common/platform';
import { sniff } from '../common/sniff';
import { allTabs, libraryIn, sameUri, textUri } from '../common/tabs';
import { baseName, isBrowsed, offsetIn } from '../common/uris';
import type { Editors } from './provider';
import type { StartupTabs } from './startup-tabs';

/** VS Code calls a file binary if it finds a NUL within this many bytes. */
const BINARY_TEST_BYTES = 512;
/** A text tab that follows a Libscope tab of the same file this closely comes from "Reopen With". */
const REOPEN_MS = 100;
/** One that follows a takeover this closely is the second half of a double click. */
const DOUBLE_CLICK_MS = 400;
/** Programs look like objects from their first bytes, so the name must agree. */
const OBJECT_NAME = /\.[ao]$/i;

/** The tabs from before the takeover began to look. */
export interface EarlyTabs {
  /** Those that were there on activation. */
  atStart: vscode.Tab[];
  opened: vscode.Tab[];
}

/** Puts Libscope in the place of VS Code's "binary file" notice, for libraries under any name and for objects. */
export function takeOverBinaryTabs(
  editors: () => Promise<Editors>,
  platform: Platform,
  early: EarlyTabs,
  startup: StartupTabs,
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

  async function consider(tab: vscode.Tab, uri: vscode.Uri, isFromStartup: boolean): Promise<void> {
    const { viewColumn } = tab.group;
    // The tab object is stale by the time it is to be closed.
    const current = (): vscode.Tab[] =>
      allTabs().filter((each) => each.group.viewColumn === viewColumn && sameUri(textUri(each), uri));
    if (offsetIn(uri) !== undefined || isBrowsed(uri)) {
      const handOver = await (await editors()).handoverFor(uri);
      if (!handOver) return;
      await handOver();
    } else if (
      ((isFromStartup && startup.opensByName(uri)) || (await isUnclaimedLibrary(uri))) &&
      current().some((each) => each.isActive)
    ) {
      const opener = await editors();
      const preview = current().some((each) => each.isPreview);
      await opener.open(uri, undefined, { viewColumn, preview, preserveFocus: true });
      // A double click may have kept the text tab meanwhile.
      if (preview && current().some((each) => !each.isPreview))
        await opener.open(uri, undefined, { viewColumn, preview: false, preserveFocus: true });
    } else return;
    takenAt.set(uri.toString(), Date.now());
    await vscode.window.tabGroups.close(current(), true);
  }

  function start(tab: vscode.Tab, uri: vscode.Uri, isFromStartup: boolean): void {
    inProgress.add(uri.toString());
    void consider(tab, uri, isFromStartup)
      .catch(logFailure)
      .finally(() => inProgress.delete(uri.toString()));
  }

  function onTabs({ opened, closed, changed }: vscode.TabChangeEvent): void {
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
      start(tab, uri, false);
    }
    for (const tab of changed) if (startup.take(tab)) start(tab, textUri(tab)!, true);
    startup.record();
  }

  onTabs({ opened: early.opened, closed: [], changed: allTabs() });
  return vscode.window.tabGroups.onDidChangeTabs(onTabs);
}
