// Gives the symbols of one decoded object as entries of a list.
import type { Task } from '../base/task';
import { objectOf } from '../model/contents';
import { rangeInParent, type Library } from '../model/library';
import type { Member } from '../model/member';
import type { ObjectFile } from '../model/object';
import { emptyColumns, type SymbolColumns } from '../model/symbol-columns';
import { symbolColumnsOf } from './columns';
import { inferSizes } from './sizes';
import type { SymbolListEntry } from './symbol-arrays';

/** Which member of an archive an object is. */
interface Parent {
  position: number;
  member: Member;
}

/** Whether a symbol is a reference that some object or library must define, whatever else is in the link. */
export function needsDefinition(object: ObjectFile, columns: SymbolColumns, position: number): boolean {
  if (columns.definitions[position] !== 'undefined' || columns.bindings[position] !== 'global') return false;
  // The columns do not say which symbols are imported. The formats that read their own columns have no such symbols.
  if (!object.symbolColumns && object.symbols.at(position)!.isImported) return false;
  const { linker } = object.toolchain;
  const name = columns.names[position]!;
  return !linker.suppliedSymbols.test(name) && !linker.sectionBoundSymbols?.test(name);
}

export class ObjectSymbols {
  private constructor(
    readonly library: Library,
    private readonly columns: SymbolColumns,
    private readonly inferredSizes: Float64Array | undefined,
    private readonly object: ObjectFile | undefined,
    private readonly parent: Parent | undefined,
  ) {}

  /** A file that is no object has no symbols. */
  static async of(library: Library, task: Task, parent?: Parent): Promise<ObjectSymbols> {
    const object = objectOf(library);
    const columns = object ? await symbolColumnsOf(object, task) : emptyColumns(() => undefined);
    const lacksSizes = columns.sizes.some(
      (size, position) => size === undefined && columns.sections[position] !== undefined,
    );
    const inferredSizes = object && lacksSizes ? await inferSizes(object, task) : undefined;
    return new ObjectSymbols(library, columns, inferredSizes, object, parent);
  }

  get length(): number {
    return this.columns.names.length;
  }

  at(symbol: number): SymbolListEntry {
    const { columns, parent } = this;
    const inferredSize = this.inferredSizes?.[symbol] ?? NaN;
    const isInferred = !Number.isNaN(inferredSize);
    const record = { offset: columns.recordOffsets[symbol]!, size: 1 };
    return {
      symbol,
      inMember: parent?.position,
      member: parent?.position,
      name: columns.names[symbol]!,
      kind: columns.kinds[symbol]!,
      definition: columns.definitions[symbol]!,
      binding: columns.bindings[symbol]!,
      visibility: columns.visibilities[symbol],
      isNeeded: needsDefinition(this.object!, columns, symbol),
      size: isInferred ? inferredSize : columns.sizes[symbol],
      sizeIsInferred: isInferred || undefined,
      section: columns.sections[symbol],
      offset: (parent ? rangeInParent(parent.member, this.library, record) : record).offset,
      dll: columns.unusual.get(symbol)?.dll,
    };
  }

  /** The last global definition of a name. */
  definitionOf(name: string): SymbolListEntry | undefined {
    const { names, definitions, bindings } = this.columns;
    for (let symbol = names.length - 1; symbol >= 0; symbol--) {
      if (names[symbol] === name && definitions[symbol] !== 'undefined' && bindings[symbol] !== 'local')
        return this.at(symbol);
    }
    return undefined;
  }
}
