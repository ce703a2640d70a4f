// Finds the objects of a link that do not belong together, because they differ in target, object format, calling
// standard, compiler or another setting.
import { items } from '../base/sequence';
import type { Task } from '../base/task';
import { quote, visible } from '../base/text';
import { architectureText, linksTogether } from '../model/architecture';
import { contentsAs } from '../model/contents';
import { linkFaults } from '../model/link-faults';
import type { ObjectSymbol } from '../model/object';
import { acceptsProcessor, PROCESSORS } from '../model/processor';
import { FoldedFindings } from './folded-findings';
import type { LinkRules } from './plan';
import type { GlobalSymbolTable } from './symbol-table';
import { findingAt, findingOnFile, type LinkFile, type LinkFinding, type LinkObject } from './types';

/**
 * Describes an object's target, and spells out the byte order and the format where they differ from those of `other`.
 */
function targetText({ object }: LinkObject, other: LinkObject): string {
  const { architecture } = object;
  const order = architecture.littleEndian && !other.object.architecture.littleEndian ? 'little-endian ' : '';
  const { objectFormat } = object.toolchain;
  const format = objectFormat === other.object.toolchain.objectFormat ? '' : ` (${objectFormat})`;
  return order + architectureText(architecture) + format;
}

function compareTargets(objects: LinkObject[], { processor }: LinkRules, mismatches: FoldedFindings): void {
  // Bitcode need not name a target.
  const [first, ...others] = objects.filter(({ object }) => object.architecture.processor !== PROCESSORS.any);
  if (!first) return;
  const { architecture } = first.object;
  if (processor && !acceptsProcessor(processor, architecture.processor)) {
    const message = `${quote(first.displayName)} is for ${architectureText(architecture)}, but the command links for ${processor.name}.`;
    mismatches.add('command', findingAt(linkFaults.incompatible, first, { offset: 0, size: 4 }, message));
  }
  for (const other of others) {
    const isAlike =
      first.object.toolchain.objectFormat === other.object.toolchain.objectFormat &&
      linksTogether(first.object.architecture, other.object.architecture);
    if (isAlike) continue;
    const otherTarget = targetText(other, first);
    const message = `${quote(other.displayName)} is for ${otherTarget}, but ${quote(first.displayName)} is for ${targetText(first, other)}.`;
    mismatches.add(otherTarget, findingAt(linkFaults.incompatible, other, { offset: 0, size: 4 }, message));
  }
}

/** The first section that declares a calling standard sets it for the whole link, as it does for armlink. */
async function compareCallingStandards(
  objects: LinkObject[],
  mismatches: FoldedFindings,
  task: Task,
): Promise<void> {
  let first: { owner: LinkObject; standard: readonly string[] } | undefined;
  for (const owner of objects) {
    if (task.due) await task.pause();
    for (const { callingStandard: standard, name, record } of items(owner.object.sections)) {
      if (!standard) continue;
      first ??= { owner, standard };
      const usual = first.standard;
      const found = standard.filter((aspect) => !usual.includes(aspect));
      if (found.length === 0) continue;
      const expected = usual.filter((aspect) => !standard.includes(aspect));
      const message = `The ${owner.object.toolchain.sectionTerm} ${quote(name)} of ${quote(owner.displayName)} has ${found.join(' and ')}, but ${quote(first.owner.displayName)} has ${expected.join(' and ')}.`;
      mismatches.add(found.join(), findingAt(linkFaults.callingStandard, owner, record, message));
      break;
    }
  }
}

/** Finds the functions whose caller and definition disagree on the registers for floating-point arguments. */
function floatArgumentFindings({ byName }: GlobalSymbolTable): LinkFinding[] {
  const registers = ({ usesFloatRegisters }: ObjectSymbol): string =>
    usesFloatRegisters ? 'FP registers' : 'integer registers';
  return Array.from(byName).flatMap(([name, { definition, references }]) => {
    if (!definition) return [];
    const caller = references.find(({ symbol }) => registers(symbol) !== registers(definition.symbol));
    if (!caller) return [];
    const message = `${quote(caller.owner.displayName)} passes floating-point arguments to ${quote(name)} in ${registers(caller.symbol)}, but ${quote(definition.owner.displayName)} expects them in ${registers(definition.symbol)}.`;
    return findingAt(linkFaults.callingStandard, caller.owner, caller.symbol.record, message);
  });
}

