import { stat } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import type * as vscode from 'vscode';
import { limits } from '../../core/model/limits';
import { FileSource, readHead, stampOf } from '../../node/file-source';
import { gunzip } from '../../node/gunzip';
import { loadHash } from '../../node/hash';
import { LocalFolder } from '../../node/local-folder';
import { gitApi } from '../common/git';
import type { Platform } from '../common/platform';

/**
 * The Git extension serves revisions through `git show --textconv`, which gives a report in place of the
 * bytes once `libscope info` is set up as a text conversion.
 */
async function readRevision(uri: vscode.Uri): Promise<Uint8Array | undefined> {
  const git = await gitApi();
  const { path, ref } = JSON.parse(uri.query) as { path: string; ref: string };
  if (!git || ref.startsWith('-')) return undefined;
  // "" and "~" stand for the index, and "~N" for a merge stage.
  const revision = ref === '' || ref === '~' ? '' : ref.replace(/^~(\d)$/, ':$1');
  const { execFile } = await import('node:child_process');
  const options = { cwd: dirname(path), encoding: 'buffer', maxBuffer: limits.wholeFileBytes } as const;
  return new Promise((resolve) => {
    execFile(
      git.git.path,
      ['cat-file', 'blob', `${revision}:./${basename(path)}`],
      options,
      (failure, bytes) => resolve(failure ? undefined : bytes),
    );
  });
}

export const platform: Platform = {
  local: {
    open: (uri) => new FileSource(uri.fsPath),
    readHead: (uri, length) => readHead(uri.fsPath, length),
    stamp: (uri) =>
      stat(uri.fsPath).then(
        (stats) => `${stampOf(stats)}:${stats.mode}`,
        () => undefined,
      ),
    folder: (uri) => new LocalFolder(uri.fsPath),
  },
  readRevision,
  gunzip,
  nonce: async () => (await import('node:crypto')).randomUUID(),
  loadHash,
};
