// Asks gcc or clang which command it would give the linker. With -###, a driver prints its commands and runs none.
import { quote, shorten, visible } from '../../core/base/text';
import { expandResponseFiles, gnuArgumentsIn } from '../command-files';
import { CannotTell, programNameOf, Rejected, type Command, type CommandHost } from '../host';
import { DriverArguments, PLACEHOLDER } from './options';

/** A driver's name may have a target in front, and a version or MinGW's thread model behind. */
const DRIVER_NAME =
  /^(?:[\w.]+-)*(?:gcc|g\+\+|cc|c\+\+|gfortran|clang|clang\+\+)(?:-?\d+(?:\.\d+)*)?(?:-posix|-win32)?$/;

/** The only variables of the command that the driver gets. Others, such as LD_PRELOAD, could make it run code. */
const DRIVER_VARIABLES = ['PATH', 'LIBRARY_PATH', 'GCC_EXEC_PREFIX', 'COMPILER_PATH', 'SDKROOT', 'LIB'];

/** What a driver told of itself, and the choices among its options that it was not shown. */
export interface Driver {
  /** The name by which the command runs it. */
  name: string;
  family: 'gcc' | 'clang';
  version: string;
  /** The target triple. */
  target: string;
  /** The value of -fuse-ld or --ld-path. */
  chosenLinker?: string;
  /** Whether it would give the linker its plug-in for link-time optimisation. */
  loadsPlugin: boolean;
  /** The value of -o. */
  output?: string;
}

export function isDriverName(programName: string): boolean {
  return DRIVER_NAME.test(programName);
}

async function ask(command: Command, args: string[], host: CommandHost): Promise<string> {
  const { program } = command;
  if (!isDriverName(programNameOf(program))) throw new CannotTell(`${quote(program)} is no known driver.`);
  const given = Object.entries(command.variables).filter(([name]) => DRIVER_VARIABLES.includes(name));
  // The answer must be in English, and a driver that is really ccache must keep no statistics.
  const variables = { ...Object.fromEntries(given), LC_ALL: 'C', CCACHE_DISABLE: '1', CCACHE_NOSTATS: '1' };
  // Without -fno-lto, gcc makes a temporary file for its plug-in even under -###.
  const answer = await host.askDriver({ program, args: ['-###', '-fno-lto', ...args], variables });
  if ('problem' in answer)
    throw new CannotTell(
      `${quote(program)} ${answer.problem}. Only it knows the start-up files and the default libraries of this link.`,
    );
  const { status, output } = answer;
  const error = /^(?:\S+: )?(?:fatal )?error: (.*)$/m.exec(output)?.[1];
  if (error !== undefined)
    throw new Rejected(`${quote(program)} refuses the command: ${visible(shorten(error, 300))}`);
  if (status !== 0)
    throw new CannotTell(`${quote(program)} ended with status ${status} when it was asked with -###.`);
  return output;
}

/** Drivers indent each command by one space, and quote its arguments as a response file does. */
function commandsIn(output: string): string[][] {
  return output
    .split(/\r?\n/)
    .filter((line) => /^ [^ (]/.test(line))
    .map(gnuArgumentsIn);
}

export async function linkerCommandOf(
  command: Command,
  host: CommandHost,
): Promise<{ linkerCommand: Command; driver: Driver }> {
  const given = new DriverArguments(await expandResponseFiles(command.args, gnuArgumentsIn, host));
  const hasInput = given.forLinker.length > 0 || given.shown.some((argument) => argument.startsWith('-l'));
  if (!hasInput) throw new Rejected('The command names no input files.');
  const answer = await ask(command, given.shown, host);
  const [, family, version] = /\b(gcc|clang) version (\d[\d.]*)/.exec(answer) ?? [];
  const [linker, ...later] = commandsIn(answer);
  if (!family || !linker || later.some(([program]) => !/objcopy|dsymutil/.test(program!)))
    throw new CannotTell(`${quote(command.program)} did not answer -### with one command for the linker.`);

  const [program, ...args] = linker.flatMap((argument) => {
    if (!argument.startsWith(PLACEHOLDER)) return argument === '-fno-lto' ? [] : argument;
    return given.forLinker[Number(argument.slice(PLACEHOLDER.length))] ?? [];
  });
  const driver: Driver = {
    name: programNameOf(command.program),
    family: family as Driver['family'],
    version: version!,
    target: /^Target: (\S+)/m.exec(answer)?.[1] ?? '',
    chosenLinker: given.chosenLinker,
    output: given.output,
    loadsPlugin:
      family === 'gcc' ? given.usesLto !== false && given.usesLinkerPlugin : given.usesLto === true,
  };
  return { linkerCommand: { program: program!, args, variables: command.variables }, driver };
}
