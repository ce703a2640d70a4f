// Groups a library's symbols by their kind, such as "function" or "struct", for the views that list them that way.
import { addTo } from '../base/sequence';
import type { Task } from '../base/task';
import { isMangled, type Demangle } from '../demangle';
import { readableNamesOf } from '../demangle/readable-names';
import { isModule } from '../model/contents';
import type { Library } from '../model/library';

export interface SymbolGroup {
  kind: string;
  /** The positions of the group's symbols in the library's symbols. */
  symbols: number[];
}

export interface SymbolsByKind {
  groups: SymbolGroup[];
  demangle: Demangle;
}

const cache = new WeakMap<Library, SymbolsByKind>();

/** Groups the symbols once for each library. The demanglers are loaded only if some name needs them. */
export async function symbolsByKind(library: Library, task: Task): Promise<SymbolsByKind> {
  const known = cache.get(library);
  if (known) return known;
  const byKind = new Map<string, number[]>();
  let anyMangled = false;
  await task.each(library.symbols.length, (index) => {
    const { kind, name } = library.symbols.at(index)!;
    addTo(byKind, kind, index);
    anyMangled ||= isMangled(name);
  });
  const needsDemangler = anyMangled && !isModule(library.contents);
  const result: SymbolsByKind = {
    groups: Array.from(byKind, ([kind, symbols]) => ({ kind, symbols })),
    demangle: needsDemangler ? (await readableNamesOf(library)).of : (name) => name,
  };
  cache.set(library, result);
  return result;
}

/** The heading of a group, such as "Generic functions". */
export function groupTitle(kind: string): string {
  const hasNoPlural = /(data|undefined|local|common)$/.test(kind);
  const plural = hasNoPlural ? kind : kind.replace(/y$/, 'ie').replace(/s$/, 'se') + 's';
  return plural[0]!.toUpperCase() + plural.slice(1);
}
