// Predicts what a linker would do, without running one or writing anything. `plan.ts` describes the link to check.
//
// - `inputs.ts` and `library-search.ts` turn the plan's inputs into objects, archives and shared libraries.
// - `resolution.ts` pulls in members, and keeps the global symbols in `symbol-table.ts`.
// - `kept-sections.ts` removes unused sections, and `weight.ts` measures what stays.
// - `undefined-symbols.ts`, `shared-needs.ts`, `compatibility.ts`, `relocation-checks.ts`, `link-time-code.ts`,
//   `order.ts` and `traps.ts` find what is wrong, `causes.ts` explains it, and `result.ts` gives the verdict.
// - `references.ts` and `cross-references.ts` stand apart. They tell who defines and uses a name within one library.
import type { Task } from '../base/task';
import { quote } from '../base/text';
import { outermostDiagnostic } from '../decode/nested-files';
import { createDemangle, createDemangleFor } from '../demangle';
import { isError } from '../model/diagnostic';
import { linkFaults } from '../model/link-faults';
import { isDefined, isGlobal } from '../model/object';
import { PROCESSORS } from '../model/processor';
import type { Toolchain } from '../model/toolchain';
import { incompatibilities, mixedCompilers } from './compatibility';
import { archivesAmong, isObjectSource, LinkInputReader, type LinkInput } from './inputs';
import { KeptSections } from './kept-sections';
import { impliedCallRisks, uncertainReferences, unusableLinkTimeCode } from './link-time-code';
import { orderFindings } from './order';
import type { LinkPlan, LinkRules } from './plan';
import { RelocationChecks } from './relocation-checks';
import { SymbolResolver } from './resolution';
import { asFatalWarning, linkedImageOf, type LinkResult } from './result';
import { SharedLibrary } from './shared-library';
import { SharedNeeds } from './shared-needs';
import type { GlobalSymbolTable } from './symbol-table';
import { TrapFinder } from './traps';
import {
  findingOnCommand,
  type LinkFile,
  type LinkFinding,
  type LinkHost,
  type LinkObject,
  type UndefinedSymbol,
} from './types';
import { UndefinedSymbolFinder } from './undefined-symbols';
import { weigh } from './weight';

/** Checks a link. Unless it fails, this reads little more of a library than a linker does. */
export async function checkLink(plan: LinkPlan, host: LinkHost, task: Task): Promise<LinkResult> {
  const others = [...plan.findings];
  const reader = new LinkInputReader(plan, host, others, task);
  await reader.read();
  const result: LinkResult = {
    linkerName: plan.linkerName,
    files: [],
    unused: [],
    loaded: [],
    undefined: [],
    assumed: [],
    duplicates: [],
    tolerated: { undefined: [], duplicates: [] },
    others,
  };
  const stopsEarly = plan.isIncomplete || (reader.lacksInput && plan.linkerName !== undefined);
  if (!stopsEarly) await (await LinkCheck.prepare(plan, reader, host, task)).run(result);
  result.files = [...new Map(reader.inputs.map(({ source: { file } }) => [file.address, file])).values()];
  result.others.push(...mixedCompilers(result.files));
  return result;
}

/**
 * The object that sets the target and the toolchain of the link. It is the first object among the inputs or, if there
 * are only libraries, the first member that is asked for.
 */
async function firstObject(inputs: LinkInput[], { requests }: LinkPlan): Promise<LinkObject | undefined> {
  for (const { source } of inputs) if (isObjectSource(source)) return source;
  for (const library of archivesAmong(inputs)) {
    const entry = requests.flatMap(({ name }) => [...library.entriesOf(name)])[0] ?? 0;
    const member =
      library.entryMembers.length > 0 ? await library.member(library.entryMembers[entry]!) : undefined;
    if (member) return member;
  }
  return inputs.flatMap(({ source }) => (source instanceof SharedLibrary ? source.owner : []))[0];
}

