// Pulls members out of libraries until no more symbols can be resolved. It takes them in the order that the linker
// would, because the order decides which of several definitions is used, and for some linkers whether any is.
import { items } from '../base/sequence';
import type { Task } from '../base/task';
import { isDefined, isGlobal, type ObjectFile } from '../model/object';
import { AlternateFinder } from './alternates';
import { CandidateQueue } from './candidate-queue';
import { isObjectSource, type LinkInput } from './inputs';
import type { LinkPlan, LinkRules, SymbolAssignment, SymbolRequest } from './plan';
import { FileQueue } from './queued-search';
import type { SearchedLibrary } from './searched-library';
import { SharedLibrary } from './shared-library';
import { GlobalSymbolTable } from './symbol-table';
import type { LinkObject, LoadedMember } from './types';

export interface ResolverHooks {
  /** Called for a member that the index leads to, but that cannot be read. */
  onUnusable?(library: SearchedLibrary, member: number, symbol: string): void;
  /** Opens the libraries that an object asks the linker to search. */
  librariesRequestedBy?(owner: LinkObject): Promise<LinkInput[]>;
}

export class SymbolResolver {
  readonly symbols: GlobalSymbolTable;
  readonly loaded: LoadedMember[] = [];
  private readonly candidates = new Map<SearchedLibrary, CandidateQueue>();
  /** The libraries that are searched at this point of the link. */
  private open: CandidateQueue[] = [];
  /** Every name that is undefined or common. Names that have been defined since are removed only now and then. */
  private readonly wanted = new Set<string>();
  /** For a name that is searched for on behalf of another, that other name. */
  private readonly searchedFor = new Map<string, string>();
  private readonly takenWhole = new Set<LinkInput>();
  private readonly provided = new Map<string, SymbolAssignment>();
  private readonly alternates: AlternateFinder;
  private queue?: FileQueue;

  constructor(
    private readonly rules: LinkRules,
    private readonly task: Task,
    private readonly hooks: ResolverHooks = {},
  ) {
    this.symbols = new GlobalSymbolTable(rules, (name) => {
      this.wanted.add(name);
      this.queue?.want(name);
      for (const candidates of this.open) this.offer(name, candidates);
    });
    const libraries = (): readonly SearchedLibrary[] =>
      this.queue?.libraries ?? this.open.map(({ library }) => library);
    this.alternates = new AlternateFinder(this.symbols, rules, libraries);
  }

  async link(
    inputs: LinkInput[],
    { requests, assignments, alternates = [] }: Pick<LinkPlan, 'requests' | 'assignments' | 'alternates'>,
  ): Promise<void> {
    for (const assignment of assignments) {
      if (assignment.isProvided) this.provided.set(assignment.name, assignment);
      else this.apply(assignment);
    }
    for (const [name, alternate] of alternates) this.symbols.alternates.set(name, alternate);
    if (this.rules.queuesFiles) return this.linkByQueue(inputs, requests);
    for (const request of requests) this.symbols.request(request);
    if (this.rules.makesOnePass) await this.linkInOnePass(inputs);
    else await this.linkInAnyOrder(inputs);
  }

  private async linkInAnyOrder(inputs: LinkInput[]): Promise<void> {
    const { searchOrder } = this.rules;
    const isLibrary = ({ source, isSelected }: LinkInput): boolean => isSelected ?? !isObjectSource(source);
    const ordered =
      searchOrder === 'in order'
        ? [...inputs]
        : [...inputs.filter((input) => !isLibrary(input)), ...inputs.filter(isLibrary)];
    let searched = 0;
    for (const input of ordered) {
      // Members that the command selects wait until the libraries before them have had their turn.
      for (; input.isSelected && searched < this.open.length; searched++)
        await this.exhaust(this.open[searched]!);
      if (input.source instanceof SharedLibrary && searchOrder === 'objects first')
        await this.search('earliest first');
      await this.take(input);
      if (searchOrder === 'in order') await this.search('earliest first');
    }
    const { objects } = this.symbols;
    let asked = 0;
    do {
      for (; asked < objects.length && this.hooks.librariesRequestedBy; asked++)
        for (const input of await this.hooks.librariesRequestedBy(objects[asked]!)) await this.take(input);
      await this.search(searchOrder === 'in turn' ? 'in turn' : 'earliest first', searched);
      searched = 0;
    } while (
      (this.hooks.librariesRequestedBy && asked < objects.length) ||
      this.referToAlternates() ||
      this.provide()
    );
  }

