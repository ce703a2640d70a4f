// Turns the command that a user links with into a plan for the core's link check. `file-list.ts` does the same for a
// bare list of files.
//
// - `shell` finds the command in a line of text, and `command-files.ts` reads its response files.
// - `drivers` asks gcc or clang for the linker's own command line.
// - `gnu`, `microsoft` and `arm` each read the options of one family of linkers, and state its rules.
// - `runtime` knows the symbols of the usual runtime libraries, and `hints.ts` explains some by their names.
import { quote } from '../core/base/text';
import type { LinkPlan } from '../core/link/plan';
import { doubt, findingOnCommand, type LinkFinding } from '../core/link/types';
import { linkFaults } from '../core/model/link-faults';
import { isDriverName, linkerCommandOf } from './drivers';
import { planOfFiles } from './file-list';
import { gnuLinkerOf } from './gnu/linker';
import { CannotTell, programNameOf, Rejected, type Command, type CommandHost } from './host';
import { LinkCommandFinder } from './shell';

/** `text` is quoted as for a shell. This may run a compiler driver, through the host's `askDriver`. */
export async function planOfCommand(text: string, host: CommandHost): Promise<LinkPlan> {
  try {
    return await planOfProgram(await new LinkCommandFinder(host).find(text), host);
  } catch (failure) {
    if (failure instanceof CannotTell) return stoppedBy(doubt(failure.message));
    if (failure instanceof Rejected) return stoppedBy(findingOnCommand(linkFaults.rejected, failure.message));
    throw failure;
  }
}

function stoppedBy(finding: LinkFinding, paths: string[] = []): LinkPlan {
  return {
    ...planOfFiles({ inputs: paths.map((path) => ({ path })) }),
    findings: [finding],
    isIncomplete: true,
  };
}

/** Acorn's linker and Microsoft's are both called "link". This matches the options and paths that only Acorn's takes. */
const ACORN_ARGUMENT =
  /^-(aif|aof|bin|rmf|m|module|o|output|via|rescan|c\+\+)$|^(?![-/])(.*[.:])?o\.(?!(obj|lib|res|o)$)[^.]+$/i;

async function planOfProgram(command: Command, host: CommandHost): Promise<LinkPlan> {
  const name = programNameOf(command.program);
  if (name === 'rustc') return planOfRustc(command);
  if (isDriverName(name)) {
    const { linkerCommand, driver } = await linkerCommandOf(command, host);
    if (driver.target.includes('windows-msvc'))
      return (await import('./microsoft')).planOfClangLink(linkerCommand, command.program, driver, host);
    return (await import('./gnu')).planOfGnuCommand(linkerCommand, host, driver);
  }
  const isLldAsLink =
    /^(rust-)?lld(-\d+)?$/.test(name) && command.args.slice(0, 2).join(' ') === '-flavor link';
  if (gnuLinkerOf(name) && !isLldAsLink) return (await import('./gnu')).planOfGnuCommand(command, host);
  if (name === 'armlink') return (await import('./arm')).planOfArmlink(command, host);
  if (
    name === 'drlink' ||
    (name === 'link' && command.args.some((argument) => ACORN_ARGUMENT.test(argument)))
  )
    return (await import('./arm/acorn')).planOfAcornLink(command, host);
  if (isLldAsLink || /^(link|cl|(lld-link|clang-cl)(-\d+)?)$/.test(name))
    return (await import('./microsoft')).planOfMicrosoftCommand(command, host);
  throw new CannotTell(
    `${quote(command.program)} is no compiler driver or linker that Libscope knows, and Libscope runs no other program. Give the command that does the link, as a verbose build prints it.`,
  );
}

/** The crates are opened all the same, so that the check can tell if they come from different compilers. */
function planOfRustc({ args }: Command): LinkPlan {
  const source = args.find((argument) => argument.endsWith('.rs')) ?? 'its crate';
  const crates = args.flatMap((argument) => /^(?:--extern=)?\w+=(.+\.rlib)$/.exec(argument)?.[1] ?? []);
  const message = `rustc compiles ${quote(source)} before it links. Run it with "-C save-temps --print link-args", and give the command that it prints.`;
  return stoppedBy(doubt(message), crates);
}
