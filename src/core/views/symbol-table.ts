// The Symbols tab as a table that can be sorted, filtered and grouped, for an object or an archive of objects.
//
// A large table is shown while it is read. Its `extent` is the number of symbols, from the start of the list, that it
// is made from. The same query and extent always give the same rows, so the webview decides when its rows change.
// Without an extent, a method reads to the end and answers for the whole table.
import { LruCache } from '../base/lru-cache';
import { concat, mapped, type Sequence } from '../base/sequence';
import { Task } from '../base/task';
import { counted, grouped } from '../base/text';
import type { Decoder } from '../decode/decoder';
import { MemberWalk } from '../decode/member-walk';
import { ReferenceTable } from '../link/references';
import { objectOf } from '../model/contents';
import type { Library } from '../model/library';
import { isDefined, namesCode, rangeInSection } from '../model/object';
import type { SymbolAddress } from '../model/symbol';
import { ABSENT, type SymbolArrays } from '../symbols/symbol-arrays';
import { SymbolLists } from '../symbols/symbol-lists';
import type { SymbolDeclaration } from './debug-rows';
import { displayText } from './display-text';
import { pageOf } from './page';
import { arrangeSymbols, kindText, passingTraits, type ListedGroup } from './symbol-groups';
import { symbolEntry } from './symbol-list';
import { SymbolNames } from './symbol-names';
import { SymbolReading } from './symbol-reading';
import { findRow, movedRow, rowsOf, type TableRow } from './symbol-rows';
import { outsideTest } from './symbols-from-outside';
import type { PageRange, SymbolEntry, SymbolPage, SymbolQuery, SymbolRow } from './types';

/** A table that is read within this time is shown only when it is complete. */
const PATIENCE_MS = 150;
/** Once a table has proved slow, a new query gets only the time to have something to show. */
const SHORT_PATIENCE_MS = 40;
/** The table on screen, the one that replaces it, and the same again for a second editor on the file. */
const CACHED_ARRANGEMENTS = 4;
/** Most rows on screen are still there when the table has grown, and each would cost decoding its member again. */
const CACHED_ROWS = 1000;

/** Some rows of the table that has been read up to `extent`. */
export type SymbolRange = PageRange & { extent?: number };

/** A symbol of the table, as Find needs it. */
export interface ListedSymbol extends SymbolAddress {
  name: string;
  readableName: string;
  /** The offset of the symbol's record. */
  offset: number;
}

interface Arrangement {
  list: SymbolArrays;
  groups: ListedGroup[];
  /** The line above the table, such as "12 of 40 symbols". */
  status: string;
}

function memberOf(list: SymbolArrays, row: TableRow): number {
  return typeof row === 'number' ? list.members[row]! : ABSENT;
}

export class SymbolTableView {
  private readonly symbols: SymbolLists;
  private readonly names: SymbolNames;
  private readonly readings = new Map<string, SymbolReading>();
  /** The webview asks for several pages at once, and the cache makes them all wait for a single arrangement. */
  private readonly arrangements = new LruCache<string, Arrangement>(CACHED_ARRANGEMENTS);
  private readonly described = new LruCache<string, SymbolEntry>(CACHED_ROWS);
  private patienceMs = PATIENCE_MS;

  constructor(
    private readonly library: Library,
    private readonly decoder: Decoder,
    private readonly references = new ReferenceTable(),
    lifetime = new Task(),
  ) {
    this.symbols = new SymbolLists(library, decoder, lifetime);
    this.names = new SymbolNames(library, this.symbols.pool);
  }

  /** Reads all that a query needs. */
  read(query: SymbolQuery, task: Task): Promise<void> {
    return this.readingFor(query).advance(task);
  }

  /** Reads for a moment, in which a small table is completed. */
  async readBriefly(query: SymbolQuery, task: Task): Promise<void> {
    const reading = this.readingFor(query);
    await reading.advanceFor(this.patienceMs, task);
    if (!reading.isComplete) this.patienceMs = SHORT_PATIENCE_MS;
  }

  /** How far the table has been read. Undefined means to the end. */
  extentOf(query: SymbolQuery): number | undefined {
    const { isComplete, extent } = this.readingFor(query);
    return isComplete ? undefined : extent;
  }

  async page(query: SymbolQuery, range: SymbolRange, task: Task): Promise<SymbolPage> {
    const { list, groups, status } = await this.arrange(query, range.extent, task);
    const { total, rows } = pageOf(rowsOf(groups, query), range);

    // The rows are described in order of member, so that each member is decoded only once.
    const walk = new MemberWalk(this.library, this.decoder, task);
    const described = new Array<SymbolRow>(rows.length);
    const inMemberOrder = [...rows.entries()].sort(([, a], [, b]) => memberOf(list, a) - memberOf(list, b));
    for (const [index, row] of inMemberOrder) {
      described[index] =
        typeof row === 'number'
          ? await this.described.get(`${list === this.symbols.all} ${row}`, () =>
              this.describe(list, row, walk),
            )
          : row;
    }
    return { total, rows: described, status };
  }

