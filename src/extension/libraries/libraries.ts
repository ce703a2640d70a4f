// Keeps the decoded libraries that the views share, for as long as any view holds a reference.
//
// `decode-uri.ts` decodes members and files that are not local, and `file-changes.ts` notices rebuilds.
// `derived-documents.ts` and `derived-texts.ts` cache the documents that are made from a library.
import * as vscode from 'vscode';
import { Cancelled, Task } from '../../core/base/task';
import { messageOf } from '../../core/base/text';
import { SourceError } from '../../core/bytes/source';
import type { Versions } from '../../core/compare/change';
import { Outline } from '../../core/decode/outline';
import { ReferenceTable } from '../../core/link/references';
import { commonFaults, hasFault, unreadableFile } from '../../core/model/diagnostic';
import type { Library } from '../../core/model/library';
import { SizeMeasure } from '../../core/size';
import { MemberTable } from '../../core/views/member-table';
import { SizeTable } from '../../core/views/size-table';
import { SymbolTableView } from '../../core/views/symbol-table';
import { decoder } from '../../formats';
import { localFiles, type Platform } from '../common/platform';
import { addressOf, baseName, libraryAt } from '../common/uris';
import { decodeMember, decodeWhole } from './decode-uri';
import type { FileChanges } from './file-changes';

/** One version of a library, decoded once for all its views. */
export interface Snapshot {
  readonly uri: vscode.Uri;
  /** Each snapshot of any file has a higher version than the last, across restarts too. */
  readonly version: number;
  readonly library: Library;
  readonly outline: Outline;
  readonly memberTable: MemberTable;
  readonly symbolTable: SymbolTableView;
  readonly sizeTable: SizeTable;
  readonly references: ReferenceTable;
}

/** A reference to a library, which keeps it in memory and follows its file until disposed. */
export interface LibraryReference extends vscode.Disposable {
  readonly entry: LibraryEntry;
}

let lastVersion = Date.now();

/** An unreadable file is tried again, because a lock or a lack of handles ends without any change to the file. */
const RETRY_MS = 3000;

interface ReadAttempt {
  snapshot: Promise<Snapshot>;
  abort: AbortController;
  state: 'running' | 'done' | 'outdated';
}

/** A library that some view holds. It is decoded on the first `read`, and again after each change of its file. */
export class LibraryEntry {
  referenceCount = 0;
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly progressed = new vscode.EventEmitter<number>();
  readonly onDidChange = this.changed.event;
  readonly onProgress = this.progressed.event;
  private attempt?: ReadAttempt;
  private retryTimer?: ReturnType<typeof setTimeout>;
  /** Listens for changes to the file or, for a member, to the library that contains it. */
  private readonly changeListener: vscode.Disposable & { ready?: Promise<unknown> };
  /** For a member, the library that contains it. */
  private readonly parent?: LibraryReference;

  constructor(
    readonly uri: vscode.Uri,
    private readonly store: Libraries,
  ) {
    const address = addressOf(uri);
    this.parent = address?.members.length
      ? store.acquire(libraryAt(address, address.members.length - 1))
      : undefined;
    const reload = (): void => this.reload();
    this.changeListener = this.parent?.entry.onDidChange(reload) ?? store.changes.watch(uri, reload);
  }

  /** Gives the current snapshot. It rejects only with `Cancelled`: any other failure becomes a diagnostic. */
  async read(): Promise<Snapshot> {
    this.attempt ??= this.startAttempt();
    const { attempt } = this;
    try {
      return await attempt.snapshot;
    } catch (failure) {
      if (attempt.state === 'outdated' && this.referenceCount > 0) return this.read();
      if (this.attempt === attempt) this.attempt = undefined;
      throw failure;
    }
  }

  /** Stops a decoding that is under way. The next `read` starts again. */
  cancel(): void {
    if (this.attempt?.state === 'running') this.attempt.abort.abort();
    this.parent?.entry.cancel();
  }

  dispose(): void {
    this.discardAttempt();
    for (const disposable of [this.changeListener, this.parent, this.changed, this.progressed])
      disposable?.dispose();
  }

