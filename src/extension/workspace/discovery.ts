import * as vscode from 'vscode';
import { Task } from '../../core/base/task';
import { logFailure } from '../common/messages';
import type { Platform } from '../common/platform';
import { classify, isCargoTarget, searchFolder, type SearchSink } from './folder-search';
import { SearchRules } from './search-rules';

/** Builds touch many files at once. */
const BATCH_MS = 300;

function isWithin(key: string, folder: string): boolean {
  return key === folder || key.startsWith(`${folder}/`);
}

/** The libraries in the workspace, found by content in the background and kept current. */
export class Discovery implements vscode.Disposable {
  /** By URI. */
  readonly libraries = new Map<string, vscode.Uri>();
  /** Those that are in no library. */
  readonly objects = new Map<string, vscode.Uri>();
  /** Cargo target folders, which are searched only on request. */
  readonly buildFolders = new Map<string, vscode.Uri>();
  state: 'searching' | 'done' | 'bounded' | 'cancelled' = 'searching';
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly rewritten = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidRewrite = this.rewritten.event;

  private readonly opened = new Set<string>();
  private readonly touched = new Map<string, { uri: vscode.Uri; isNew: boolean }>();
  private readonly subscriptions: vscode.Disposable[] = [];
  private rules: SearchRules[] = [];
  private abort = new AbortController();
  /** Searches run one after another. */
  private work?: Promise<void>;
  private batchTimer?: ReturnType<typeof setTimeout>;
  private noticeTimer?: ReturnType<typeof setTimeout>;

  constructor(private readonly platform: Platform) {}

  /** Starts the search if it has not started, and resolves when nothing is left to do. */
  async settled(): Promise<void> {
    if (!this.work) this.restart();
    for (let awaited; awaited !== this.work;) await (awaited = this.work);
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
      const stale = new Set(this.lists.flatMap((found) => [...found.keys()]));
      let complete = true;
      for (const rules of this.rules)
        complete = (await searchFolder(rules.root, rules, this.platform, this.sink(stale), task)) && complete;
      for (const key of stale) for (const found of this.lists) found.delete(key);
      this.state = complete ? 'done' : 'bounded';
    });
  }

  cancel(): void {
    this.abort.abort();
    this.abort = new AbortController();
    this.state = 'cancelled';
    this.changed.fire();
  }

  async openBuildFolder(folder: vscode.Uri): Promise<void> {
    if (!this.opened.has(folder.toString())) {
      this.opened.add(folder.toString());
      this.enqueue((task) => this.update(folder, true, task));
    }
    await this.settled();
  }

  buildFolderOf(uri: vscode.Uri): string | undefined {
    const key = uri.toString();
    return [...this.buildFolders.keys()].find((folder) => isWithin(key, folder));
  }

  dispose(): void {
    this.abort.abort();
    clearTimeout(this.batchTimer);
    clearTimeout(this.noticeTimer);
    for (const each of [...this.subscriptions, this.changed, this.rewritten]) each.dispose();
  }

  private get lists(): Map<string, vscode.Uri>[] {
    return [this.libraries, this.objects, this.buildFolders];
  }

  private listen(): void {
    const watcher = vscode.workspace.createFileSystemWatcher('**/*');
    this.subscriptions.push(
      watcher,
      watcher.onDidCreate((uri) => this.touch(uri, true)),
      watcher.onDidDelete((uri) => this.touch(uri, true)),
      watcher.onDidChange((uri) => this.touch(uri, false)),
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

  private sink(stale?: Set<string>): SearchSink {
    const note = (found: Map<string, vscode.Uri>, uri: vscode.Uri): void => {
      stale?.delete(uri.toString());
      if (found.has(uri.toString())) return;
      found.set(uri.toString(), uri);
      this.noticeTimer ??= setTimeout(
        () => {
          this.noticeTimer = undefined;
          this.changed.fire();
        },
        this.libraries.size === 1 && found === this.libraries ? 0 : BATCH_MS,
      );
    };
    return {
      file: (uri, found) => note(this[found], uri),
      buildFolder: (uri) => (note(this.buildFolders, uri), this.opened.has(uri.toString())),
    };
  }

  private touch(uri: vscode.Uri, isNew: boolean): void {
    const folder = this.buildFolderOf(uri);
    if (folder && folder !== uri.toString() && !this.opened.has(folder)) return;
    this.touched.set(uri.toString(), {
      uri,
      isNew: isNew || this.touched.get(uri.toString())?.isNew === true,
    });
    this.batchTimer ??= setTimeout(() => {
      const batch = [...this.touched.values()];
      this.touched.clear();
      this.batchTimer = undefined;
      this.enqueue(async (task) => {
        for (const each of batch) await this.update(each.uri, each.isNew, task);
      });
    }, BATCH_MS);
  }

  /** Looks at one file or folder again. A folder that merely changed is skipped: its files report for themselves. */
  private async update(uri: vscode.Uri, isNew: boolean, task: Task): Promise<void> {
    if (task.due) await task.pause();
    const key = uri.toString();
    const rules = this.rules.find(({ root }) => isWithin(key, root.toString().replace(/\/$/, '')));
    if (!rules) return;
    const segments = rules.pathOf(uri).split('/');
    for (let depth = 1; depth <= segments.length; depth++) {
      const path = segments.slice(0, depth).join('/');
      if (rules.excludes(path)) return;
      const ancestor = vscode.Uri.joinPath(rules.root, path);
      if (depth < segments.length && (await isCargoTarget(ancestor)) && !this.sink().buildFolder(ancestor))
        return;
    }
    const type = await vscode.workspace.fs.stat(uri).then(
      (stat) => stat.type,
      () => undefined,
    );
    if (type === undefined) {
      for (const found of this.lists)
        for (const other of found.keys()) if (isWithin(other, key)) found.delete(other);
    } else if (type === vscode.FileType.Directory) {
      if (isNew) await searchFolder(uri, rules, this.platform, this.sink(), task);
    } else {
      const found = type & vscode.FileType.File ? await classify(uri, rules, this.platform) : undefined;
      for (const other of ['libraries', 'objects'] as const) if (other !== found) this[other].delete(key);
      if (!found) return;
      this.sink().file(uri, found);
      this.rewritten.fire(uri);
    }
  }
}
