// Walks a folder, and decides by name and content which of its files are libraries or objects.
import * as vscode from 'vscode';
import type { Task } from '../../core/base/task';
import { HEAD_BYTES } from '../../core/decode/identity';
import type { FormatRegistry } from '../../core/decode/registry';
import { isAsarPath } from '../common/asar';
import { namesakeTitle } from '../common/namesakes';
import { localFiles, type Platform } from '../common/platform';
import { exists, sniffHead } from '../common/sniff';
import { parentOf } from '../common/uris';
import { guessByName } from './path-rules';
import type { SearchRules } from './search-rules';

/** The promise is kept, because each `import()` costs a search for the module's file. */
let formats: Promise<{ registry: FormatRegistry }> | undefined;

/** Names the list of `Discovery` in which a file belongs. */
export type FileCategory = 'libraries' | 'objects' | 'sharedLibraries';

/** Receives what a search finds. */
export interface SearchSink {
  file(uri: vscode.Uri, category: FileCategory): void;
  /** Reports a Cargo target folder, and returns whether to search inside it. */
  buildFolder(uri: vscode.Uri): boolean;
}

/** Whether a file is a library, a loose object, a shared library, or none of these. */
export async function classify(
  uri: vscode.Uri,
  rules: SearchRules,
  platform: Platform,
): Promise<FileCategory | undefined> {
  const path = rules.pathOf(uri);
  if (!rules.includes(path)) return undefined;
  const guess = guessByName(path);
  // A build may have very many objects, so they are recognised by name and read only when they are asked about.
  if (guess === 'object') return 'objects';
  if (guess === 'shared library') return 'sharedLibraries';
  if (guess === 'unrelated') return undefined;
  formats ??= import('../../formats');
  const { registry } = await formats;
  const isClaimedByName = registry.claimsName(path);
  // Where every read is a download, only the names that libraries are known to have are worth reading.
  if (!isClaimedByName && !localFiles(platform, uri) && guess !== 'likely library') return undefined;
  if ((await namesakeTitle(uri, registry, platform)) !== undefined) return undefined;
  const head = isClaimedByName ? new Uint8Array(0) : await sniffHead(uri, HEAD_BYTES, platform);
  const role = registry.roleOf(path, head);
  if (role === 'library') return 'libraries';
  return role === 'checked object' ? 'objects' : undefined;
}

export async function isCargoTarget(folder: vscode.Uri): Promise<boolean> {
  if (!folder.path.endsWith('/target')) return false;
  return (
    (await exists(vscode.Uri.joinPath(parentOf(folder), 'Cargo.toml'))) ||
    exists(vscode.Uri.joinPath(folder, 'CACHEDIR.TAG'))
  );
}

/** Gives the sink the libraries and objects in a folder. Returns false if `maxFiles` cut any files off. */
export function searchFolder(
  start: vscode.Uri,
  rules: SearchRules,
  platform: Platform,
  sink: SearchSink,
  task: Task,
): Promise<boolean> {
  const file = async (uri: vscode.Uri): Promise<void> => {
    const category = await classify(uri, rules, platform);
    if (category) sink.file(uri, category);
  };
  return walkFolder(start, rules, platform, { file, buildFolder: (uri) => sink.buildFolder(uri) }, task);
}

/**
 * Walks a folder breadth first, so that `maxFiles` cuts off the deepest files. Returns false if any were cut off.
 * `findFiles` cannot serve: it does not prune by a folder's content, and virtual workspaces may lack it.
 */
export async function walkFolder(
  start: vscode.Uri,
  rules: SearchRules,
  platform: Platform,
  visitor: Pick<SearchSink, 'buildFolder'> & { file(uri: vscode.Uri): Promise<void> | void },
  task: Task,
): Promise<boolean> {
  // A workspace folder may itself be an Electron archive.
  if (isAsarPath(start.path)) return true;
  const queue = [start];
  let seenCount = 0;
  for (const folder of queue) {
    if ((await isCargoTarget(folder)) && !visitor.buildFolder(folder)) continue;
    const fileSystem = localFiles(platform, folder) ?? vscode.workspace.fs;
    const entries = await fileSystem.readDirectory(folder).then(
      (listed) => listed,
      () => [],
    );
    for (const [name, type] of entries) {
      if (task.due) await task.pause();
      seenCount++;
      if (seenCount > rules.maxFiles) return false;
      const uri = folder.with({ path: `${folder.path.replace(/\/$/, '')}/${name}` });
      if (rules.excludes(rules.pathOf(uri))) continue;
      // Links to folders are left alone, so the search cannot loop.
      if (type === vscode.FileType.Directory) queue.push(uri);
      if (type & vscode.FileType.File) await visitor.file(uri);
    }
  }
  return true;
}
