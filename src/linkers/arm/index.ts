// Plans a link by armlink, as ARM's Software Development Toolkit 2.51 has it. `acorn.ts` does the same for the linkers
// of RISC OS.
//
// - `options.ts` reads the arguments and via files, and `armlink-options.ts` lists armlink's options.
// - `areas.ts` and `layout.ts` make the checks that follow once the symbols are resolved.
import { quote } from '../../core/base/text';
import type { LinkedImage, LinkPlan, LinkRules, PlannedInput, RemovalRules } from '../../core/link/plan';
import { findingOnCommand, type LinkFinding } from '../../core/link/types';
import { linkFaults } from '../../core/model/link-faults';
import { propertyOf, type Library } from '../../core/model/library';
import { anyNameOf } from '../../core/model/toolchain';
import { readRequiredText } from '../command-files';
import { explainByName } from '../hints';
import { CannotTell, Rejected, variableFor, type Command, type CommandHost } from '../host';
import { outputFindings } from '../output-file';
import { wildcardMatcher } from '../wildcards';
import { commonDefinitionFindings, entryAreasOf, interworkingFindings } from './areas';
import { ARMLINK_SYNTAX, checkOptions, layoutOf, numberOf } from './armlink-options';
import { LayoutChecks, type Layout } from './layout';
import { ArmOptions } from './options';
import { armLibrarySearch } from './search';

/** Arguments are separated by white space, except within the parentheses of a list of members. */
const VIA_ARGUMENT = /[^\s(]+(?:\([^)]*\))?\S*|\S+/g;
const LATER_ARMLINK =
  'Libscope models only the armlink of the Software Development Toolkit, which links AOF objects.';
const SUPPLIED = String.raw`Image\$\$(RO|RW|ZI)\$\$(Base|Limit) Lib\$\$Request\$\$.*`;
/** The bits of -match, each with the name that may stand in for an undefined one. */
const MATCHES: [bit: number, standIn: (name: string) => string][] = [
  [0x1, (name) => name.replace(/^_/, '')],
  [0x2, (name) => `_${name}`],
  [0x4, (name) => name.replace('_', '.')],
  [0x8, (name) => name.replace(/(?<=.)__.*/s, '')],
];

async function argumentsInVia(path: string, host: CommandHost): Promise<string[]> {
  const text = await readRequiredText(path, 'via file', host);
  if (text.includes('"'))
    throw new CannotTell(
      `The via file ${quote(path)} has quotation marks, which only some releases of armlink can read.`,
    );
  return text.match(VIA_ARGUMENT) ?? [];
}

type NamedInput = PlannedInput & { path: string };

/** A library's name may be followed by a list of members in parentheses. */
function inputOf(argument: string): NamedInput {
  const [, path, list] = /^(.+?)\((.*)\)$/s.exec(argument) ?? [];
  if (path === undefined) return { path: argument };
  const patterns = list!.split(',').map((member) => member.trim().toLowerCase());
  if (patterns.includes('')) throw new Rejected(`The list of members in ${quote(argument)} lacks a name.`);
  const matchers = patterns.map(wildcardMatcher);
  return { path, selectsMember: (name) => matchers.some((matches) => matches(name.toLowerCase())) };
}

async function inputsOf(files: string[], host: CommandHost): Promise<NamedInput[]> {
  const inputs: NamedInput[] = [];
  const named = new Set<string>();
  for (const argument of files) {
    const input = inputOf(argument);
    const file = await host.open(input.path);
    if (!file && /\/[la]$/i.test(argument) && (await host.open(argument.slice(0, -2))))
      throw new CannotTell(`Libscope does not model the outdated qualifier in ${quote(argument)}.`);
    if (file && ['elf', 'ar'].includes(file.library.format))
      throw new CannotTell(`${quote(input.path)} is for the armlink of a later toolkit. ${LATER_ARMLINK}`);
    // armlink passes over a file that is named again, but only if it is spelled alike.
    if (input.selectsMember || !named.has(argument)) inputs.push(input);
    named.add(argument);
  }
  return inputs;
}

/** `first` is the link's first input. */
export function refusalOfOtherFormats(library: Library, first: Library | undefined): string | undefined {
  if (!['aof', 'alf'].includes(library.format) || library.compression !== null)
    return `it is no AOF object or ALF library (${library.title})`;
  const orders = [library, first].map((each) => each && propertyOf(each, 'byteOrder'));
  return orders.includes('little') && orders.includes('big')
    ? 'its byte order is the opposite of that of the first input. Build all with -li, or all with -bi'
    : undefined;
}

