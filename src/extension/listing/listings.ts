import * as vscode from 'vscode';
import { Task } from '../../core/base/task';
import { grouped, hex, visible } from '../../core/base/text';
import { isError } from '../../core/model/diagnostic';
import type { Library } from '../../core/model/library';
import { limits } from '../../core/model/limits';
import { listingLines, listSections, type ListingLine, type ListingSection } from '../../core/views/listing';
import { decoder, registry } from '../../formats';
import { LISTING_SCHEME } from '../common/names';
import { listingUri, type Address } from '../common/uris';
import { DerivedTexts } from '../libraries/derived-texts';
import type { Libraries, Snapshot } from '../libraries/libraries';
import { ComparedSide, sideWithChanges, compareLibraries } from '../../core/views/comparison';

const SHOWN_GROWTH = 8;

export interface Listing {
  uri: vscode.Uri;
  library: Library;
  lines: ListingLine[];
}

/** The text listings of libraries. */
export class Listings extends DerivedTexts<Listing> {
  constructor(libraries: Libraries) {
    super(LISTING_SCHEME, libraries);
  }

  async locationOf(library: vscode.Uri, symbol: number): Promise<vscode.Location> {
    const uri = listingUri(library);
    const { lines } = await this.open(uri);
    const first = lines.findIndex(({ entry }) => entry?.symbol === symbol);
    const line = first < 0 ? 0 : first + lines[first]!.entry!.comments.length;
    return new vscode.Location(uri, nameRange(lines[line]!, line));
  }

  protected async make(
    { uri, library }: Snapshot,
    { view, against }: Address,
    task: Task,
    other?: Snapshot,
  ): Promise<Listing> {
    const comparable = view === 'comparison';
    const sections = comparable
      ? await this.comparedSections(library, other?.library, against?.isNewer === true, task)
      : await listSections(library, registry, task);
    // Nobody should take the listing of a damaged file for the whole of it.
    const lines: ListingLine[] = library.diagnostics
      .filter(isError)
      .slice(0, 5)
      .map(({ code, offset, message }) => ({
        text: visible(`// error ${code} at ${hex(offset)}: ${message}`),
      }));
    if (other) {
      const { growthLines } = await import('../../core/views/growth');
      const [before, after] = against!.isNewer ? [library, other.library] : [other.library, library];
      const growth = await growthLines(before, after, decoder, task, {
        shown: SHOWN_GROWTH,
        side: against!.isNewer ? 'before' : 'after',
      });
      lines.unshift(
        ...growth.map((line) => ({ text: `// ${line}` })),
        ...(growth.length > 0 ? [{ text: '' }] : []),
      );
    }
    const source = listingLines(sections);
    let characters = 0;
    await task.repeat(() => {
      const { done, value } = source.next() as IteratorResult<ListingLine, undefined>;
      if (done) return false;
      characters += value.text.length;
      const fits = lines.length < limits.documentLines && characters < limits.documentCharacters;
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

  private async comparedSections(
    library: Library,
    other: Library | undefined,
    isOtherNewer: boolean,
    task: Task,
  ): Promise<ListingSection[]> {
    const createHash = await this.libraries.platform.loadHash();
    const sideOf = (each: Library): ComparedSide => new ComparedSide(each, decoder, createHash, task);
    if (!other) return sideOf(library).list();
    return isOtherNewer
      ? sideWithChanges(await compareLibraries(sideOf(library), sideOf(other)), 'before')
      : sideWithChanges(await compareLibraries(sideOf(other), sideOf(library)), 'after');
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