  /** What debug information says of some rows. It is apart from `page`, so that the rows need not wait for it. */
  async declarations(query: SymbolQuery, range: SymbolRange, task: Task): Promise<SymbolDeclaration[]> {
    const { list, groups } = await this.arrange(query, range.extent, task);
    const { rows } = pageOf(rowsOf(groups, query), range);
    const walk = new MemberWalk(this.library, this.decoder, task);
    const declarations: SymbolDeclaration[] = [];
    for (const row of rows.sort((a, b) => memberOf(list, a) - memberOf(list, b))) {
      if (typeof row !== 'number') continue;
      const listed = list.at(row);
      const resolved = await this.symbols.resolve(listed, walk);
      const object = resolved && objectOf(resolved.library);
      if (!resolved || !object?.debugInfo) continue;
      const { symbolDeclaration } = await import('./debug-text');
      const { symbol, inMember, member } = listed;
      const declaration = await symbolDeclaration(
        object,
        {
          address: { symbol, inMember },
          readableName: this.readableName(list, row),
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
   * if the filters hide the symbol, or it lies beyond `extent`.
   */
  async rowOf(
    query: SymbolQuery,
    address: SymbolAddress,
    task: Task,
    extent?: number,
  ): Promise<{ row: number; collapsed: string[] } | undefined> {
    const { list, groups } = await this.arrange(query, extent, task);
    const wanted = await this.symbols.at(address, task);
    if (!wanted) return undefined;
    const wantedMember = wanted.member ?? ABSENT;
    // An entry in the archive's index and the member's own record count as the same symbol.
    const isWanted = (id: number): boolean =>
      list.members[id] === wantedMember &&
      (list.inMemberOf(id) === wanted.inMember
        ? list.positions[id] === wanted.symbol
        : list.nameOf(id) === wanted.name && isDefined(list.traitsOf(id)) === isDefined(wanted));
    const found = findRow(groups, query, ({ ids }) => {
      const index = ids.findIndex(isWanted);
      return index < 0 ? undefined : index;
    });
    return found && { row: found.row, collapsed: query.collapsed.filter((key) => key !== found.key) };
  }

  /** Gives for rows of the table at one extent their rows at another, or -1 for those that it lacks. */
  async movedRows(
    query: SymbolQuery,
    rows: number[],
    extents: { from?: number; to?: number },
    task: Task,
  ): Promise<number[]> {
    if (extents.from === extents.to || rows.every((row) => row < 0)) return rows;
    const before = await this.arrange(query, extents.from, task);
    const after = await this.arrange(query, extents.to, task);
    return rows.map((row) => movedRow(before.groups, after.groups, query, row));
  }

  /** The symbols that pass the filters, in the order of their rows. */
  async listed(query: SymbolQuery, task: Task): Promise<Sequence<ListedSymbol>> {
    const { list, groups } = await this.arrange(query, undefined, task);
    return mapped(concat<number>(groups.map(({ ids }) => ids)), (id) => ({
      symbol: list.positions[id]!,
      inMember: list.inMemberOf(id),
      name: list.nameOf(id),
      readableName: this.readableName(list, id),
      offset: list.offsets[id]!,
    }));
  }

  private readableName(list: SymbolArrays, id: number): string {
    return this.names.readable[list.nameIds[id]!]!;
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

  private readingFor(query: SymbolQuery): SymbolReading {
    const { symbols, readings } = this;
    const fromIndex = this.canAnswerFromIndex(query);
    const key = JSON.stringify([fromIndex, query.definition, query.binding, query.grouping === 'namespace']);
    if (!readings.has(key))
      readings.set(
        key,
        new SymbolReading(symbols, fromIndex ? symbols.indexed : symbols.all, this.names, query),
      );
    return readings.get(key)!;
  }

  private async arrange(query: SymbolQuery, extent: number | undefined, task: Task): Promise<Arrangement> {
    const { sort, grouping, definition, binding } = query;
    const reading = this.readingFor(query);
    await reading.advance(task, () => extent === undefined || reading.extent < extent);
    return this.arrangements.get(JSON.stringify([sort, grouping, definition, binding, extent]), async () => {
      const { list } = reading;
      const length = Math.min(extent ?? Infinity, reading.extent);
      const passes = passingTraits(list, query);
      const isOutside =
        definition === 'outside'
          ? await outsideTest(this.symbols, extent, this.readReferences, task)
          : undefined;
      const ids = new Uint32Array(length);
      let count = 0;
      await task.inRuns(length, (start, end) => {
        for (let id = start; id < end; id++)
          if (passes[list.traitIds[id]!] && (isOutside?.(id) ?? true)) ids[count++] = id;
      });
      const source = { library: this.library, list, names: this.names };
      const groups = await arrangeSymbols(source, ids.subarray(0, count), query, task);
      const damagedMembers = extent === undefined ? list.damagedMembers : 0;
      const status = [
        count < length ? `${grouped(count)} of ` : '',
        counted(length, 'symbol'),
        list === this.symbols.indexed ? ' in the index' : '',
        extent === undefined ? '' : ' so far',
        damagedMembers > 0 ? `; ${counted(damagedMembers, 'member')} not read whole` : '',
      ];
      return { list, groups, status: status.join('') };
    });
  }

  private readonly readReferences = (task: Task): Promise<ReferenceTable> =>
    this.references.complete(this.library, this.decoder, task);

  /** Makes a symbol's row, with the details that only the symbol's own object knows. */
  private async describe(list: SymbolArrays, id: number, walk: MemberWalk): Promise<SymbolEntry> {
    const listed = list.at(id);
    const readableName = this.readableName(list, id);
    const resolved = await this.symbols.resolve(listed, walk);
    if (!resolved)
      return { ...symbolEntry(this.library, listed, listed, readableName), kind: kindText(listed) };
    const { symbol, library } = resolved;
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
