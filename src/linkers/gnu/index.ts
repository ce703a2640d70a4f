// Plans a link by GNU ld, gold, lld or mold, for ELF or for MinGW's Windows images.
//
// - `options.ts` and `settings.ts` read the options, `inputs.ts` the files, and `script` the linker scripts.
// - `elf-rules.ts` and `pe-rules.ts` state what is particular to each kind of image.
import { quote } from '../../core/base/text';
import { ENTRY_POINT, type LinkPlan, type LinkRules, type SymbolRequest } from '../../core/link/plan';
import { objectOf } from '../../core/model/contents';
import type { Library } from '../../core/model/library';
import { PROCESSORS, type Processor } from '../../core/model/processor';
import { expandResponseFiles, gnuArgumentsIn } from '../command-files';
import type { Driver } from '../drivers';
import { CannotTell, programNameOf, Rejected, type Command, type CommandHost } from '../host';
import { outputFindings } from '../output-file';
import { elfRules } from './elf-rules';
import { defaultFolders } from './folders';
import { gnuHints } from './hints';
import { GnuInputs } from './inputs';
import type { GnuLink } from './link';
import { BUILT_IN_FUNCTIONS, linkTimeCodeJudge } from './link-time-code';
import { gnuLinkerOf, linkerOfDriver, processorOf } from './linker';
import { readArguments } from './options';
import { peEntryPoint, peRules } from './pe-rules';
import { symbolsOfScript } from './script';
import { gnuLibrarySearch } from './search';
import { GnuSettings } from './settings';

/** `driver` is the one that gave the command, if any did. */
export async function planOfGnuCommand(
  command: Command,
  host: CommandHost,
  driver?: Driver,
): Promise<LinkPlan> {
  const linker = driver
    ? linkerOfDriver(command.program, driver)
    : gnuLinkerOf(programNameOf(command.program))!;
  if (
    !driver &&
    linker.name === 'GNU ld' &&
    !linker.target &&
    (await host.list('/System/Library/Frameworks'))
  )
    throw new CannotTell(
      `On macOS, ${quote(command.program)} is Apple's linker, which Libscope does not model.`,
    );
  const args = readArguments(await expandResponseFiles(command.args, gnuArgumentsIn, host), linker.name);
  const settings = new GnuSettings(args, linker, driver);
  if (settings.output === 'relocatable object' && (linker.name === 'mold' || linker.name === 'gold'))
    throw new CannotTell(`Libscope does not model -r for ${linker.name}.`);
  const inputs = await GnuInputs.of(settings, host);
  const scriptFolders = [
    ...inputs.script.searchFolders.map((folder) => settings.inSysroot(folder)),
    ...(inputs.replacesDefaultScript ? [] : await defaultFolders(settings, host)),
  ];
  const output = driver ? driver.output : settings.valueOf('output');
  const overwritesInput = args.some(({ name, value }) => name === undefined && value === output);
  if (overwritesInput && (linker.name === 'GNU ld' || driver?.family === 'gcc'))
    throw new Rejected(`${quote(output!)} is both an input and the output.`);
  const link = { settings, inputs, scriptFolders, command, host };
  const { requests, assignments } = symbolsOfScript(inputs.script);
  return {
    linkerName: linker.name,
    inputs: inputs.inputs,
    search: {
      ...gnuLibrarySearch([...inputs.folders, ...scriptFolders], settings.format),
      skipsIncompatible: linker.name !== 'lld',
      sysroot: settings.valueOf('sysroot')?.replace(/\/$/, ''),
    },
    requests: [...requestsOf(link), ...requests],
    assignments,
    rules: { ...commonRules(link), ...(settings.format === 'PE' ? peRules(link) : await elfRules(link)) },
    findings: await outputFindings(output, host),
  };
}

