// The linker's table of global symbols. It decides which definition of a name wins, under the rules for weak, common,
// COMDAT and shared definitions, and records the definitions that clash.
import type { Task } from '../base/task';
import type { LinkTimeCode } from '../model/build';
import { isDefined, isGlobal, type ObjectSymbol } from '../model/object';
import type { LinkRules, LinkTimeCodeVerdict, SymbolRequest } from './plan';
import type { SharedLibrary } from './shared-library';
import { linkerSymbolsOf, type LinkObject, type SymbolInFile, type SymbolInObject } from './types';

/** What a link knows of one name. */
export interface GlobalSymbol {
  /** The definition in an object that has won so far. */
  definition?: SymbolInObject;
  /** The definition in the first shared library that has one. */
  shared?: SymbolInFile;
  /** The references of objects that must be resolved, in the order of the link. */
  references: SymbolInObject[];
  /** The references of shared libraries that are not weak. */
  sharedReferences?: SymbolInFile[];
  /** The most demanding request by the command line, a script or a directive. */
  request?: SymbolRequest;
  /** Whether some object restricts the symbol's visibility, so that it must be defined within the image. */
  isHidden?: boolean;
  /** Whether a script or an option gives the symbol its value. */
  isAssigned?: boolean;
  /** The later definitions that clash with `definition`. */
  rivals?: SymbolInObject[];
}

/** An object's intermediate code, and what the linker does with it. */
export type JudgedLinkTimeCode = LinkTimeCodeVerdict & { code: LinkTimeCode };

/** A definition of a higher rank replaces one of a lower rank. */
const RANK = { weak: 1, common: 2, strong: 3, overriding: 4 };

function rankOf({ symbol: { definition, binding, overrides } }: SymbolInObject): number {
  if (definition === 'common') return RANK.common;
  if (binding === 'weak') return RANK.weak;
  return overrides ? RANK.overriding : RANK.strong;
}

function isSameConstant(a: ObjectSymbol, b: ObjectSymbol): boolean {
  return a.isAbsolute === true && b.isAbsolute === true && a.value === b.value;
}

export function hasDefinition({ definition, isAssigned, shared, isHidden }: GlobalSymbol): boolean {
  return definition !== undefined || isAssigned === true || (shared !== undefined && !isHidden);
}

function isReferred({ references, request, sharedReferences }: GlobalSymbol): boolean {
  return references.length > 0 || request !== undefined || sharedReferences !== undefined;
}

export class GlobalSymbolTable {
  readonly byName = new Map<string, GlobalSymbol>();
  readonly objects: LinkObject[] = [];
  readonly sharedLibraries: SharedLibrary[] = [];
  /** For a symbol that stays undefined, the name of the symbol to use instead. */
  readonly alternates = new Map<string, string>();
  readonly linkTimeCode = new Map<LinkObject, JudgedLinkTimeCode>();
  /** The object whose copy of each COMDAT group is kept. */
  private readonly comdatOwners = new Map<string, LinkObject>();
  private readonly symbolsByOwner = new Map<LinkObject, ObjectSymbol[]>();

  constructor(
    private readonly rules: LinkRules,
    /** Called when a name becomes undefined or common, so that the libraries should be searched for it. */
    private readonly onWanted: (name: string) => void,
  ) {}

  async add(owner: LinkObject, task: Task): Promise<void> {
    const { object } = owner;
    this.objects.push(owner);
    const code = object.linkTimeCode?.();
    const verdict = code && (this.rules.judgeLinkTimeCode?.(code) ?? { outcome: 'compiled' as const });
    if (verdict) this.linkTimeCode.set(owner, { ...verdict, code });
    const stored = (verdict?.outcome === 'ignored' && object.storedSymbols) || linkerSymbolsOf(object);
    const symbols: ObjectSymbol[] = [];
    this.symbolsByOwner.set(owner, symbols);
    await task.each(stored.length, (position) => {
      const symbol = stored.at(position)!;
      symbols.push(symbol);
      if (isGlobal(symbol)) this.addSymbol({ owner, symbol, position });
    });
    if (!object.directives) return;
    const { required, exported = [], alternates } = object.directives();
    for (const name of required) this.request({ name, by: owner.displayName, ifUndefined: 'error' });
    const ifUndefined = this.rules.requiresExports ? 'error' : 'nothing';
    for (const name of exported) this.request({ name, by: owner.displayName, ifUndefined });
    for (const [name, alternate] of alternates) this.alternates.set(name, alternate);
  }

  addShared(library: SharedLibrary): void {
    this.sharedLibraries.push(library);
    for (const [name, entry] of this.byName) entry.shared ??= library.definitionOf(name);
    for (const { name, reference } of this.referencesOf(library))
      this.noteUse(name, (entry) => (entry.sharedReferences ??= []).push(reference));
  }

  /** The references of a shared library, under the names that this table has for them. */
  referencesOf({ references }: SharedLibrary): SharedLibrary['references'] {
    const { renamedReferences, sharedLibraries } = this.rules;
    if (!renamedReferences || !sharedLibraries?.renamesReferences) return references;
    return references.map(({ name, reference }) => ({
      name: renamedReferences.get(name) ?? name,
      reference,
    }));
  }

