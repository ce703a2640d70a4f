// What the symbol table works out once for each distinct name: its readable form, its namespace, and its rank among
// the other names. With ranks, sorting the symbols compares no text.
import type { Task } from '../base/task';
import { compareText } from '../base/text';
import { Turns } from '../symbols/turns';
import { isMangled } from '../demangle';
import { namespaceOf, withoutLeadingType } from '../demangle/name-parts';
import { readableNamesOf } from '../demangle/readable-names';
import { contentsAs, objectOf } from '../model/contents';
import type { Library } from '../model/library';
import type { NamePool } from '../symbols/symbol-arrays';

/** Names with the same sort key have the same rank. Every rank is below `count`. */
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
  readonly namespaces: (string | undefined)[] = [];
  private readonly keys: (string | undefined)[] = [];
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
      for (const column of [readable, namespaces, keys]) column.push(undefined);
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
      namespaces[id] ??=
        readable[id] === pool.names[id] ? '' : namespaceOf(readable[id]!, archive?.namespace);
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
      const byNameId = new Uint32Array(this.keys.length);
      let count = 0;
      await task.inRuns(sorted.length, (start, end) => {
        for (let index = start; index < end; index++) {
          if (index === 0 || this.keys[sorted[index]!] !== this.keys[sorted[index - 1]!]) count++;
          byNameId[sorted[index]!] = count - 1;
        }
      });
      this.sorted = sorted;
      this.unranked.splice(0, added.length);
      this.ranks = { byNameId, count };
      return this.ranks;
    });
  }

  private async merged(added: Uint32Array, task: Task): Promise<Uint32Array<ArrayBuffer>> {
    const { sorted: old, keys } = this;
    const merged = new Uint32Array(old.length + added.length);
    let nextOld = 0;
    let nextAdded = 0;
    await task.inRuns(merged.length, (start, end) => {
      for (let index = start; index < end; index++) {
        const takesOld =
          nextAdded === added.length ||
          (nextOld < old.length && keys[old[nextOld]!]! <= keys[added[nextAdded]!]!);
        merged[index] = takesOld ? old[nextOld++]! : added[nextAdded++]!;
      }
    });
    return merged;
  }

  /** Those of the names that have not been demangled. */
  private stillStored(nameIds: number[]): number[] {
    return nameIds.filter((id) => this.readable[id] === undefined);
  }
}
