// Puts the result of a link check into words: a verdict, findings for the Problems view, and the lines of a report.
import { addTo } from '../base/sequence';
import { counted, quote, shorten, someOf, visible } from '../base/text';
import { outermostRange } from '../decode/nested-files';
import { createDemangleFor, type Demangle } from '../demangle';
import { tidyPath } from '../link/paths';
import { isDoubt, verdictOf, type LinkResult } from '../link/result';
import {
  findingAt,
  findingOnCommand,
  findingOnFile,
  type LinkFinding,
  type LinkObject,
  type LinkVerdict,
  type LoadedMember,
  type SymbolInFile,
  type UndefinedSymbol,
} from '../link/types';
import { errorsFirst, isError, type Fault } from '../model/diagnostic';
import { linkFaults } from '../model/link-faults';
import { fileLine, heading, lineWithLink, objectLine, type ReportLine } from './link-lines';
import type { KeepExplanation } from './link-reasons';
import { weightLines } from './link-weight';

const MAX_NAMED_OBJECTS = 3;
const MAX_NAMED_SYMBOLS = 5;
/** Members can pull each other in hundreds of levels deep. Levels beyond this are not indented further. */
const DEEPEST_INDENT = 24;
/** Stands above the members that nothing needed, and that came with their whole library. */
const WHOLE_LIBRARIES = 'Whole libraries';

const OUTCOMES: Record<LinkVerdict, string> = {
  links: 'The link would succeed',
  fails: 'The link would fail',
  unknown: 'Libscope cannot tell whether the link would succeed',
};

/** The display names of the objects that hold the symbols. */
export function displayNamesOf(symbols: SymbolInFile[]): string[] {
  return symbols.map(({ owner }) => owner.displayName);
}

function runtimesOf(symbols: UndefinedSymbol[]): string {
  const names = [...new Set(symbols.map(({ runtime }) => runtime!))].sort();
  const last = names.pop()!;
  return names.length > 0 ? `${names.join(', ')} and ${last} runtimes` : `${last} runtime`;
}

export class LinkReport {
  /** The undefined symbols that the usual runtime would supply, although the link does not assume it. */
  private readonly inRuntime: UndefinedSymbol[];

  private constructor(
    private readonly result: LinkResult,
    private readonly demangle: Demangle,
  ) {
    this.inRuntime = result.undefined.filter(({ runtime }) => runtime !== undefined);
  }

  static async of(result: LinkResult): Promise<LinkReport> {
    const { loaded, undefined: missing, assumed, duplicates, tolerated } = result;
    const names = [...loaded, ...missing, ...assumed, ...duplicates, ...tolerated.duplicates].map(
      ({ symbol }) => symbol ?? '',
    );
    return new LinkReport(result, await createDemangleFor([...names, ...tolerated.undefined]));
  }

  get verdict(): string {
    const { loaded, undefined: missing, duplicates, others, image } = this.result;
    const errors = others.filter(isError).length;
    const warnings = others.filter((finding) => !isError(finding) && !isDoubt(finding)).length;
    const counts = [
      missing.length > 0 && counted(missing.length, 'undefined symbol'),
      duplicates.length > 0 && `${counted(duplicates.length, 'symbol')} defined twice`,
      errors > 0 && counted(errors, missing.length + duplicates.length > 0 ? 'other error' : 'error'),
      warnings > 0 && counted(warnings, 'warning'),
      image && `${counted(loaded.length, 'member')} pulled in`,
    ].filter(Boolean);
    return `${OUTCOMES[verdictOf(this.result)]}${counts.length > 0 ? `: ${counts.join(', ')}` : ''}.`;
  }

  /** Gives a finding for each fault, located at the record of the symbol that it is about. */
  findings(): LinkFinding[] {
    const { result, demangle } = this;
    const nameSome = (places: string[]): string =>
      someOf(places.slice(0, MAX_NAMED_OBJECTS).map(tidyPath).map(quote), MAX_NAMED_OBJECTS, places.length);
    const missing = result.undefined.map(({ symbol, neededBy, hint }) => {
      const need =
        neededBy.length > 0 ? `needed by ${nameSome(displayNamesOf(neededBy))}` : 'which is required';
      const message = `Undefined symbol ${quote(demangle(symbol))}, ${need}.${hint ? ` ${hint}` : ''}`;
      const [first] = neededBy;
      if (first) return findingAt(linkFaults.undefinedSymbol, first.owner, first.symbol.record, message);
      return result.files[0] && result.linkerName === undefined
        ? findingOnFile(linkFaults.undefinedSymbol, result.files[0], message)
        : findingOnCommand(linkFaults.undefinedSymbol, message);
    });
    const duplicates = result.duplicates.map(({ symbol, definedBy }) => {
      const message = `${quote(demangle(symbol))} is defined more than once: in ${nameSome(displayNamesOf(definedBy))}.`;
      return findingAt(linkFaults.duplicateSymbol, definedBy[1]!.owner, definedBy[1]!.symbol.record, message);
    });
    return [...result.others, ...missing, ...duplicates].sort(errorsFirst);
  }

