// The checks of a resolved link that only link.exe and lld-link make, and the warnings that /WX turns into errors.
import { items } from '../../core/base/sequence';
import { quote } from '../../core/base/text';
import type { LinkedImage } from '../../core/link/plan';
import {
  doubt,
  findingAt,
  findingOnCommand,
  risk,
  type LinkFinding,
  type LinkObject,
} from '../../core/link/types';
import { linkFaults } from '../../core/model/link-faults';
import { isDefined, isGlobal, type ObjectSymbol } from '../../core/model/object';
import { directivesOf, type LinkFiles } from './inputs';
import type { LinkOptions, MicrosoftLinker } from './options';
import type { Requests } from './requests';

const IMPORT_POINTER = '__imp_';
/** Bit 0 of this symbol's value says that the object lists its exception handlers. */
const FEATURES = '@feat.00';
/** The kind of CodeView record that leaves an object's types to a PDB file, and where the first record has its kind. */
const LF_TYPESERVER2 = 0x1515;
const FIRST_RECORD_KIND = 6;

export interface CheckContext {
  options: LinkOptions;
  linker: MicrosoftLinker;
  isX86: boolean;
  files: LinkFiles;
  requests: Requests;
}

function needsPdb({ object }: LinkObject): boolean {
  const types = Array.from(items(object.sections)).find(({ name }) => name === '.debug$T');
  const [low = 0, high = 0] = types?.bytes.read(FIRST_RECORD_KIND, 2) ?? [];
  return low + (high << 8) === LF_TYPESERVER2;
}

export class ImageChecks {
  constructor(
    private readonly context: CheckContext,
    private readonly image: LinkedImage,
  ) {}

  findings(): LinkFinding[] {
    return [
      ...this.checkExceptionHandlers(),
      ...this.checkMismatchOptions(),
      ...this.checkResources(),
      ...this.checkLateDirectives(),
      ...this.checkWeakDefinitions(),
      ...(this.context.linker.name === 'lld-link' ? this.checkWarnings() : this.checkRequestsOfLinkExe()),
    ];
  }

  private *symbols(): Generator<[LinkObject, ObjectSymbol]> {
    for (const owner of this.image.objects)
      for (const symbol of items(owner.object.symbols)) if (isGlobal(symbol)) yield [owner, symbol];
  }

  /** lld-link insists on safe exception handlers by default, and link.exe only if it is asked to. */
  private checkExceptionHandlers(): LinkFinding[] {
    const { options, linker, isX86 } = this.context;
    const isLld = linker.name === 'lld-link';
    if (!isX86 || !(options.isOn('safeseh') ?? isLld)) return [];
    const unsafe = this.image.objects.find(({ object }) => {
      const sections = Array.from(items(object.sections));
      const isConcerned = sections.some(({ name, kind }) =>
        isLld ? !name.startsWith('.rsrc') : kind === 'code',
      );
      return (
        isConcerned &&
        !Array.from(items(object.symbols)).some(({ name, value }) => name === FEATURES && value & 1n)
      );
    });
    if (!unsafe) return [];
    const message = `${quote(unsafe.displayName)} does not list its exception handlers, which /SAFESEH needs. Assemble it with /safeseh, or link with /SAFESEH:NO.`;
    return [findingAt(linkFaults.settingsDiffer, unsafe, { offset: 0, size: 4 }, message)];
  }

  /** The core compares the objects with each other. This compares them with the command's own /FAILIFMISMATCH. */
  private checkMismatchOptions(): LinkFinding[] {
    const given = this.context.options.all('failifmismatch');
    const keyOf = (pair: string): string => pair.split('=')[0]!;
    const sources = [{ name: 'the command', pairs: given }];
    for (const { displayName, library } of given.length > 0 ? this.image.objects : [])
      sources.push({ name: quote(displayName), pairs: directivesOf(library, 'failifmismatch') });
    return given.flatMap((pair) => {
      const differs = (other: string): boolean => keyOf(other) === keyOf(pair) && other !== pair;
      const source = sources.find(({ pairs }) => pairs.some(differs));
      if (!source) return [];
      const message = `/FAILIFMISMATCH asks for ${quote(pair)}, but ${source.name} has ${quote(source.pairs.find(differs)!)}.`;
      return findingOnCommand(linkFaults.settingsDiffer, message);
    });
  }

  private checkResources(): LinkFinding[] {
    const converted = this.image.objects.filter(({ object }) =>
      Array.from(items(object.sections)).some(({ name }) => name.startsWith('.rsrc')),
    );
    if (converted.length === 0 || converted.length + this.context.files.resources.length < 2) return [];
    return [
      risk(
        `${quote(converted[0]!.displayName)} holds resources that are converted already, and the linker may refuse to merge them with others. Link the .res files instead.`,
      ),
    ];
  }

