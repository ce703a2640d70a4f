import * as vscode from 'vscode';
import { HEAD_BYTES } from '../../core/format';
import type { Task } from '../../core/task';
import { decoder } from '../../formats';
import { localFiles, type Platform } from '../platform';
import { parentOf } from '../uris';
import type { SearchRules } from './search-rules';
import { sniff } from './sniff';

export interface SearchSink {
  library(uri: vscode.Uri): void;
  /** Returns whether to search a Cargo target folder now. */
  buildFolder(uri: vscode.Uri): boolean;
}

export async function isLibrary(uri: vscode.Uri, rules: SearchRules, platform: Platform): Promise<boolean> {
  const path = rules.pathOf(uri);
  if (!rules.includes(path)) return false;
  const hinted = decoder.claimsName(path);
  if (!hinted && !rules.isWorthReading(path, localFiles(platform, uri) !== undefined)) return false;
  return (
    decoder.roleOf(path, hinted ? new Uint8Array(0) : await sniff(uri, HEAD_BYTES, platform)) === 'library'
  );
}

function exists(uri: vscode.Uri): Thenable<boolean> {
  return vscode.workspace.fs.stat(uri).then(
    () => true,
    () => false,
  );
}

export async function isCargoTarget(folder: vscode.Uri): Promise<boolean> {
  if (!folder.path.endsWith('/target')) return false;
  return (
    (await exists(vscode.Uri.joinPath(parentOf(folder), 'Cargo.toml'))) ||
    exists(vscode.Uri.joinPath(folder, 'CACHEDIR.TAG'))
  );
}

/**
 * Searches a folder breadth first, so that the bound cuts off the deepest files. Returns false if it did.
 * `findFiles` cannot serve: it does not prune by a folder's content, and virtual workspaces may lack it.
 */
export async function searchFolder(
  start: vscode.Uri,
  rules: SearchRules,
  platform: Platform,
  sink: SearchSink,
  task: Task,
): Promise<boolean> {
  const queue = [start];
  let seen = 0;
  for (const folder of queue) {
    if ((await isCargoTarget(folder)) && !sink.buildFolder(folder)) continue;
    const entries = await vscode.workspace.fs.readDirectory(folder).then(
      (found) => found,
      () => [],
    );
    for (const [name, type] of entries) {
      if (task.due) await task.pause();
      if (++seen > rules.maxFiles) return false;
      const uri = folder.with({ path: `${folder.path.replace(/\/$/, '')}/${name}` });
      if (rules.excludes(rules.pathOf(uri))) continue;
      // Links to folders are left alone, so the search cannot loop.
      if (type === vscode.FileType.Directory) queue.push(uri);
      else if (type & vscode.FileType.File && (await isLibrary(uri, rules, platform))) sink.library(uri);
    }
  }
  return true;
}
