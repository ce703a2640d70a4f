// What the extension needs from its host. `hosts` implements it for Node and for the browser.
import type * as vscode from 'vscode';
import type { CreateHash } from '../../core/bytes/digest';
import type { ByteSource } from '../../core/bytes/source';
import type { Compression } from '../../core/decode/compression';
import type { NameThread, ThreadListener } from '../../core/demangle/name-worker';
import type { Destination } from '../../core/extract/destination';
import type { DriverAnswer, DriverQuestion } from '../../linkers/host';

/** What a path leads to. */
export interface FoundPath {
  uri: vscode.Uri;
  isFile: boolean;
  isFolder: boolean;
  size: number;
  /** A text that changes whenever the file does. */
  stamp: string;
}

/** What Node can do with `file:` URIs that `workspace.fs` cannot. */
export interface LocalFiles {
  /** Throws `SourceError`. */
  open(uri: vscode.Uri): ByteSource & { close(): void };
  readHead(uri: vscode.Uri, length: number): Uint8Array;
  /** Lists a folder without the `stat` of each file that `workspace.fs` makes, and without its `.asar` files. */
  readDirectory(uri: vscode.Uri): Promise<[string, vscode.FileType][]>;
  /** Returns a text that changes whenever the file does, or undefined if the file does not exist. */
  stamp(uri: vscode.Uri): Promise<string | undefined>;
  folder(uri: vscode.Uri): Destination;
  /** Follows a path from a folder as the operating system does, through symbolic links and any ".." after them. */
  find(folder: vscode.Uri, path: string): Promise<FoundPath | undefined>;
  namesIn(folder: vscode.Uri): Promise<string[]>;
  /** Gives the value of an environment variable. */
  variable(name: string): string | undefined;
  /** Only `link/driver-consent.ts` may call this. */
  runDriver(question: DriverQuestion, folder: vscode.Uri): Promise<DriverAnswer>;
}

/** A file in a Git revision. Both methods give undefined if the revision has no such file. */
export interface GitRevision {
  id(): Promise<string | undefined>;
  read(): Promise<Uint8Array | undefined>;
}

/** What differs between the desktop and the browser. */
export interface Platform {
  local?: LocalFiles;
  /** Finds the revision that a `git:` URI stands for. Absent where git cannot be run. */
  revisionOf?(uri: vscode.Uri): Promise<GitRevision | undefined>;
  nativeDecoders?: Record<string, Compression['decompress']>;
  /** Starts the thread that demangles names, from its script in `distFolder`. */
  startNameThread(distFolder: vscode.Uri, listener: ThreadListener): Promise<NameThread>;
  /** Makes an unguessable token for a webview's content security policy. */
  nonce(): Promise<string>;
  loadHash(): Promise<CreateHash>;
}

/** Returns undefined unless Node's file system can reach `uri`. */
export function localFiles(platform: Platform, uri: vscode.Uri): LocalFiles | undefined {
  return uri.scheme === 'file' ? platform.local : undefined;
}