  refer(name: string, reference: SymbolInObject): void {
    this.noteUse(name, (entry) => entry.references.push(reference));
  }

  request(request: SymbolRequest): void {
    this.noteUse(request.name, (entry) => {
      if (!entry.request || entry.request.ifUndefined === 'nothing') entry.request = request;
    });
  }

  assign(name: string): void {
    this.entry(name).isAssigned = true;
  }

  /** The symbols of an object in the link, as the linker reads them. */
  symbolsOf(owner: LinkObject): readonly ObjectSymbol[] {
    return this.symbolsByOwner.get(owner) ?? [];
  }

  /** The name under which an object's global symbol is in this table. */
  nameOf(owner: LinkObject, symbol: ObjectSymbol): string {
    const { unversionedName, renamedReferences } = this.rules;
    const name = unversionedName?.(symbol.name) ?? symbol.name;
    if (!renamedReferences || isDefined(symbol)) return name;
    const { symbolPrefix } = owner.object.toolchain;
    const renamed = name.startsWith(symbolPrefix) && renamedReferences.get(name.slice(symbolPrefix.length));
    return renamed ? symbolPrefix + renamed : name;
  }

  /** The entry whose definition serves for a name. It is that of another name if this one has only a stand-in. */
  resolve(name: string): GlobalSymbol | undefined {
    const own = this.byName.get(name);
    if (own && hasDefinition(own)) return own;
    const { standInsFor, importPointerPrefix } = this.rules;
    const standIns = [this.alternates.get(name), ...(standInsFor?.(name) ?? [])];
    if (importPointerPrefix && name.startsWith(importPointerPrefix))
      standIns.push(name.slice(importPointerPrefix.length));
    return standIns
      .map((standIn) => (standIn === undefined ? undefined : this.byName.get(standIn)))
      .find((entry) => entry && hasDefinition(entry));
  }

  isUndefined(name: string): boolean {
    const entry = this.byName.get(name);
    return entry !== undefined && !hasDefinition(entry) && isReferred(entry);
  }

  isCommon(name: string): boolean {
    return this.byName.get(name)?.definition?.symbol.definition === 'common';
  }

  /** Whether an object's code is compiled during the link, so that its sections and relocations do not tell what stays. */
  isCompiledLate(owner: LinkObject): boolean {
    const judged = this.linkTimeCode.get(owner);
    return judged !== undefined && judged.outcome !== 'ignored';
  }

  /** Whether an object's copy of a COMDAT group is dropped for an earlier one. The first object to ask keeps its copy. */
  isDropped(owner: LinkObject, comdat: string | undefined): boolean {
    if (comdat === undefined) return false;
    const keeper = this.comdatOwners.get(comdat);
    if (!keeper) this.comdatOwners.set(comdat, owner);
    return keeper !== undefined && keeper !== owner;
  }

  private entry(name: string): GlobalSymbol {
    let entry = this.byName.get(name);
    if (!entry) {
      entry = { references: [] };
      for (const library of this.sharedLibraries) entry.shared ??= library.definitionOf(name);
      this.byName.set(name, entry);
    }
    return entry;
  }

  private noteUse(name: string, record: (entry: GlobalSymbol) => void): void {
    const entry = this.entry(name);
    const isNew = !isReferred(entry);
    record(entry);
    if (isNew && !hasDefinition(entry)) this.onWanted(name);
  }

  private addSymbol(found: SymbolInObject): void {
    const { owner, symbol } = found;
    const name = this.nameOf(owner, symbol);
    if (symbol.visibility) this.hide(name);
    if (isDefined(symbol)) this.define(name, found);
    else if (symbol.binding === 'global' || symbol.mustResolve) this.refer(name, found);
    else if (symbol.fallback !== undefined && !this.rules.keepsFallbacksPrivate && !this.alternates.has(name))
      this.alternates.set(name, symbol.fallback);
  }

  /** A hidden symbol cannot come from a shared library, so one that did is wanted again. */
  private hide(name: string): void {
    const entry = this.entry(name);
    const wasDefined = hasDefinition(entry);
    entry.isHidden = true;
    if (wasDefined && this.isUndefined(name)) this.onWanted(name);
  }

  private define(name: string, candidate: SymbolInObject): void {
    const { owner, symbol } = candidate;
    if (this.isDropped(owner, symbol.comdat)) return;
    const entry = this.entry(name);
    const rank = rankOf(candidate);
    const current = entry.definition;
    if (!current || rank > rankOf(current)) {
      entry.definition = candidate;
      if (rank === RANK.common) this.onWanted(name);
      return;
    }
    const areEquallyStrong = rank >= RANK.strong && rank === rankOf(current);
    if (areEquallyStrong && owner !== current.owner && !isSameConstant(symbol, current.symbol)) {
      entry.rivals ??= [];
      entry.rivals.push(candidate);
    }
  }
}
