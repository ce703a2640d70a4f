// Gives the symbols of any object as arrays.
import type { Task } from '../base/task';
import type { ObjectFile } from '../model/object';
import { emptyColumns, type SymbolColumns } from '../model/symbol-columns';

const known = new WeakMap<ObjectFile, SymbolColumns>();

async function gather(object: ObjectFile, task: Task): Promise<SymbolColumns> {
  const columns = emptyColumns();
  const symbols = object.undocumentedSymbols ?? object.symbols;
  await task.each(symbols.length, (position) => {
    const symbol = symbols.at(position)!;
    columns.names.push(symbol.name);
    columns.kinds.push(symbol.kind);
    columns.definitions.push(symbol.definition);
    columns.bindings.push(symbol.binding);
    columns.visibilities.push(symbol.visibility);
    columns.sections.push(symbol.section);
    columns.sectionOffsets.push(symbol.sectionOffset);
    columns.sizes.push(symbol.size);
    columns.recordOffsets.push(symbol.record.offset);
    if (symbol.version ?? symbol.dll ?? symbol.body) columns.unusual.set(position, symbol);
  });
  return columns;
}

/** Reads the columns once for each object, by the format's own quicker way where it has one. */
export async function symbolColumnsOf(object: ObjectFile, task: Task): Promise<SymbolColumns> {
  let columns = known.get(object);
  if (!columns) {
    columns = await (object.symbolColumns?.(task) ?? gather(object, task));
    known.set(object, columns);
  }
  return columns;
}