/** Has each library with two indexes keep the one for the link's objects or, if there are none, for its `target`. */
async function selectIndexes(inputs: LinkInput[], target: LinkObject): Promise<void> {
  const processors = [target, ...inputs.map(({ source }) => source).filter(isObjectSource)]
    .map(({ object }) => object.architecture.processor)
    .filter((processor) => processor !== PROCESSORS.any);
  if (processors.length > 0)
    for (const archive of archivesAmong(inputs)) await archive.selectIndex(processors);
}

function isDefinedByAny(inputs: LinkInput[], name: string): boolean {
  return inputs.some(({ source }) => {
    if (source instanceof SharedLibrary) return source.definitionOf(name) !== undefined;
    if (!isObjectSource(source)) return source.has(name);
    const { symbols } = source.object;
    for (let position = 0; position < symbols.length; position++) {
      const symbol = symbols.at(position)!;
      if (symbol.name === name && isDefined(symbol) && isGlobal(symbol)) return true;
    }
    return false;
  });
}

class LinkCheck {
  private constructor(
    private readonly plan: LinkPlan,
    private readonly rules: LinkRules,
    private readonly reader: LinkInputReader,
    private readonly target: LinkObject | undefined,
    private readonly toolchain: Toolchain,
    private readonly host: LinkHost,
    private readonly task: Task,
  ) {}

  static async prepare(
    given: LinkPlan,
    reader: LinkInputReader,
    host: LinkHost,
    task: Task,
  ): Promise<LinkCheck> {
    const { inputs } = reader;
    const target = await firstObject(inputs, given);
    if (target) await selectIndexes(inputs, target);
    const toolchain = target?.object.toolchain ?? host.decoder.registry.defaultToolchain;
    const rules = { ...toolchain.linker, ...given.rules };
    const inferred = rules.requestsFor?.((name) => isDefinedByAny(inputs, name), toolchain) ?? [];
    const plan = { ...given, requests: [...inferred, ...given.requests] };
    return new LinkCheck(plan, rules, reader, target, toolchain, host, task);
  }

  async run(result: LinkResult): Promise<void> {
    const { plan, rules, reader, host, task } = this;
    const { inputs } = reader;
    const report = (findings: LinkFinding[]): void =>
      findings.forEach((finding) => result.others.push(finding));
    const { symbols, loaded } = await this.resolve();
    if (reader.lacksInput && plan.linkerName !== undefined) return;
    result.loaded = loaded;
    for (const { member } of loaded) {
      const errors = member.library.diagnostics.filter(isError);
      report(errors.map((error) => ({ ...outermostDiagnostic(member, error), file: member.file })));
    }
    report(await incompatibilities(symbols, rules, task));
    report(unusableLinkTimeCode(symbols));
    report(await orderFindings(loaded, inputs, plan, rules, task));

    const shared = new SharedNeeds(symbols, rules.sharedLibraries);
    await shared.openNeeded(inputs, host, reader.finder, task);
    const sharedNames = new Set(shared.all.flatMap(({ referredNames }) => referredNames));
    const kept = await KeptSections.of(symbols, rules, sharedNames, task);
    const weight = await weigh(symbols, kept, task);
    result.image = { symbols, kept, weight, shrinksCode: rules.shrinksCode };

    await this.findUndefined(symbols, kept, shared, result);
    const duplicates = rules.toleratesDuplicates ? result.tolerated.duplicates : result.duplicates;
    for (const [symbol, { definition, rivals }] of symbols.byName)
      if (rivals) duplicates.push({ symbol, definedBy: [definition!, ...rivals] });
    const relocations = await new RelocationChecks(symbols, kept, rules).run(task);
    report(relocations.findings(await createDemangleFor(relocations.names)));
    report(await impliedCallRisks(symbols, inputs, plan, rules, task));
    report(await new TrapFinder(symbols, plan, rules).find(archivesAmong(inputs)));
    report(rules.checkImage?.(linkedImageOf(result, rules)) ?? []);
    if (rules.warningsAreFatal) result.others = result.others.map(asFatalWarning);
    // A driver adds several libraries in case they are needed, which is nothing to tell the user about.
    const isOwn = ({ name }: LinkFile): boolean =>
      plan.linkerName === undefined || !plan.search.isSystemPath(name);
    result.unused = unusedFiles(inputs, symbols).filter(isOwn);
  }

