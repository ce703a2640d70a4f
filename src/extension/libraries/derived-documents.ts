import * as vscode from 'vscode';
import { Libraries, LibraryEntry, type Snapshot } from './libraries';

interface Followed<T> {
  entry: LibraryEntry;
  subscription: vscode.Disposable;
  made?: { version: number; content: Promise<T> };
}

/** Documents that are made from a library, once for each version of it. Each keeps its library open until released. */
export class DerivedDocuments<T> implements vscode.Disposable {
  private readonly followed = new Map<string, Followed<T>>();

  constructor(
    private readonly libraries: Libraries,
    private readonly onChange: (document: vscode.Uri) => void,
  ) {}

  get size(): number {
    return this.followed.size;
  }

  async get(document: vscode.Uri, library: vscode.Uri, make: (snapshot: Snapshot) => Promise<T>): Promise<T> {
    const followed = this.follow(document, library);
    const snapshot = await followed.entry.read();
    if (followed.made?.version !== snapshot.version)
      followed.made = { version: snapshot.version, content: make(snapshot) };
    const { made } = followed;
    try {
      return await made.content;
    } catch (failure) {
      // The next request may not be cancelled as this one was.
      if (followed.made === made) followed.made = undefined;
      throw failure;
    }
  }

  /** `isUnused` gets the URI of each document, as text. */
  release(isUnused: (document: string) => boolean): void {
    for (const [key, { subscription }] of this.followed) {
      if (!isUnused(key)) continue;
      subscription.dispose();
      this.followed.delete(key);
    }
  }

  dispose(): void {
    this.release(() => true);
  }

  private follow(document: vscode.Uri, library: vscode.Uri): Followed<T> {
    const known = this.followed.get(document.toString());
    if (known) return known;
    const reference = this.libraries.acquire(library);
    const listener = reference.entry.onDidChange(() => this.onChange(document));
    const followed = { entry: reference.entry, subscription: vscode.Disposable.from(listener, reference) };
    this.followed.set(document.toString(), followed);
    return followed;
  }
}
