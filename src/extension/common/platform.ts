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
  /** Without the look at each file that `workspace.fs` takes. */
  readDirectory(uri: vscode.Uri): Promise<[string, vscode.FileType][]>;
  /** Differs between any two states of a file. Undefined if there is none. */
  stamp(uri: vscode.Uri): Promise<string | undefined>;
  folder(uri: vscode.Uri): Destination;
}

/** Both give undefined if the revision has no such file. */
export interface GitRevision {
  id(): Promise<string | undefined>;
  read(): Promise<Uint8Array | undefined>;
}

/** What differs between the desktop and the browser. */
export interface Platform {
  local?: LocalFiles;
  /** What a `git:` URI stands for, where git can be run. */
  revisionOf?(uri: vscode.Uri): Promise<GitRevision | undefined>;
  nativeDecoders?: Record<string, Compression['decompress']>;
  /** An unguessable token. */
  nonce(): Promise<string>;
  loadHash(): Promise<CreateHash>;
}

export function localFiles(platform: Platform, uri: vscode.Uri): LocalFiles | undefined {
  return uri.scheme === 'file' ? platform.local : undefined;
}
