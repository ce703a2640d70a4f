// The Types tab: a library's types as a list that can be filtered and sorted, and the details of one of them.
import { LruCache } from '../base/lru-cache';
import { addTo, mapped } from '../base/sequence';
import { Cancelled, type Task } from '../base/task';
import { compareText, counted, quote } from '../base/text';
import { TypeCatalogue, type CatalogueEntry, type TypeConflict } from '../debug/catalogue';
import { plainScopes } from '../debug/type-names';
import type { Decoder } from '../decode/decoder';
import type { Library } from '../model/library';
import type { TypeAddress, TypeDetails, TypeOverview, TypeQuery, TypeRow } from './debug-rows';
import { sourceLink } from './debug-text';
import { displayText } from './display-text';
import { pageOf } from './page';
import { remarksOf } from './remarks';
import { typeDefinition } from './type-definition';
import type { PageRange, RowPage } from './types';

/** How many definitions of one name stand side by side. The list has a row for each of the rest too. */
const MAX_DEFINITIONS = 4;

const tables = new WeakMap<Library, LruCache<0, TypeTable>>();

function paddingOf({ layout }: CatalogueEntry): number | undefined {
  return layout && !layout.variants ? Math.floor(layout.unusedBits / 8) : undefined;
}

function conflictText({ name, first, second, difference, reason }: TypeConflict): string {
  const members = `${quote(first.member.name)} and ${quote(second.member.name)}`;
  return `${members} define ${quote(name)} differently: ${difference}. It is one type, since ${reason}.`;
}

export class TypeTable {
  private readonly conflicts = new Map<CatalogueEntry, TypeConflict[]>();
  private readonly arrangements = new LruCache<string, CatalogueEntry[]>(1);

  private constructor(private readonly catalogue: TypeCatalogue) {
    for (const conflict of catalogue.conflicts)
      for (const { entry } of [conflict.first, conflict.second]) addTo(this.conflicts, entry, conflict);
  }

  /** Reads the debug information of every member, once for each library. */
  static async of(library: Library, decoder: Decoder, task: Task): Promise<TypeTable> {
    const cache = tables.get(library) ?? new LruCache<0, TypeTable>(1);
    tables.set(library, cache);
    try {
      return await cache.get(0, async () => new TypeTable(await TypeCatalogue.of(library, decoder, task)));
    } catch (failure) {
      if (!(failure instanceof Cancelled)) throw failure;
      // The reading may have been another task's. If it is this task that was cancelled, the pause throws.
      await task.pause();
      return TypeTable.of(library, decoder, task);
    }
  }

  get overview(): TypeOverview {
    const { entries, conflicts, hasDebugInfo, notes, diagnostics } = this.catalogue;
    return {
      typeCount: entries.length,
      conflictCount: new Set(conflicts.map(({ name }) => name)).size,
      hasDebugInfo,
      remarks: remarksOf(diagnostics, notes),
    };
  }

  async page(query: TypeQuery, range: PageRange, task: Task): Promise<RowPage<TypeRow>> {
    return pageOf(
      mapped(await this.arrange(query, task), (entry) => this.row(entry)),
      range,
    );
  }

  async rowOf(address: TypeAddress, query: TypeQuery, task: Task): Promise<number> {
    const [entry] = this.candidates(address);
    return entry ? (await this.arrange(query, task)).indexOf(entry) : -1;
  }

