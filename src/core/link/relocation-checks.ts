// Finds the relocations that the linker cannot apply: those that are not position-independent in an image that must
// be, and those that lead into a section which a linker script discards.
import type { Task } from '../base/task';
import { quote } from '../base/text';
import type { Demangle } from '../demangle';
import { linkFaults } from '../model/link-faults';
import { isGlobal, type ObjectSymbol } from '../model/object';
import type { Relocation } from '../model/relocation';
import { FoldedFindings } from './folded-findings';
import type { KeptSections } from './kept-sections';
import { isLoaded, type PlacedObject } from './placed-object';
import type { LinkRules, RelocationVerdict, TargetPlacement } from './plan';
import type { GlobalSymbolTable } from './symbol-table';
import { findingAt, type LinkFinding } from './types';

const FAULTS = {
  fails: linkFaults.notPositionIndependent,
  'text relocation': linkFaults.textRelocation,
  'cannot tell': linkFaults.cannotTell,
};

/** A relocation that is wrong. Its message waits for the demangler, which most links need not load. */
interface FaultyRelocation {
  object: PlacedObject;
  relocation: Relocation;
  /** It is absent for a relocation into a discarded section. */
  verdict?: RelocationVerdict;
}

function symbolOf({ object, relocation: { target } }: FaultyRelocation): ObjectSymbol | undefined {
  return target?.kind === 'symbol' ? object.symbols[target.index] : undefined;
}

export class RelocationChecks {
  private readonly faulty: FaultyRelocation[] = [];

  constructor(
    private readonly symbols: GlobalSymbolTable,
    private readonly kept: KeptSections,
    private readonly rules: LinkRules,
  ) {}

  get names(): string[] {
    return this.faulty.flatMap((found) => symbolOf(found)?.name ?? []);
  }

  async run(task: Task): Promise<this> {
    const objects = [...this.kept.objects.values()].filter(
      ({ owner }) => !this.symbols.isCompiledLate(owner),
    );
    const hasDiscards = objects.some(({ fates, sections }) =>
      fates.some((fate, position) => fate === 'discarded' && isLoaded(sections[position]!)),
    );
    if (!hasDiscards && !this.rules.judgeRelocation) return this;
    for (const object of objects) {
      // One relocation of each outcome says enough about an object.
      const outcomes = new Set<string | undefined>();
      for (const [position, section] of object.sections.entries()) {
        if (!object.isKept(position) || !isLoaded(section)) continue;
        await object.eachRelocationOf(position, task, (relocation, decidedBy) => {
          let verdict = this.judge(object, relocation);
          if (!verdict && !(hasDiscards && this.leadsIntoDiscarded(object, relocation))) return;
          if (verdict?.outcome === 'fails' && object.fates[decidedBy] === 'perhaps kept')
            verdict = { ...verdict, outcome: 'cannot tell' };
          if (!outcomes.has(verdict?.outcome)) this.faulty.push({ object, relocation, verdict });
          outcomes.add(verdict?.outcome);
        });
      }
    }
    return this;
  }

  findings(demangle: Demangle): LinkFinding[] {
    const folded = new FoldedFindings();
    for (const found of this.faulty) {
      const { object, relocation, verdict } = found;
      const { owner, sections } = object;
      const target = symbolOf(found)?.name ?? sections[relocation.target?.index ?? -1]?.name ?? '';
      const subject = `The relocation ${relocation.type} against ${quote(demangle(target))} in ${quote(owner.displayName)}`;
      let message = `${subject} leads into a section that the linker script discards.`;
      if (verdict?.outcome === 'fails')
        message = `${subject} cannot be used in ${verdict.image}. ${verdict.remedy}`;
      else if (verdict?.outcome === 'cannot tell')
        message = `${subject} may be refused in ${verdict.image}. ${verdict.remedy}`;
      else if (verdict)
        message = `${subject} makes the loader write to a read-only section. ${verdict.remedy}`;
      const fault = verdict ? FAULTS[verdict.outcome] : linkFaults.layout;
      const canOnlyBreak = fault === linkFaults.cannotTell || undefined;
      folded.add(fault.code, { ...findingAt(fault, owner, relocation.record, message), canOnlyBreak });
    }
    return folded.toArray();
  }

  private judge(object: PlacedObject, relocation: Relocation): RelocationVerdict | undefined {
    const demand = relocation.kind === 'unknown' ? 'unknown' : relocation.demand;
    const target = demand && this.rules.judgeRelocation && this.placementOf(object, relocation);
    if (!target) return undefined;
    const isWritable = object.sections[relocation.section]?.kind === 'data';
    const { processor } = object.owner.object.architecture;
    const symbol = symbolOf({ object, relocation });
    const defined = symbol && this.symbols.resolve(symbol.name)?.definition?.symbol;
    const isFunction = target === 'shared function' || defined?.kind.includes('function') === true;
    const isPcRelative = relocation.kind === 'pc-relative' || relocation.kind === 'call';
    return this.rules.judgeRelocation!({ demand, target, isFunction, isPcRelative, isWritable, processor });
  }

  /** Gives undefined for a target that is reported as an undefined symbol. */
  private placementOf({ owner, symbols }: PlacedObject, { target }: Relocation): TargetPlacement | undefined {
    const { rules } = this;
    if (!target) return 'constant';
    const symbol = target.kind === 'symbol' ? symbols[target.index] : undefined;
    if (!symbol || !isGlobal(symbol)) return symbol?.isAbsolute ? 'constant' : 'local';
    const name = this.symbols.nameOf(owner, symbol);
    const entry = this.symbols.resolve(name);
    if (entry?.definition) {
      const { owner: definer, symbol: defined } = entry.definition;
      const isExported = !entry.isHidden && rules.exports?.(name, definer);
      if (isExported && rules.mayBePreempted?.(defined)) return 'preemptible';
      return defined.isAbsolute ? 'constant' : 'local';
    }
    if (entry?.isAssigned || rules.suppliedSymbols.test(name) || rules.sectionBoundSymbols?.test(name))
      return 'local';
    if (entry?.shared)
      return entry.shared.symbol.kind.includes('function') ? 'shared function' : 'shared data';
    if (symbol.binding === 'weak') return 'missing weak';
    return rules.toleratesUndefined?.(name, symbol.visibility !== undefined) ? 'preemptible' : undefined;
  }

  private leadsIntoDiscarded(object: PlacedObject, { target }: Relocation): boolean {
    if (!target) return false;
    if (target.kind === 'section') return object.fates[target.index] === 'discarded';
    const symbol = object.symbols[target.index];
    const definition =
      symbol && isGlobal(symbol)
        ? this.symbols.resolve(this.symbols.nameOf(object.owner, symbol))?.definition
        : { owner: object.owner, symbol };
    const section = definition?.symbol?.section;
    return section !== undefined && this.kept.objects.get(definition!.owner)!.fates[section] === 'discarded';
  }
}
