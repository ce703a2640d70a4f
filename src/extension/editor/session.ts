// The extension host's side of one editor tab: answers the webview's requests, and tells the webview of changes.
import * as vscode from 'vscode';
import { Cancelled, Task } from '../../core/base/task';
import { messageOf } from '../../core/base/text';
import { SourceError } from '../../core/bytes/source';
import { contentsAs } from '../../core/model/contents';
import { LibrarySearch, parseHexBytes } from '../../core/views/find';
import type { NavigationTarget } from '../../core/views/types';
import type {
  EditorAction,
  FindStatus,
  MenuContext,
  RequestMethod,
  RequestParams,
  ToHost,
  ToWebview,
} from '../../protocol';
import { setContextKey } from '../common/context-keys';
import { logFailure } from '../common/messages';
import { sameUri } from '../common/tabs';
import { outermostFile } from '../common/uris';
import type { Libraries, LibraryReference, Snapshot } from '../libraries/libraries';
import type { Problems } from '../problems/problems';
import { referenceGroups } from '../references/details';
import type { ReferenceSearch } from '../references/search';
import { answers, type Answers } from './answers';

/** Progress and interim search results are posted at most this often. */
const EVENT_INTERVAL_MS = 100;
/** Each `grown` event makes the webview fetch its rows again, which takes more time from the reading as they grow. */
const GROWTH_INTERVAL_MS = { first: 200, added: 100, longest: 700 };
/** The abort reason that tells a request which the webview cancelled from one that ended with its tab. */
const CANCELLED_BY_USER = 'by the user';

let lastId = 0;

export class EditorSession implements vscode.Disposable {
  readonly id = String(++lastId);
  private readonly reference: LibraryReference;
  private readonly subscriptions: vscode.Disposable[];
  private readonly runningRequests = new Map<number, AbortController>();
  private target?: NavigationTarget;
  private search?: LibrarySearch;
  private lastEventTime = 0;
  private isDisposed = false;

  constructor(
    readonly uri: vscode.Uri,
    readonly panel: vscode.WebviewPanel,
    private readonly libraries: Libraries,
    private readonly problems: Problems,
    private readonly referenceSearch: ReferenceSearch,
  ) {
    this.reference = libraries.acquire(uri);
    this.subscriptions = [
      this.reference.entry.onDidChange(() => {
        this.search = undefined;
        this.post({ type: 'changed' });
        this.updateMenuContext();
      }),
      problems.onDidCheckMembers((checked) => {
        if (sameUri(checked.uri, uri)) this.post({ type: 'checked' });
      }),
      this.reference.entry.onProgress((fraction) => this.postThrottled({ type: 'progress', fraction })),
      panel.webview.onDidReceiveMessage((message: ToHost) => this.receive(message)),
      // A hidden webview is torn down, and nobody waits for its requests.
      panel.onDidChangeViewState(() => (panel.visible ? this.updateMenuContext() : this.abortAll())),
      this.reference,
    ];
    this.updateMenuContext();
  }

  /** The webview may not be listening yet, so the target is kept until the webview asks for it with `takeTarget`. */
  reveal(target: NavigationTarget): void {
    this.target = target;
    this.post({ type: 'target' });
  }

  perform(action: EditorAction): void {
    this.post({ type: 'action', action });
  }

