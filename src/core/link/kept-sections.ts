// Works out which sections stay in the image. Where unused sections are removed, it follows the relocations from the
// roots breadth first, so that the reason recorded for each section is a shortest one.
import { addTo } from '../base/sequence';
import type { Task } from '../base/task';
import { isDefined, isGlobal } from '../model/object';
import type { Relocation } from '../model/relocation';
import type { FrameEntry } from './frames';
import {
  isLoaded,
  PlacedObject,
  type KeepReason,
  type SectionFate,
  type SectionInLink,
} from './placed-object';
import { ENTRY_POINT, type LinkRules, type RemovalRules, type SymbolRequest } from './plan';
import type { GlobalSymbol, GlobalSymbolTable } from './symbol-table';
import type { LinkObject } from './types';

/** What else stays when a section of one object does, by that section's position. */
interface SectionTies {
  companions: Map<number, number[]>;
  frames: Map<number, FrameEntry[]>;
}

export class KeptSections {
  readonly objects = new Map<LinkObject, PlacedObject>();
  /** Whether unused sections were removed. */
  isPruned = false;
  /** The objects of intermediate code whose references are sure to outlast its compilation. */
  readonly certainLinkTimeCode = new Set<LinkObject>();
  private readonly usedCommons = new Set<GlobalSymbol>();
  private readonly ties = new Map<PlacedObject, SectionTies>();
  private readonly pending: SectionInLink[] = [];
  private readonly followedNames = new Set<string>();
  private sectionsByName?: Map<string, SectionInLink[]>;
  /** What becomes of the sections that are reached at this stage. */
  private fate: SectionFate = 'kept';

  private constructor(
    private readonly table: GlobalSymbolTable,
    private readonly rules: LinkRules,
    /** The names that shared libraries refer to. */
    private readonly sharedNames: ReadonlySet<string>,
    private readonly task: Task,
  ) {}

  static async of(
    table: GlobalSymbolTable,
    rules: LinkRules,
    sharedNames: ReadonlySet<string>,
    task: Task,
  ): Promise<KeptSections> {
    const kept = new KeptSections(table, rules, sharedNames, task);
    for (const owner of table.objects) {
      kept.objects.set(owner, await PlacedObject.of(owner, table, rules, task));
      if (table.isCompiledLate(owner) && kept.keepsItsReferences(owner)) kept.certainLinkTimeCode.add(owner);
      if (task.due) await task.pause();
    }
    const { removal } = rules;
    const hasEntryPoint = table.objects.some(({ object }) => object.entrySection !== undefined);
    if (removal && (hasEntryPoint || !removal.needsEntryPoint)) await kept.prune(removal);
    else for (const object of kept.objects.values()) keepAll(object);
    return kept;
  }

  isCommonKept(entry: GlobalSymbol): boolean {
    return !this.isPruned || this.usedCommons.has(entry);
  }

  /** The sections of a name, whatever their fate. */
  named(name: string): SectionInLink[] {
    if (!this.sectionsByName) {
      this.sectionsByName = new Map();
      for (const object of this.objects.values())
        for (const [position, section] of object.sections.entries())
          addTo(this.sectionsByName, section.name, { object, position });
    }
    return this.sectionsByName.get(name) ?? [];
  }

  /** Says why something outside the image needs a definition, if it does. */
  private outsideNeed(name: string, { definition, request, isHidden }: GlobalSymbol): string | undefined {
    if (request && !request.isRemovable) return reasonOf(request);
    if (!definition || isHidden) return undefined;
    if (this.sharedNames.has(name)) return 'a shared library refers to it';
    return this.rules.exports?.(name, definition.owner) ? 'it is exported' : undefined;
  }

  /**
   * Compiling intermediate code drops what nothing needs, and what other such code proves dead. Neither can happen to
   * an object whose every definition is needed by machine code, and that uses no other intermediate code.
   */
  private keepsItsReferences(owner: LinkObject): boolean {
    const { table } = this;
    return table.symbolsOf(owner).every((symbol) => {
      const name = table.nameOf(owner, symbol);
      const entry = table.byName.get(name);
      if (!isGlobal(symbol) || !entry) return true;
      if (!isDefined(symbol)) return !entry.definition || !table.isCompiledLate(entry.definition.owner);
      // A compiler emits an inline function only because the object's own code uses it.
      if (symbol.comdat !== undefined) return true;
      const isUsedByMachineCode = entry.references.some(
        (reference) => !table.isCompiledLate(reference.owner),
      );
      return isUsedByMachineCode || this.outsideNeed(name, entry) !== undefined;
    });
  }