export function explainUndefinedInAof(name: string, readable: string): string | undefined {
  if (/^(__?main|__rt_stkovf_split_(small|big)|x\$stack_overflow(_1)?)$/.test(name))
    return 'Compiled C code needs this from the C library or the start-up object, which the link lacks.';
  const area = /^(?!Image\$\$|Load\$\$)(.+)\$\$(Base|Limit)$/.exec(name)?.[1];
  if (area !== undefined) return `The linker defines it only if the link has an area ${quote(area)}.`;
  if (/^(Image|Load)\$\$/.test(name))
    return 'Without a scatter file, the linker defines only the Base and Limit of Image$$RO, Image$$RW and Image$$ZI.';
  return explainByName(name, readable);
}

function removalOf(options: ArmOptions, { entry }: Layout): RemovalRules {
  const area = entry?.area;
  return {
    retains: () => false,
    forgivesRemovedCode: true,
    checksDebugSections: options.isOn('debug', true),
    retainedByBounds: /./,
    needsEntryPoint: area === undefined,
    entrySectionOf: area && ((owner) => area.positionIn(owner)),
  };
}

/** The symbol of -unresolved counts as a reference that no area uses, which is forgiven once areas are removed. */
function lastResortFindings(
  options: ArmOptions,
  { entry, format }: Layout,
  image: LinkedImage,
): LinkFinding[] {
  const name = options.value('unresolved');
  const isPruned =
    options.isOn('remove') && (entry?.area !== undefined || entryAreasOf(image.objects).length > 0);
  if (name === undefined || format.isPartial || isPruned || image.definedNames().includes(name)) return [];
  return [findingOnCommand(linkFaults.rejected, `Nothing defines ${quote(name)}, which -unresolved names.`)];
}

function rulesOf(options: ArmOptions, layout: Layout): Partial<LinkRules> {
  const { isPartial } = layout.format;
  const matchFlags = numberOf(options, 'match') ?? 0;
  const standInsFor = (name: string): string[] => [
    ...MATCHES.flatMap(([bit, standIn]) => (matchFlags & bit ? standIn(name) : [])),
    ...options.all('unresolved'),
  ];
  const scansLibraries = options.isOn('scanlib', true) && !isPartial;
  return {
    searchOrder: 'in turn',
    skipsRepeatedObjects: false,
    suppliedSymbols: anyNameOf(options.isOn('rmf') ? `${SUPPLIED} __RelocCode` : SUPPLIED),
    sectionBoundSymbols: /^(.+)\$\$(?:Base|Limit)$/,
    requestedLibrary: (libraryName) => (scansLibraries ? { libraryName, isOptional: true } : undefined),
    standInsFor,
    toleratesUndefined: isPartial ? () => true : undefined,
    toleratesDuplicates: options.isOn('dupok'),
    removal: options.isOn('remove') ? removalOf(options, layout) : undefined,
    explainUndefined: explainUndefinedInAof,
    checkImage: (image) => [
      ...new LayoutChecks(layout, image).findings(),
      ...lastResortFindings(options, layout, image),
      ...(options.isOn('dupok') ? [] : commonDefinitionFindings(image)),
      ...(isPartial ? [] : interworkingFindings(image)),
    ],
  };
}

export async function planOfArmlink(command: Command, host: CommandHost): Promise<LinkPlan> {
  const options = await ArmOptions.of(command.args, ARMLINK_SYNTAX, (path) => argumentsInVia(path, host));
  const later = options.unknown.find((option) => option.startsWith('--'));
  if (later !== undefined)
    throw new CannotTell(
      `${quote(later)} is an option of the armlink of Arm Compiler or Keil. ${LATER_ARMLINK}`,
    );
  const inputs = await inputsOf(options.files, host);
  checkOptions(options);
  const layout = layoutOf(options);
  const written = [...options.all('output'), ...options.all('symbols'), ...options.all('errors')];
  const first = await host.open(inputs[0]!.path);
  return {
    linkerName: 'armlink',
    inputs,
    search: armLibrarySearch([options.value('libpath') ?? variableFor(command, host, 'ARMLIB') ?? '.']),
    requests: options
      .all('unresolved')
      .map((name) => ({ name, by: '-unresolved', ifUndefined: 'nothing', isRemovable: true })),
    assignments: [],
    rules: {
      ...rulesOf(options, layout),
      refusalOf: (library) => refusalOfOtherFormats(library, first?.library),
    },
    findings: (await Promise.all(written.map((path) => outputFindings(path, host)))).flat(),
  };
}
