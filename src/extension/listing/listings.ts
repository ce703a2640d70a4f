import * as vscode from 'vscode';
import { Task } from '../../core/base/task';
import { grouped, hex, visible } from '../../core/base/text';
import { isError } from '../../core/model/diagnostic';
import type { Library } from '../../core/model/library';
import { comparableSections, listingLines, listSections, type ListingLine } from '../../core/views/listing';
import { decoder, registry } from '../../formats';
import { taskFor } from '../common/messages';
import { LISTING_SCHEME } from '../common/names';
import { sameUri } from '../common/tabs';
import { addressOf, libraryAt, listingUri } from '../common/uris';
import { DerivedDocuments } from '../libraries/derived-documents';
import type { Libraries, Snapshot } from '../libraries/libraries';

/** VS Code stops sharing a document with extensions at 50 MB, and colouring it at 300,000 lines. */
const MAX_LINES = 250_000;
const MAX_CHARACTERS = 16 << 20;

export interface Listing {
  uri: vscode.Uri;
  library: Library;
  lines: ListingLine[];
}

/** Serves the text listings of libraries, and keeps those that are open current. */
export class Listings implements vscode.TextDocumentContentProvider, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;
  private readonly documents: DerivedDocuments<Listing>;
  private readonly closeListener = vscode.workspace.onDidCloseTextDocument(({ uri }) =>
    this.releaseUnlessOpen(uri),
  );

  constructor(private readonly libraries: Libraries) {
    this.documents = new DerivedDocuments(libraries, (uri) => this.changed.fire(uri));
  }

  async provideTextDocumentContent(uri: vscode.Uri, token: vscode.CancellationToken): Promise<string> {
    return (await this.listing(uri, taskFor(token))).lines.map(({ text }) => text).join('\n') + '\n';
  }

  /** The lines of a listing, with what each stands for. */
  async listing(uri: vscode.Uri, task = new Task()): Promise<Listing> {
    const address = addressOf(uri);
    if (!address) throw new Error('This is not the address of a library listing.');
    return this.documents.get(uri, libraryAt(address), (snapshot) =>
      this.make(snapshot, address.view === 'comparison', task),
    );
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
    for (const each of [this.documents, this.closeListener, this.changed]) each.dispose();
  }

  /** A change of language also closes a document, and opens it again straight away. */
  private releaseUnlessOpen(uri: vscode.Uri): void {
    if (uri.scheme !== LISTING_SCHEME) return;
    setTimeout(() => {
      const isOpen = vscode.workspace.textDocuments.some((document) => sameUri(document.uri, uri));
      if (!isOpen) this.documents.release((document) => document === uri.toString());
    });
  }

  private async make({ uri, library }: Snapshot, comparable: boolean, task: Task): Promise<Listing> {
    const sections = comparable
      ? await comparableSections(library, decoder, await this.libraries.platform.loadHash(), task)
      : await listSections(library, registry, task);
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