  private checkLateDirectives(): LinkFinding[] {
    const member = this.image.objects.find(
      ({ path, library }) =>
        path.length > 0 && ['entry', 'subsystem'].some((option) => directivesOf(library, option).length > 0),
    );
    return member
      ? [
          doubt(
            `${quote(member.displayName)} sets the entry point or the subsystem, which Libscope does not follow for a member of a library.`,
          ),
        ]
      : [];
  }

  /** COFF has a weak definition as an alias, and two aliases of one name clash unless a real definition came first. */
  private checkWeakDefinitions(): LinkFinding[] {
    const { options, linker } = this.context;
    const first = new Map<string, [LinkObject, ObjectSymbol]>();
    for (const [owner, symbol] of options.forces('multiple') ? [] : this.symbols()) {
      if (!isDefined(symbol) || symbol.comdat !== undefined || owner.object.intermediateCode) continue;
      const earlier = first.get(symbol.name);
      if (!earlier) first.set(symbol.name, [owner, symbol]);
      else if (symbol.binding === 'weak' && earlier[1].binding === 'weak')
        return [
          risk(
            `${quote(earlier[0].displayName)} and ${quote(owner.displayName)} both have a weak ${quote(symbol.name)}, which ${linker.name} may take for a duplicate. Keep one.`,
          ),
        ];
    }
    return [];
  }

  private checkRequestsOfLinkExe(): LinkFinding[] {
    const { options, requests, isX86 } = this.context;
    const { definitionOf } = this.image;
    const findings: LinkFinding[] = [];
    if (options.isOn('wx'))
      findings.push(
        risk(
          'With /WX, any warning fails the link, and Libscope does not know all the warnings of link.exe.',
        ),
      );
    if (options.has('delayload') && !definitionOf(requests.delayLoadHelper))
      findings.push(risk('/DELAYLOAD needs delayimp.lib if the program uses the DLL. Add that library.'));
    const unmet = requests.all.filter(
      ({ name, ifUndefined, isDeferred }) => isDeferred && ifUndefined === 'error' && !definitionOf(name),
    );
    const nearly = unmet.find(
      ({ name }) => isX86 && (definitionOf(name.slice(1)) ?? definitionOf(`_${name}`)),
    );
    if (nearly)
      findings.push(
        doubt(
          `A definition differs from ${quote(nearly.name)} only in its leading underscore, and Libscope does not know whether link.exe takes it for ${nearly.by}.`,
        ),
      );
    if (unmet.length > 0 && options.forces('unresolved'))
      findings.push(
        doubt(
          `Libscope does not know whether /FORCE excuses ${quote(unmet[0]!.name)}, which ${unmet[0]!.by} needs.`,
        ),
      );
    return findings;
  }

  private checkWarnings(): LinkFinding[] {
    const { options, requests, files } = this.context;
    if (!options.isOn('wx')) return [];
    const [warning] = [
      ...options.ignored.map((option) => `it does not know the option ${quote(option)}`),
      ...requests.warnings,
      ...(options.words('ignore').includes('4217') ? [] : this.localImports()),
    ];
    if (warning !== undefined)
      return [
        findingOnCommand(linkFaults.rejected, `lld-link warns that ${warning}, and /WX makes that an error.`),
      ];
    const isDebug = options.has('debug') && !options.words('ignore').includes('4099');
    const doubtful = ['force', 'align', 'order', 'guard', 'natvis', 'merge', 'section', 'delayload'].find(
      (name) => options.has(name),
    );
    const exported = requests.all
      .filter(({ by }) => by === '/EXPORT' || by === options.last('def'))
      .map(({ name }) => name);
    for (const { object } of this.image.objects) exported.push(...(object.directives?.().exported ?? []));
    let cause = doubtful && `/${doubtful}`;
    if (files.objects.length === 0 && !options.has('machine')) cause ??= 'the lack of /machine';
    if (isDebug && this.image.objects.some(needsPdb)) cause ??= 'the PDB files of the objects';
    if (new Set(exported).size < exported.length) cause ??= 'a symbol that is exported twice';
    return cause
      ? [
          risk(
            `With /WX, any warning fails the link, and Libscope cannot tell whether lld-link warns of ${cause}.`,
          ),
        ]
      : [];
  }

  private localImports(): string[] {
    const clauses: string[] = [];
    for (const [owner, symbol] of this.symbols()) {
      const definition = symbol.name.startsWith(IMPORT_POINTER)
        ? this.image.definitionOf(symbol.name)
        : undefined;
      if (definition && definition.symbol.name === symbol.name.slice(IMPORT_POINTER.length))
        clauses.push(
          `${quote(owner.displayName)} declares ${quote(definition.symbol.name)} dllimport although it is linked in`,
        );
    }
    return clauses;
  }
}
