// Plans a link by Acorn's Link or by Drlink. Their releases differ from each other and from armlink, and Libscope
// could not be compared with any of them. So a verdict rests only on what the AOF format itself lays down, and is
// "cannot tell" wherever a linker's own choice would decide.
import { items } from '../../core/base/sequence';
import { quote } from '../../core/base/text';
import type { LinkedImage, LinkPlan } from '../../core/link/plan';
import {
  doubt,
  findingOnCommand,
  risk,
  type LinkFile,
  type LinkFinding,
  type LinkObject,
} from '../../core/link/types';
import { objectOf } from '../../core/model/contents';
import { linkFaults } from '../../core/model/link-faults';
import { isDefined, isGlobal } from '../../core/model/object';
import { plainArgumentsIn, readRequiredText } from '../command-files';
import { CannotTell, programNameOf, Rejected, type Command, type CommandHost } from '../host';
import { explainUndefinedInAof, refusalOfOtherFormats } from '.';
import { entryAreasOf, rivalEntryFindings } from './areas';
import { ArmOptions, numberIn, type OptionSyntax } from './options';
import { RiscOsPaths } from './riscos-paths';
import { armLibrarySearch } from './search';

const LINK_SYNTAX: OptionSyntax = {
  flags: {
    aif: 'aif',
    aof: 'aof',
    bin: 'bin',
    rmf: 'rmf m module',
    reloc: 'r rel[ocatable]',
    remove: 'remove nounused[areas]',
    rescan: 'res[can]',
    'c++': 'c++',
    harmless: 'd debug nodebug map x[ref] v verbose',
  },
  withValue: {
    output: 'o[utput]',
    via: 'via',
    'ro-base': 'b base',
    workspace: 'w[orkspace]',
    symbols: 's[ymbols]',
  },
};

const DRLINK_SYNTAX: OptionSyntax = {
  flags: {
    ...LINK_SYNTAX.flags,
    remove: 'no[unused]',
    harmless:
      'd debug debi[mage] map x[ref] v verbose aco[rnmap] rev[map] qui[et] t[hrowback] gcc leave[weak] pag[ealign]',
  },
  withValue: { ...LINK_SYNTAX.withValue, list: 'area[map]' },
};

const IMAGE_BOUNDS = /^Image\$\$(RO|RW|ZI)\$\$(Base|Limit)$/;
const AREA_BOUNDS = /^(.+)\$\$(?:Base|Limit)$/;
/** Some release of some linker may define these, by itself or for an option. */
const PERHAPS_SUPPLIED = /^((!!)?(Image|Load|Overlay|Root|EFT|SHL|Lib)\$\$.*|__RelocCode|__head)$/;

class AcornChecks {
  constructor(
    private readonly linkerName: string,
    private readonly options: ArmOptions,
    private readonly libraries: LinkFile[],
    private readonly image: LinkedImage,
  ) {}

  findings(): LinkFinding[] {
    const entries = entryAreasOf(this.image.objects);
    const findings = [...rivalEntryFindings(entries), ...this.checkOrder(), ...this.checkWeakReferences()];
    if (this.options.isOn('aof')) return findings;
    if (entries.length === 0) findings.push(this.lackOfEntry());
    return [...findings, ...this.checkUndefined()];
  }

  private lackOfEntry(): LinkFinding {
    const message = 'No object has an ENTRY.';
    return this.options.isOn('bin') || this.options.isOn('rmf')
      ? risk(`${message} Libscope does not know whether ${this.linkerName} needs one for this format.`)
      : findingOnCommand(
          linkFaults.rejected,
          `The image has no entry point. ${message} Add the C library's stubs or the start-up object.`,
        );
  }

  /** The members came in the order of their libraries unless the search had to go back to an earlier library. */
  private checkOrder(): LinkFinding[] {
    if (this.options.isOn('rescan')) return [];
    let current = 0;
    for (const member of this.image.objects.filter(({ path }) => path.length > 0)) {
      current = this.libraries.findIndex(
        ({ address }, position) => position >= current && address === member.file.address,
      );
      if (current < 0)
        return [
          risk(
            `${quote(member.displayName)} is needed by a later library, and ${this.linkerName} may not go back for it. Add -rescan, or name ${quote(member.input)} again at the end.`,
          ),
        ];
    }
    return [];
  }

  /** Drlink takes a member for a weak reference, and armlink does not. */
  private checkWeakReferences(): LinkFinding[] {
    const open = new Set(this.unresolved('weak'));
    for (const {
      name: library,
      library: { symbols },
    } of open.size > 0 ? this.libraries : [])
      for (const { name } of items(symbols))
        if (open.has(name))
          return [
            risk(
              `${quote(library)} defines ${quote(name)}, to which there is a weak reference. Libscope does not know whether ${this.linkerName} links a member for that.`,
            ),
          ];
    return [];
  }

