// Works out why symbols are undefined, such as a library in the wrong place, a stale index or a missing `extern "C"`,
// and gives each symbol the likeliest explanation as its hint. `other-libraries.ts` looks outside the link.
import { quote, someOf } from '../base/text';
import type { Demangle } from '../demangle';
import { isDefined, isGlobal, type DynamicSymbol } from '../model/object';
import type { Toolchain } from '../model/toolchain';
import type { LinkInput } from './inputs';
import { searchOtherLibraries, type LibrarySearchContext } from './other-libraries';
import { tidyPath } from './paths';
import type { LinkRules } from './plan';
import { SearchedLibrary } from './searched-library';
import { SharedLibrary } from './shared-library';
import type { SharedNeeds } from './shared-needs';
import { SimilarNames } from './similar-names';
import type { GlobalSymbolTable } from './symbol-table';
import { linkerSymbolsOf, type LinkObject, type UndefinedSymbol } from './types';

/**
 * The causes that lie inside the inputs and outside them, likeliest first. A hint names at most one from each list.
 */
const CAUSES = {
  inside: [
    'order',
    'hidden',
    'shared',
    'link-time code',
    'missing from index',
    'only in index',
    'local',
    'linkage',
    'spelling',
    'name',
  ],
  outside: ['other library', 'other target', 'requested'],
} as const;
type Cause = (typeof CAUSES)[keyof typeof CAUSES][number];

/** These causes name a definition that would serve, so that no other library is worth pointing out. */
const CONCLUSIVE_CAUSES: readonly Cause[] = [
  'order',
  'hidden',
  'shared',
  'link-time code',
  'missing from index',
];

export interface FailedLink extends LibrarySearchContext {
  rules: LinkRules;
  symbols: GlobalSymbolTable;
  shared: SharedNeeds;
  toolchain: Toolchain;
  demangle: Demangle;
}

/** Sets the `hint` of each symbol for which there is evidence. */
export async function explainUndefined(missing: UndefinedSymbol[], link: FailedLink): Promise<void> {
  if (missing.length === 0) return;
  const causes = new CauseFinder(missing, link);
  await causes.searchInputs();
  const unexplained = missing.filter((wanted) => !causes.isConclusive(wanted));
  await searchOtherLibraries(unexplained, link, (wanted, cause, hint) => causes.offer(wanted, cause, hint));
  causes.noteRequests(link.reader.inputs);
}

/** Each search adds evidence, and updates the `hint` of the undefined symbols that it concerns. */
class CauseFinder {
  private readonly similarNames: SimilarNames;
  private readonly evidence = new Map<UndefinedSymbol, Map<Cause, string>>();

  constructor(
    private readonly missing: UndefinedSymbol[],
    private readonly link: FailedLink,
  ) {
    this.similarNames = new SimilarNames(missing, link.toolchain, link.demangle);
  }

  isConclusive(wanted: UndefinedSymbol): boolean {
    return CONCLUSIVE_CAUSES.some((cause) => this.evidence.get(wanted)?.has(cause));
  }

  /** Searches everything that the inputs define, including the members that were not pulled in. */
  async searchInputs(): Promise<void> {
    const { reader, shared, rules, demangle } = this.link;
    for (const wanted of this.missing) {
      this.offer(wanted, 'shared', shared.explain(wanted));
      this.offer(wanted, 'name', rules.explainUndefined?.(wanted.symbol, demangle(wanted.symbol)));
    }
    for (const source of new Set(reader.inputs.map((input) => input.source))) {
      if (source instanceof SearchedLibrary) await this.searchLibrary(source);
      else if (source instanceof SharedLibrary) await this.searchShared(source);
      else await this.searchObject(source);
    }
  }

  /** Points out the libraries that an object's linker directives ask for, but that are not among the inputs. */
  noteRequests(inputs: LinkInput[]): void {
    const stemOf = (name: string): string => name.replace(/^.*[/\\]|\.lib$/gi, '').toLowerCase();
    const given = new Set(inputs.map(({ source }) => stemOf(source.file.name)));
    const requests = new Map<LinkObject, string[]>();
    for (const wanted of this.missing) {
      const owner = wanted.neededBy[0]?.owner;
      if (!owner) continue;
      let names = requests.get(owner);
      if (!names) {
        const requested = owner.object.directives?.().libraries ?? [];
        names = requested.filter((name) => !given.has(stemOf(name)));
        requests.set(owner, names);
      }
      if (names.length === 0) continue;
      const hint = `It may be in ${someOf(names.map(quote), 3)}, which ${quote(owner.displayName)} asks for and the inputs lack.`;
      this.offer(wanted, 'requested', hint);
    }
  }

  /** Records the first evidence for a cause, and rebuilds the symbol's hint from the likeliest causes so far. */
  offer(symbol: UndefinedSymbol, cause: Cause, hint: string | undefined): void {
    const evidence = this.evidence.get(symbol) ?? new Map<Cause, string>();
    if (hint === undefined || evidence.has(cause)) return;
    evidence.set(cause, hint);
    this.evidence.set(symbol, evidence);
    const likeliestHint = (causes: readonly Cause[]): string[] =>
      causes.flatMap((candidate) => evidence.get(candidate) ?? []).slice(0, 1);
    symbol.hint = Object.values(CAUSES).flatMap(likeliestHint).join(' ');
  }