  /** `why` holds the answers to the user's questions about symbols. */
  *lines({ why = [] }: { why?: KeepExplanation[] } = {}): Generator<ReportLine> {
    const { result } = this;
    yield { text: this.verdict };
    for (const note of this.notes()) yield { text: visible(`// ${note}`) };
    for (const explanation of why) yield* explanationLines(explanation);
    yield* findingLines('What Libscope cannot tell', result.others.filter(isDoubt));
    yield* findingLines(
      'Problems with the inputs',
      result.others.filter((finding) => !isDoubt(finding)),
    );
    yield* this.undefinedLines();
    yield* heading('Symbols defined twice', result.duplicates);
    for (const { symbol, definedBy } of result.duplicates) {
      yield this.nameLine(symbol, linkFaults.duplicateSymbol);
      for (const { owner, symbol: definition } of definedBy)
        yield objectLine('    defined in ', owner, '', definition.record);
    }
    // What a link that fails would weigh is of no use, unless all that it lacks is the runtime.
    const lacksOnlyRuntime = this.inRuntime.length > 0 && this.inRuntime.length === result.undefined.length;
    if (verdictOf(result) !== 'fails' || lacksOnlyRuntime) yield* weightLines(result);
    yield* heading('Inputs that add nothing', result.unused);
    for (const file of result.unused) yield fileLine('  ', file);
    yield* heading('Members pulled in', result.loaded);
    yield* this.pullInTree();
  }

  /** What the verdict rests on, besides the inputs. */
  private *notes(): Generator<string> {
    const { linkerName, assumed, tolerated } = this.result;
    if (linkerName !== undefined) yield `This follows the rules of ${linkerName}.`;
    if (assumed.length > 0)
      yield `This assumes the usual ${runtimesOf(assumed)} for ${this.symbolList(assumed.map(({ symbol }) => symbol))}.`;
    if (tolerated.undefined.length > 0)
      yield `This link may leave undefined ${this.symbolList(tolerated.undefined)}.`;
    if (tolerated.duplicates.length > 0)
      yield `This link takes the first of several definitions for ${this.symbolList(tolerated.duplicates.map(({ symbol }) => symbol))}.`;
  }

  private symbolList(names: string[]): string {
    const shown = names.slice(0, MAX_NAMED_SYMBOLS).map((name) => shorten(this.demangle(name), 60));
    return `${counted(names.length, 'symbol')}: ${someOf(shown, MAX_NAMED_SYMBOLS, names.length)}`;
  }

  private *undefinedLines(): Generator<ReportLine> {
    const { inRuntime, result } = this;
    yield* heading('Undefined symbols', result.undefined);
    for (const { symbol, neededBy, requestedBy, hint, runtime } of result.undefined) {
      if (runtime !== undefined) continue;
      yield this.nameLine(symbol, linkFaults.undefinedSymbol);
      if (requestedBy !== undefined) yield { text: `    needed by ${visible(requestedBy)}` };
      for (const { owner, symbol: reference } of neededBy)
        yield objectLine('    needed by ', owner, '', reference.record);
      if (hint) yield { text: `    hint: ${visible(hint)}` };
    }
    if (inRuntime.length === 0) return;
    const { severity, code } = linkFaults.undefinedSymbol;
    const names = this.symbolList(inRuntime.map(({ symbol }) => symbol));
    yield { text: visible(`  ${severity} ${code}: The ${runtimesOf(inRuntime)} would supply ${names}.`) };
    const definer = inRuntime.find(({ hint }) => hint !== undefined)?.hint;
    yield {
      text: `    hint: ${visible(definer ?? 'A compiler driver adds its runtime by itself. To check the whole link, give its command with --command.')}`,
    };
  }

  private nameLine(symbol: string, { severity, code }: Fault): ReportLine {
    const readable = this.demangle(symbol);
    return {
      text: visible(`  ${severity} ${code}: ${readable}${readable === symbol ? '' : `  // ${symbol}`}`),
    };
  }

  /** Lists the members that were pulled in, each indented under the object that needed it. */
  private *pullInTree(): Generator<ReportLine> {
    const { loaded } = this.result;
    const members = new Set<unknown>(loaded.map(({ member }) => member));
    const pulledBy = new Map<LinkObject | string, LoadedMember[]>();
    for (const load of loaded)
      addTo(pulledBy, load.neededBy?.owner ?? load.requestedBy ?? WHOLE_LIBRARIES, load);
    for (const [root, loads] of pulledBy) {
      if (members.has(root)) continue;
      yield { text: `  ${visible(typeof root === 'string' ? root : tidyPath(root.displayName))}` };
      const pending = loads.map((load) => ({ load, depth: 2 })).reverse();
      while (pending.length > 0) {
        const { load, depth } = pending.pop()!;
        const { member, symbol, neededBy } = load;
        // Where the indentation no longer shows the parent, the line names it.
        const parentNote =
          depth > DEEPEST_INDENT ? `, needed by ${tidyPath(neededBy!.owner.displayName)}` : '';
        const why = symbol === undefined ? '' : `  // for ${this.demangle(symbol)}${parentNote}`;
        yield objectLine('  '.repeat(Math.min(depth, DEEPEST_INDENT)), member, why);
        for (const child of [...(pulledBy.get(member) ?? [])].reverse())
          pending.push({ load: child, depth: depth + 1 });
      }
    }
  }
}

function* findingLines(title: string, findings: LinkFinding[]): Generator<ReportLine> {
  yield* heading(title, findings);
  for (const { file, offset, length, severity, code, message } of findings)
    yield lineWithLink('  ', `${severity} ${code}`, `: ${message}`, file, { offset, size: length });
}

function* explanationLines({ readable, isKept, steps }: KeepExplanation): Generator<ReportLine> {
  yield { text: '' };
  yield { text: `Why ${quote(readable)} is ${isKept ? 'kept' : 'not in the program'}` };
  for (const { text, place } of steps)
    yield place
      ? lineWithLink('  ', text, '', place.owner.file, outermostRange(place.owner, place.record))
      : { text: `  ${visible(text)}` };
}
