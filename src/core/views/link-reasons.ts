// Tells why a symbol or a section stays in the program, as a chain of references that ends at something which the
// linker keeps unasked.
import { quote } from '../base/text';
import type { ByteRange } from '../bytes/source';
import { createDemangle, type Demangle } from '../demangle';
import { qualifiedNameOf } from '../demangle/name-parts';
import { tidyPath } from '../link/paths';
import type { SectionInLink } from '../link/placed-object';
import type { LinkResult } from '../link/result';
import type { LinkObject, LoadedMember } from '../link/types';
import { isDefined, isGlobal, isLabel, type ObjectSymbol } from '../model/object';

export interface KeepStep {
  /** A sentence. */
  text: string;
  /** The object that the sentence is about, and the record in it that shows the symbol or section. */
  place?: { owner: LinkObject; record: ByteRange };
}

export interface KeepExplanation {
  /** The symbol's stored name, or the name that was asked for if nothing has it. */
  symbol: string;
  readable: string;
  isKept: boolean;
  steps: KeepStep[];
}

function nameOf({ displayName }: LinkObject): string {
  return quote(tidyPath(displayName));
}

export class KeepReasons {
  private readonly loads: Map<LinkObject, LoadedMember>;

  private constructor(
    private readonly result: LinkResult,
    readonly demangle: Demangle,
  ) {
    this.loads = new Map(result.loaded.map((load) => [load.member, load]));
  }

  static async of(result: LinkResult): Promise<KeepReasons> {
    return new KeepReasons(result, await createDemangle());
  }

  /** Explains each definition that has a name, as it is stored or demangled, with or without its parameters. */
  explainName(name: string): KeepExplanation[] {
    const objects = this.result.image?.symbols.objects ?? [];
    const definitions = objects.flatMap((owner) => this.explainNameIn(owner, name));
    return definitions.length > 0 ? definitions : this.explainAbsence(name);
  }

  /** Does that for one object, so that a caller can pause between objects. */
  explainNameIn(owner: LinkObject, name: string): KeepExplanation[] {
    const { symbols } = this.result.image!;
    return symbols
      .symbolsOf(owner)
      .filter((symbol) => isDefined(symbol) && this.isCalled(symbol, owner, name))
      .filter(
        (symbol) =>
          !isGlobal(symbol) ||
          symbols.byName.get(symbols.nameOf(owner, symbol))?.definition?.symbol === symbol,
      )
      .map((symbol) => this.explainSymbol(owner, symbol));
  }

  explainAbsence(name: string): KeepExplanation[] {
    const { symbols } = this.result.image ?? {};
    const shared = symbols?.sharedLibraries.find((library) => library.definitionOf(name));
    let text = 'No object of the link defines it, and no member that does is pulled in.';
    if (shared)
      text = `The shared library ${nameOf(shared.owner)} defines it, so it is not part of the program.`;
    else if (!symbols) text = 'The check ended before it resolved any symbol.';
    return [{ symbol: name, readable: name, isKept: false, steps: [{ text }] }];
  }

  explainSymbol(owner: LinkObject, symbol: ObjectSymbol): KeepExplanation {
    const { kept, symbols } = this.result.image!;
    const { name, section: position, record } = symbol;
    const object = kept.objects.get(owner)!;
    const explanation = { symbol: name, readable: this.demangle(name) };
    const place = { owner, record };
    if (symbols.isCompiledLate(owner)) {
      const text = `It is in the intermediate code of ${nameOf(owner)}, so link-time optimisation decides whether it stays.`;
      return { ...explanation, isKept: true, steps: [{ text, place }, ...this.explainObject(owner)] };
    }
    const entry = symbols.byName.get(name);
    const isCommon = symbol.definition === 'common' && entry !== undefined;
    const isKept = isCommon ? kept.isCommonKept(entry) : position === undefined || object.isKept(position);
    const where = position === undefined ? '' : `${quote(object.sections[position]!.name)} of `;
    if (!isKept) {
      const why =
        position !== undefined && object.fates[position] === 'discarded'
          ? 'the linker script discards'
          : 'the linker removes as unused';
      return {
        ...explanation,
        isKept,
        steps: [{ text: `It is in ${where}${nameOf(owner)}, which ${why}.`, place }],
      };
    }
    const reasons =
      position === undefined ? this.explainObject(owner) : this.explainSection({ object, position });
    return {
      ...explanation,
      isKept,
      steps: [{ text: `It is in ${where}${nameOf(owner)}.`, place }, ...reasons],
    };
  }

  /** Where nothing is removed, a section stays because its object does. */
  explainSection(section: SectionInLink): KeepStep[] {
    if (!this.result.image!.kept.isPruned)
      return [...this.explainObject(section.object.owner), { text: 'This link removes no unused sections.' }];
    const steps: KeepStep[] = [];
    let current = section;
    let reason = current.object.reasons[current.position];
    while (reason && 'from' in reason) {
      const { from, symbol } = reason;
      const target = symbol ? quote(this.demangle(symbol)) : this.titleOf(current);
      const { owner, sections } = from.object;
      const place = { owner, record: sections[from.position]!.record };
      steps.push({ text: `${this.titleOf(from)} in ${nameOf(owner)} needs ${target}.`, place });
      current = from;
      reason = current.object.reasons[current.position];
    }
    if (reason)
      steps.push({
        text: `${this.titleOf(current)} in ${nameOf(current.object.owner)} stays because ${reason.root}.`,
      });
    return steps;
  }

  /** Follows the members that pulled each other in, back to the command. */
  explainObject(object: LinkObject): KeepStep[] {
    const steps: KeepStep[] = [];
    let current = object;
    for (let load = this.loads.get(current); load; load = this.loads.get(current)) {
      const { symbol, neededBy, requestedBy } = load;
      if (symbol === undefined)
        return [...steps, { text: `All of ${quote(tidyPath(current.input))} is linked.` }];
      const user = neededBy ? nameOf(neededBy.owner) : requestedBy;
      const place = neededBy && { owner: neededBy.owner, record: neededBy.symbol.record };
      steps.push({
        text: `${nameOf(current)} is pulled in because ${user} needs ${quote(this.demangle(symbol))}.`,
        place,
      });
      if (!neededBy) return steps;
      current = neededBy.owner;
    }
    return [...steps, { text: `${nameOf(current)} is an input of the link.` }];
  }

  /** Calls a section by its function or variable if it has only one, as with -ffunction-sections. */
  private titleOf({ object, position }: SectionInLink): string {
    const { toolchain } = object.owner.object;
    const named = object.symbols.filter(
      (symbol) => symbol.section === position && symbol.kind !== 'section' && !isLabel(symbol, toolchain),
    );
    const hasOnePlace = named.length > 0 && named.every(({ value }) => value === named[0]!.value);
    return quote(hasOnePlace ? this.demangle(named.at(-1)!.name) : object.sections[position]!.name);
  }

  private isCalled({ name }: ObjectSymbol, { object }: LinkObject, wanted: string): boolean {
    if (name === wanted || name === object.toolchain.symbolPrefix + wanted) return true;
    // Demangling every symbol would take long, and a mangled name holds its last identifier as it is.
    const identifier = /(\w+)\W*$/.exec(qualifiedNameOf(wanted).replace(/<.*>|operator.*/, ''))?.[1] ?? '';
    if (!name.includes(identifier)) return false;
    const readable = this.demangle(name);
    return readable !== name && [readable, qualifiedNameOf(readable)].includes(wanted);
  }
}
