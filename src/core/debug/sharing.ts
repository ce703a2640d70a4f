// Finds the functions and variables through which objects hand each other a type. That is what makes two definitions
// in C one type, since a name alone means nothing outside its own source file.
import { addTo } from '../base/sequence';
import type { MemberWalk } from '../decode/member-walk';
import { objectOf } from '../model/contents';
import type { Definition } from '../model/debug-info';
import type { DebugType } from '../model/debug-types';
import type { Library } from '../model/library';
import { limits } from '../model/limits';
import { isDefined, isGlobal } from '../model/object';
import type { CatalogueEntry, TypeOwner } from './type-collector';

/** A symbol whose declaration in `definer` has the type, and which `user` refers to or defines too. */
export interface SharedSymbol {
  symbol: string;
  definer: TypeOwner;
  user: TypeOwner;
}

/** The named types in a declaration. Fields are not followed, since other objects may see their record as opaque. */
function namesIn(definition: Definition): string[] {
  const names: string[] = [];
  const seen = new Set<DebugType | undefined>([
    definition.kind === 'function' ? definition.type : definition.type?.(),
  ]);
  for (const type of seen) {
    if (!type || seen.size > limits.debugNesting) continue;
    if ('record' in type && type.name !== undefined && !type.isLocal) names.push(type.name);
    if ('target' in type) seen.add(type.target());
    if (type.kind === 'array') seen.add(type.element());
    if (type.kind !== 'function') continue;
    seen.add(type.result());
    for (const parameter of type.parameters) seen.add(parameter.type());
  }
  return names;
}

export class Sharing {
  /** For each object, the global symbols that it declares with each of the types in question. */
  private readonly exposed = new Map<TypeOwner, Map<string, string[]>>();
  private readonly users = new Map<string, TypeOwner[]>();

  /** Opens once more the objects that define `entries`. Few libraries have any, so the first pass keeps no symbols. */
  static async of(entries: readonly CatalogueEntry[], library: Library, walk: MemberWalk): Promise<Sharing> {
    const sharing = new Sharing();
    const names = new Set(entries.map(({ name }) => name));
    for (const owner of new Set(entries.flatMap(({ members }) => members))) {
      let inner = library;
      for (const position of owner.positions) {
        const member = inner.members.at(position);
        if (member) inner = await walk.open(inner, member);
      }
      await sharing.add(owner, inner, names, walk);
    }
    return sharing;
  }

  /** Whether some global function or variable is declared with the type. */
  isExposed({ name, members }: CatalogueEntry): boolean {
    return members.some((owner) => this.exposed.get(owner)?.has(name));
  }

  /** Finds a symbol that is declared with one definition, and used by an object that has the other. */
  symbolFrom(declared: CatalogueEntry, other: CatalogueEntry): SharedSymbol | undefined {
    const others = new Set(other.members);
    for (const definer of declared.members) {
      for (const symbol of this.exposed.get(definer)?.get(declared.name) ?? []) {
        const user = this.users
          .get(symbol)
          ?.find((user) => others.has(user) && user.target === definer.target);
        if (user) return { symbol, definer, user };
      }
    }
    return undefined;
  }

  private async add(
    owner: TypeOwner,
    inner: Library,
    names: ReadonlySet<string>,
    { task }: MemberWalk,
  ): Promise<void> {
    const object = objectOf(inner);
    const info = await object?.debugInfo?.(task);
    if (!object || !info) return;
    const exposed = new Map<string, string[]>();
    this.exposed.set(owner, exposed);
    for (let position = 0; position < object.symbols.length; position++) {
      if (task.due) await task.pause();
      const symbol = object.symbols.at(position)!;
      if (!isGlobal(symbol)) continue;
      // Objects with ordinary definitions of one symbol are alternatives, of which no program can have both.
      const isSoleDefinition =
        symbol.definition === 'defined' && symbol.binding === 'global' && !symbol.comdat;
      if (!isSoleDefinition) addTo(this.users, symbol.name, owner);
      const definition = isDefined(symbol) ? await info.definitionOf(symbol, task) : undefined;
      for (const name of definition ? namesIn(definition) : [])
        if (names.has(name)) addTo(exposed, name, symbol.name);
    }
  }
}