  dispose(): void {
    this.isDisposed = true;
    this.abortAll();
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  /** Tells the menus which commands apply to the active editor. */
  private updateMenuContext(): void {
    this.reference.entry.read().then(({ library }) => {
      if (this.isDisposed || !this.panel.active) return;
      setContextKey('libscope.hasMembers', library.members.length > 0);
      setContextKey('libscope.isObject', library.contents.kind === 'object');
      setContextKey(
        'libscope.hasMetadata',
        contentsAs(library, 'module with members')?.metadataJson !== undefined,
      );
    }, logFailure);
  }

  private abortAll(): void {
    for (const abort of this.runningRequests.values()) abort.abort();
  }

  private readonly answers: Answers<RequestMethod> = {
    ...answers,
    find: (request, snapshot, task) => this.find(request, snapshot, task),
    checkMembers: async (_, snapshot, task) => {
      await this.problems.checkSnapshot(snapshot, task);
    },
    match: ({ index }) => this.search?.matches[index],
    references: ({ subject, elsewhere }, snapshot, task) =>
      referenceGroups(this.referenceSearch, snapshot, subject, elsewhere, task),
    showSite: (site) => void vscode.commands.executeCommand('libscope.showSite', site),
    goToSource: (position) =>
      void vscode.commands.executeCommand('libscope.goToSource', { library: this.uri.toString(), position }),
    takeTarget: () => {
      const { target } = this;
      this.target = undefined;
      return target;
    },
    runCommand: ({ command, version, subject }) => {
      const context: MenuContext | undefined = subject && {
        libscopeEditor: this.id,
        libscopeVersion: version,
        subject,
      };
      void vscode.commands.executeCommand(`libscope.${command}`, context ?? this.uri);
    },
    explain: ({ code }) => void vscode.commands.executeCommand('libscope.explainCode', code),
    reopen: () => void vscode.commands.executeCommand('workbench.action.reopenWithEditor'),
  };

  private receive(message: ToHost): void {
    if (message.type === 'cancel') this.runningRequests.get(message.id)?.abort(CANCELLED_BY_USER);
    else if (Object.hasOwn(this.answers, message.method)) void this.answer(message);
  }

  private async answer(request: Extract<ToHost, { type: 'request' }>): Promise<void> {
    const { id, method, params, isQuiet, grows } = request;
    const abort = new AbortController();
    this.runningRequests.set(id, abort);
    const showsProgress = method !== 'find' && !isQuiet;
    let lastGrowthTime = Date.now();
    let growthInterval = GROWTH_INTERVAL_MS.first;
    const task = new Task(abort.signal, (fraction) => {
      if (showsProgress) this.postThrottled({ type: 'progress', fraction });
      if (!grows || Date.now() - lastGrowthTime < growthInterval) return;
      growthInterval = Math.min(GROWTH_INTERVAL_MS.longest, growthInterval + GROWTH_INTERVAL_MS.added);
      lastGrowthTime = Date.now();
      this.post({ type: 'grown', id, fraction });
    });
    const changeListener = grows ? this.reference.entry.onDidChange(() => abort.abort()) : undefined;
    const answer = this.answers[method as RequestMethod] as (
      params: unknown,
      snapshot: Snapshot,
      task: Task,
    ) => unknown;
    try {
      const result = await task.race(
        this.reference.entry.read().then((snapshot) => answer(params, snapshot, task)),
      );
      this.post({ type: 'response', id, result });
    } catch (failure) {
      // The summary is the request that waits for the decoding, so cancelling it stops the decoding too.
      if (failure instanceof Cancelled && method === 'summary' && abort.signal.reason === CANCELLED_BY_USER)
        this.reference.entry.cancel();
      if (failure instanceof SourceError) this.libraries.changes.suspect(outermostFile(this.uri));
      logFailure(failure);
      this.post({ type: 'response', id, error: messageOf(failure) });
    } finally {
      changeListener?.dispose();
      if (this.runningRequests.get(id) === abort) this.runningRequests.delete(id);
    }
  }

  private async find(
    { search: searchId, query, mode, view, symbolQuery }: RequestParams<'find'>,
    { outline, symbolTable }: Snapshot,
    task: Task,
  ): Promise<FindStatus> {
    if (mode === 'hex' && !parseHexBytes(query))
      return { search: searchId, count: 0, state: 'done', complaint: 'Enter whole bytes, such as 7F 45' };
    const status = (state: FindStatus['state']): FindStatus => ({
      search: searchId,
      count: search.matches.length,
      state,
    });
    const search = new LibrarySearch(outline, task, () => {
      // The first match is posted at once.
      if (search.matches.length === 1) this.lastEventTime = 0;
      this.postThrottled({ type: 'found', ...status('running') });
    });
    this.search = search;
    const searchesTable = symbolQuery && view === 'symbols' && mode === 'names';
    const tableRows = searchesTable ? await symbolTable.listed(symbolQuery, task) : undefined;
    const isComplete = await search.run(query, mode, view, tableRows);
    return status(isComplete ? 'done' : 'capped');
  }

  private postThrottled(message: ToWebview): void {
    if (Date.now() - this.lastEventTime < EVENT_INTERVAL_MS) return;
    this.lastEventTime = Date.now();
    this.post(message);
  }

  private post(message: ToWebview): void {
    if (!this.isDisposed) void this.panel.webview.postMessage(message);
  }
}