  details(address: TypeAddress): TypeDetails {
    const name = displayText(address.name);
    const candidates = this.candidates(address);
    const conflicts = candidates
      .flatMap((entry) => this.conflicts.get(entry) ?? [])
      .slice(0, MAX_DEFINITIONS - 1);
    const sides = new Set(conflicts.flatMap(({ first, second }) => [first.entry, second.entry]));
    const shown = [...new Set([...sides, ...candidates])].slice(0, MAX_DEFINITIONS);
    const rivalsOf = (entry: CatalogueEntry): CatalogueEntry[] =>
      sides.has(entry) ? shown.filter((other) => other !== entry && sides.has(other)) : [];
    const isAmbiguous = candidates.length > 1 && candidates.some((entry) => !sides.has(entry));
    return {
      name,
      definitions: shown.map((entry) => typeDefinition(entry, rivalsOf(entry))),
      conflicts: [...new Set(conflicts.map(conflictText))],
      ambiguity: isAmbiguous
        ? `${counted(candidates.length, 'type')} have this name, and Libscope cannot tell which of them is meant.`
        : undefined,
    };
  }

  /** The definitions that an address may mean. A name that was followed from a declaration can leave several. */
  private candidates({ name, member, ordinal }: TypeAddress): readonly CatalogueEntry[] {
    const namesakes = this.catalogue.named(name);
    const exact = ordinal === undefined ? undefined : namesakes[ordinal];
    if (exact) return [exact];
    const inMember = namesakes.filter(({ members }) =>
      members.some(({ positions }) => positions[0] === member),
    );
    return inMember.length > 0 ? inMember : namesakes;
  }

  private row(entry: CatalogueEntry): TypeRow {
    const { name, kind, size, source, members } = entry;
    const namesakes = this.catalogue.named(name);
    const hasConflict = this.conflicts.has(entry);
    const memberName = displayText(members[0]?.name);
    // The definitions in a conflict mostly come from one line, so only their members tell them apart.
    const origin = hasConflict ? memberName : (sourceLink(source)?.shortText ?? memberName);
    return {
      address: { name, ordinal: namesakes.indexOf(entry) },
      name: displayText(name),
      kind,
      size,
      padding: paddingOf(entry),
      origin: namesakes.length > 1 ? origin : undefined,
      hasConflict,
    };
  }

  private isOfKind(entry: CatalogueEntry, only: TypeQuery['only']): boolean {
    if (only === 'conflict') return this.conflicts.has(entry);
    if (only === 'record') return entry.kind !== 'enum' && entry.kind !== 'typedef';
    return only === undefined || entry.kind === only;
  }

  private arrange({ filter, only, sort }: TypeQuery, task: Task): Promise<CatalogueEntry[]> {
    return this.arrangements.get(JSON.stringify([filter, only, sort]), async () => {
      const { entries } = this.catalogue;
      const needle = filter.trim().toLowerCase();
      const listed: { entry: CatalogueEntry; foldedName: string; rank: number }[] = [];
      await task.each(entries.length, (index) => {
        const entry = entries[index]!;
        const foldedName = entry.name.toLowerCase();
        if (!this.isOfKind(entry, only) || !foldedName.includes(needle)) return;
        // A type that only has the text among its template arguments is less likely to be the one that is sought.
        const isInArguments = needle !== '' && !plainScopes(foldedName).join('::').includes(needle);
        listed.push({ entry, foldedName, rank: Number(isInArguments) });
      });
      const compareColumn = {
        name: () => 0,
        kind: (a: CatalogueEntry, b: CatalogueEntry) => compareText(a.kind, b.kind),
        size: (a: CatalogueEntry, b: CatalogueEntry) => (a.size ?? -1) - (b.size ?? -1),
        padding: (a: CatalogueEntry, b: CatalogueEntry) => (paddingOf(a) ?? -1) - (paddingOf(b) ?? -1),
      }[sort.column];
      const direction = sort.descending ? -1 : 1;
      const nameDirection = sort.column === 'name' ? direction : 1;
      const order = await task.sortedIndexes(
        listed.length,
        (a, b) =>
          direction * compareColumn(listed[a]!.entry, listed[b]!.entry) ||
          listed[a]!.rank - listed[b]!.rank ||
          nameDirection * compareText(listed[a]!.foldedName, listed[b]!.foldedName),
      );
      return Array.from(order, (index) => listed[index]!.entry);
    });
  }
}
