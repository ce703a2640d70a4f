// What the symbol table works out once for each distinct name: its readable form, its namespace, and its rank among
// the other names. With ranks, sorting the symbols compares no text.
import { partitionPoint } from '../base/binary-search';
import type { Task } from '../base/task';
import { compareText } from '../base/text';
import { Turns } from '../symbols/turns';
import { isMangled } from '../demangle';
import { namespaceOf, withoutLeadingType } from '../demangle/name-parts';
import { readableNamesOf } from '../demangle/readable-names';
import { contentsAs, objectOf } from '../model/contents';
import type { Library } from '../model/library';
import { NamePool } from '../symbols/symbol-arrays';

/** Names with the same sort key have the same rank. Ranks start at 1, and are below `count`. */
export interface NameRanks {
  byNameId: Uint32Array;
  count: number;
}

function sortKey(name: string, readableName: string, importPointerPrefix: string | undefined): string {
  const declared = readableName === name ? name : withoutLeadingType(readableName);
  // A Rust method can be named "<Type as Trait>::method". Without the bracket it sorts beside the type's other
  // methods.
  const key = declared.replace(/^[<&]+/, '').toLowerCase();
  // Import pointers go last, or an import library would open on a page without a single function.
  const isImportPointer = importPointerPrefix !== undefined && name.startsWith(importPointerPrefix);
  return isImportPointer ? `\uffff${key}` : key;
}

export class SymbolNames {
  // These are indexed by the ids of the pool, and have gaps for the names that no filter has let through yet.
  readonly readable: (string | undefined)[] = [];
  /** Ids in `namespacePool`. */
  readonly namespaces: (number | undefined)[] = [];
  private readonly keys: (string | undefined)[] = [];
  readonly namespacePool = new NamePool();
  /** The ids of the names that have a key and no rank yet. */
  private readonly unranked: number[] = [];
  private sorted = new Uint32Array(0);
  private ranks: NameRanks = { byNameId: new Uint32Array(0), count: 0 };
  private readonly turns = new Turns();

  constructor(
    private readonly library: Library,
    private readonly pool: NamePool,
  ) {}

  isPrepared(nameId: number, needsNamespace: boolean): boolean {
    return (needsNamespace ? this.namespaces : this.keys)[nameId] !== undefined;
  }

  /** Tells which names will be prepared next, so that another thread can demangle them meanwhile. */
  async prefetch(nameIds: number[]): Promise<void> {
    const names = this.stillStored(nameIds).map((id) => this.pool.names[id]!);
    if (names.some(isMangled)) (await readableNamesOf(this.library)).prefetch(names);
  }

  async prepare(nameIds: number[], needsNamespace: boolean, task: Task): Promise<void> {
    const { library, pool, readable, namespaces, keys } = this;
    // An array that is written far past its end turns into a slow dictionary.
    await task.each(pool.names.length - keys.length, () => {
      readable.push(undefined);
      namespaces.push(undefined);
      keys.push(undefined);
    });
    const newIds = this.stillStored(nameIds);
    const names = newIds.map((id) => pool.names[id]!);
    const demangled = names.some(isMangled) ? await (await readableNamesOf(library)).all(names, task) : names;
    const archive = contentsAs(library, 'archive');
    const importPointerPrefix = (objectOf(library) ?? archive)?.toolchain?.linker.importPointerPrefix;
    await task.each(newIds.length, (index) => {
      const id = newIds[index]!;
      if (keys[id] !== undefined) return;
      readable[id] = demangled[index];
      keys[id] = sortKey(names[index]!, demangled[index]!, importPointerPrefix);
      this.unranked.push(id);
    });
    if (!needsNamespace) return;
    await task.each(nameIds.length, (index) => {
      const id = nameIds[index]!;
      if (namespaces[id] !== undefined) return;
      const namespace = readable[id] === pool.names[id] ? '' : namespaceOf(readable[id]!, archive?.namespace);
      namespaces[id] = this.namespacePool.idOf(namespace);
    });
  }

  /** Ranks all names that have been prepared. Only the new ones are sorted, and then merged with the others. */
  rank(task: Task): Promise<NameRanks> {
    return this.turns.take(task, async () => {
      const added = this.unranked.slice();
      if (added.length === 0) return this.ranks;
      const addedKeys = added.map((id) => this.keys[id]!);
      const order = await task.sortedIndexes(added.length, (a, b) =>
        compareText(addedKeys[a]!, addedKeys[b]!),
      );
      const sorted = await this.merged(
        order.map((index) => added[index]!),
        task,
      );
      const ranks = await this.ranked(sorted, task);
      this.sorted = sorted;
      this.unranked.splice(0, added.length);
      this.ranks = ranks;
      return ranks;
    });
  }

  /** Looks for each added name's place in steps of the mean distance between two, and so compares few keys. */
  private async merged(added: Uint32Array, task: Task): Promise<Uint32Array<ArrayBuffer>> {
    const { sorted: old, keys } = this;
    const merged = new Uint32Array(old.length + added.length);
    const stride = Math.ceil(old.length / added.length);
    let nextOld = 0;
    await task.each(added.length, (index) => {
      const key = keys[added[index]!]!;
      const isBefore = (position: number): boolean => position < old.length && keys[old[position]!]! <= key;
      let place = nextOld;
      if (isBefore(place)) {
        while (isBefore(place + stride)) place += stride;
        const start = place + 1;
        place = start + partitionPoint(stride - 1, (offset) => isBefore(start + offset));
      }
      for (; nextOld < place; nextOld++) merged[nextOld + index] = old[nextOld]!;
      merged[place + index] = added[index]!;
    });
    merged.set(old.subarray(nextOld), nextOld + added.length);
    return merged;
  }

  private async ranked(sorted: Uint32Array, task: Task): Promise<NameRanks> {
    const { keys } = this;
    const oldRanks = this.ranks.byNameId;
    // Two names that were both ranked before need no comparison of their keys.
    const areEqual = (a: number, b: number): boolean =>
      oldRanks[a] && oldRanks[b] ? oldRanks[a] === oldRanks[b] : keys[a] === keys[b];
    const byNameId = new Uint32Array(keys.length);
    let rank = 0;
    await task.inRuns(sorted.length, (start, end) => {
      for (let index = start; index < end; index++) {
        if (index === 0 || !areEqual(sorted[index - 1]!, sorted[index]!)) rank++;
        byNameId[sorted[index]!] = rank;
      }
    });
    return { byNameId, count: rank + 1 };
  }

  /** Those of the names that have not been demangled. */
  private stillStored(nameIds: number[]): number[] {
    return nameIds.filter((id) => this.readable[id] === undefined);
  }
}
