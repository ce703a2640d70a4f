// The symbols of an object as arrays, for the work that goes through all symbols of a large library. An object for
// each symbol would cost more to make and to collect than reading the file does.
import type { ObjectSymbol } from './object-symbol';

/** Each array has an entry for each of the object's `symbols`, in the same order. Nobody may change them. */
export interface SymbolColumns {
  names: string[];
  kinds: string[];
  definitions: ObjectSymbol['definition'][];
  bindings: ObjectSymbol['binding'][];
  visibilities: ObjectSymbol['visibility'][];
  sections: ObjectSymbol['section'][];
  sectionOffsets: ObjectSymbol['sectionOffset'][];
  sizes: ObjectSymbol['size'][];
  /** The offset in the object of each symbol's record. */
  recordOffsets: number[];
  /** The whole symbol, by its position, of those few that have a `version`, a `dll`, a `body` or a `signature`. */
  unusual: Map<number, ObjectSymbol>;
  /** Few views show a symbol's documentation, so it is made only on request. */
  documentationAt(position: number): string | undefined;
}

export function emptyColumns(documentationAt: SymbolColumns['documentationAt']): SymbolColumns {
  return {
    names: [],
    kinds: [],
    definitions: [],
    bindings: [],
    visibilities: [],
    sections: [],
    sectionOffsets: [],
    sizes: [],
    recordOffsets: [],
    unusual: new Map(),
    documentationAt,
  };
}
