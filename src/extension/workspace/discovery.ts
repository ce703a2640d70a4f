// Finds the libraries of the workspace, and keeps the list current. `folder-search.ts` walks a folder, under the
// rules in `search-rules.ts` and `path-rules.ts`.
//
// `symbol-index.ts` indexes the symbols of what was found, for `symbol-features.ts` and `symbol-search.ts`.
import * as vscode from 'vscode';
import { Task } from '../../core/base/task';
import { logFailure } from '../common/messages';
import type { Platform } from '../common/platform';
import { classify, isCargoTarget, searchFolder, type SearchSink } from './folder-search';
import { isWithinFolder } from './path-rules';
import { SearchRules } from './search-rules';

/** File events and finds are collected for this long, since builds touch many files at once. */
const BATCH_MS = 300;

/** The libraries in the workspace, found by content in the background and kept current. */
export class Discovery implements vscode.Disposable {
  /** This map and the next three are keyed by the URI as text. */
  readonly libraries = new Map<string, vscode.Uri>();
  /** The object files that are not members of a library. */
  readonly objects = new Map<string, vscode.Uri>();
  /** The files that are named like shared libraries. They are read only in a search for a symbol's definitions. */
  readonly sharedLibraries = new Map<string, vscode.Uri>();
  /** Cargo target folders, which are searched only on request. */
  readonly buildFolders = new Map<string, vscode.Uri>();
  /** "bounded" means that the search stopped at `libscope.search.maxFiles`. */
  state: 'searching' | 'done' | 'bounded' | 'cancelled' = 'searching';
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly rewritten = new vscode.EventEmitter<vscode.Uri>();
  /** Fires when a listed file is created or written to. */
  readonly onDidRewrite = this.rewritten.event;

  /** The build folders that the user has asked to search. */
  private readonly openedBuildFolders = new Set<string>();
  /** The file events of the current batch. */
  private readonly touched = new Map<string, { uri: vscode.Uri; isCreatedOrDeleted: boolean }>();
  private readonly subscriptions: vscode.Disposable[] = [];
  private rules: SearchRules[] = [];
  private abort = new AbortController();
  /** The end of the queue of searches, which run one after another. */
  private work?: Promise<void>;
  private batchTimer?: ReturnType<typeof setTimeout>;
  private announceTimer?: ReturnType<typeof setTimeout>;

  constructor(private readonly platform: Platform) {}

  /** Starts the search if it has not started, and resolves when nothing is left to do. */
  async settled(): Promise<void> {
    if (!this.work) this.restart();
    let awaited: Promise<void> | undefined;
    // More work may be queued during the wait.
    while (awaited !== this.work) {
      awaited = this.work;
      await awaited;
    }
  }

