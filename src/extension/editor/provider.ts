// The custom editor. This file opens its tabs, `page.ts` makes a tab's HTML, and `session.ts` and `answers.ts` answer
// the webview's requests.
//
// `takeover.ts` replaces text tabs that turn out to show a library, with the help of `startup-tabs.ts` and
// `associations.ts`. Those three load before any library is found.
import * as vscode from 'vscode';
import type { NavigationTarget } from '../../core/views/types';
import { registry } from '../../formats';
import { escapeLabel } from '../common/labels';
import { logFailure } from '../common/messages';
import { VIEW_TYPE } from '../common/names';
import { namesakeTitle } from '../common/namesakes';
import { allTabs, libraryIn, sameUri } from '../common/tabs';
import { baseName, offsetIn } from '../common/uris';
import type { Libraries } from '../libraries/libraries';
import { browse, openBrowsed } from '../member-files/folders';
import type { Problems } from '../problems/problems';
import type { ReferenceSearch } from '../references/search';
import { webviewPage } from './page';
import { EditorSession } from './session';

const STATUS_MESSAGE_MS = 8000;

/** Provides the Libscope editor, and keeps track of the session in each of its tabs. */
export class Editors implements vscode.CustomReadonlyEditorProvider {
  private readonly sessions = new Set<EditorSession>();
  /** What to select in editors that are still opening, by URI. */
  private readonly pendingTargets = new Map<string, NavigationTarget>();
  /** The URIs of the editors that are opening because Libscope was asked for, and not because of a file's name. */
  private readonly requested = new Set<string>();

  constructor(
    private readonly extensionUri: vscode.Uri,
    private readonly libraries: Libraries,
    private readonly problems: Problems,
    private readonly referenceSearch: ReferenceSearch,
  ) {}

  get active(): EditorSession | undefined {
    return [...this.sessions].find(({ panel }) => panel.active);
  }

  byId(id: string): EditorSession | undefined {
    return [...this.sessions].find((session) => session.id === id);
  }

  /** Returns at once: the file is decoded while the webview starts. */
  async openCustomDocument(uri: vscode.Uri): Promise<vscode.CustomDocument> {
    if (await this.handoverFor(uri)) return { uri, dispose: () => undefined };
    const reference = this.libraries.acquire(uri);
    const listener = this.problems.follow(reference.entry);
    return {
      uri,
      dispose: () => {
        listener.dispose();
        reference.dispose();
        this.problems.editorClosed(uri);
      },
    };
  }

  async resolveCustomEditor(
    { uri }: vscode.CustomDocument,
    panel: vscode.WebviewPanel,
    token: vscode.CancellationToken,
  ): Promise<void> {
    const handOver = (await this.handoverFor(uri)) ?? (await this.handoverToText(uri, panel.viewType));
    if (token.isCancellationRequested) return;
    // This getter throws if the tab was closed meanwhile, so it comes before anything is acquired for the tab.
    const { webview } = panel;
    if (handOver) {
      // VS Code must finish opening the tab before it can be closed.
      setTimeout(() => {
        handOver()
          .finally(() => void panel.dispose())
          .catch(logFailure);
      });
      return;
    }
    const session = new EditorSession(uri, panel, this.libraries, this.problems, this.referenceSearch);
    this.sessions.add(session);
    panel.onDidDispose(() => {
      this.sessions.delete(session);
      session.dispose();
    });
    const target = this.pendingTargets.get(uri.toString());
    this.pendingTargets.delete(uri.toString());
    if (target) session.reveal(target);
    webview.options = { enableScripts: true, localResourceRoots: [] };
    const page = await webviewPage(
      this.extensionUri,
      'webview.js',
      session.id,
      await this.libraries.platform.nonce(),
    );
    if (this.sessions.has(session)) webview.html = page;
  }

  /**
   * A click in Problems or in breadcrumbs opens a URI that only stands for another. For such a URI, this returns
   * a function that opens the real tab.
   */
  async handoverFor(uri: vscode.Uri): Promise<(() => Promise<unknown>) | undefined> {
    if (offsetIn(uri) !== undefined) return () => this.revealProblem(uri);
    const member = (await browse(uri, this.libraries))?.member;
    return member && (async () => openBrowsed(member));
  }

  /** For another program's text file that came here only by its name, returns a function that opens it as text. */
  private async handoverToText(
    uri: vscode.Uri,
    viewType: string,
  ): Promise<(() => Promise<unknown>) | undefined> {
    if (viewType !== VIEW_TYPE || this.requested.has(uri.toString())) return undefined;
    const title = await namesakeTitle(uri, registry, this.libraries.platform);
    // One side of a diff has no tab of its own to hand over.
    if (title === undefined || !mostProminentTabOf(uri)) return undefined;
    return async () => {
      const tab = mostProminentTabOf(uri);
      if (!tab) return;
      const { isPreview, isActive, group } = tab;
      // A single click in the Explorer opens a preview, and leaves the focus there.
      await vscode.commands.executeCommand('vscode.openWith', uri, 'default', {
        viewColumn: group.viewColumn,
        preview: isPreview,
        preserveFocus: isPreview || !isActive || !group.isActive,
        background: !isActive,
      });
      const message = `${baseName(uri)} is not a library: ${title}`;
      vscode.window.setStatusBarMessage(escapeLabel(message), STATUS_MESSAGE_MS);
    };
  }

  /** Shows the bytes of the problem that a URI's fragment names. */
  private revealProblem(problemUri: vscode.Uri): Promise<void> {
    const uri = problemUri.with({ fragment: '' });
    const offset = offsetIn(problemUri)!;
    return this.open(uri, { kind: 'bytes', offset, size: this.problems.at(uri, offset)?.length || 1 });
  }

  /** Shows a library, in a tab that it already has if there is one. */
  async open(
    uri: vscode.Uri,
    target?: NavigationTarget,
    options: vscode.TextDocumentShowOptions = {},
  ): Promise<void> {
    const tab = mostProminentTabOf(uri);
    const viewColumn = tab?.group.viewColumn ?? options.viewColumn;
    const session = [...this.sessions].find(
      (candidate) => tab && sameUri(candidate.uri, uri) && candidate.panel.viewColumn === viewColumn,
    );
    if (target && session) session.reveal(target);
    else if (target) this.pendingTargets.set(uri.toString(), target);
    const endsPreview = options.preview === false && tab?.isPreview;
    if (session && !endsPreview) return session.panel.reveal(viewColumn, options.preserveFocus);
    const viewType = (tab?.input as vscode.TabInputCustom | undefined)?.viewType ?? VIEW_TYPE;
    this.requested.add(uri.toString());
    try {
      await vscode.commands.executeCommand('vscode.openWith', uri, viewType, { ...options, viewColumn });
    } finally {
      this.requested.delete(uri.toString());
    }
  }
}

/** Of the tabs that show a library, prefers one in the active group, and then one that is in front in its group. */
function mostProminentTabOf(library: vscode.Uri): vscode.Tab | undefined {
  const prominence = (tab: vscode.Tab): number => 2 * Number(tab.group.isActive) + Number(tab.isActive);
  const tabs = allTabs().filter((tab) => sameUri(libraryIn(tab), library));
  return tabs.sort((a, b) => prominence(b) - prominence(a))[0];
}
