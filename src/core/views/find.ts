// The editor's search: for text in the names and values of members, symbols and outline nodes, or for raw bytes.
import type { Sequence } from '../base/sequence';
import type { Task } from '../base/task';
import { visible } from '../base/text';
import { searchBytes } from '../bytes/search';
import { MemberWalk } from '../decode/member-walk';
import type { Outline, OutlineItem } from '../decode/outline';
import { limits } from '../model/limits';
import { symbolsByKind } from '../symbols/kinds';
import type { ListedSymbol } from './symbol-table';
import type { FindMode, NavigationTarget, ViewName } from './types';

/** Thrown to stop a search from inside its callbacks. */
class MatchLimitReached extends Error {}

type Matcher = (text: string | undefined) => boolean;

interface NodeMatch {
  path: readonly number[];
  text: string;
}

/** Parses hex such as "7F 45", "0x7f,0x45" or "7f45". Gives undefined unless the text is whole bytes. */
export function parseHexBytes(query: string): Uint8Array | undefined {
  const groups = query
    .normalize('NFKC')
    .split(/[\s,:]+|0x|\\x|&/i)
    .filter(Boolean);
  if (groups.length === 0 || !groups.every((group) => /^([\da-f]{2})+$/i.test(group))) return undefined;
  return Uint8Array.from(groups.join('').match(/../g)!, (pair) => parseInt(pair, 16));
}

/** Gives text as it is displayed, in lower case. Printable ASCII needs no escaping or normalising. */
function foldForSearch(text: string): string {
  const isPrintableAscii = /^[ -~]*$/.test(text);
  return (isPrintableAscii ? text : visible(text).normalize('NFC')).toLowerCase();
}

/** One search. `matches` grows while it runs. */
export class LibrarySearch {
  readonly matches: NavigationTarget[] = [];
  // A symbol or a member is also a node of the outline. These sets keep it from being counted twice.
  private readonly foundMembers = new Set<number | undefined>();
  private readonly foundSymbolOffsets = new Set<number>();
  private readonly foundNodeOffsets = new Set<number>();

  constructor(
    private readonly outline: Outline,
    private readonly task: Task,
    private readonly onMatch: () => void,
  ) {}

  /**
   * Returns true if the search found every match, and false if it stopped at the limit. Matches in `view` come first.
   * `tableRows` are the symbols that the view's table shows, if it has a table.
   */
  async run(
    query: string,
    mode: FindMode,
    view: ViewName,
    tableRows?: Sequence<ListedSymbol>,
  ): Promise<boolean> {
    try {
      if (mode === 'names') await this.findNames(foldForSearch(query.trim()), view, tableRows);
      else if (mode === 'hex') await this.findBytes(parseHexBytes(query)!, { ignoreCase: false });
      else await this.findBytes(new TextEncoder().encode(query), { ignoreCase: true });
      return true;
    } catch (failure) {
      if (failure instanceof MatchLimitReached) return false;
      throw failure;
    }
  }

  private add(match: NavigationTarget): void {
    if (this.matches.length === limits.findMatches) throw new MatchLimitReached();
    this.matches.push(match);
    this.onMatch();
  }

  private findBytes(needle: Uint8Array, { ignoreCase }: { ignoreCase: boolean }): Promise<void> {
    return searchBytes(this.outline.library.source, needle, ignoreCase, this.task, (offset) =>
      this.add({ kind: 'bytes', offset, size: needle.length }),
    );
  }

  private async findNames(needle: string, view: ViewName, tableRows?: Sequence<ListedSymbol>): Promise<void> {
    const matches: Matcher = (text) => text !== undefined && foldForSearch(text).includes(needle);
    if (view === 'members') await this.findMembers(matches);
    if (view === 'symbols') {
      if (tableRows) await this.findInTable(tableRows, matches);
      else await this.findSymbols(matches);
    }
    await this.findNodes(matches);
    if (view !== 'symbols' || tableRows) await this.findSymbols(matches);
  }

  private findMembers(matches: Matcher): Promise<void> {
    const { members } = this.outline.library;
    return this.task.each(members.length, (member) => {
      if (!matches(members.at(member)!.name)) return;
      this.foundMembers.add(member);
      this.add({ kind: 'member', member });
    });
  }

  private findInTable(rows: Sequence<ListedSymbol>, matches: Matcher): Promise<void> {
    return this.task.each(rows.length, (index) => {
      const { symbol, inMember, name, readableName, offset } = rows.at(index)!;
      if (!matches(name) && !matches(readableName)) return;
      this.foundSymbolOffsets.add(offset);
      this.add({ kind: 'symbol', symbol, inMember });
    });
  }

  private async findSymbols(matches: Matcher): Promise<void> {
    const { library } = this.outline;
    const { demangle } = await symbolsByKind(library, this.task);
    await this.task.each(library.symbols.length, (symbol) => {
      const { name, signature, documentation, record } = library.symbols.at(symbol)!;
      const { offset } = record;
      if (this.foundNodeOffsets.has(offset) || this.foundSymbolOffsets.has(offset)) return;
      if (![name, signature, documentation].some(matches) && !matches(demangle(name))) return;
      this.foundSymbolOffsets.add(offset);
      this.add({ kind: 'symbol', symbol });
    });
  }

  private findNodes(matches: Matcher): Promise<void> {
    const { outline, task } = this;
    const { library } = outline;
    let previousMatch: NodeMatch | undefined;
    const consider = ({ node, path, offset, scope }: OutlineItem): void => {
      const text = [node.label, node.value, node.meaning].find(matches);
      if (text === undefined || (previousMatch && repeatsParent({ path, text }, previousMatch))) return;
      previousMatch = { path, text };
      const isFoundMember = scope.library === library && this.foundMembers.has(node.member);
      if (isFoundMember || this.foundSymbolOffsets.has(offset)) return;
      this.foundNodeOffsets.add(offset);
      this.add({ kind: 'row', key: path.join('/') });
    };
    return outline.visit(consider, task, new MemberWalk(library, outline.decoder, task));
  }
}

/** Whether a field only repeats the match in the record around it, as when a record is labelled with its name field. */
function repeatsParent(field: NodeMatch, parent: NodeMatch): boolean {
  return (
    parent.path.length < field.path.length &&
    parent.path.every((step, depth) => field.path[depth] === step) &&
    field.text.startsWith(parent.text) &&
    field.text.length <= parent.text.length + 1
  );
}
