import * as vscode from 'vscode';
import { Libraries, LibraryEntry, type Snapshot } from './libraries';

interface Followed<T> {
  entries: LibraryEntry[];
  subscription: vscode.Disposable;
  made?: { versions: string; content: Promise<T> };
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

  /** `make` gets a snapshot of each of the `libraries`. */
  async get(
    document: vscode.Uri,
    libraries: vscode.Uri[],
    make: (...snapshots: Snapshot[]) => Promise<T>,
  ): Promise<T> {
    const followed = this.follow(document, libraries);
    const snapshots = await Promise.all(followed.entries.map((entry) => entry.read()));
    const versions = snapshots.map(({ version }) => version).join();
    if (followed.made?.versions !== versions) followed.made = { versions, content: make(...snapshots) };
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

  private follow(document: vscode.Uri, libraries: vscode.Uri[]): Followed<T> {
    const known = this.followed.get(document.toString());
    if (known) return known;
    const references = libraries.map((library) => this.libraries.acquire(library));
    const entries = references.map(({ entry }) => entry);
    const listeners = entries.map((entry) => entry.onDidChange(() => this.onChange(document)));
    const followed = { entries, subscription: vscode.Disposable.from(...listeners, ...references) };
    this.followed.set(document.toString(), followed);
    return followed;
  }
}
