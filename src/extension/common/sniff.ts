import * as vscode from 'vscode';
import { localFiles, type Platform } from './platform';

/** Without ranged reads, a look at a file costs all of it. */
const WHOLE_SNIFF_BYTES = 4 << 20;

/** The first bytes of a file, or none if they cannot be had cheaply. */
export async function sniff(uri: vscode.Uri, length: number, platform: Platform): Promise<Uint8Array> {
  const local = localFiles(platform, uri);
  if (local) return local.readHead(uri, length);
  try {
    const isSmall = (await vscode.workspace.fs.stat(uri)).size <= WHOLE_SNIFF_BYTES;
    return isSmall ? (await vscode.workspace.fs.readFile(uri)).subarray(0, length) : new Uint8Array(0);
  } catch {
    return new Uint8Array(0);
  }
}

export function exists(uri: vscode.Uri): Thenable<boolean> {
  return vscode.workspace.fs.stat(uri).then(
    () => true,
    () => false,
  );
}
