// Warns of links that succeed and yet leave out what the user meant to have. Both traps come from the rule that a
// linker takes a member only for a symbol that is undefined.
import { items } from '../base/sequence';
import { quote } from '../base/text';
import { createDemangleFor } from '../demangle';
import { limits } from '../model/limits';
import { linkFaults } from '../model/link-faults';
import { isDefined, isGlobal, type Section } from '../model/object';
import { FoldedFindings } from './folded-findings';
import type { LinkPlan, LinkRules } from './plan';
import type { SearchedLibrary } from './searched-library';
import type { GlobalSymbolTable } from './symbol-table';
import { findingAt, type LinkFinding, type LinkObject } from './types';

/** Including <iostream> gives any source file an initialiser, which refers to nothing but these. */
const STREAM_SET_UP = /ios_base|atexit|__dso_handle|_GLOBAL_OFFSET_TABLE_|__aeabi_unwind|personality/;

export class TrapFinder {
  private readonly folded = new FoldedFindings();
  private readonly linked: Set<LinkObject>;

  constructor(
    private readonly symbols: GlobalSymbolTable,
    private readonly plan: LinkPlan,
    private readonly rules: LinkRules,
  ) {
    this.linked = new Set(symbols.objects);
  }

  async find(archives: SearchedLibrary[]): Promise<LinkFinding[]> {
    for (const archive of archives) {
      if (this.plan.search.isSystemPath(archive.file.name)) continue;
      await this.findWeakDefaults(archive);
      await this.findInitialisers(archive);
    }
    return this.folded.toArray();
  }

  private adviceFor({ file }: SearchedLibrary): string {
    return `Link ${quote(file.name)} ${this.plan.search.wholeArchiveAdvice}, or name the member's object on the command line.`;
  }

  private async findWeakDefaults(archive: SearchedLibrary): Promise<void> {
    for (const [entry, name] of archive.entryNames.entries()) {
      const weak = this.symbols.byName.get(name)?.definition;
      // A COMDAT definition is an inline function or a template, of which any copy is as good as another.
      if (weak?.symbol.binding !== 'weak' || weak.symbol.comdat !== undefined) continue;
      const member = await archive.member(archive.entryMembers[entry]!);
      if (!member || this.linked.has(member)) continue;
      const real = Array.from(items(member.object.symbols)).find((symbol) => symbol.name === name);
      if (real?.binding !== 'global' || real.definition !== 'defined' || real.comdat !== undefined) continue;
      const readable = (await createDemangleFor([name]))(name);
      const message = `The weak ${quote(readable)} in ${quote(weak.owner.displayName)} is used, and not the one in ${quote(member.displayName)}, which nothing pulls in. ${this.adviceFor(archive)}`;
      this.folded.add(name, findingAt(linkFaults.weakDefaultWins, member, real.record, message));
    }
  }

  /**
   * A member that is in no index can never be pulled in. The other members are read only for a real command, and only
   * in a library of ordinary size, since a linker would not read them.
   */
  private async findInitialisers(archive: SearchedLibrary): Promise<void> {
    const { members, source } = archive.library;
    const readsAll = this.plan.linkerName !== undefined && source.size <= limits.trapSearchBytes;
    const indexed = new Set(readsAll ? [] : archive.entryMembers);
    for (let position = 0; position < members.length; position++) {
      const member = indexed.has(position) ? undefined : await archive.glanceAt(position);
      const initialisers = member && !this.linked.has(member) ? this.lonelyInitialisersOf(member) : undefined;
      if (!initialisers) continue;
      const message = `${quote(member!.displayName)} has a static initialiser, but nothing refers to the member, so it is left out and the initialiser never runs. ${this.adviceFor(archive)}`;
      this.folded.add(
        'initialiser',
        findingAt(linkFaults.initialiserLeftOut, member!, initialisers.record, message),
      );
    }
  }

  /** Finds the initialisers of a member that exists for their sake: it has no function that anyone could call. */
  private lonelyInitialisersOf({ object }: LinkObject): Section | undefined {
    const globals = Array.from(items(object.symbols)).filter(isGlobal);
    const offered = globals.filter(
      (symbol) => isDefined(symbol) && symbol.binding === 'global' && symbol.comdat === undefined,
    );
    if (offered.some(({ kind }) => kind === 'function')) return undefined;
    const used = globals.filter((symbol) => !isDefined(symbol)).map(({ name }) => name);
    if (used.some((name) => name.includes('ios_base')) && used.every((name) => STREAM_SET_UP.test(name)))
      return undefined;
    // A variable that is only constructed is not missed. One that tells the program of itself is.
    const reachesProgram = used.some((name) => {
      const definer = this.symbols.byName.get(name)?.definition?.owner;
      return definer !== undefined && !this.plan.search.isSystemPath(definer.input);
    });
    if (offered.length > 0 && !reachesProgram) return undefined;
    return Array.from(items(object.sections)).find(
      ({ name, memorySize }) => memorySize > 0 && this.rules.initialiserSections?.test(name),
    );
  }
}
