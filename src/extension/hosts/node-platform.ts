// The platform of the Node host, which has ranged reads, git, compiler drivers, and native decompression and hashing.
import { readdir, realpath, stat } from 'node:fs/promises';
import { isAbsolute, join, resolve, sep } from 'node:path';
import * as vscode from 'vscode';
import { FileSource, readHead, stampOf } from '../../node/file-source';
import type { GitRevisionFile } from '../../node/git';
import { loadHash } from '../../node/hash';
import { LocalFolder } from '../../node/local-folder';
import { startNameThread } from '../../node/name-thread';
import { nativeDecoders } from '../../node/zlib';
import { isAsarPath } from '../common/asar';
import { gitApi } from '../common/git';
import type { FoundPath, Platform } from '../common/platform';

/**
 * The Git extension serves revisions through `git show --textconv`, which gives a report in place of the
 * bytes once `libscope info` is set up as a text conversion. So Libscope runs git itself.
 */
async function revisionOf(uri: vscode.Uri): Promise<GitRevisionFile | undefined> {
  const git = uri.scheme === 'git' ? await gitApi() : undefined;
  if (!git) return undefined;
  const { path, ref } = JSON.parse(uri.query) as { path: string; ref: string };
  const { GitRevisionFile } = await import('../../node/git');
  return new GitRevisionFile(git.git.path, path, ref);
}

async function readDirectory({ fsPath }: vscode.Uri): Promise<[string, vscode.FileType][]> {
  const { File, Directory, SymbolicLink, Unknown } = vscode.FileType;
  const entries: [string, vscode.FileType][] = [];
  for (const entry of await readdir(fsPath, { withFileTypes: true })) {
    // Electron archives are left out here already, since following a link with such a name would open the archive.
    if (isAsarPath(entry.name)) continue;
    const isLink = entry.isSymbolicLink();
    const target = isLink ? await stat(join(fsPath, entry.name)).catch(() => undefined) : entry;
    let type = Unknown;
    if (target?.isFile()) type = File;
    else if (target?.isDirectory()) type = Directory;
    entries.push([entry.name, isLink ? type | SymbolicLink : type]);
  }
  return entries;
}

/** A workspace may have been opened through a symbolic link. Its files keep the URIs by which VS Code knows them. */
async function uriOfRealPath(path: string): Promise<vscode.Uri> {
  for (const { uri } of vscode.workspace.workspaceFolders ?? []) {
    const root = uri.scheme === 'file' ? await realpath(uri.fsPath).catch(() => undefined) : undefined;
    if (root !== undefined && (path + sep).startsWith(root + sep))
      return vscode.Uri.file(join(uri.fsPath, path.slice(root.length)));
  }
  return vscode.Uri.file(path);
}

async function find({ fsPath }: vscode.Uri, path: string): Promise<FoundPath | undefined> {
  // `resolve` folds ".." into the name before it. That is what Windows does, but other systems follow links first.
  const fromFolder = isAbsolute(path) ? path : fsPath + sep + path;
  try {
    const real = await realpath(process.platform === 'win32' ? resolve(fsPath, path) : fromFolder);
    const stats = await stat(real);
    return {
      uri: await uriOfRealPath(real),
      isFile: stats.isFile(),
      isFolder: stats.isDirectory(),
      size: stats.size,
      stamp: stampOf(stats),
    };
  } catch {
    return undefined;
  }
}

export const platform: Platform = {
  local: {
    open: (uri) => new FileSource(uri.fsPath),
    readHead: (uri, length) => readHead(uri.fsPath, length),
    readDirectory,
    stamp: (uri) =>
      stat(uri.fsPath).then(
        (stats) => `${stampOf(stats)}:${stats.mode}`,
        () => undefined,
      ),
    folder: (uri) => new LocalFolder(uri.fsPath),
    find,
    namesIn: (folder) => readdir(folder.fsPath),
    variable: (name) => (Object.hasOwn(process.env, name) ? process.env[name] : undefined),
    runDriver: async (question, folder) =>
      (await import('../../node/driver')).runDriver(question, folder.fsPath),
  },
  revisionOf,
  nativeDecoders,
  startNameThread: (distFolder, listener) => startNameThread(distFolder.fsPath, listener),
  nonce: async () => (await import('node:crypto')).randomUUID(),
  loadHash,
};
