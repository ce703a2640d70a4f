// Judges the global symbols of the objects that differ: which are gone, which are new, and which changed their nature.
import { items } from '../../base/sequence';
import { counted, hex } from '../../base/text';
import type { MemberStep, NestedFile } from '../../decode/nested-files';
import { isMangled } from '../../demangle';
import { contentsAs, objectOf } from '../../model/contents';
import {
  isDefined,
  isGlobal,
  versionSuffix,
  type DynamicInterface,
  type ObjectFile,
  type ObjectSymbol,
} from '../../model/object';
import { changeWord, type Change, type ChangedVersion, type Side, type Versions } from '../change';
import { dynamicInterfaceOf } from '../damage';
import { fileName, inMember, type Survey } from '../survey';
import { inlineCopiesIn, isGlobalDefinition, isHidden, nounOf } from './roles';

/** So many objects are searched for a symbol that is not hidden, before all are taken to be hidden. */
const SAMPLED_OBJECTS = 100;

interface GlobalSymbol {
  symbol: ObjectSymbol;
  noun: string;
  path: MemberStep[];
  role: 'export' | 'internal' | 'inline copy';
}

class SymbolSets {
  /** By name, with the version after it where there is one. */
  readonly defined = new Map<string, GlobalSymbol>();
  /** The first member that needs each name. */
  readonly needed = new Map<string, MemberStep[]>();
  readonly local = new Set<string>();
}

function keyOf({ name, version }: ObjectSymbol): string {
  return version ? `${name}@${version.name}` : name;
}

/** A shared library offers its dynamic symbols, whatever else its symbol table has. */
function linkableSymbols(object: ObjectFile, dynamic: DynamicInterface | undefined): ObjectSymbol[] {
  const symbols = [...items(object.undocumentedSymbols ?? object.symbols)];
  if (!dynamic) return symbols;
  const byName = new Map(symbols.map((symbol) => [symbol.name, symbol]));
  return Array.from(items(dynamic.symbols), (symbol) => ({
    value: 0n,
    ...byName.get(symbol.name),
    ...symbol,
  }));
}

/** Says how a symbol that both versions define changed, the breaking ways first. */
function differenceOf({
  before,
  after,
}: Versions<GlobalSymbol>): { message: string; breaking: boolean } | undefined {
  const breaks = (message: string): { message: string; breaking: boolean } => ({ message, breaking: true });
  const old = before.symbol;
  const current = after.symbol;
  if (before.noun !== after.noun) return breaks(`It was a ${before.noun}, and is now a ${after.noun}.`);
  if (Boolean(old.isThreadLocal) !== Boolean(current.isThreadLocal))
    return breaks(current.isThreadLocal ? 'It is now thread-local.' : 'It is no longer thread-local.');
  if (Boolean(old.usesFloatRegisters) !== Boolean(current.usesFloatRegisters))
    return breaks(
      `It now takes floating-point arguments in ${current.usesFloatRegisters ? 'FP' : 'integer'} registers.`,
    );
  if (before.noun === 'variable' && old.size && current.size && old.size !== current.size)
    return breaks(`Its size was ${counted(old.size, 'byte')}, and is now ${counted(current.size, 'byte')}.`);
  let message: string | undefined;
  if (old.isAbsolute && current.isAbsolute && old.value !== current.value)
    message = `Its value was ${hex(old.value)}, and is now ${hex(current.value)}.`;
  else if (isHidden(current) && !isHidden(old))
    message =
      'It is now hidden. A program still links to it, but a shared library that is made of these objects does not export it.';
  else if (old.binding === 'weak' && current.binding === 'global')
    message = 'It is no longer weak, so a program that defines it too may now get a duplicate symbol.';
  else if (old.binding === 'global' && current.binding === 'weak') message = 'It is now weak.';
  return message === undefined ? undefined : { message, breaking: false };
}

export class ExportComparison {
  readonly sets: Versions<SymbolSets> = { before: new SymbolSets(), after: new SymbolSets() };
  /** The positions in the new library of the objects whose symbols were read. */
  private readonly comparedMembers = new Set<number | undefined>();

