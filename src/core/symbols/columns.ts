// Gives the symbols of any object as arrays.
import type { Task } from '../base/task';
import type { ObjectFile } from '../model/object';
import { emptyColumns, type SymbolColumns } from '../model/symbol-columns';

async function gather(object: ObjectFile, task: Task): Promise<SymbolColumns> {
  const documentation: (string | undefined)[] = [];
  const columns = emptyColumns((position) =>
    object.undocumentedSymbols ? object.symbols.at(position)!.documentation : documentation[position],
  );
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
    documentation.push(symbol.documentation);
    columns.recordOffsets.push(symbol.record.offset);
    if (symbol.version ?? symbol.dll ?? symbol.body ?? symbol.signature)
      columns.unusual.set(position, symbol);
  });
  return columns;
}

/**
 * Reads the columns by the format's own quicker way, where it has one. They are not cached, because a weak map would
 * carry every member of a large library through to a full garbage collection.
 */
export function symbolColumnsOf(object: ObjectFile, task: Task): Promise<SymbolColumns> {
  return object.symbolColumns?.(task) ?? gather(object, task);
}
