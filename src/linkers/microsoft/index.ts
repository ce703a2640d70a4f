// Plans a link by Microsoft's link.exe or by lld-link, whether the user runs it or a compiler does.
//
// - `options.ts` reads the arguments, and `cl.ts` those of cl and clang-cl.
// - `inputs.ts` finds the files, and `resources.ts` reads those that hold resources.
// - `requests.ts` works out the entry point and the exports.
// - `rules.ts` states how symbols are resolved, and `image-checks.ts` checks the outcome.
import { quote } from '../../core/base/text';
import { folderOf, inFolder, fileNameOf } from '../../core/link/paths';
import type { LinkPlan } from '../../core/link/plan';
import { doubt, risk, type LinkFile, type LinkFinding } from '../../core/link/types';
import { objectOf } from '../../core/model/contents';
import { PROCESSORS, type Processor } from '../../core/model/processor';
import { expandResponseFiles, readRequiredText } from '../command-files';
import type { Driver } from '../drivers';
import { CannotTell, programNameOf, Rejected, variableFor, type Command, type CommandHost } from '../host';
import { outputFindings } from '../output-file';
import { linkerArgumentsOfCl } from './cl';
import { LinkFiles } from './inputs';
import { LinkOptions, windowsArgumentsIn, type MicrosoftLinker } from './options';
import { Requests } from './requests';
import { microsoftRules } from './rules';

const MACHINES = new Map<string, Processor>([
  ['x86', PROCESSORS.x86],
  ['i386', PROCESSORS.x86],
  ['x64', PROCESSORS.x86_64],
  ['amd64', PROCESSORS.x86_64],
  ['arm', PROCESSORS.arm],
  ['arm64', PROCESSORS.aarch64],
]);

/** `chosen` is the name or path of the linker, and `program` that of the program which the user runs. */
function linkerOf(chosen: string, program: string, host: CommandHost): MicrosoftLinker {
  const name = programNameOf(chosen);
  if (name === 'link') return { name: 'link.exe', runsOnWindows: true };
  const match = /^(?:rust-)?lld(?:-link)?(?:-(\d+))?$/.exec(name);
  if (!match) throw new CannotTell(`Libscope does not model the linker ${quote(chosen)}.`);
  const runsOnWindows = host.isWindows || /\.exe$/i.test(program);
  return { name: 'lld-link', version: match[1] === undefined ? undefined : Number(match[1]), runsOnWindows };
}

/** Adds the arguments that a tool takes from the variables NAME and _NAME_, and those in response files. */
function allArgumentsOf(command: Command, variable: string, host: CommandHost): Promise<string[]> {
  const from = (name: string): string[] => windowsArgumentsIn(variableFor(command, host, name) ?? '');
  const args = [...from(variable), ...command.args, ...from(`_${variable}_`)].map((argument) =>
    argument.startsWith('@') && !host.isWindows ? argument.replaceAll('\\', '/') : argument,
  );
  return expandResponseFiles(args, windowsArgumentsIn, host);
}

function checkCombinations(options: LinkOptions, linker: MicrosoftLinker, isX86: boolean): void {
  if (options.isOn('fixed') && options.isOn('dynamicbase'))
    throw new Rejected('/FIXED and /DYNAMICBASE contradict each other.');
  if (linker.name === 'link.exe' && options.isOn('safeseh') && !isX86)
    throw new Rejected('link.exe takes /SAFESEH only for 32-bit x86.');
  if (options.has('manifestinput') && !options.words('manifest').includes('embed'))
    throw new Rejected('/MANIFESTINPUT needs /MANIFEST:EMBED.');
  if (options.isOn('appcontainer') && linker.name === 'link.exe')
    throw new CannotTell('Libscope does not model the option "/APPCONTAINER" of link.exe.');
}

async function checkOutputs(
  options: LinkOptions,
  files: LinkFiles,
  host: CommandHost,
): Promise<LinkFinding[]> {
  const findings: LinkFinding[] = [];
  for (const option of ['out', 'map', 'implib', ...(options.has('debug') ? ['pdb'] : [])]) {
    const path = options.last(option);
    if (!path) continue;
    const onDisk = inFolder(await files.onDisk(folderOf(path)), fileNameOf(path));
    // A program gets an import library only if it exports something.
    const isCertain = option !== 'implib' || options.has('dll');
    for (const finding of await outputFindings(onDisk, host))
      findings.push(isCertain ? finding : risk(finding.message));
  }
  return findings;
}

