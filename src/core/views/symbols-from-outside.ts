// Tells which symbols of a list pass the filter "From outside".
import type { Task } from '../base/task';
import type { ReferenceTable } from '../link/references';
import { isDefined, isGlobal } from '../model/object';
import type { SymbolLists } from '../symbols/symbol-lists';

/**
 * Gives a test of whether some member needs a symbol's name and none defines it, for the ids of `lists.all`. Up to an
 * `extent`, the index stands in for the definitions of the members that have yet to be read. The table of references
 * is read only if it covers objects that the list lacks.
 */
export async function outsideTest(
  lists: SymbolLists,
  extent: number | undefined,
  readReferences: (task: Task) => Promise<ReferenceTable>,
  task: Task,
): Promise<(id: number) => boolean> {
  const { all, indexed, pool } = lists;
  if (extent === undefined && lists.lacksObjects) {
    const references = await readReferences(task);
    return (id) => references.isFromOutside(all.nameOf(id));
  }
  const isNameNeeded = new Uint8Array(pool.names.length);
  const isNameDefined = new Uint8Array(pool.names.length);
  await task.each(Math.min(extent ?? Infinity, all.length), (id) => {
    const traits = all.traitsOf(id);
    const isIndexEntry = traits.kind === undefined;
    if (traits.isNeeded) isNameNeeded[all.nameIds[id]!] = 1;
    else if (isDefined(traits) && isGlobal(traits) && !isIndexEntry) isNameDefined[all.nameIds[id]!] = 1;
  });
  if (extent !== undefined)
    await task.each(indexed.length, (id) => (isNameDefined[indexed.nameIds[id]!] = 1));
  return (id) => isNameNeeded[all.nameIds[id]!] === 1 && isNameDefined[all.nameIds[id]!] === 0;
}
