// The Symbols tab as a table that can be sorted, filtered and grouped, for an object or an archive of objects.
import { LruCache } from '../base/lru-cache';
import { concat, type Sequence } from '../base/sequence';
import type { Task } from '../base/task';
import { counted, grouped } from '../base/text';
import type { Decoder } from '../decode/decoder';
import { MemberWalk } from '../decode/member-walk';
import { ReferenceTable } from '../link/references';
import { objectOf } from '../model/contents';
import type { Library } from '../model/library';
import { isDefined, namesCode, rangeInSection } from '../model/object';
import type { SymbolAddress } from '../model/symbol';
import { SymbolLists } from '../symbols/symbol-lists';
import type { SymbolDeclaration } from './debug-rows';
import { displayText } from './display-text';
import { pageOf } from './page';
import { arrangeSymbols, kindText, type ListedGroup, type ListedSymbol } from './symbol-groups';
import { symbolEntry } from './symbol-list';
import type { PageRange, SymbolEntry, SymbolHeading, SymbolPage, SymbolQuery, SymbolRow } from './types';

interface Arrangement {
  groups: ListedGroup[];
  /** The line above the table, such as "12 of 40 symbols". */
  status: string;
}

function rowsOf(groups: ListedGroup[], query: SymbolQuery): Sequence<SymbolHeading | ListedSymbol> {
  const collapsed = new Set(query.collapsed);
  return concat(
    groups.flatMap(({ heading, symbols }): Sequence<SymbolHeading | ListedSymbol>[] => {
      if (!heading) return [symbols];
      const row = { heading: displayText(heading.title), key: heading.key, count: symbols.length };
      return collapsed.has(heading.key) ? [[row]] : [[row], symbols];
    }),
  );
}

function memberOf(row: SymbolHeading | ListedSymbol): number {
  return 'symbol' in row ? (row.symbol.member ?? -1) : -1;
}

export class SymbolTableView {
  private readonly symbols: SymbolLists;
  /** The webview asks for several pages at once, and the cache makes them all wait for a single arrangement. */
  private readonly arrangements = new LruCache<string, Arrangement>(1);

  constructor(
    private readonly library: Library,
    private readonly decoder: Decoder,
    private readonly references = new ReferenceTable(),
  ) {
    this.symbols = new SymbolLists(library, decoder);
  }

  async page(query: SymbolQuery, range: PageRange, task: Task): Promise<SymbolPage> {
    const { groups, status } = await this.arrange(query, task);
    const { total, rows } = pageOf(rowsOf(groups, query), range);

    // The rows are described in order of member, so that each member is decoded only once.
    const walk = new MemberWalk(this.library, this.decoder, task);
    const described = new Array<SymbolRow>(rows.length);
    const inMemberOrder = [...rows.entries()].sort(([, a], [, b]) => memberOf(a) - memberOf(b));
    for (const [index, row] of inMemberOrder)
      described[index] = 'symbol' in row ? await this.describe(row, walk) : row;
    return { total, rows: described, status };
  }

  /** What debug information says of some rows. It is apart from `page`, so that the rows need not wait for it. */
  async declarations(query: SymbolQuery, range: PageRange, task: Task): Promise<SymbolDeclaration[]> {
    const { rows } = pageOf(rowsOf((await this.arrange(query, task)).groups, query), range);
    const walk = new MemberWalk(this.library, this.decoder, task);
    const declarations: SymbolDeclaration[] = [];
    for (const row of rows.sort((a, b) => memberOf(a) - memberOf(b))) {
      if (!('symbol' in row)) continue;
      const resolved = await this.symbols.resolve(row.symbol, walk);
      const object = resolved && objectOf(resolved.object.library);
      if (!resolved || !object?.debugInfo) continue;
      const { symbolDeclaration } = await import('./debug-text');
      const { symbol, inMember, member } = row.symbol;
      const declaration = await symbolDeclaration(
        object,
        {
          address: { symbol, inMember },
          readableName: row.readableName,
          member,
          symbol: object.symbols.at(resolved.symbol.symbol)!,
        },
        task,
      );
      if (declaration) declarations.push(declaration);
    }
    return declarations;
  }