  private async prune(removal: RemovalRules): Promise<void> {
    const { table, task } = this;
    this.isPruned = true;
    // The requests go first, so that a reason leads back to the entry point wherever it can.
    for (const [name, { request }] of table.byName)
      if (request && !request.isRemovable) this.keepSymbol(name, { root: reasonOf(request) });
    for (const object of this.objects.values()) {
      const { owner } = object;
      const entrySection = removal.entrySectionOf ? removal.entrySectionOf(owner) : owner.object.entrySection;
      if (entrySection !== undefined)
        this.keep({ object, position: entrySection }, { root: 'it is the entry point' });
    }
    await this.followPending();
    for (const [name, entry] of table.byName) {
      const root = this.outsideNeed(name, entry);
      if (root !== undefined) this.keepSymbol(name, { root });
    }
    for (const object of this.objects.values()) {
      if (table.isCompiledLate(object.owner)) continue;
      for (const [position, section] of object.sections.entries())
        if (isLoaded(section) && (object.frames.has(position) || removal.retains(object.owner, section)))
          this.keep({ object, position }, { root: 'the linker or its script keeps such sections' });
      if (task.due) await task.pause();
    }
    for (const owner of this.certainLinkTimeCode) this.keepReferencesOf(owner);
    await this.followPending();

    this.fate = 'perhaps kept';
    for (const owner of table.objects) if (table.isCompiledLate(owner)) this.keepReferencesOf(owner);
    await this.followPending();
  }

  private keepReferencesOf(owner: LinkObject): void {
    const root = `the intermediate code of ${owner.displayName} refers to it`;
    for (const symbol of this.table.symbolsOf(owner))
      if (!isDefined(symbol)) this.keepSymbol(this.table.nameOf(owner, symbol), { root });
  }

  private keep(section: SectionInLink, reason: KeepReason): void {
    const { object, position } = section;
    if (object.fates[position] !== 'unused' || this.table.isCompiledLate(object.owner)) return;
    object.fates[position] = this.fate;
    object.reasons[position] = reason;
    this.pending.push(section);
  }

  private keepSymbol(name: string, reason: KeepReason): void {
    if (this.followedNames.has(name)) return;
    this.followedNames.add(name);
    const entry = this.table.resolve(name);
    if (entry?.definition) {
      const { owner, symbol } = entry.definition;
      if (symbol.definition === 'common') this.usedCommons.add(entry);
      else if (symbol.section !== undefined)
        this.keep({ object: this.objects.get(owner)!, position: symbol.section }, reason);
    } else if (!entry) {
      const bounded = this.rules.sectionBoundSymbols?.exec(name)?.[1];
      if (bounded !== undefined && this.rules.removal!.retainedByBounds.test(bounded))
        for (const section of this.named(bounded)) this.keep(section, reason);
    }
  }

  private follow(from: SectionInLink, { target }: Relocation): void {
    const { object } = from;
    if (target?.kind === 'section') return this.keep({ object, position: target.index }, { from });
    const symbol = target && object.symbols[target.index];
    if (!symbol) return;
    if (isGlobal(symbol)) {
      const name = this.table.nameOf(object.owner, symbol);
      this.keepSymbol(name, { from, symbol: name });
    } else if (symbol.section !== undefined) {
      this.keep({ object, position: symbol.section }, { from, symbol: symbol.name });
    }
  }

  private async followPending(): Promise<void> {
    const { pending, task } = this;
    for (const from of pending) {
      const { object, position } = from;
      if (object.frames.has(position) || !isLoaded(object.sections[position]!)) continue;
      await object.eachRelocationOf(position, task, (relocation) => this.follow(from, relocation));
      const { companions, frames } = this.tiesOf(object);
      for (const companion of companions.get(position) ?? [])
        this.keep({ object, position: companion }, { from });
      for (const { relocations, cie } of frames.get(position) ?? [])
        for (const relocation of [...relocations, ...cie!.relocations]) this.follow(from, relocation);
    }
    pending.length = 0;
  }

  private tiesOf(object: PlacedObject): SectionTies {
    let ties = this.ties.get(object);
    if (!ties) {
      ties = { companions: object.companions(), frames: new Map() };
      for (const entry of [...object.frames.values()].flat())
        if (entry.functionSection !== undefined) addTo(ties.frames, entry.functionSection, entry);
      this.ties.set(object, ties);
    }
    return ties;
  }
}

function reasonOf({ by }: SymbolRequest): string {
  return by === ENTRY_POINT ? `it is ${by}` : `${by} asks for it`;
}

function keepAll({ fates }: PlacedObject): void {
  for (const [position, fate] of fates.entries()) if (fate === 'unused') fates[position] = 'kept';
}
