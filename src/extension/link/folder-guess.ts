// Works out the folder in which a link command is meant to run. A command from a build's log names its inputs from
// the build folder, which the log seldom shows.
import * as vscode from 'vscode';
import type { Task } from '../../core/base/task';
import { parentOf } from '../common/uris';
import type { Discovery } from '../workspace/discovery';
import { relativeInputsOf } from './command-text';
import type { LinkHostContext } from './host';
import { isWindowsFolder, LinkFolder } from './link-folder';

const MAX_TRIED_INPUTS = 4;
const MAX_TRIED_FOLDERS = 2000;

/** The workspace's folders, and those that have an object or a library somewhere below them. The outermost are first. */
async function candidateFolders(discovery: Discovery, task: Task): Promise<vscode.Uri[]> {
  await task.race(discovery.settled());
  const roots = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri);
  const folders = new Map(roots.map((uri) => [uri.toString(), uri]));
  const files = [discovery.objects, discovery.libraries, discovery.sharedLibraries].flatMap((list) => [
    ...list.values(),
  ]);
  await task.each(files.length, (index) => {
    let folder = parentOf(files[index]!);
    while (!folders.has(folder.toString()) && folder.path.length > 1) {
      folders.set(folder.toString(), folder);
      folder = parentOf(folder);
    }
  });
  return [...folders.values()].sort((a, b) => a.path.length - b.path.length).slice(0, MAX_TRIED_FOLDERS);
}

/**
 * Gives the folders of the workspace that have the most of a command's inputs. The result is empty if `usual` has any
 * of them, or if no folder has.
 */
export async function otherFoldersFor(
  command: string,
  usual: vscode.Uri,
  { discovery, libraries: { platform } }: Pick<LinkHostContext, 'discovery' | 'libraries'>,
  task: Task,
): Promise<vscode.Uri[]> {
  const inputs = [...new Set(relativeInputsOf(command, isWindowsFolder(usual)))];
  for (const path of inputs) if (await task.race(new LinkFolder(usual, platform).find(path))) return [];
  if (inputs.length === 0) return [];

  const tried = inputs.slice(0, MAX_TRIED_INPUTS);
  let best: vscode.Uri[] = [];
  let bestCount = 1;
  for (const uri of await candidateFolders(discovery, task)) {
    const folder = new LinkFolder(uri, platform);
    const found = await task.race(Promise.all(tried.map((path) => folder.find(path))));
    const count = found.filter(Boolean).length;
    if (count < bestCount) continue;
    best = count > bestCount ? [uri] : [...best, uri];
    bestCount = count;
  }
  return best;
}
