// Watches for text tabs that should be Libscope's, opens the editor in their place and closes them. VS Code chooses
// an editor by file name alone, and many libraries have no telling name.
import * as vscode from 'vscode';
import { HEAD_BYTES } from '../../core/decode/identity';
import { logFailure } from '../common/messages';
import { TEXT_SCHEMES } from '../common/names';
import { namesakeTitle } from '../common/namesakes';
import type { Platform } from '../common/platform';
import { sniffHead } from '../common/sniff';
import { allTabs, closeTabs, libraryIn, sameUri, textUriIn } from '../common/tabs';
import { baseName, isBrowsed, offsetIn } from '../common/uris';
import type { Editors } from './provider';
import type { StartupTabs } from './startup-tabs';

/** VS Code calls a file binary if it finds a NUL within this many bytes. */
const BINARY_TEST_BYTES = 512;
/** A text tab that follows a Libscope tab of the same file this closely comes from "Reopen With". */
const REOPEN_MS = 100;
/** A text tab that follows a takeover this closely is the second half of a double click. */
const DOUBLE_CLICK_MS = 400;
/** From this size on, VS Code may show its "very large" notice in a text tab, as it does in a remote window. */
const LARGE_FILE_BYTES = 10 * 1024 * 1024;
/** Programs look like objects from their first bytes, so a file must also be named like an object. */
const OBJECT_NAME = /\.[ao]$/i;

/** The tabs that appeared before `takeOverBinaryTabs` began to listen. */
export interface EarlyTabs {
  /** The tabs that were open on activation. */
  atStart: vscode.Tab[];
  /** The tabs that were opened since. */
  opened: vscode.Tab[];
}

/** Puts Libscope in the place of VS Code's "binary file" notice, for libraries under any name and for objects. */
export function takeOverBinaryTabs(
  editors: () => Promise<Editors>,
  platform: Platform,
  earlyTabs: EarlyTabs,
  startup: StartupTabs,
): vscode.Disposable {
  // These four are keyed by URI.
  const editorClosedAt = new Map<string, number>();
  const takenOverAt = new Map<string, number>();
  const chosenAsText = new Set<string>();
  const inProgress = new Set<string>();

  async function isUnclaimedLibrary(uri: vscode.Uri): Promise<boolean> {
    if (!vscode.workspace.getConfiguration('libscope', uri).get('openByContent')) return false;
    if (chosenAsText.has(uri.toString())) return false;
    if (vscode.workspace.textDocuments.some((document) => sameUri(document.uri, uri))) return false;
    const head = await sniffHead(uri, HEAD_BYTES, platform);
    if (!head.subarray(0, BINARY_TEST_BYTES).includes(0)) return false;
    const { registry } = await import('../../formats');
    // A file that Libscope opens by name is in a text tab only because someone asked for that.
    if (registry.claimsName(baseName(uri))) return false;
    const { role, compiled } = registry.kindOf(head);
    return role === 'library' || (compiled === true && OBJECT_NAME.test(uri.path));
  }

  async function isLibraryByName(uri: vscode.Uri): Promise<boolean> {
    if (!startup.opensByName(uri)) return false;
    const { registry } = await import('../../formats');
    return (await namesakeTitle(uri, registry, platform)) === undefined;
  }

  async function takeOverIfLibrary(tab: vscode.Tab, uri: vscode.Uri, isFromStartup: boolean): Promise<void> {
    const { viewColumn } = tab.group;
    // The tab object goes stale during the awaits, so the text tab is looked up again each time.
    const textTabs = (): vscode.Tab[] =>
      allTabs().filter((other) => other.group.viewColumn === viewColumn && sameUri(textUriIn(other), uri));
    const standsForAnotherUri = offsetIn(uri) !== undefined || isBrowsed(uri);
    if (standsForAnotherUri) {
      const handOver = await (await editors()).handoverFor(uri);
      if (!handOver) return;
      await handOver();
    } else {
      const isLibrary = (isFromStartup && (await isLibraryByName(uri))) || (await isUnclaimedLibrary(uri));
      if (!isLibrary || !textTabs().some(({ isActive }) => isActive)) return;
      const opener = await editors();
      const preview = textTabs().some(({ isPreview }) => isPreview);
      await opener.open(uri, undefined, { viewColumn, preview, preserveFocus: true });
      // A double click may have ended the text tab's preview meanwhile, and then Libscope's tab must stay too.
      if (preview && textTabs().some(({ isPreview }) => !isPreview))
        await opener.open(uri, undefined, { viewColumn, preview: false, preserveFocus: true });
    }
    takenOverAt.set(uri.toString(), Date.now());
    await closeTabs(textTabs());
    if (!standsForAnotherUri) await showAgainIfLarge(uri, viewColumn);
  }

  /** The "very large" notice can arrive after its text tab has been left, and then covers Libscope's page. */
  async function showAgainIfLarge(uri: vscode.Uri, viewColumn: vscode.ViewColumn): Promise<void> {
    if ((await vscode.workspace.fs.stat(uri)).size < LARGE_FILE_BYTES) return;
    const opener = await editors();
    const tab = vscode.window.tabGroups.all.find((group) => group.viewColumn === viewColumn)?.activeTab;
    if (tab && sameUri(libraryIn(tab), uri))
      await opener.open(uri, undefined, { viewColumn, preview: tab.isPreview, preserveFocus: true });
  }

  function startTakeover(tab: vscode.Tab, uri: vscode.Uri, { isFromStartup = false } = {}): void {
    if (TEXT_SCHEMES.includes(uri.scheme)) return;
    inProgress.add(uri.toString());
    void takeOverIfLibrary(tab, uri, isFromStartup)
      .catch(logFailure)
      .finally(() => inProgress.delete(uri.toString()));
  }

  function onTabsChanged({ opened, closed, changed }: vscode.TabChangeEvent): void {
    const now = Date.now();
    for (const [key, time] of editorClosedAt) if (now - time > REOPEN_MS) editorClosedAt.delete(key);
    for (const [key, time] of takenOverAt) if (now - time > DOUBLE_CLICK_MS) takenOverAt.delete(key);
    for (const tab of closed) {
      const library = libraryIn(tab);
      const text = textUriIn(tab);
      if (library) editorClosedAt.set(library.toString(), now);
      if (text) chosenAsText.delete(text.toString());
    }
    for (const tab of opened) {
      const uri = textUriIn(tab);
      if (!uri || inProgress.has(uri.toString())) continue;
      const key = uri.toString();
      const followsLibscope =
        editorClosedAt.has(key) || tab.group.tabs.some((other) => sameUri(libraryIn(other), uri));
      if (followsLibscope && !takenOverAt.has(key)) chosenAsText.add(key);
      startTakeover(tab, uri);
    }
    for (const tab of changed)
      if (startup.take(tab)) startTakeover(tab, textUriIn(tab)!, { isFromStartup: true });
    startup.record();
  }

  onTabsChanged({ opened: earlyTabs.opened, closed: [], changed: allTabs() });
  return vscode.window.tabGroups.onDidChangeTabs(onTabsChanged);
}