  private reload(): void {
    this.discardAttempt();
    this.changed.fire();
  }

  private discardAttempt(): void {
    clearTimeout(this.retryTimer);
    if (this.attempt) this.attempt.state = 'outdated';
    this.attempt?.abort.abort();
    this.attempt = undefined;
  }

  private startAttempt(): ReadAttempt {
    const abort = new AbortController();
    const task = new Task(abort.signal, (fraction) => this.progressed.fire(fraction));
    const snapshot = this.decode(task, abort.signal).then((library) => {
      if (abort.signal.aborted) throw new Cancelled();
      attempt.state = 'done';
      const isUnreadable = hasFault(library.diagnostics, commonFaults.unreadable);
      if (isUnreadable && localFiles(this.store.platform, this.uri))
        this.retryTimer = setTimeout(() => this.reload(), RETRY_MS);
      const outline = new Outline(library, decoder, task);
      const references = new ReferenceTable();
      return {
        uri: this.uri,
        version: ++lastVersion,
        library,
        outline,
        memberTable: new MemberTable(library, decoder),
        symbolTable: new SymbolTableView(library, decoder, references, task),
        sizeTable: new SizeTable(new SizeMeasure(library, decoder)),
        references,
      };
    });
    const attempt: ReadAttempt = { snapshot, abort, state: 'running' };
    return attempt;
  }

  /** A local file stays open for ranged reads until `discarded` is signalled. */
  private async decode(task: Task, discarded: AbortSignal): Promise<Library> {
    const { uri, parent } = this;
    const { platform } = this.store;
    await this.changeListener.ready;
    try {
      if (parent) return await decodeMember(uri, (await parent.entry.read()).library, task);
      const source = localFiles(platform, uri)?.open(uri);
      if (!source) return await decodeWhole(uri, platform, task);
      discarded.addEventListener('abort', () => source.close());
      return await decoder.open(source, baseName(uri), task);
    } catch (failure) {
      if (failure instanceof Cancelled) throw failure;
      const message =
        failure instanceof SourceError ? failure.message : `The file cannot be read: ${messageOf(failure)}`;
      return decoder.unavailable(unreadableFile(message));
    }
  }
}

/** The libraries that some view holds, by URI. The query is part of the key: it tells git revisions apart. */
export class Libraries implements vscode.Disposable {
  private readonly entries = new Map<string, LibraryEntry>();

  constructor(
    readonly platform: Platform,
    readonly changes: FileChanges,
  ) {}

  acquire(uri: vscode.Uri): LibraryReference {
    const key = uri.toString();
    const entry = this.entries.get(key) ?? new LibraryEntry(uri, this);
    this.entries.set(key, entry);
    entry.referenceCount++;
    // A `Disposable` runs its function only once, so a reference may be disposed twice.
    const release = new vscode.Disposable(() => {
      entry.referenceCount--;
      if (entry.referenceCount > 0) return;
      this.entries.delete(key);
      entry.dispose();
    });
    return { entry, dispose: () => void release.dispose() };
  }

  /** Holds a library for as long as `work` takes. A cancelled `task` stops the wait for it. */
  async use<T>(uri: vscode.Uri, work: (snapshot: Snapshot) => Promise<T> | T, task?: Task): Promise<T> {
    // Another view may hold a snapshot of a file whose change has not been noticed yet.
    await this.changes.check(uri);
    const reference = this.acquire(uri);
    try {
      const snapshot = reference.entry.read();
      return await work(await (task?.race(snapshot) ?? snapshot));
    } finally {
      reference.dispose();
    }
  }

  /** Like `use`, for the two libraries of a comparison. */
  useBoth<T>(
    uris: Versions<vscode.Uri>,
    work: (snapshots: Versions<Snapshot>) => Promise<T>,
    task: Task,
  ): Promise<T> {
    return this.use(
      uris.before,
      (before) => this.use(uris.after, (after) => work({ before, after }), task),
      task,
    );
  }

  dispose(): void {
    for (const entry of this.entries.values()) entry.dispose();
    this.entries.clear();
  }
}
