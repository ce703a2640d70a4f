// Picks out the symbols without a definition that make a link fail. Others are harmless, because the linker or the
// loader supplies them, or because nothing that stays in the image uses them.
import type { Task } from '../base/task';
import type { KeptSections } from './kept-sections';
import { isLoaded, type PlacedObject } from './placed-object';
import type { LinkRules } from './plan';
import type { GlobalSymbolTable } from './symbol-table';
import type { SymbolInObject, UndefinedSymbol } from './types';

type Need = 'certain' | 'uncertain' | 'none';

export interface MissingSymbols {
  /** These fail the link. */
  certain: UndefinedSymbol[];
  /** These fail it unless compiling the intermediate code removes their references. */
  uncertain: UndefinedSymbol[];
  /** The names that an option allows to stay undefined, or that are left to the loader. */
  tolerated: string[];
}

export class UndefinedSymbolFinder {
  /** For each object, how much its kept relocations need each symbol, by the symbol's position. */
  private readonly needs = new Map<PlacedObject, Map<number, Need>>();

  constructor(
    private readonly symbols: GlobalSymbolTable,
    private readonly kept: KeptSections,
    private readonly rules: LinkRules,
    private readonly task: Task,
  ) {}

  async find(): Promise<MissingSymbols> {
    const missing: MissingSymbols = { certain: [], uncertain: [], tolerated: [] };
    for (const symbol of this.symbols.byName.keys()) {
      if (!this.symbols.isUndefined(symbol) || this.isResolvedOtherwise(symbol)) continue;
      if (this.task.due) await this.task.pause();
      const { references, request, isHidden = false } = this.symbols.byName.get(symbol)!;
      const byNeed: Record<Need, SymbolInObject[]> = { certain: [], uncertain: [], none: [] };
      for (const reference of references) byNeed[await this.needOf(reference)].push(reference);
      const requestedBy = request?.ifUndefined === 'error' ? request.by : undefined;
      if (byNeed.certain.length + byNeed.uncertain.length === 0 && requestedBy === undefined) continue;
      const mayStayUndefined = requestedBy === undefined || this.rules.toleratesUnmetRequests;
      if (mayStayUndefined && this.rules.toleratesUndefined?.(symbol, isHidden))
        missing.tolerated.push(symbol);
      else if (byNeed.certain.length > 0 || requestedBy !== undefined)
        missing.certain.push({ symbol, neededBy: [...byNeed.certain, ...byNeed.uncertain], requestedBy });
      else missing.uncertain.push({ symbol, neededBy: byNeed.uncertain });
    }
    return missing;
  }

  /** Whether the linker defines a name itself, or resolves it to another symbol that is defined. */
  isResolvedOtherwise(name: string): boolean {
    const { suppliedSymbols, sectionBoundSymbols } = this.rules;
    if (suppliedSymbols.test(name) || this.symbols.resolve(name)) return true;
    const bounded = sectionBoundSymbols?.exec(name)?.[1];
    return (
      bounded !== undefined &&
      this.kept.named(bounded).some(({ object, position }) => object.isKept(position))
    );
  }

  private async needOf({ owner, symbol, position }: SymbolInObject): Promise<Need> {
    const { kept, rules } = this;
    // The loader, and not the linker, resolves imports.
    if (symbol.isImported) return 'none';
    const forgivesRemovedCode = kept.isPruned && rules.removal!.forgivesRemovedCode;
    if (this.symbols.isCompiledLate(owner)) {
      // Without a command, nothing says which of its definitions the program needs, so all count.
      const isCertain = !rules.judgeLinkTimeCode || kept.certainLinkTimeCode.has(owner);
      return isCertain ? 'certain' : 'uncertain';
    }
    if (owner.object.intermediateCode || (!rules.ignoresUnusedReferences && !forgivesRemovedCode))
      return 'certain';
    const object = kept.objects.get(owner)!;
    if (!this.needs.has(object)) this.needs.set(object, await this.readNeeds(object, forgivesRemovedCode));
    return this.needs.get(object)!.get(position) ?? 'none';
  }

  private async readNeeds(object: PlacedObject, forgivesRemovedCode: boolean): Promise<Map<number, Need>> {
    const needs = new Map<number, Need>();
    for (const [position, section] of object.sections.entries()) {
      const counts = forgivesRemovedCode
        ? object.isKept(position) && isLoaded(section)
        : object.isKept(position) || object.fates[position] === 'unused';
      if (!counts && !(section.kind === 'debug' && this.rules.removal?.checksDebugSections)) continue;
      await object.eachRelocationOf(position, this.task, ({ target }, decidedBy) => {
        if (target?.kind !== 'symbol' || needs.get(target.index) === 'certain') return;
        needs.set(target.index, object.fates[decidedBy] === 'perhaps kept' ? 'uncertain' : 'certain');
      });
    }
    return needs;
  }
}