  restart(): void {
    if (!this.work) this.listen();
    this.abort.abort();
    this.abort = new AbortController();
    this.enqueue(async (task) => {
      this.state = 'searching';
      this.changed.fire();

      this.rules = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => new SearchRules(uri));
      // What is listed stays until the search is over, so that the view does not flash.
      const stale = new Set(this.lists.flatMap((list) => [...list.keys()]));
      let isComplete = true;
      for (const rules of this.rules) {
        const isFolderComplete = await searchFolder(rules.root, rules, this.platform, this.sink(stale), task);
        if (!isFolderComplete) isComplete = false;
      }
      for (const key of stale) for (const list of this.lists) list.delete(key);
      this.state = isComplete ? 'done' : 'bounded';
    });
  }

  cancel(): void {
    this.abort.abort();
    this.abort = new AbortController();
    this.state = 'cancelled';
    this.changed.fire();
  }

  async openBuildFolder(folder: vscode.Uri): Promise<void> {
    if (!this.openedBuildFolders.has(folder.toString())) {
      this.openedBuildFolders.add(folder.toString());
      this.enqueue((task) => this.update(folder, { searchesFolder: true }, task));
    }
    await this.settled();
  }

  /** The build folders that the user has not asked to search. */
  get closedBuildFolders(): vscode.Uri[] {
    return [...this.buildFolders.values()].filter((uri) => !this.openedBuildFolders.has(uri.toString()));
  }

  /** The key of the build folder that is or contains `uri`. */
  buildFolderOf(uri: vscode.Uri): string | undefined {
    const key = uri.toString();
    return [...this.buildFolders.keys()].find((folder) => isWithinFolder(key, folder));
  }

  dispose(): void {
    this.abort.abort();
    clearTimeout(this.batchTimer);
    clearTimeout(this.announceTimer);
    for (const disposable of [...this.subscriptions, this.changed, this.rewritten]) disposable.dispose();
  }

  private get lists(): Map<string, vscode.Uri>[] {
    return [this.libraries, this.objects, this.sharedLibraries, this.buildFolders];
  }

  private listen(): void {
    const watcher = vscode.workspace.createFileSystemWatcher('**/*');
    this.subscriptions.push(
      watcher,
      watcher.onDidCreate((uri) => this.touch(uri, { isCreatedOrDeleted: true })),
      watcher.onDidDelete((uri) => this.touch(uri, { isCreatedOrDeleted: true })),
      watcher.onDidChange((uri) => this.touch(uri, { isCreatedOrDeleted: false })),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.restart()),
      vscode.workspace.onDidChangeConfiguration((event) => {
        if (event.affectsConfiguration('libscope.search') || event.affectsConfiguration('files.exclude'))
          this.restart();
      }),
    );
  }

  private enqueue(job: (task: Task) => Promise<void>): void {
    const task = new Task(this.abort.signal);
    this.work = (this.work ?? Promise.resolve())
      .then(() => task.pause())
      .then(() => job(task))
      .catch(logFailure)
      .then(() => this.changed.fire());
  }

  /** Adds what a search finds to the lists, and removes its key from `stale`. */
  private sink(stale?: Set<string>): SearchSink {
    const add = (list: Map<string, vscode.Uri>, uri: vscode.Uri): void => {
      const key = uri.toString();
      stale?.delete(key);
      if (list.has(key)) return;
      list.set(key, uri);
      const isFirstLibrary = list === this.libraries && list.size === 1;
      this.announceAfter(isFirstLibrary ? 0 : BATCH_MS);
    };
    return {
      file: (uri, category) => add(this[category], uri),
      buildFolder: (uri) => {
        add(this.buildFolders, uri);
        return this.openedBuildFolders.has(uri.toString());
      },
    };
  }

  /** Fires `onDidChange` after a delay, unless it is already due to fire. */
  private announceAfter(delay: number): void {
    this.announceTimer ??= setTimeout(() => {
      this.announceTimer = undefined;
      this.changed.fire();
    }, delay);
  }

  /** Adds a file event to the batch, unless it comes from inside a build folder that is not being searched. */
  private touch(uri: vscode.Uri, { isCreatedOrDeleted }: { isCreatedOrDeleted: boolean }): void {
    const key = uri.toString();
    const folder = this.buildFolderOf(uri);
    if (folder && folder !== key && !this.openedBuildFolders.has(folder)) return;
    this.touched.set(key, {
      uri,
      isCreatedOrDeleted: isCreatedOrDeleted || this.touched.get(key)?.isCreatedOrDeleted === true,
    });
    this.batchTimer ??= setTimeout(() => {
      const batch = [...this.touched.values()];
      this.touched.clear();
      this.batchTimer = undefined;
      this.enqueue(async (task) => {
        // A folder that merely changed is not searched, since its files have events of their own.
        for (const event of batch)
          await this.update(event.uri, { searchesFolder: event.isCreatedOrDeleted }, task);
      });
    }, BATCH_MS);
  }

  /** Brings the lists up to date for one file or folder. */
  private async update(
    uri: vscode.Uri,
    { searchesFolder }: { searchesFolder: boolean },
    task: Task,
  ): Promise<void> {
    if (task.due) await task.pause();
    const key = uri.toString();
    const rules = this.rules.find(({ root }) => isWithinFolder(key, root.toString().replace(/\/$/, '')));
    if (!rules) return;
    // A full search would not get past an excluded folder or an unopened build folder on the way down.
    const segments = rules.pathOf(uri).split('/');
    for (let depth = 1; depth <= segments.length; depth++) {
      const path = segments.slice(0, depth).join('/');
      if (rules.excludes(path)) return;
      const ancestor = vscode.Uri.joinPath(rules.root, path);
      const isBuildFolder = depth < segments.length && (await isCargoTarget(ancestor));
      if (isBuildFolder && !this.sink().buildFolder(ancestor)) return;
    }
    const type = await vscode.workspace.fs.stat(uri).then(
      (stat) => stat.type,
      () => undefined,
    );
    if (type === undefined) {
      for (const list of this.lists)
        for (const other of list.keys()) if (isWithinFolder(other, key)) list.delete(other);
    } else if (type === vscode.FileType.Directory) {
      if (searchesFolder) await searchFolder(uri, rules, this.platform, this.sink(), task);
    } else {
      const category = type & vscode.FileType.File ? await classify(uri, rules, this.platform) : undefined;
      for (const other of ['libraries', 'objects', 'sharedLibraries'] as const)
        if (other !== category) this[other].delete(key);
      if (!category) return;
      this.sink().file(uri, category);
      this.rewritten.fire(uri);
    }
  }
}
