// Finds the files that a link command names by their paths, on whatever file system the link's folder is.
import * as vscode from 'vscode';
import { isAbsolutePath } from '../../core/link/paths';
import { isAsarPath } from '../common/asar';
import { localFiles, type FoundPath, type Platform } from '../common/platform';
import { resolveInFolder } from '../common/uris';

/** The name of a folder for people: its path within the workspace, or else its whole path. */
export function folderLabel(folder: vscode.Uri): string {
  const root = vscode.workspace.getWorkspaceFolder(folder);
  if (!root) return folder.scheme === 'file' ? folder.fsPath : folder.path;
  return root.name + folder.path.slice(root.uri.path.replace(/\/$/, '').length).replace(/\/$/, '');
}

/** Whether a folder is on a drive or a network share of Windows. */
export function isWindowsFolder({ scheme, authority, path }: vscode.Uri): boolean {
  return /^\/[a-z]:/i.test(path) || (scheme === 'file' && authority !== '');
}

export class LinkFolder {
  constructor(
    readonly uri: vscode.Uri,
    private readonly platform: Platform,
  ) {}

  /** Gives undefined if there is nothing at the path, or if Libscope may not go there. */
  async find(path: string): Promise<FoundPath | undefined> {
    const spelled = resolveInFolder(this.uri, path);
    if (!spelled || isAsarPath(spelled.path)) return undefined;
    const local = localFiles(this.platform, this.uri);
    if (local) return local.find(this.uri, path);
    try {
      const { type, size, mtime } = await vscode.workspace.fs.stat(spelled);
      const isFile = (type & vscode.FileType.File) !== 0;
      const isFolder = (type & vscode.FileType.Directory) !== 0;
      return { uri: spelled, isFile, isFolder, size, stamp: `${mtime}:${size}` };
    } catch {
      return undefined;
    }
  }

  async list(path: string): Promise<string[] | undefined> {
    const found = await this.find(path);
    if (!found?.isFolder) return undefined;
    try {
      const local = localFiles(this.platform, found.uri);
      if (local) return await local.namesIn(found.uri);
      return (await vscode.workspace.fs.readDirectory(found.uri)).map(([name]) => name);
    } catch {
      return undefined;
    }
  }

  /**
   * Whether the linker might find something at a path although `find` does not. Libscope follows no path to another
   * machine, and a virtual workspace has none of the files of the machine that links.
   */
  isOutOfReach(path: string): boolean {
    const spelled = resolveInFolder(this.uri, path);
    if (!spelled) return true;
    const isOnDisk = ['file', 'vscode-remote'].includes(this.uri.scheme);
    return !isOnDisk && (isAbsolutePath(path) || !vscode.workspace.getWorkspaceFolder(spelled));
  }

  /** The path by which a command in this folder would name a file. */
  pathTo(file: vscode.Uri): string {
    const from = this.uri.path.split('/').filter(Boolean);
    const to = file.path.split('/').filter(Boolean);
    let shared = 0;
    while (shared < from.length && from[shared] === to[shared]) shared++;
    if (shared === 0) return file.scheme === 'file' ? file.fsPath : file.path;
    return [...from.slice(shared).map(() => '..'), ...to.slice(shared)].join('/');
  }
}
