// Serves a library as a text listing, alone or as one side of a comparison, and the lines of one change. `features.ts`
// adds hovers, an outline, folding and links, and `listing-lines.ts` finds the lines and columns for them.
import * as vscode from 'vscode';
import type { Task } from '../../core/base/task';
import { grouped, hex, visible } from '../../core/base/text';
import { isError } from '../../core/model/diagnostic';
import type { Library } from '../../core/model/library';
import { limits } from '../../core/model/limits';
import { buildRows } from '../../core/views/build';
import { ComparedSide, compareLibraries, sideWithChanges } from '../../core/views/comparison';
import { listingLines, listSections, type ListingLine, type ListingSection } from '../../core/views/listing';
import { isLarge } from '../../core/views/summary';
import { decoder, registry } from '../../formats';
import type { LibraryAddress } from '../common/addresses';
import { LISTING_SCHEME } from '../common/names';
import { listingUri } from '../common/uris';
import type { Comparisons } from '../comparison/comparisons';
import { DerivedTexts } from '../libraries/derived-texts';
import type { Libraries, Snapshot } from '../libraries/libraries';
import { nameColumns } from './listing-lines';

/** How many of the largest changes in size head a comparison. */
const SHOWN_GROWTH = 8;
const SHOWN_ERRORS = 5;

export interface Listing {
  uri: vscode.Uri;
  library: Library;
  lines: ListingLine[];
}

export class Listings extends DerivedTexts<Listing> {
  constructor(
    libraries: Libraries,
    private readonly comparisons: Comparisons,
  ) {
    super(LISTING_SCHEME, libraries);
  }

  /** Finds the symbol at a position of the library in its listing. If it is not listed, gives the first line. */
  async locationOf(library: vscode.Uri, symbol: number): Promise<vscode.Location> {
    const uri = listingUri(library);
    const { lines } = await this.open(uri);
    const first = lines.findIndex(({ entry }) => entry?.symbol === symbol);
    const line = first < 0 ? 0 : first + lines[first]!.entry!.comments.length;
    return new vscode.Location(uri, nameRange(lines[line]!, line));
  }

  protected async make(
    snapshot: Snapshot,
    address: LibraryAddress,
    task: Task,
    other?: Snapshot,
  ): Promise<Listing> {
    const { uri, library } = snapshot;
    const { view, against } = address;
    if (view === 'change') return { uri, library, lines: await this.changeLines(snapshot, address, other) };
    const isComparison = view === 'comparison';
    const sections = isComparison
      ? await this.comparedSections(library, other?.library, against?.isNewer === true, task)
      : await listSections(library, registry, task, {
          // A listing also opens on the way to a symbol, which must not wait for every member of a large library.
          build: isLarge(library) ? [] : await buildRows(library, decoder, task),
        });
    // Nobody should take the listing of a damaged file for the whole of it.
    const lines: ListingLine[] = library.diagnostics
      .filter(isError)
      .slice(0, SHOWN_ERRORS)
      .map(({ code, offset, message }) => ({
        text: visible(`// error ${code} at ${hex(offset)}: ${message}`),
      }));
    if (other) {
      const { growthLines } = await import('../../core/views/growth');
      const before = against!.isNewer ? library : other.library;
      const after = against!.isNewer ? other.library : library;
      const growth = await growthLines(before, after, decoder, task, {
        shown: SHOWN_GROWTH,
        side: against!.isNewer ? 'before' : 'after',
      });
      lines.unshift(
        ...growth.map((line) => ({ text: `// ${line}` })),
        ...(growth.length > 0 ? [{ text: '' }] : []),
      );
    }
    const remaining = listingLines(sections);
    const uncutCommand = isComparison ? 'diff' : 'info';
    let characters = 0;
    await task.repeat(() => {
      const { done, value: line } = remaining.next() as IteratorResult<ListingLine, undefined>;
      if (done) return false;
      characters += line.text.length;
      if (lines.length < limits.documentLines && characters < limits.documentCharacters) {
        lines.push(line);
        return true;
      }
      lines.push({
        text: `// LIB3513: cut off after ${grouped(lines.length)} lines. "libscope ${uncutCommand}" has no such limit.`,
      });
      return false;
    });
    return { uri, library, lines };
  }

  private async changeLines(
    own: Snapshot,
    { change, against }: LibraryAddress,
    other?: Snapshot,
  ): Promise<ListingLine[]> {
    if (!change || !other) return [];
    const pages = await this.comparisons.pages();
    const lines = against!.isNewer
      ? await pages.linesOf({ before: own, after: other }, 'before', change)
      : await pages.linesOf({ before: other, after: own }, 'after', change);
    return lines.map((text) => ({ text }));
  }

  private async comparedSections(
    library: Library,
    other: Library | undefined,
    isOtherNewer: boolean,
    task: Task,
  ): Promise<ListingSection[]> {
    const createHash = await this.libraries.platform.loadHash();
    const sideOf = (compared: Library): ComparedSide => new ComparedSide(compared, decoder, createHash, task);
    if (!other) return sideOf(library).list();
    return isOtherNewer
      ? sideWithChanges(await compareLibraries(sideOf(library), sideOf(other)), 'before')
      : sideWithChanges(await compareLibraries(sideOf(other), sideOf(library)), 'after');
  }
}

/** The range of an entry's name in the line that declares it. */
export function nameRange(line: ListingLine, lineNumber: number): vscode.Range {
  const { start, end } = nameColumns(line);
  return new vscode.Range(lineNumber, start, lineNumber, end);
}
