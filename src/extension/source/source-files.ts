// Finds and reads the source files that debug information names. `paths.ts` matches their paths, and
// `workspace-files.ts` lists the candidates. A file outside the workspace is read only if the user has chosen it, or
// has mapped a folder to it.
//
// The rest of this folder puts source beside code: `quotes.ts` in code documents, `highlights.ts` between editors,
// `declarations.ts` for hovers, and `compiled-code.ts` from a line of source to the functions that it became.
import * as vscode from 'vscode';
import { LruCache } from '../../core/base/lru-cache';
import { Task } from '../../core/base/task';
import { sourceKey } from '../../core/code/origins';
import type { SourceFile } from '../../core/model/source-position';
import { isAsarPath } from '../common/asar';
import { logFailure } from '../common/messages';
import { localFiles, type Platform } from '../common/platform';
import { baseName, outermostFile, parentOf, resolveInFolder } from '../common/uris';
import { absolutePath, lookupName, RecordedPath } from './paths';
import { SourceText } from './source-text';
import { WorkspaceFiles } from './workspace-files';

export const PATH_MAP = 'libscope.source.pathMap';
const MAX_SOURCE_BYTES = 16 << 20;
const CACHED_TEXTS = 16;
/** No more files of one name than this are read to find the one with the recorded checksum. */
const MAX_CHECKED_FILES = 16;
/** A checkout or an unpacked archive gives its files times that differ by a moment. */
const TIME_TOLERANCE_MS = 2000;
const BATCH_MS = 300;
const LISTING_WAIT_MS = 1500;

/** "changed" means that its checksum differs, and "newer" that it has none and was written after the library. */
export type SourceDoubt = 'changed' | 'newer';

export interface FoundSource {
  uri: vscode.Uri;
  /** It is absent if the file is too large or cannot be read. */
  text?: SourceText;
  doubt?: SourceDoubt;
}

/** Says why the lines of a file may be wrong, in words that follow its name. */
export const DOUBTS: Record<SourceDoubt, string> = {
  changed: 'differs from the file that was compiled',
  newer: 'is newer than the compiled code',
};

const statOf = (uri: vscode.Uri): Thenable<vscode.FileStat | undefined> =>
  vscode.workspace.fs.stat(uri).then(undefined, () => undefined);

const isFile = async (uri: vscode.Uri): Promise<boolean> =>
  !isAsarPath(uri.path) && (((await statOf(uri))?.type ?? 0) & vscode.FileType.File) !== 0;