  private async linkByQueue(inputs: LinkInput[], requests: SymbolRequest[]): Promise<void> {
    const { symbols, hooks } = this;
    this.queue = new FileQueue(symbols, {
      take: (input) => this.take(input),
      pull: ({ library, position, name }) => this.pull(library, position, name),
      librariesRequestedBy: async (owner) => (await hooks.librariesRequestedBy?.(owner)) ?? [],
    });
    await this.queue.link(inputs, requests);
    while (this.referToAlternates()) await this.queue.serve();
  }

  private async linkInOnePass(inputs: LinkInput[]): Promise<void> {
    const firstLate = await this.passOver(inputs, { takesObjects: true });
    // Once the intermediate code is compiled, the libraries from the first such object on are searched again.
    if (firstLate !== undefined) await this.passOver(inputs.slice(firstLate), { takesObjects: false });
    this.referToAlternates();
    while (this.provide());
  }

  /** Returns the position of the first input that brought intermediate code into the link. */
  private async passOver(
    inputs: LinkInput[],
    { takesObjects }: { takesObjects: boolean },
  ): Promise<number | undefined> {
    const { symbols } = this;
    const progress = (): number => symbols.objects.length + symbols.sharedLibraries.length;
    let firstLate: number | undefined;
    for (let start = 0, end = 1; start < inputs.length; start = end++) {
      const { group } = inputs[start]!;
      while (group !== undefined && inputs[end]?.group === group) end++;
      const objectsBefore = symbols.objects.length;
      let round = inputs.slice(start, end).filter(({ source }) => takesObjects || !isObjectSource(source));
      let before: number;
      do {
        before = progress();
        for (const input of round) {
          await this.take(input);
          await this.search('in turn');
          this.open = [];
        }
        round = round.filter(({ source }) => !isObjectSource(source));
      } while (group !== undefined && progress() > before);
      if (symbols.objects.slice(objectsBefore).some((owner) => symbols.isCompiledLate(owner)))
        firstLate ??= start;
    }
    return firstLate;
  }

  /** Adds an object or a shared library to the link, or opens an archive for searching. */
  private async take(input: LinkInput): Promise<void> {
    const { source, isWhole, isAsNeeded } = input;
    if (isObjectSource(source)) return this.symbols.add(source, this.task);
    if (source instanceof SharedLibrary) {
      const isKnown = this.symbols.sharedLibraries.some(({ soname }) => soname === source.soname);
      const isDropped = isAsNeeded && this.rules.sharedLibraries?.dropsUnneeded && !this.isNeeded(source);
      if (!isKnown && !isDropped) this.symbols.addShared(source);
      return;
    }
    const candidates = this.candidates.get(source) ?? new CandidateQueue(source);
    this.candidates.set(source, candidates);
    if (isWhole) return this.takeWhole(input, candidates);
    if (this.open.includes(candidates)) return;
    this.open.push(candidates);
    const wanted = [...this.wanted];
    await this.task.each(wanted.length, (position) => {
      const name = wanted[position]!;
      if (this.symbols.isUndefined(name) || this.symbols.isCommon(name)) this.offer(name, candidates);
      else this.wanted.delete(name);
    });
  }

  /** A need of another shared library counts only if the loader would not bring this library in for it anyway. */
  private isNeeded(library: SharedLibrary): boolean {
    const { symbols } = this;
    const isLoadedAnyway = symbols.sharedLibraries.some(({ dynamic }) =>
      dynamic.needed.includes(library.soname),
    );
    return [...this.wanted].some((name) => {
      if (!symbols.isUndefined(name) || !library.definitionOf(name)) return false;
      const { references, sharedReferences, isHidden } = symbols.byName.get(name)!;
      return !isHidden && (references.length > 0 || (sharedReferences !== undefined && !isLoadedAnyway));
    });
  }

