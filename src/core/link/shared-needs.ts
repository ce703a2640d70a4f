// Follows what the shared libraries of a link need themselves: other libraries, and symbols in certain versions.
import type { Task } from '../base/task';
import { quote, someOf } from '../base/text';
import { objectOf } from '../model/contents';
import { limits } from '../model/limits';
import { linkFaults } from '../model/link-faults';
import type { LinkInput } from './inputs';
import type { LibraryFinder } from './library-search';
import { inFolder, tidyPath } from './paths';
import type { SharedLibraryRules } from './plan';
import { SharedLibrary, splitVersion } from './shared-library';
import type { GlobalSymbolTable } from './symbol-table';
import { findingAt, findingOnFile, type LinkFinding, type LinkHost, type UndefinedSymbol } from './types';

const SHOWN_VERSIONS = 4;

export class SharedNeeds {
  /** The libraries that are in the link only because another needs them, each with that other. */
  readonly indirect = new Map<SharedLibrary, SharedLibrary>();
  readonly findings: LinkFinding[] = [];

  constructor(
    private readonly symbols: GlobalSymbolTable,
    private readonly rules: SharedLibraryRules | undefined,
  ) {}

  get all(): SharedLibrary[] {
    return [...this.symbols.sharedLibraries, ...this.indirect.keys()];
  }

  /** Opens the libraries that the others need, if the linker does. */
  async openNeeded(inputs: LinkInput[], host: LinkHost, finder: LibraryFinder, task: Task): Promise<void> {
    const { rules } = this;
    if (!rules?.foldersForNeeded) return;
    const given = inputs.flatMap(({ source }) => (source instanceof SharedLibrary ? source : []));
    const libraries = this.all;
    const known = new Set(libraries.map(({ soname }) => soname));

    async function find(name: string, by: SharedLibrary): Promise<SharedLibrary | undefined> {
      const folders = name.includes('/') ? [] : await rules!.foldersForNeeded!(by.dynamic.runPaths, by.file);
      for (const path of folders.length > 0 ? folders.map((folder) => inFolder(folder, name)) : [name]) {
        const file = await host.open(path);
        const object = file && objectOf(file.library);
        if (object?.linked !== 'shared library' || finder.otherTargetOf(file!) !== undefined) continue;
        const owner = {
          library: file!.library,
          path: [],
          displayName: path,
          input: path,
          file: file!,
          object,
        };
        return SharedLibrary.of(owner, task);
      }
      return undefined;
    }

    for (const by of libraries) {
      for (const name of by.dynamic.needed) {
        if (known.has(name) || known.size > limits.linkInputs) continue;
        known.add(name);
        const needed = given.find(({ soname }) => soname === name) ?? (await find(name, by));
        if (!needed) {
          const message = `${quote(tidyPath(by.file.name))} needs ${quote(name)}, which the linker does not find. It does not look in the -L folders for it: name it too, or give its folder with -rpath-link.`;
          this.findings.push(findingOnFile(linkFaults.neededNotFound, by.file, message));
          continue;
        }
        libraries.push(needed);
        if (rules.linksNeeded) this.symbols.addShared(needed);
        else this.indirect.set(needed, by);
      }
    }
  }

  /** The symbols that the libraries need and that nothing defines. `isSupplied` tells those that the linker makes. */
  undefinedSymbols(isSupplied: (name: string) => boolean): UndefinedSymbol[] {
    const { symbols, rules, all } = this;
    if (!rules || (rules.checksReferences === 'never' && !rules.hides)) return [];
    const sonames = new Set(all.map(({ soname }) => soname));
    const missing = new Map<string, UndefinedSymbol>();
    for (const library of all) {
      const hasItsNeeds = library.dynamic.needed.every((name) => sonames.has(name));
      const isChecked =
        rules.checksReferences === 'always' ||
        (rules.checksReferences === 'if its needs are inputs' && hasItsNeeds);
      for (const { name, reference } of symbols.referencesOf(library)) {
        const { definition, isHidden, isAssigned } = symbols.byName.get(name) ?? {};
        if (all.some((other) => other.definitionOf(name) ?? other.versionsOf(name)[0])) continue;
        if (definition && rules.hides && (isHidden || rules.hides(name, definition.owner))) {
          const remedy = isHidden
            ? 'Give it default visibility.'
            : 'Export it in the version script, or leave out --exclude-libs.';
          const message = `${quote(tidyPath(library.file.name))} needs ${quote(name)}, but ${quote(definition.owner.displayName)} defines it as a hidden symbol. ${remedy}`;
          this.findings.push(
            findingAt(linkFaults.symbolConflict, definition.owner, definition.symbol.record, message),
          );
        }
        if (!isChecked || definition || isAssigned || isSupplied(name)) continue;
        const entry = missing.get(name) ?? { symbol: name, neededBy: [] };
        missing.set(name, entry);
        entry.neededBy.push(reference);
      }
    }
    return [...missing.values()];
  }

  /** Explains an undefined symbol that some shared library has, but in a way that the reference cannot use. */
  explain({ symbol }: UndefinedSymbol): string | undefined {
    const { name, version } = splitVersion(symbol);
    for (const library of this.all) {
      const definer = quote(tidyPath(library.file.name));
      const by = this.indirect.get(library);
      if (by && library.definitionOf(symbol))
        return `${definer} defines it, but is in the link only because ${quote(tidyPath(by.file.name))} needs it. Name it on the command line, after what uses it.`;
      const offered = library.versionsOf(name).map((definition) => definition.version?.name ?? 'no version');
      if (offered.length === 0) continue;
      const versions = someOf(offered, SHOWN_VERSIONS);
      return version === undefined
        ? `${definer} keeps it only for old programs, as ${versions}. Rebuild what needs it against this library's headers.`
        : `It is needed in version ${version}, but ${definer} has it only as ${versions}. What needs it was built against another release of that library.`;
    }
    return version === undefined
      ? undefined
      : `No library of the link has it in version ${version}. What needs it was built against a newer release of a library, or one that the link lacks.`;
  }
}