function entryPointOf({ settings, inputs }: GnuLink): SymbolRequest[] {
  const isPe = settings.format === 'PE';
  const stated = settings.valueOf('entry') ?? inputs.script.entry;
  // A script of the user's own need not name an entry point, since firmware starts through its vector table.
  const hasDefault = isPe ? settings.output !== 'relocatable object' : settings.isProgram;
  const name = stated ?? (isPe ? peEntryPoint(settings) : '_start');
  if ((stated === undefined && !hasDefault) || /^\d/.test(name)) return [];
  const by = ENTRY_POINT;
  if (isPe && settings.linker.name === 'lld') return [{ name, by, ifUndefined: 'error' }];
  const isExpected = stated !== undefined || !inputs.replacesDefaultScript;
  return [{ name, by, ifUndefined: isExpected ? 'no entry point' : 'nothing' }];
}

function requestsOf(link: GnuLink): SymbolRequest[] {
  const named = (option: string, ifUndefined: SymbolRequest['ifUndefined']): SymbolRequest[] =>
    link.settings.valuesOf(option).map((name) => ({ name, by: `--${option}`, ifUndefined }));
  return [...entryPointOf(link), ...named('undefined', 'nothing'), ...named('require-defined', 'error')];
}

function refusalOf({ settings }: GnuLink, library: Library): string | undefined {
  const object = objectOf(library);
  const wanted = settings.format === 'PE' ? 'COFF' : 'ELF';
  const found = object?.toolchain.objectFormat;
  const isConverted = settings.linker.name === 'GNU ld' && (found === 'ELF' || found === 'COFF');
  if (found !== undefined)
    return found === wanted || isConverted ? undefined : `it is ${found}, and this link takes ${wanted}`;
  const { contents } = library;
  const isReadable =
    contents.kind === 'linker script' || library.format === 'ar' || library.format === 'rlib';
  if (isReadable) return library.compression ? 'it is compressed' : undefined;
  return `${settings.linker.name} does not read such a file (${library.title})`;
}

function commonRules(link: GnuLink): Partial<LinkRules> {
  const { settings, inputs } = link;
  const { name: linker } = settings.linker;
  const makesOnePass = linker === 'GNU ld' || linker === 'gold';
  const wrapped = settings.valuesOf('wrap');
  const renamed = wrapped.flatMap((name): [string, string][] => [
    [name, `__wrap_${name}`],
    [`__real_${name}`, name],
  ]);
  const compared = linker === 'GNU ld' || linker === 'gold' ? 'all' : 'stated';
  const processor = processorOf(settings.linker, settings.valueOf('m'));
  return {
    searchOrder: linker === 'mold' ? 'objects first' : 'in order',
    repeatsWholeLibraries: linker !== 'mold',
    makesOnePass,
    onePassAlternative: 'GNU ld',
    ignoresIndex: !makesOnePass && settings.format === 'ELF',
    ignoresEmptyFiles: linker !== 'gold',
    processor,
    refusalOf: (library) => refusalOf(link, library),
    renamedReferences: wrapped.length > 0 ? new Map(renamed) : undefined,
    toleratesDuplicates: settings.has('z muldefs') || settings.isOn('allow-multiple-definition'),
    comparesConstraints: settings.has('no-warn-mismatch') && makesOnePass ? undefined : compared,
    judgeLinkTimeCode: linkTimeCodeJudge(settings),
    impliedCalls: linker === 'lld' || settings.driver?.family === 'clang' ? undefined : BUILT_IN_FUNCTIONS,
    warningsAreFatal: settings.isOn('fatal-warnings'),
    shrinksCode: shrinkingOf(settings, processor),
    explainUndefined: gnuHints(settings, inputs),
  };
}

function shrinkingOf(settings: GnuSettings, processor: Processor | undefined): string | undefined {
  if ((settings.valueOf('icf') ?? 'none') !== 'none') return 'the linker folds identical functions';
  const relaxes = processor === PROCESSORS.riscV && settings.isOn('relax') !== false;
  return relaxes ? 'the linker shortens calls and addresses' : undefined;
}
