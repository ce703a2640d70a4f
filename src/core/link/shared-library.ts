// A shared library as a linker sees it: the symbols that it offers and needs, and the libraries that it needs.
import { addTo } from '../base/sequence';
import type { Task } from '../base/task';
import { isDefined, isGlobal, type DynamicInterface, type DynamicSymbol } from '../model/object';
import { fileNameOf } from './paths';
import type { LinkFile, LinkObject, SymbolInFile } from './types';

export class SharedLibrary {
  /** The references that are not weak, each under its name with the version that it asks for, as in "stat@V2". */
  readonly references: { name: string; reference: SymbolInFile }[] = [];
  /** The names of all references, the weak ones too. */
  readonly referredNames: string[] = [];
  /** The definitions that the library's hash table does not cover. */
  private readonly definitions = new Map<string, DynamicSymbol[]>();

  private constructor(
    readonly owner: LinkObject,
    readonly dynamic: DynamicInterface,
  ) {}

  static async of(owner: LinkObject, task: Task): Promise<SharedLibrary> {
    const { dynamicInterface, symbols } = owner.object;
    const dynamic = (await dynamicInterface?.()) ?? { needed: [], runPaths: [], symbols };
    const library = new SharedLibrary(
      owner,
      dynamic.symbols.length > 0 ? dynamic : { ...dynamic, symbols, hashTable: undefined },
    );
    const { symbols: offered, hashTable } = library.dynamic;
    await task.each(hashTable?.firstPosition ?? offered.length, (position) =>
      library.add(offered.at(position)!),
    );
    return library;
  }

  get file(): LinkFile {
    return this.owner.file;
  }

  /** The name by which other libraries need this one. */
  get soname(): string {
    return this.dynamic.soname ?? fileNameOf(this.file.name);
  }

  /** The definition that a reference binds to. A name without a version binds only to a default version. */
  definitionOf(versionedName: string): SymbolInFile | undefined {
    const { name, version: wanted } = splitVersion(versionedName);
    const symbol =
      (wanted === undefined
        ? undefined
        : this.versionsOf(name).find(({ version }) => version?.name === wanted)) ??
      this.versionsOf(versionedName).find(({ version }) => !version || version.isDefault);
    return symbol && { owner: this.owner, symbol };
  }

  /** Every definition of a name, in any version. */
  versionsOf(name: string): readonly DynamicSymbol[] {
    const { symbols, hashTable } = this.dynamic;
    const hashed = (hashTable?.candidatesFor(name) ?? []).map((position) => symbols.at(position)!);
    return [
      ...(this.definitions.get(name) ?? []),
      ...hashed.filter((symbol) => symbol.name === name && isGlobal(symbol)),
    ];
  }

  private add(symbol: DynamicSymbol): void {
    if (!isGlobal(symbol)) return;
    const { name, version, binding } = symbol;
    if (isDefined(symbol)) return addTo(this.definitions, name, symbol);
    this.referredNames.push(name);
    if (binding === 'weak') return;
    const reference = { owner: this.owner, symbol };
    this.references.push({ name: version ? `${name}@${version.name}` : name, reference });
  }
}

/** Splits a name such as "stat@V2". A name that starts with "?" or "@" has its "@" for other reasons. */
export function splitVersion(versionedName: string): { name: string; version?: string } {
  const at = versionedName.indexOf('@');
  if (at <= 0 || versionedName.startsWith('?')) return { name: versionedName };
  return { name: versionedName.slice(0, at), version: versionedName.slice(at).replace(/^@+/, '') };
}