  private constructor(
    private readonly files: Versions<NestedFile>,
    private readonly survey: Survey,
    /** A library that hides all its symbols is meant for static links alone, and its users link to the hidden ones. */
    private readonly hidesAll: boolean,
  ) {}

  static async of(files: Versions<NestedFile>, survey: Survey): Promise<ExportComparison> {
    const { library } = files.before;
    const showsSome = (object: ObjectFile | undefined): boolean =>
      [...items(object?.undocumentedSymbols ?? object?.symbols ?? [])].some(
        (symbol) => isGlobalDefinition(symbol) && !isHidden(symbol) && symbol.comdat === undefined,
      );
    // A compiler that gives each library a namespace hides what is private, even if that is all there is.
    let hidesAll = contentsAs(library, 'archive')?.namespace === undefined && !showsSome(objectOf(library));
    for (
      let position = 0;
      hidesAll && position < Math.min(library.members.length, SAMPLED_OBJECTS);
      position++
    )
      hidesAll = !showsSome(objectOf((await survey.open('before', files.before, position)).library));
    return new ExportComparison(files, survey, hidesAll);
  }

  /** Takes an object's symbols, and returns those that users link to. */
  async add(side: Side, { library, path }: NestedFile): Promise<ObjectSymbol[]> {
    const object = objectOf(library)!;
    const { defined, needed, local } = this.sets[side];
    if (side === 'after') this.comparedMembers.add(path.at(-1)?.position);
    const symbols = linkableSymbols(object, await dynamicInterfaceOf({ library, path }, this.survey));
    const isInlineCopy = await inlineCopiesIn(object, this.files[side].library, this.survey);
    const exported: ObjectSymbol[] = [];
    await this.survey.task.each(symbols.length, (position) => {
      const symbol = symbols[position]!;
      const { name, binding } = symbol;
      if (!isGlobal(symbol)) local.add(name);
      else if (!isDefined(symbol)) {
        if (binding !== 'weak' && !object.toolchain.linker.suppliedSymbols.test(name) && !needed.has(name))
          needed.set(name, path);
      } else {
        let role: GlobalSymbol['role'] = isHidden(symbol) && !this.hidesAll ? 'internal' : 'export';
        if (isInlineCopy(symbol)) role = 'inline copy';
        const found = { symbol, noun: nounOf(symbol, object), path, role };
        if (role === 'export') exported.push(symbol);
        if (defined.get(keyOf(symbol))?.role !== 'export') defined.set(keyOf(symbol), found);
      }
    });
    if (object.hidesSymbols)
      this.survey.noteOn(
        { path },
        'The symbols that assembly defines in FILES are not listed, and were not compared.',
      );
    return exported;
  }

  async changes(unchangedObjects: () => AsyncIterable<NestedFile>): Promise<Change[]> {
    const { before, after } = this.sets;
    // A reference without a version binds to the default one.
    const defaults = new Map<string, GlobalSymbol>();
    for (const found of after.defined.values())
      if (found.symbol.version?.isDefault) defaults.set(found.symbol.name, found);
    const changes: Change[] = [];
    const removed = new Map<string, GlobalSymbol>();
    const kept = new Set<GlobalSymbol>();
    for (const [key, old] of before.defined) {
      const current = after.defined.get(key) ?? defaults.get(key);
      if (current) kept.add(current);
      if (old.role === 'inline copy') continue;
      if (!current) removed.set(key, old);
      const difference =
        current && old.role === 'export' ? differenceOf({ before: old, after: current }) : undefined;
      if (difference) changes.push(this.changeOf({ before: old, after: current }, difference));
    }
    const added = [...after.defined.values()].filter((found) => found.role === 'export' && !kept.has(found));
    const newNeeds = new Set(
      [...after.needed.keys()].filter(
        (name) => !before.needed.has(name) && !before.defined.has(name) && !after.defined.has(name),
      ),
    );
    const users = await this.searchUnchanged(removed, newNeeds, unchangedObjects);
    const addedByName = new Map(added.map((found) => [this.survey.demangle(found.symbol.name), found]));
    for (const old of removed.values()) {
      if (this.survey.task.due) await this.survey.task.pause();
      const name = this.survey.demangle(old.symbol.name);
      const namesake = old.role === 'export' ? addedByName.get(name) : undefined;
      if (namesake) kept.add(namesake);
      addedByName.delete(name);
      const change = this.removalOf(
        old,
        namesake,
        after.needed.get(old.symbol.name) ?? users.get(old.symbol.name),
      );
      if (change) changes.push(change);
    }
    for (const found of added)
      if (!kept.has(found))
        changes.push(
          this.changeOf({ after: found }, { message: `It is new${inMember(found)}.`, breaking: false }),
        );
    return changes.concat(Array.from(newNeeds, (name) => this.dependencyOn(name)));
  }