export class SourceFiles implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  /** Fires when a file that was looked for may have changed, appeared or gone. */
  readonly onDidChange = this.changed.event;
  private readonly workspaceFiles: WorkspaceFiles;
  /** The files that the user has picked, by `sourceKey`. */
  private readonly chosen = new Map<string, vscode.Uri>();
  private readonly soughtNames = new Set<string>();
  private readonly texts = new LruCache<string, SourceText>(CACHED_TEXTS);
  private readonly subscriptions: vscode.Disposable[] = [];
  private batchTimer?: ReturnType<typeof setTimeout>;

  constructor(private readonly platform: Platform) {
    this.workspaceFiles = new WorkspaceFiles(platform);
  }

  /** The files that `file` may be. There are several if nothing tells them apart. */
  async candidates(file: SourceFile, library: vscode.Uri, task: Task): Promise<vscode.Uri[]> {
    if (this.subscriptions.length === 0) this.listen();
    const path = new RecordedPath(file);
    for (const name of path.lookupNames) this.soughtNames.add(name);
    const home = outermostFile(library);
    for (const uri of [this.chosen.get(sourceKey(file)), ...mappedFiles(path, home)])
      if (uri && (await isFile(uri))) return [uri];
    const unmoved = await this.unmovedFile(file, home);
    if (unmoved) return [unmoved];

    const named = await task.race(this.workspaceFiles.named(path.lookupNames));
    const matches = new Map<string, vscode.Uri>();
    for (const uri of named) {
      if (task.due) await task.pause();
      if (path.tailLength(uri.path) > 0 && (await this.isInWorkspace(uri))) matches.set(uri.path, uri);
    }
    const best = path.bestOf([...matches.keys()], home.path).map((each) => matches.get(each)!);
    if (file.md5 !== undefined && matches.size > 1)
      for (const uri of [...new Set([...best, ...matches.values()])].slice(0, MAX_CHECKED_FILES))
        if (await (await this.textOf(uri))?.hasDigest(file.md5, task)) return [uri];
    return best;
  }

  /** Gives undefined unless exactly one file fits. */
  async find(file: SourceFile, library: vscode.Uri, task: Task): Promise<FoundSource | undefined> {
    const [uri, rival] = await this.candidates(file, library, task);
    if (!uri || rival) return undefined;
    const text = await this.textOf(uri);
    if (text && file.md5 !== undefined)
      return { uri, text, doubt: (await text.hasDigest(file.md5, task)) ? undefined : 'changed' };
    const [source, compiled] = await Promise.all([statOf(uri), statOf(outermostFile(library))]);
    const isNewer = source && compiled?.mtime && source.mtime > compiled.mtime + TIME_TOLERANCE_MS;
    return { uri, text, doubt: isNewer ? 'newer' : undefined };
  }

  /** Remembers the user's answer to which file is meant, until the window closes. */
  choose(file: SourceFile, uri: vscode.Uri): void {
    this.chosen.set(sourceKey(file), uri);
    this.announce();
  }

  /**
   * Waits for a search, unless that has to wait long for the listing of a large workspace. It then gives undefined,
   * and `onDidChange` fires when the search has ended.
   */
  async unlessListingIsSlow<T>(search: Promise<T>): Promise<T | undefined> {
    const timeout = new Promise((resume) => setTimeout(resume, LISTING_WAIT_MS, true));
    const isLate = await Promise.race([search.then(() => false), timeout]);
    if (!isLate || !this.workspaceFiles.isListing) return search;
    search.then(() => this.announce(), logFailure);
    return undefined;
  }

  dispose(): void {
    clearTimeout(this.batchTimer);
    for (const disposable of [...this.subscriptions, this.workspaceFiles, this.changed]) disposable.dispose();
  }

  /** Fires `onDidChange` soon, and only once for all the changes until then. */
  private announce(): void {
    this.batchTimer ??= setTimeout(() => {
      this.batchTimer = undefined;
      this.changed.fire();
    }, BATCH_MS);
  }

  /** What was compiled in this very workspace needs no search, and is found in excluded folders too. */
  private async unmovedFile(file: SourceFile, home: vscode.Uri): Promise<vscode.Uri | undefined> {
    const path = absolutePath(file);
    const uri = path === undefined ? undefined : resolveInFolder(parentOf(home), path);
    // Only local paths can be checked for a link to a folder outside the workspace.
    return uri && localFiles(this.platform, uri) && (await this.isInWorkspace(uri)) ? uri : undefined;
  }

  /** Whether a file exists in the workspace, and is no symbolic link that leads out of it. */
  private async isInWorkspace(uri: vscode.Uri): Promise<boolean> {
    if (!vscode.workspace.getWorkspaceFolder(uri) || isAsarPath(uri.path)) return false;
    const local = localFiles(this.platform, uri);
    if (!local) return (await statOf(uri))?.type === vscode.FileType.File;
    const real = await local.find(parentOf(uri), baseName(uri));
    return real?.isFile === true && vscode.workspace.getWorkspaceFolder(real.uri) !== undefined;
  }

  private async textOf(uri: vscode.Uri): Promise<SourceText | undefined> {
    const stat = await statOf(uri);
    if (!stat || stat.size > MAX_SOURCE_BYTES) return undefined;
    // The text is shared, so the cancellation of one request must not stop its reading.
    const read = async (): Promise<SourceText> =>
      SourceText.of(await vscode.workspace.fs.readFile(uri), new Task());
    return this.texts.get(`${stat.mtime} ${stat.size} ${uri.toString()}`, read).catch(() => undefined);
  }

  private listen(): void {
    const { workspace } = vscode;
    const watcher = workspace.createFileSystemWatcher('**/*');
    const touch = (uri: vscode.Uri): void => {
      if (this.soughtNames.has(lookupName(baseName(uri)))) this.announce();
    };
    const startOver = (): void => {
      this.workspaceFiles.forget();
      this.announce();
    };
    this.subscriptions.push(
      watcher,
      watcher.onDidCreate((uri) => this.workspaceFiles.add(uri).then(() => touch(uri), logFailure)),
      watcher.onDidChange(touch),
      watcher.onDidDelete(touch),
      workspace.onDidChangeWorkspaceFolders(startOver),
      workspace.onDidChangeConfiguration((event) => {
        if (['libscope.search', 'files.exclude'].some((key) => event.affectsConfiguration(key))) startOver();
        if (event.affectsConfiguration(PATH_MAP)) this.announce();
      }),
    );
  }
}

/** A relative folder of the setting counts from the library's workspace folder, or else from the first. */
function mappedFiles(path: RecordedPath, home: vscode.Uri): vscode.Uri[] {
  const { workspace } = vscode;
  const map = workspace.getConfiguration(undefined, home).get<Record<string, unknown>>(PATH_MAP) ?? {};
  const base = (workspace.getWorkspaceFolder(home) ?? workspace.workspaceFolders?.[0])?.uri ?? parentOf(home);
  return path.mapped(map).flatMap(({ folder, names }) => {
    const root = resolveInFolder(base, folder.replace(/^\$\{workspaceFolder\}/, '.'));
    if (!root) return [];
    const uri = vscode.Uri.joinPath(root, ...names);
    // A text file from RISC OS may carry its type in its name.
    return [uri, uri.with({ path: `${uri.path},fff` })];
  });
}
