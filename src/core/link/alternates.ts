// Gives undefined symbols their fallback: the alternate from a directive, a symbol that has this as its second name, or
// a name in another letter case where the reference allows that.
import type { LinkRules } from './plan';
import type { SearchedLibrary } from './searched-library';
import type { GlobalSymbolTable } from './symbol-table';

type KeyOf = (name: string) => string | undefined;

const inLowerCase: KeyOf = (name) => name.toLowerCase();

export class AlternateFinder {
  private readonly tables = new Map<KeyOf, Map<string, string>>();

  constructor(
    private readonly symbols: GlobalSymbolTable,
    private readonly rules: LinkRules,
    /** Gives the libraries that the linker can still search. */
    private readonly libraries: () => readonly SearchedLibrary[],
  ) {}

  /** Records the alternate of an undefined name, if it has one, and makes the link want that instead. */
  referToAlternate(name: string): void {
    const { symbols, rules } = this;
    const { references, request } = symbols.byName.get(name)!;
    const [reference] = references;
    let alternate = symbols.alternates.get(name) ?? this.find(name, rules.secondNameOf);
    if (reference?.symbol.ignoresCase) alternate ??= this.find(name.toLowerCase(), inLowerCase);
    if (request) alternate ??= this.find(name, rules.requestableAs);
    if (alternate === undefined) return;
    symbols.alternates.set(name, alternate);
    if (symbols.byName.has(alternate)) return;
    if (reference) symbols.refer(alternate, reference);
    else if (request) symbols.request({ ...request, name: alternate });
  }

  private find(key: string, keyOf: KeyOf | undefined): string | undefined {
    if (!keyOf) return undefined;
    if (!this.tables.has(keyOf)) this.tables.set(keyOf, this.availableNamesBy(keyOf));
    return this.tables.get(keyOf)!.get(key);
  }

  /** The names that the link or a library defines, under the key that `keyOf` gives each, if it gives one. */
  private availableNamesBy(keyOf: KeyOf): Map<string, string> {
    const defined = [...this.symbols.byName].flatMap(([known, { definition }]) => (definition ? known : []));
    // The last name for a key wins. So a definition in the link beats the indexes, and an earlier entry a later one.
    const indexed = this.libraries().flatMap(({ entryNames }) => entryNames);
    const byKey = new Map<string, string>();
    for (const name of [...indexed.reverse(), ...defined]) {
      const key = keyOf(name);
      if (key !== undefined) byKey.set(key, name);
    }
    return byKey;
  }
}