  private async resolve(): Promise<SymbolResolver> {
    const { rules, reader } = this;
    const asked = new Set<string>();
    async function librariesRequestedBy({ object }: LinkObject): Promise<LinkInput[]> {
      const { libraries = [], excludedLibraries = [] } = object.directives?.() ?? {};
      const requestsOf = (names: string[]): { libraryName: string; isOptional: boolean }[] =>
        names.flatMap((name) => rules.requestedLibrary!(name) ?? []);
      for (const { libraryName } of requestsOf(excludedLibraries)) asked.add(libraryName.toLowerCase());
      const added: LinkInput[] = [];
      for (const { libraryName, isOptional } of requestsOf(libraries)) {
        if (asked.has(libraryName.toLowerCase())) continue;
        asked.add(libraryName.toLowerCase());
        added.push(...(await reader.addPlanned({ libraryName }, { isOptional })));
      }
      return added;
    }
    const resolver = new SymbolResolver(rules, this.task, {
      onUnusable: (library, member, symbol) =>
        library.reportUnusable(member, symbol, rules.readsOtherMembers),
      librariesRequestedBy: rules.requestedLibrary && librariesRequestedBy,
    });
    await resolver.link([...reader.inputs], this.plan);
    return resolver;
  }

  private async findUndefined(
    symbols: GlobalSymbolTable,
    kept: KeptSections,
    shared: SharedNeeds,
    result: LinkResult,
  ): Promise<void> {
    const { plan, rules, reader, host, task, toolchain } = this;
    const finder = new UndefinedSymbolFinder(symbols, kept, rules, task);
    const { certain, uncertain, tolerated } = await finder.find();
    const reported = new Set(certain.map(({ symbol }) => symbol));
    const isAccountedFor = (name: string): boolean => reported.has(name) || finder.isResolvedOtherwise(name);
    const missing = [...certain, ...shared.undefinedSymbols(isAccountedFor)];
    result.tolerated.undefined = tolerated;
    result.others.push(...shared.findings);
    for (const { name, by, ifUndefined } of plan.requests) {
      if (ifUndefined !== 'no entry point' || reported.has(name) || finder.isResolvedOtherwise(name))
        continue;
      const message = `Nothing defines ${quote(name)}, which is ${by}. The link succeeds, but the program starts at an arbitrary place.`;
      result.others.push(findingOnCommand(linkFaults.noEntryPoint, message));
    }
    if (missing.length + uncertain.length === 0) return;

    const demangle = await createDemangle();
    for (const wanted of missing)
      wanted.runtime = rules.runtimeOf?.(wanted.symbol, demangle(wanted.symbol), toolchain);
    const isAssumed = ({ runtime }: UndefinedSymbol): boolean =>
      rules.assumesRuntime === true && runtime !== undefined;
    result.assumed = missing.filter(isAssumed);
    result.undefined = missing.filter((wanted) => !isAssumed(wanted));
    const { explainUndefined } = await import('./causes');
    const context = {
      plan,
      rules,
      reader,
      symbols,
      shared,
      toolchain,
      demangle,
      host,
      task,
      target: this.target,
    };
    await explainUndefined([...result.undefined, ...uncertain], context);
    result.others.push(...uncertainReferences(uncertain, demangle));
  }
}

/** The archives that give no member, and the shared libraries that give no symbol. */
function unusedFiles(inputs: LinkInput[], symbols: GlobalSymbolTable): LinkResult['unused'] {
  const used = new Set(symbols.objects.map(({ input }) => input));
  for (const { shared, definition } of symbols.byName.values())
    if (shared && !definition) used.add(shared.owner.input);
  return [...new Set(inputs.map(({ source }) => source.file))].filter(({ name }) => !used.has(name));
}