  /**
   * Gives a symbol's row once its group is expanded, and the keys of the groups that stay collapsed. Gives undefined
   * if the filters hide the symbol.
   */
  async rowOf(
    query: SymbolQuery,
    address: SymbolAddress,
    task: Task,
  ): Promise<{ row: number; collapsed: string[] } | undefined> {
    const { groups } = await this.arrange(query, task);
    const wanted = await this.symbols.at(address, task);
    if (!wanted) return undefined;
    // An entry in the archive's index and the member's own record count as the same symbol.
    const isWanted = ({ symbol }: ListedSymbol): boolean =>
      symbol.inMember === wanted.inMember
        ? symbol.symbol === wanted.symbol
        : symbol.member === wanted.member &&
          symbol.name === wanted.name &&
          isDefined(symbol) === isDefined(wanted);
    const collapsed = new Set(query.collapsed);
    let row = 0;
    for (const { heading, symbols } of groups) {
      if (heading) row++;
      const index = symbols.findIndex(isWanted);
      if (index >= 0)
        return { row: row + index, collapsed: query.collapsed.filter((key) => key !== heading?.key) };
      if (!heading || !collapsed.has(heading.key)) row += symbols.length;
    }
    return undefined;
  }

  /** The symbols that pass the filters, in the order of their rows. */
  async listed(query: SymbolQuery, task: Task): Promise<Sequence<ListedSymbol>> {
    return concat((await this.arrange(query, task)).groups.map(({ symbols }) => symbols));
  }

  /** An archive's index lists the global definitions, and knows only the name and the member of each. */
  private canAnswerFromIndex({ definition, binding, sort }: SymbolQuery): boolean {
    const hasIndex = !objectOf(this.library) && this.library.symbols.length > 0;
    return (
      hasIndex &&
      definition === 'defined' &&
      binding === 'global' &&
      (sort.column === 'name' || sort.column === 'place')
    );
  }

  private arrange(query: SymbolQuery, task: Task): Promise<Arrangement> {
    const { sort, grouping, definition, binding } = query;
    return this.arrangements.get(JSON.stringify([sort, grouping, definition, binding]), async () => {
      const fromIndex = this.canAnswerFromIndex(query);
      const { symbols, damagedMembers } = await (fromIndex
        ? this.symbols.indexed(task)
        : this.symbols.all(task));
      const referenceTable =
        definition === 'outside'
          ? await this.references.complete(this.library, this.decoder, task)
          : undefined;
      const listed = referenceTable
        ? symbols.filter(({ name }) => referenceTable.isFromOutside(name))
        : symbols;
      const groups = await arrangeSymbols(this.library, listed, query, task);
      const count = groups.reduce((sum, group) => sum + group.symbols.length, 0);
      const status = [
        count < symbols.length ? `${grouped(count)} of ` : '',
        counted(symbols.length, 'symbol'),
        fromIndex ? ' in the index' : '',
        damagedMembers > 0 ? `; ${counted(damagedMembers, 'member')} not read whole` : '',
      ];
      return { groups, status: status.join('') };
    });
  }

  /** Makes a symbol's row, with the details that only the symbol's own object knows. */
  private async describe(
    { symbol: listed, readableName }: ListedSymbol,
    walk: MemberWalk,
  ): Promise<SymbolEntry> {
    const resolved = await this.symbols.resolve(listed, walk);
    if (!resolved)
      return { ...symbolEntry(this.library, listed, listed, readableName), kind: kindText(listed) };
    const { symbol } = resolved;
    const { library } = resolved.object;
    const { sections, symbols } = objectOf(library)!;
    const storedSymbol = symbols.at(symbol.symbol)!;
    const { documentation, sectionOffset } = storedSymbol;
    const section = symbol.section === undefined ? undefined : sections.at(symbol.section);
    // The bytes inside a compressed member have no offsets in this file.
    const isInCompressedMember = library.compression && library !== this.library;
    const contents = isInCompressedMember
      ? undefined
      : rangeInSection(section, sectionOffset ?? -1, symbol.size || 1);
    const memberOffset = this.library.members.at(symbol.inMember)?.offset ?? 0;
    return {
      ...symbolEntry(this.library, listed, { ...listed, documentation }, readableName),
      kind: kindText(symbol),
      hasCode: namesCode(objectOf(library)!, storedSymbol) && listed.dll === undefined,
      size: symbol.size,
      sizeIsInferred: symbol.sizeIsInferred,
      section: displayText(section?.name),
      contents: contents && { ...contents, offset: memberOffset + contents.offset },
    };
  }
}