  private async searchLibrary(source: SearchedLibrary): Promise<void> {
    const remedy = source.archive?.indexRule?.remedy ?? 'Rebuild the index.';
    for (const wanted of this.missing) {
      if (source.namesForOtherProcessor.has(wanted.symbol))
        this.offer(
          wanted,
          'other target',
          `${quote(source.file.name)} defines it, but for another processor.`,
        );
      const [entry] = source.entriesOf(wanted.symbol);
      if (entry === undefined) continue;
      const position = source.entryMembers[entry]!;
      const member = await source.member(position);
      if (!member) continue;
      const wasPassed = this.link.rules.makesOnePass && this.link.symbols.symbolsOf(member).length === 0;
      if (wasPassed)
        this.offer(wanted, 'order', this.orderHint(wanted, member, 'searches a library only once'));
      const hint = `The index says that ${quote(source.displayNameOf(position))} defines it, but it does not: the index is stale. ${remedy}`;
      this.offer(wanted, 'only in index', hint);
    }
    // Where a library has two indexes, each omits the other's symbols without being stale.
    const remedyForOmission = source.archive?.separateIndex ? undefined : remedy;
    // The system's libraries are large, and seldom hold what a user's symbol was meant to be.
    if (this.link.plan.linkerName !== undefined && this.link.plan.search.isSystemPath(source.file.name))
      return;
    await source.eachObject((member) => this.searchObject(member, remedyForOmission));
  }

  private async searchShared(library: SharedLibrary): Promise<void> {
    const { symbols, task } = this.link;
    const isDropped = !symbols.sharedLibraries.includes(library);
    for (const wanted of this.missing) {
      if (!library.definitionOf(wanted.symbol)) continue;
      if (symbols.byName.get(wanted.symbol)?.isHidden) {
        const hint = `${quote(tidyPath(library.file.name))} defines it, but the reference is hidden, and a hidden symbol cannot come from a shared library. Declare it with default visibility, or link a static library.`;
        this.offer(wanted, 'hidden', hint);
      } else if (isDropped) {
        const rule = 'with --as-needed forgets a shared library that nothing before it needs';
        this.offer(wanted, 'order', this.orderHint(wanted, library.owner, rule));
      }
    }
    const offered = library.dynamic.symbols;
    await task.each(offered.length, (position) => this.considerSymbol(offered.at(position)!, library.owner));
  }

  private orderHint({ neededBy }: UndefinedSymbol, definer: LinkObject, rule: string): string {
    const user = neededBy[0] ? quote(tidyPath(neededBy[0].owner.input)) : 'what needs it';
    const library = quote(tidyPath(definer.input));
    return `${quote(tidyPath(definer.displayName))} defines it, but comes too early: ${this.link.plan.linkerName} ${rule}. Put ${library} after ${user}, or both between --start-group and --end-group.`;
  }

  /** `indexRemedy` is given if the object is a member of a library, and says how to rebuild that library's index. */
  private searchObject(definer: LinkObject, indexRemedy?: string): Promise<void> {
    const symbols = linkerSymbolsOf(definer.object);
    return this.link.task.each(symbols.length, (position) =>
      this.considerSymbol(symbols.at(position)!, definer, indexRemedy),
    );
  }

  private considerSymbol(symbol: DynamicSymbol, definer: LinkObject, indexRemedy?: string): void {
    const similar = isDefined(symbol) ? this.similarNames.wantedLike(symbol.name) : undefined;
    for (const wanted of similar ?? []) this.considerDefinition(wanted, symbol, definer, indexRemedy);
  }

  /** Explains why a definition with a similar or equal name did not resolve the wanted symbol. */
  private considerDefinition(
    wanted: UndefinedSymbol,
    symbol: DynamicSymbol,
    owner: LinkObject,
    indexRemedy: string | undefined,
  ): void {
    const definer = tidyPath(owner.displayName);
    const hasSameName = symbol.name === wanted.symbol;
    if (!isGlobal(symbol)) {
      // The Itanium mangling marks a static function with an L.
      if (!hasSameName && symbol.name.replace('_ZL', '_Z') !== wanted.symbol) return;
      const hint = `${quote(definer)} defines it, but as a local symbol. Remove "static", or export it.`;
      this.offer(wanted, 'local', hint);
    } else if (!hasSameName) {
      const miss = this.similarNames.nearMiss(wanted.symbol, symbol, definer);
      if (miss) this.offer(wanted, miss.cause, miss.hint);
    } else {
      const code = owner.object.linkTimeCode?.();
      const verdict = code && this.link.rules.judgeLinkTimeCode?.(code);
      if (verdict && verdict.outcome !== 'compiled' && !code.hasMachineCode)
        this.offer(wanted, 'link-time code', `${quote(definer)} defines it, but ${verdict.reason}`);
      if (indexRemedy === undefined) return;
      const hint = `${quote(definer)} defines it, but the library's index is stale and omits it. ${owner.object.indexRemedy ?? indexRemedy}`;
      this.offer(wanted, 'missing from index', hint);
    }
  }
}