  private checkUndefined(): LinkFinding[] {
    const { options, linkerName } = this;
    const areas = new Set(
      this.image.objects.flatMap(({ object }) => Array.from(items(object.sections), ({ name }) => name)),
    );
    const isSupplied = (name: string): boolean =>
      IMAGE_BOUNDS.test(name) ||
      areas.has(AREA_BOUNDS.exec(name)?.[1] ?? '') ||
      (name === '__RelocCode' && options.isOn('rmf')) ||
      (name === '__head' && options.isOn('c++'));
    const lacking = this.unresolved('global').filter((name) => !isSupplied(name));
    const missing = lacking.filter((name) => !PERHAPS_SUPPLIED.test(name));
    if (missing.length === 0)
      return lacking
        .slice(0, 1)
        .map((name) => risk(`Libscope does not know whether ${linkerName} defines ${quote(name)} itself.`));
    const used = this.namesUsedFromEntry();
    if (missing.some((name) => used.has(name))) return [];
    return [
      doubt(
        `Nothing that the program reaches uses ${quote(missing[0]!)}, and Libscope does not know whether ${linkerName} insists on a definition then.`,
      ),
    ];
  }

  private unresolved(binding: 'weak' | 'global'): string[] {
    const { objects, definitionOf } = this.image;
    return objects.flatMap(({ object }) =>
      Array.from(items(object.symbols)).flatMap((symbol) =>
        !isDefined(symbol) && symbol.binding === binding && !definitionOf(symbol.name) ? symbol.name : [],
      ),
    );
  }

  /** The global names that the entry area refers to, directly or through other areas. */
  private namesUsedFromEntry(): Set<string> {
    const names = new Set<string>();
    const reached = new Map<LinkObject, Set<number>>();
    const pending: [LinkObject, number | undefined][] = entryAreasOf(this.image.objects).map(
      ({ owner, position }) => [owner, position],
    );
    for (const [owner, position] of pending) {
      const positions = reached.get(owner) ?? new Set();
      if (position === undefined || positions.has(position)) continue;
      reached.set(owner, positions.add(position));
      for (const { target } of items(owner.object.sections.at(position)?.relocations ?? [])) {
        const symbol = target?.kind === 'symbol' ? owner.object.symbols.at(target.index) : undefined;
        const definition = symbol && isGlobal(symbol) ? this.image.definitionOf(symbol.name) : undefined;
        if (symbol && !isDefined(symbol)) names.add(symbol.name);
        if (definition) pending.push([definition.owner, definition.symbol.section]);
        else pending.push([owner, target?.kind === 'section' ? target.index : symbol?.section]);
      }
    }
    return names;
  }
}

function checkOptions(options: ArmOptions, linkerName: string): void {
  const numbers = [...options.all('ro-base'), ...options.all('workspace')];
  const [odd] = [...options.unknown, ...numbers.filter((text) => numberIn(text) === undefined)];
  if (odd !== undefined) throw new CannotTell(`Libscope does not model ${quote(odd)} for ${linkerName}.`);
  const [incomplete] = options.incomplete;
  if (incomplete !== undefined)
    throw new CannotTell(
      `The option ${quote(incomplete)} lacks its value. Libscope reads the command as a shell does, so put a value that starts with "&" or "<" in single quotes.`,
    );
  const format = options.written(['aif', 'aof', 'bin', 'rmf', 'reloc']);
  if (format.includes(' ') && format !== '-aif -reloc')
    throw new CannotTell(`Libscope does not model the output format ${quote(format)} for ${linkerName}.`);
  if (options.files.length === 0) throw new Rejected('The command names no input files.');
}

export async function planOfAcornLink(command: Command, host: CommandHost): Promise<LinkPlan> {
  const isDrlink = programNameOf(command.program) === 'drlink';
  const linkerName = isDrlink ? 'Drlink' : "Acorn's Link";
  const riscOsPaths = new RiscOsPaths(command, host);
  const options = await ArmOptions.of(command.args, isDrlink ? DRLINK_SYNTAX : LINK_SYNTAX, async (path) =>
    plainArgumentsIn(await readRequiredText(await riscOsPaths.locate(path), 'via file', host)),
  );
  checkOptions(options, linkerName);
  const paths: string[] = [];
  const libraries: LinkFile[] = [];
  const findings: LinkFinding[] = [];
  for (const name of options.files) {
    if (name.includes('('))
      throw new CannotTell(
        `Libscope does not model the list of members in ${quote(name)} for ${linkerName}.`,
      );
    const path = await riscOsPaths.locate(name);
    const file = await host.open(path);
    if (file?.library.format === 'alf') libraries.push(file);
    if (file?.library.format === 'alf' && file.library.symbols.length === 0)
      throw new CannotTell(
        `${quote(path)} has no symbol table, and ${linkerName} may link all of such a library.`,
      );
    if (file && objectOf(file.library) && paths.includes(path))
      findings.push(risk(`${quote(name)} is named twice, and ${linkerName} may take it for two objects.`));
    paths.push(path);
  }
  return {
    linkerName,
    inputs: paths.map((path) => ({ path })),
    search: { ...armLibrarySearch([]), wholeArchiveAdvice: 'as separate objects' },
    requests: [],
    assignments: [],
    rules: {
      suppliedSymbols: PERHAPS_SUPPLIED,
      sectionBoundSymbols: AREA_BOUNDS,
      refusalOf: refusalOfOtherFormats,
      toleratesUndefined: options.isOn('aof') ? () => true : undefined,
      shrinksCode: `${linkerName} may leave out the areas that it does not use`,
      explainUndefined: explainUndefinedInAof,
      checkImage: (image) => new AcornChecks(linkerName, options, libraries, image).findings(),
    },
    findings,
  };
}
