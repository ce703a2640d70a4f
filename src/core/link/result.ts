// The outcome of a link check, and the verdict that follows from it.
import { isError } from '../model/diagnostic';
import { linkFaults } from '../model/link-faults';
import type { KeptSections } from './kept-sections';
import type { LinkedImage, LinkRules } from './plan';
import type { GlobalSymbolTable } from './symbol-table';
import type {
  DuplicateSymbol,
  LinkFile,
  LinkFinding,
  LinkVerdict,
  LoadedMember,
  UndefinedSymbol,
} from './types';
import type { LinkWeight } from './weight';

export interface LinkResult {
  /** The linker whose rules were followed. It is absent for a bare list of files. */
  linkerName?: string;
  /** The files of the link, in its order and each once. */
  files: LinkFile[];
  /** Those among them that add nothing to the link. */
  unused: LinkFile[];
  loaded: LoadedMember[];
  undefined: UndefinedSymbol[];
  /** The undefined symbols that the usual runtime is taken to supply. They are not among `undefined`. */
  assumed: UndefinedSymbol[];
  duplicates: DuplicateSymbol[];
  /** What would be a fault, were it not for an option or for the kind of image. */
  tolerated: { undefined: string[]; duplicates: DuplicateSymbol[] };
  /** Every finding that is neither an undefined nor a duplicate symbol. */
  others: LinkFinding[];
  /** It is absent if the check ended before it resolved any symbol. */
  image?: {
    symbols: GlobalSymbolTable;
    kept: KeptSections;
    weight: LinkWeight;
    /** A clause on how the linker makes code smaller than its weight here. */
    shrinksCode?: string;
  };
}

export function isDoubt({ code }: LinkFinding): boolean {
  return code === linkFaults.cannotTell.code;
}

export function verdictOf({ undefined: missing, duplicates, others }: LinkResult): LinkVerdict {
  const doubts = others.filter(isDoubt);
  const hasFault = missing.length + duplicates.length > 0 || others.some(isError);
  if (hasFault && doubts.every(({ canOnlyBreak }) => canOnlyBreak)) return 'fails';
  return doubts.length > 0 ? 'unknown' : 'links';
}

/** The warnings that the linker gives too. Libscope's other warnings are its own. */
const LINKER_WARNINGS = [linkFaults.textRelocation, linkFaults.noEntryPoint, linkFaults.neededNotFound];

export function asFatalWarning(finding: LinkFinding): LinkFinding {
  if (!LINKER_WARNINGS.some(({ code }) => code === finding.code)) return finding;
  return {
    ...finding,
    severity: 'error',
    message: `${finding.message} The command makes this warning fatal.`,
  };
}

/** Shows a result whose symbols are resolved to the checks of one linker. */
export function linkedImageOf(result: LinkResult, { suppliedSymbols }: LinkRules): LinkedImage {
  const { symbols, kept, weight } = result.image!;
  return {
    objects: symbols.objects,
    sections: weight.objects.flatMap(({ sections }) => sections),
    hasLinkTimeCode: symbols.objects.some((owner) => symbols.isCompiledLate(owner)),
    definitionOf: (name) => symbols.resolve(name)?.definition,
    definedNames: () => [...symbols.byName].flatMap(([name, { definition }]) => (definition ? name : [])),
    sectionOf: (owner, { section }) => kept.objects.get(owner)?.sections[section ?? -1],
    sharedLibraries: symbols.sharedLibraries.map(({ owner }) => owner),
    undefinedNames: result.undefined.map(({ symbol }) => symbol),
    hasDuplicates: result.duplicates.length > 0,
    isReferred: (name) => (symbols.byName.get(name)?.references.length ?? 0) > 0,
    isSupplied: (name) => suppliedSymbols.test(name) || symbols.byName.get(name)?.isAssigned === true,
  };
}