  /**
   * Drops from `removed` and `newNeeds` what an unchanged member defines, and returns the unchanged members that still
   * need a removed symbol. The index spares opening them, unless there is none or a hidden symbol was removed.
   */
  private async searchUnchanged(
    removed: Map<string, GlobalSymbol>,
    newNeeds: Set<string>,
    unchangedObjects: () => AsyncIterable<NestedFile>,
  ): Promise<Map<string, MemberStep[]>> {
    const users = new Map<string, MemberStep[]>();
    if (removed.size + newNeeds.size === 0) return users;
    function drop(name: string): void {
      removed.delete(name);
      newNeeds.delete(name);
    }
    const index = contentsAs(this.files.after.library, 'archive')?.index ?? [];
    await this.survey.task.each(index.length, (position) => {
      const { name, member } = index.at(position)!;
      // A stale index may still list what a changed member no longer defines.
      if (!this.comparedMembers.has(member)) drop(name);
    });
    if (index.length > 0 && ![...removed.values()].some(({ role }) => role === 'internal')) return users;
    for await (const { library, path } of unchangedObjects()) {
      const object = objectOf(library)!;
      for (const symbol of items(object.undocumentedSymbols ?? object.symbols)) {
        if (isGlobalDefinition(symbol)) drop(symbol.name);
        else if (removed.has(symbol.name) && symbol.binding === 'global') users.set(symbol.name, path);
      }
    }
    return users;
  }

  private removalOf(old: GlobalSymbol, namesake?: GlobalSymbol, user?: MemberStep[]): Change | undefined {
    const symbolText = ({ symbol }: GlobalSymbol): string => symbol.name + versionSuffix(symbol);
    const isFromMetadata =
      contentsAs(this.files.before.library, 'archive')?.compilerTie && isMangled(old.symbol.name);
    const doubt =
      isFromMetadata && old.noun === 'function'
        ? ' What is compiled again does not mind, if it is generic or is now inlined.'
        : '';
    let message: string;
    if (namesake)
      message = `Its symbol was ${symbolText(old)}, and is now ${symbolText(namesake)}, so a reference to the old one does not link.`;
    else if (old.role === 'internal' && !user) return undefined;
    else if (old.role === 'internal')
      message = `It was hidden, but ${fileName({ path: user! })} still needs it.`;
    else if (this.sets.after.local.has(old.symbol.name))
      message = 'It is now local, so a reference to it does not link.';
    else message = `It was defined${inMember(old)}. A reference to it does not link.${doubt}`;
    return this.changeOf({ before: old, after: namesake }, { message, breaking: true });
  }

  private changeOf(
    { before, after }: Partial<Versions<GlobalSymbol>>,
    { message, breaking }: Pick<Change, 'message' | 'breaking'>,
  ): Change {
    const { symbol, noun } = (before ?? after)!;
    const versionOf = (found: GlobalSymbol | undefined): ChangedVersion | undefined =>
      found && { lines: [], path: found.path };
    return {
      change: changeWord({ before, after }),
      kind: noun,
      name: this.survey.demangle(symbol.name),
      breaking,
      message,
      before: versionOf(before),
      after: versionOf(after),
    };
  }

  private dependencyOn(name: string): Change {
    const user = { path: this.sets.after.needed.get(name)! };
    const message = `It is now needed${inMember(user)}, and must come from the program or from another library.`;
    return {
      change: 'added',
      kind: 'dependency',
      name: this.survey.demangle(name),
      breaking: false,
      message,
    };
  }
}