/** The first object that has a constraint sets its value for the whole link. */
async function compareConstraints(
  objects: LinkObject[],
  { comparesConstraints }: LinkRules,
  mismatches: FoldedFindings,
): Promise<void> {
  const firstBySubject = new Map<string, { owner: LinkObject; value: string }>();
  for (const owner of objects) {
    if (!owner.object.linkConstraints) continue;
    for (const { subject, value, evidence, remedy, isImplied } of await owner.object.linkConstraints()) {
      if (isImplied && comparesConstraints === 'stated') continue;
      const first = firstBySubject.get(subject) ?? { owner, value };
      firstBySubject.set(subject, first);
      if (first.value === value) continue;
      const message = `The objects differ in their ${visible(subject)}: ${quote(owner.displayName)} has ${visible(value)}, but ${quote(first.owner.displayName)} has ${visible(first.value)}. ${remedy}`;
      mismatches.add(subject, findingAt(linkFaults.settingsDiffer, owner, evidence, message));
    }
  }
}

/** Finds the variables that are thread-local where they are defined but not where they are used, or the reverse. */
function threadLocalFindings({ byName }: GlobalSymbolTable, rules: LinkRules): LinkFinding[] {
  const findings: LinkFinding[] = [];
  for (const [name, { definition, shared, references }] of byName) {
    const { owner, symbol } = definition ?? shared ?? {};
    if (symbol?.isThreadLocal === undefined || references.length === 0) continue;
    // An ordinary reference has no type, but a reference to a thread-local variable always has that one.
    const user = references.find(
      (reference) =>
        reference.owner.object.sections.length > 0 &&
        !reference.owner.object.storedSymbols &&
        (reference.symbol.isThreadLocal ?? false) !== symbol.isThreadLocal,
    );
    if (!user) continue;
    const [local, ordinary] = symbol.isThreadLocal ? [owner!, user.owner] : [user.owner, owner!];
    const message = `${quote(name)} is thread-local in ${quote(local.displayName)}, but not in ${quote(ordinary.displayName)}. Declare it alike in both, through one header.`;
    const finding = findingAt(linkFaults.symbolConflict, user.owner, user.symbol.record, message);
    const isTolerated = symbol.isThreadLocal && !rules.refusesPlainUseOfThreadLocal;
    findings.push(isTolerated ? { ...finding, severity: 'warning' } : finding);
  }
  return findings;
}

export async function incompatibilities(
  symbols: GlobalSymbolTable,
  rules: LinkRules,
  task: Task,
): Promise<LinkFinding[]> {
  const mismatches = new FoldedFindings();
  const { objects, sharedLibraries } = symbols;
  compareTargets([...objects, ...sharedLibraries.map(({ owner }) => owner)], rules, mismatches);
  if (rules.comparesConstraints) await compareConstraints(objects, rules, mismatches);
  const withStandards = objects.filter(({ object }) => object.toolchain.linker.checksCallingStandards);
  await compareCallingStandards(withStandards, mismatches, task);
  return [
    ...mismatches.toArray(),
    ...(withStandards.length > 0 ? floatArgumentFindings(symbols) : []),
    ...threadLocalFindings(symbols, rules),
  ];
}

/** Finds the libraries that only one version of their compiler can use, and that come from different versions. */
export function mixedCompilers(files: LinkFile[]): LinkFinding[] {
  const [first, ...others] = files.flatMap((file) => {
    const tie = contentsAs(file.library, 'archive')?.compilerTie;
    return tie ? { file, ...tie } : [];
  });
  return others
    .filter(({ compiler }) => compiler !== first!.compiler)
    .map(({ file, compiler, consequence }) => {
      const message = `${quote(file.name)} is from ${quote(compiler)}, but ${quote(first!.file.name)} is from ${quote(first!.compiler)}. ${consequence}`;
      return findingOnFile(linkFaults.compilersDiffer, file, message);
    });
}
