import * as vscode from 'vscode';
import { Task } from '../../core/base/task';
import { taskFor } from '../common/messages';
import { sameUri } from '../common/tabs';
import { addressOf, libraryAt, type Address } from '../common/uris';
import { DerivedDocuments } from './derived-documents';
import type { Libraries, Snapshot } from './libraries';

/** Serves the text documents of one scheme, and keeps those that are open current. */
export abstract class DerivedTexts<T extends { lines: { text: string }[] }>
  implements vscode.TextDocumentContentProvider, vscode.Disposable
{
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;
  private readonly documents: DerivedDocuments<T>;
  private readonly closeListener = vscode.workspace.onDidCloseTextDocument(({ uri }) =>
    this.releaseUnlessOpen(uri),
  );

  constructor(
    private readonly scheme: string,
    protected readonly libraries: Libraries,
  ) {
    this.documents = new DerivedDocuments(libraries, (uri) => this.changed.fire(uri));
  }

  async provideTextDocumentContent(uri: vscode.Uri, token: vscode.CancellationToken): Promise<string> {
    const task = taskFor(token);
    const { lines } = await this.content(uri, task);
    const runs: string[] = [];
    await task.inRuns(lines.length, (start, end) =>
      runs.push(
        lines
          .slice(start, end)
          .map(({ text }) => text)
          .join('\n'),
      ),
    );
    const text = [...runs, ''].join('\n');
    // VS Code takes long to send a large text, so that gets a turn of its own.
    await task.pause();
    return text;
  }

  /** The lines of a document, with what each stands for. */
  async content(uri: vscode.Uri, task = new Task()): Promise<T> {
    const address = addressOf(uri);
    if (!address) throw new Error('This is not the address of anything in a library.');
    const libraries = [
      libraryAt(address),
      ...(address.against ? [vscode.Uri.parse(address.against.library, true)] : []),
    ];
    return this.documents.get(uri, libraries, (snapshot, other) => this.make(snapshot, address, task, other));
  }

  /** The same for a document that may not be open. It is opened, so as to be released when VS Code lets go of it. */
  async open(uri: vscode.Uri): Promise<T> {
    await vscode.workspace.openTextDocument(uri);
    return this.content(uri);
  }

  dispose(): void {
    for (const each of [this.documents, this.closeListener, this.changed]) each.dispose();
  }

  /** `other` is the library that it is compared with. */
  protected abstract make(snapshot: Snapshot, address: Address, task: Task, other?: Snapshot): Promise<T>;

  /** A change of language also closes a document, and opens it again straight away. */
  private releaseUnlessOpen(uri: vscode.Uri): void {
    if (uri.scheme !== this.scheme) return;
    setTimeout(() => {
      const isOpen = vscode.workspace.textDocuments.some((document) => sameUri(document.uri, uri));
      if (!isOpen) this.documents.release((document) => document === uri.toString());
    });
  }
}
