import type * as vscode from 'vscode';
import type { CreateHash } from '../../core/bytes/digest';
import type { ByteSource } from '../../core/bytes/source';
import type { Compression } from '../../core/decode/compression';
import type { Destination } from '../../core/extract/destination';

/** What Node can do with `file:` URIs that `workspace.fs` cannot. */
export interface LocalFiles {
  /** Throws `SourceError`. */
  open(uri: vscode.Uri): ByteSource & { close(): void };
  readHead(uri: vscode.Uri, length: number): Uint8Array;
  /** Differs between any two states of a file. Undefined if there is none. */
  stamp(uri: vscode.Uri): Promise<string | undefined>;
  folder(uri: vscode.Uri): Destination;
}

/** What differs between the desktop and the browser. */
export interface Platform {
  local?: LocalFiles;
  /** The stored bytes behind a `git:` URI, if they can be had. */
  readRevision?(uri: vscode.Uri): Promise<Uint8Array | undefined>;
  /** Native gzip. */
  gunzip?: Compression['decompress'];
  /** An unguessable token. */
  nonce(): Promise<string>;
  loadHash(): Promise<CreateHash>;
}

export function localFiles(platform: Platform, uri: vscode.Uri): LocalFiles | undefined {
  return uri.scheme === 'file' ? platform.local : undefined;
}
