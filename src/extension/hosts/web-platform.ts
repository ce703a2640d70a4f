// The platform of the browser, where every file goes through `workspace.fs`.
import * as vscode from 'vscode';
import type { Batch } from '../../core/demangle/batches';
import type { NameThread, ThreadListener } from '../../core/demangle/name-worker';
import type { Platform } from '../common/platform';

/** The script goes through a blob, because a worker cannot be loaded from the extension's origin. */
async function startNameThread(
  distFolder: vscode.Uri,
  { onAnswer, onFailure }: ThreadListener,
): Promise<NameThread> {
  if (navigator.hardwareConcurrency === 1) throw new Error('On one core, a worker would only add work.');
  const script = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(distFolder, 'web-name-thread.js'));
  const url = URL.createObjectURL(new Blob([script.slice()], { type: 'text/javascript' }));
  const worker = new Worker(url);
  worker.onmessage = ({ data }: MessageEvent<Batch>) => onAnswer(data);
  worker.onerror = onFailure;
  return {
    send: (names) => worker.postMessage(names),
    end() {
      worker.terminate();
      URL.revokeObjectURL(url);
    },
  };
}

export const platform: Platform = {
  startNameThread,
  nonce: () => Promise.resolve(crypto.getRandomValues(new Uint32Array(4)).join('')),
  // Web Crypto cannot hash piece by piece.
  async loadHash() {
    const { sha256 } = await import('@noble/hashes/sha2');
    return () => sha256.create();
  },
};
