import * as vscode from 'vscode';
import type { Task } from '../../core/base/task';
import { HEAD_BYTES } from '../../core/decode/identity';
import { localFiles, type Platform } from '../common/platform';
import { exists, sniff } from '../common/sniff';
import { parentOf } from '../common/uris';
import type { SearchRules } from './search-rules';
import type { FormatRegistry } from '../../core/decode/registry';

/** Extensions that no library has. Skipping them spares most reads in a source tree. */
const UNLIKELY = new RegExp(
  `\\.(${[
    'c|h|cc|cpp|hpp|s|asm|rs|go|py|pyc|rb|java|class|cs|js|mjs|cjs|jsx|ts|tsx|map|sushi|roo|oc|sh|bat|cmake|mk|d|rmeta',
    'md|txt|rst|html?|css|json|ya?ml|toml|xml|ini|lock|log|csv|pdf',
    'png|jpe?g|gif|svg|ico|bmp|wav|aiff?|mp[34]|ttf|woff2?|zip|jar|exe|dll|so|dylib|wasm',
  ].join('|')})$|,ff[bef]$`,
  'i',
);
/** Where every read is a download, only names that libraries are known to have are worth one. */
const LIKELY = /\.(a|lib|car)$|,ffd$|(^|\/)o\/[^/.]+$/i;

const OBJECT = /\.(o|obj|bc)$/i;

/** Each `import()` costs a search for the file. */
let formats: Promise<{ registry: FormatRegistry }> | undefined;

export type Found = 'libraries' | 'objects';

export interface SearchSink {
  file(uri: vscode.Uri, found: Found): void;
  /** Returns whether to search a Cargo target folder now. */
  buildFolder(uri: vscode.Uri): boolean;
}

/** Whether a file is a library, a loose object, or neither. */
export async function classify(
  uri: vscode.Uri,
  rules: SearchRules,
  platform: Platform,
): Promise<Found | undefined> {
  const path = rules.pathOf(uri);
  if (!rules.includes(path)) return undefined;
  // A build may have very many, so they are taken by their name, and read only when they are asked about.
  if (OBJECT.test(path)) return 'objects';
  if (UNLIKELY.test(path)) return undefined;
  const { registry } = await (formats ??= import('../../formats'));
  const hinted = registry.claimsName(path);
  if (!hinted && !localFiles(platform, uri) && !LIKELY.test(path)) return undefined;
  const role = registry.roleOf(path, hinted ? new Uint8Array(0) : await sniff(uri, HEAD_BYTES, platform));
  return role === 'library' ? 'libraries' : role === 'checked object' ? 'objects' : undefined;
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
    const entries = await (localFiles(platform, folder) ?? vscode.workspace.fs).readDirectory(folder).then(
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
      const found = type & vscode.FileType.File ? await classify(uri, rules, platform) : undefined;
      if (found) sink.file(uri, found);
    }
  }
  return true;
}
