import * as vscode from 'vscode';
import { Task } from '../../core/base/task';
import { grouped, hex, visible } from '../../core/base/text';
import { isError } from '../../core/model/diagnostic';
import type { Library } from '../../core/model/library';
import { comparableSections, listingLines, listSections, type ListingLine } from '../../core/views/listing';
import { decoder } from '../../formats';
import { taskFor } from '../common/messages';
import { addressOf, libraryAt, listingUri } from '../common/uris';
import type { Libraries, LibraryReference, Snapshot } from '../libraries/libraries';

/** VS Code stops sharing a document with extensions at 50 MB, and colouring it at 300,000 lines. */
const MAX_LINES = 250_000;
const MAX_CHARACTERS = 16 << 20;

export interface Listing {
  uri: vscode.Uri;
  library: Library;
  lines: ListingLine[];
}

interface Followed {
  reference: LibraryReference;
  listener: vscode.Disposable;
  made?: { version: number; listing: Promise<Listing> };
}

/** Serves the text listings of libraries, and keeps those that are open current. */
export class Listings implements vscode.TextDocumentContentProvider, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;
  private readonly followed = new Map<string, Followed>();
  private readonly closeListener = vscode.workspace.onDidCloseTextDocument(({ uri }) =>
    this.releaseUnlessOpen(uri),
  );

  constructor(private readonly libraries: Libraries) {}

  async provideTextDocumentContent(uri: vscode.Uri, token: vscode.CancellationToken): Promise<string> {
    return (await this.listing(uri, taskFor(token))).lines.map(({ text }) => text).join('\n') + '\n';
  }

  /** The lines of a listing, with what each stands for. */
  async listing(uri: vscode.Uri, task = new Task()): Promise<Listing> {
    const followed = this.follow(uri);
    const snapshot = await followed.reference.entry.read();
    if (followed.made?.version !== snapshot.version) {
      followed.made = {
        version: snapshot.version,
        listing: this.make(snapshot, addressOf(uri)!.view === 'comparison', task),
      };
    }
    return followed.made.listing.catch((failure: unknown) => {
      followed.made = undefined;
      throw failure;
    });
  }

  async locationOf(library: vscode.Uri, symbol: number): Promise<vscode.Location> {
    // Opened, so that it is released like any other when VS Code lets go of the document.
    const { uri } = await vscode.workspace.openTextDocument(listingUri(library));
    const { lines } = await this.listing(uri);
    const first = lines.findIndex(({ entry }) => entry?.symbol === symbol);
    const line = first < 0 ? 0 : first + lines[first]!.entry!.comments.length;
    return new vscode.Location(uri, nameRange(lines[line]!, line));
  }

  dispose(): void {
    for (const { reference, listener } of this.followed.values())
      vscode.Disposable.from(listener, reference).dispose();
    this.closeListener.dispose();
    this.changed.dispose();
  }

  private follow(uri: vscode.Uri): Followed {
    const address = addressOf(uri);
    if (!address) throw new Error('This is not the address of a library listing.');
    let followed = this.followed.get(uri.toString());
    if (!followed) {
      const reference = this.libraries.acquire(libraryAt(address));
      followed = { reference, listener: reference.entry.onDidChange(() => this.changed.fire(uri)) };
      this.followed.set(uri.toString(), followed);
    }
    return followed;
  }

  /** A change of language also closes a document, and opens it again straight away. */
  private releaseUnlessOpen(uri: vscode.Uri): void {
    const key = uri.toString();
    if (!this.followed.has(key)) return;
    setTimeout(() => {
      const followed = this.followed.get(key);
      if (!followed || vscode.workspace.textDocuments.some((document) => document.uri.toString() === key))
        return;
      vscode.Disposable.from(followed.listener, followed.reference).dispose();
      this.followed.delete(key);
    });
  }

  private async make({ uri, library }: Snapshot, comparable: boolean, task: Task): Promise<Listing> {
    const sections = comparable
      ? await comparableSections(library, decoder, await this.libraries.platform.loadHash(), task)
      : await listSections(library, task);
    // Nobody should take the listing of a damaged file for the whole of it.
    const lines: ListingLine[] = library.diagnostics
      .filter(isError)
      .slice(0, 5)
      .map(({ code, offset, message }) => ({
        text: visible(`// error ${code} at ${hex(offset)}: ${message}`),
      }));
    const source = listingLines(sections);
    let characters = 0;
    await task.repeat(() => {
      const { done, value } = source.next() as IteratorResult<ListingLine, undefined>;
      if (done) return false;
      characters += value.text.length;
      const fits = lines.length < MAX_LINES && characters < MAX_CHARACTERS;
      lines.push(
        fits
          ? value
          : {
              text: `// LIB3513: cut off after ${grouped(lines.length)} lines. "libscope ${comparable ? 'diff' : 'info'}" has no such limit.`,
            },
      );
      return fits;
    });
    return { uri, library, lines };
  }
}

/** Where an entry's name stands in its first line. */
export function nameRange({ text, entry }: ListingLine, line: number): vscode.Range {
  const name = entry?.name ?? '';
  // Past the indent, and past a keyword or type that happens to contain the name.
  let start = text.indexOf(name, 2);
  while (
    start >= 0 &&
    name !== '' &&
    (/\w/.test(text[start - 1]!) || /\w/.test(text[start + name.length] ?? ''))
  )
    start = text.indexOf(name, start + 1);
  return start < 0 || name === ''
    ? new vscode.Range(line, Math.min(2, text.length), line, text.length)
    : new vscode.Range(line, start, line, start + name.length);
}