  private async takeWhole(input: LinkInput, { library, taken }: CandidateQueue): Promise<void> {
    if (this.takenWhole.has(input)) return;
    this.takenWhole.add(input);
    for (let position = 0; position < library.library.members.length; position++) {
      const isRepeated = taken.has(position);
      const opened =
        isRepeated && !this.rules.repeatsWholeLibraries ? undefined : await library.member(position);
      taken.add(position);
      if (!opened) continue;
      const member = isRepeated ? { ...opened } : opened;
      let symbol: string | undefined;
      for (const candidate of items(member.object.symbols))
        if (isDefined(candidate) && this.symbols.isUndefined(candidate.name)) symbol ??= candidate.name;
      await this.load(member, symbol);
    }
  }

  private offer(name: string, candidates: CandidateQueue): void {
    candidates.add(name);
    const other = this.rules.alsoSearchedAs?.(name);
    if (other === undefined || !candidates.library.has(other)) return;
    this.searchedFor.set(other, name);
    candidates.add(other);
  }

  /**
   * Pulls in members until the open libraries have no more to give. "in turn" exhausts one library before it moves to
   * the next. "earliest first" goes back to the first library that has a candidate after every member.
   */
  private async search(order: 'in turn' | 'earliest first', start = 0): Promise<void> {
    const { open } = this;
    for (let current = start; ;) {
      if (this.task.due) await this.task.pause();
      const onward =
        order === 'in turn' ? open.findIndex(({ isEmpty }, position) => !isEmpty && position >= current) : -1;
      current = onward >= 0 ? onward : open.findIndex(({ isEmpty }) => !isEmpty);
      if (current < 0) return;
      await this.consider(open[current]!);
      open[current]!.rewind();
    }
  }

  private async exhaust(candidates: CandidateQueue): Promise<void> {
    for (; !candidates.isEmpty; candidates.rewind()) await this.consider(candidates);
  }

  /** Takes a library's next candidate, and pulls its member in if the symbol is still wanted. */
  private async consider(candidates: CandidateQueue): Promise<void> {
    const { symbols } = this;
    const { library, taken } = candidates;
    const entry = candidates.next();
    const indexed = library.entryNames[entry]!;
    const name = symbols.byName.has(indexed) ? indexed : (this.searchedFor.get(indexed) ?? indexed);
    const position = library.entryMembers[entry]!;
    const isCommon = this.rules.searchesForCommonSymbols === true && symbols.isCommon(name);
    if (taken.has(position) || !(isCommon || symbols.isUndefined(name))) return;
    const member = await library.member(position);
    if (isCommon && !(member && initialises(member.object, name))) return;
    taken.add(position);
    await this.pull(library, position, name);
  }

  private async pull(library: SearchedLibrary, position: number, name: string): Promise<void> {
    const member = await library.member(position);
    if (member) await this.load(member, name);
    else this.hooks.onUnusable?.(library, position, name);
  }

  private load(member: LinkObject, symbol: string | undefined): Promise<void> {
    const entry = symbol === undefined ? undefined : this.symbols.byName.get(symbol);
    const neededBy = entry && (entry.references[0] ?? entry.sharedReferences?.[0] ?? entry.definition);
    this.loaded.push({ member, symbol, neededBy, requestedBy: neededBy ? undefined : entry?.request?.by });
    return this.symbols.add(member, this.task);
  }

  private apply({ name, uses }: SymbolAssignment): void {
    this.symbols.assign(name);
    for (const use of uses) this.symbols.request(use);
  }

  /** Defines the undefined symbols that a script provides. Returns whether there were any. */
  private provide(): boolean {
    const due = [...this.provided.values()].filter(({ name }) => this.symbols.isUndefined(name));
    for (const assignment of due) this.apply(assignment);
    return due.length > 0;
  }

  /** Returns whether this left new names to search for. */
  private referToAlternates(): boolean {
    const before = this.wanted.size;
    for (const name of [...this.wanted].filter((wanted) => this.symbols.isUndefined(wanted)))
      this.alternates.referToAlternate(name);
    return this.wanted.size > before;
  }
}

/** Whether an object gives a variable a value. GNU ld pulls in a member for a common symbol only if it does. */
function initialises({ symbols }: ObjectFile, name: string): boolean {
  for (const symbol of items(symbols))
    if (symbol.name === name && isGlobal(symbol))
      return (
        symbol.definition === 'defined' && symbol.binding === 'global' && !symbol.kind.includes('function')
      );
  return false;
}
