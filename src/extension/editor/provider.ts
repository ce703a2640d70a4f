import * as vscode from 'vscode';
import type { Target } from '../../core/views/types';
import { logFailure } from '../common/messages';
import { VIEW_TYPE } from '../common/names';
import { allTabs, libraryIn, sameUri } from '../common/tabs';
import { offsetIn } from '../common/uris';
import type { Libraries } from '../libraries/libraries';
import type { Problems } from '../problems/problems';
import { ReferenceSearch } from '../references/search';
import { editorPage } from './page';
import { Session } from './session';
import { browse, openBrowsed } from '../member-files/folders';

/** The Libscope editor. */
export class Editors implements vscode.CustomReadonlyEditorProvider {
  private readonly sessions = new Set<Session>();
  /** Where to go in editors that are still opening, by URI. */
  private readonly awaited = new Map<string, Target>();

  constructor(
    private readonly extensionUri: vscode.Uri,
    private readonly libraries: Libraries,
    private readonly problems: Problems,
    private readonly referenceSearch: ReferenceSearch,
  ) {}

  get active(): Session | undefined {
    return [...this.sessions].find(({ panel }) => panel.active);
  }

  byId(id: string): Session | undefined {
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
    const handOver = await this.handoverFor(uri);
    if (token.isCancellationRequested) return;
    // Throws if the tab was closed meanwhile, before anything is held for it.
    const { webview } = panel;
    if (handOver) {
      // VS Code must finish opening the tab before it can be closed.
      setTimeout(
        () =>
          void handOver()
            .finally(() => void panel.dispose())
            .catch(logFailure),
      );
      return;
    }
    const session = new Session(uri, panel, this.libraries, this.problems, this.referenceSearch);
    this.sessions.add(session);
    panel.onDidDispose(() => {
      this.sessions.delete(session);
      session.dispose();
    });
    const target = this.awaited.get(uri.toString());
    this.awaited.delete(uri.toString());
    if (target) session.reveal(target);
    webview.options = { enableScripts: true, localResourceRoots: [] };
    const page = await editorPage(this.extensionUri, session.id, await this.libraries.platform.nonce());
    if (this.sessions.has(session)) webview.html = page;
  }

  /** For a URI that only stands for another, as from a click in Problems or in breadcrumbs: opens the real tab. */
  async handoverFor(uri: vscode.Uri): Promise<(() => Promise<unknown>) | undefined> {
    if (offsetIn(uri) !== undefined) return () => this.revealProblem(uri);
    const member = (await browse(uri, this.libraries))?.member;
    return member && (async () => openBrowsed(member));
  }

  /** Shows the bytes of the problem that a URI's fragment names. */
  private revealProblem(place: vscode.Uri): Promise<void> {
    const uri = place.with({ fragment: '' });
    const offset = offsetIn(place)!;
    return this.open(uri, { kind: 'bytes', offset, size: this.problems.at(uri, offset)?.length || 1 });
  }

  /** Shows a library, in a tab that it already has if there is one. */
  async open(uri: vscode.Uri, target?: Target, options: vscode.TextDocumentShowOptions = {}): Promise<void> {
    const prominence = (tab: vscode.Tab): number => 2 * Number(tab.group.isActive) + Number(tab.isActive);
    const [tab] = allTabs()
      .filter((each) => sameUri(libraryIn(each), uri))
      .sort((a, b) => prominence(b) - prominence(a));
    const viewColumn = tab?.group.viewColumn ?? options.viewColumn;
    const session = [...this.sessions].find(
      (each) => tab && sameUri(each.uri, uri) && each.panel.viewColumn === viewColumn,
    );
    if (target && session) session.reveal(target);
    else if (target) this.awaited.set(uri.toString(), target);
    const endsPreview = options.preview === false && tab?.isPreview;
    if (session && !endsPreview) return session.panel.reveal(viewColumn, options.preserveFocus);
    const viewType = (tab?.input as vscode.TabInputCustom | undefined)?.viewType ?? VIEW_TYPE;
    await vscode.commands.executeCommand('vscode.openWith', uri, viewType, { ...options, viewColumn });
  }
}
