// Lists the files of the workspace by name, from the first time that a source file is looked for.
import * as vscode from 'vscode';
import { addTo } from '../../core/base/sequence';
import { Task } from '../../core/base/task';
import type { Platform } from '../common/platform';
import { baseName } from '../common/uris';
import { walkFolder } from '../workspace/folder-search';
import { guessByName } from '../workspace/path-rules';
import { SearchRules } from '../workspace/search-rules';
import { lookupName } from './paths';

export class WorkspaceFiles implements vscode.Disposable {
  isListing = false;
  private listing?: Promise<Map<string, vscode.Uri[]>>;
  private readonly abort = new AbortController();

  constructor(private readonly platform: Platform) {}

  /** The files that have one of these values of `lookupName`. Some of them may have been deleted since. */
  async named(names: string[]): Promise<vscode.Uri[]> {
    const byName = await (this.listing ??= this.list());
    return names.flatMap((name) => byName.get(name) ?? []);
  }

  /** Takes note of a new file or folder. A build makes many files, which must not each cause another walk. */
  async add(uri: vscode.Uri): Promise<void> {
    const { listing } = this;
    const folder = vscode.workspace.getWorkspaceFolder(uri);
    if (!listing || !folder || guessByName(uri.path) === 'object') return;
    const rules = new SearchRules(folder.uri);
    const names = rules.pathOf(uri).split('/');
    if (names.some((_, index) => rules.excludes(names.slice(0, index + 1).join('/')))) return;
    const { type } = await vscode.workspace.fs.stat(uri);
    const byName = await listing;
    if (type === vscode.FileType.Directory) await this.walk(uri, rules, byName);
    else addTo(byName, lookupName(baseName(uri)), uri);
  }

  forget(): void {
    this.listing = undefined;
  }

  dispose(): void {
    this.abort.abort();
  }

  private async list(): Promise<Map<string, vscode.Uri[]>> {
    const byName = new Map<string, vscode.Uri[]>();
    this.isListing = true;
    for (const { uri } of vscode.workspace.workspaceFolders ?? [])
      await this.walk(uri, new SearchRules(uri), byName);
    this.isListing = false;
    return byName;
  }

  private async walk(
    start: vscode.Uri,
    rules: SearchRules,
    byName: Map<string, vscode.Uri[]>,
  ): Promise<void> {
    const visitor = {
      file: (uri: vscode.Uri) => addTo(byName, lookupName(baseName(uri)), uri),
      buildFolder: () => false,
    };
    await walkFolder(start, rules, this.platform, visitor, new Task(this.abort.signal));
  }
}