/** The libraries that the command and its objects ask for by default, as far as they are found. */
async function defaultLibraries(files: LinkFiles, options: LinkOptions): Promise<LinkFile[]> {
  const requested = files.objects.flatMap(({ library }) => objectOf(library)!.directives?.().libraries ?? []);
  const found: LinkFile[] = [];
  for (const name of new Set([...options.all('defaultlib'), ...requested])) {
    const file = files.isSearchedByDefault(name) ? await files.open(name, '.lib') : undefined;
    if (file) found.push(file);
  }
  return found;
}

async function planOfLink(command: Command, linker: MicrosoftLinker, host: CommandHost): Promise<LinkPlan> {
  const options = new LinkOptions(await allArgumentsOf(command, 'LINK', host), linker);
  const files = new LinkFiles(command, options, linker, host);
  await files.read();
  const { findings } = files;
  const machine = MACHINES.get(options.words('machine').at(-1) ?? '');
  const processor = machine ?? files.processor;
  if (processor === PROCESSORS.arm64ec)
    throw new CannotTell('Libscope does not model the link of ARM64EC code.');
  // With libraries alone, the linker settles on a machine before it has seen any member.
  if (!machine && files.objects.length === 0 && processor && processor !== PROCESSORS.x86_64)
    findings.push(
      doubt(
        'The command names no object, so the linker may assume another machine than that of the libraries. Give /MACHINE.',
      ),
    );
  const isX86 = processor === PROCESSORS.x86;
  checkCombinations(options, linker, isX86);

  const read = async (path: string, role: string): Promise<string> =>
    readRequiredText(await files.onDisk(path), role, host);
  for (const path of options.all('manifestinput')) await read(path, 'manifest');
  for (const path of options.all('stub')) await read(path, 'stub program');
  for (const path of options.all('order')) await read(path.replace(/^@/, ''), 'order file');
  const definitions = options.has('def')
    ? await read(options.last('def')!, 'module-definition file')
    : undefined;
  findings.push(...(await checkOutputs(options, files, host)));

  const libraries = [...files.libraries, ...(await defaultLibraries(files, options))];
  const requests = new Requests({ options, linker, isX86, objects: files.objects, libraries, definitions });
  const byDefault = options.all('defaultlib').filter((name) => files.isSearchedByDefault(name));
  // What the requests find is beside the point if a file is missing, since that file may be the one with "main".
  const lacksFile = files.inputs.some((input) => 'path' in input);
  return {
    linkerName: linker.name,
    inputs: [...files.inputs, ...byDefault.map((libraryName) => ({ libraryName, isDeferred: true }))],
    search: files.search,
    requests: requests.all,
    assignments: [],
    alternates: options.all('alternatename').map((pair) => pair.split('=', 2) as [string, string]),
    rules: { ...microsoftRules({ options, linker, isX86, files, requests }), processor: machine },
    findings: lacksFile ? findings : [...findings, ...requests.findings],
  };
}

/** The program is link, lld-link, lld with "-flavor link", cl or clang-cl. */
export async function planOfMicrosoftCommand(command: Command, host: CommandHost): Promise<LinkPlan> {
  const { program } = command;
  if (!/^(clang-)?cl\b/.test(programNameOf(program))) {
    const args = command.args[0] === '-flavor' ? command.args.slice(2) : command.args;
    return planOfLink({ ...command, args }, linkerOf(program, program, host), host);
  }
  const { args, chosenLinker = 'link' } = linkerArgumentsOfCl(await allArgumentsOf(command, 'CL', host));
  return planOfLink({ ...command, args }, linkerOf(chosenLinker, program, host), host);
}

/** `command` is what clang would run for a Microsoft target. `program` is how the user runs clang. */
export function planOfClangLink(
  command: Command,
  program: string,
  driver: Driver,
  host: CommandHost,
): Promise<LinkPlan> {
  // The driver was not shown the output's name, and so has put in names of its own.
  const args = command.args.filter((argument) => !/^-(out|implib):a\.(exe|lib)$/.test(argument));
  if (driver.output !== undefined) args.unshift(`-out:${driver.output}`);
  return planOfLink({ ...command, args }, linkerOf(driver.chosenLinker ?? 'link', program, host), host);
}
