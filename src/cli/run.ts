// Parses the command line, runs the subcommand, and turns whatever it throws into a message and an exit status.
import { version } from '../../package.json';
import { Cancelled, Task } from '../core/base/task';
import { messageOf, visible } from '../core/base/text';
import { SourceError } from '../core/bytes/source';
import { commonFaults } from '../core/model/diagnostic';
import { registry } from '../formats';
import { nativeDecoders } from '../node/zlib';
import { parseArguments } from './arguments';
import { check } from './check';
import { EXIT, UsageError, type Subcommand } from './command';
import { diff } from './diff';
import { disasm } from './disasm';
import { dump } from './dump';
import { extract } from './extract';
import { info } from './info';
import { inspect } from './inspect';
import { link } from './link';
import { list } from './list';
import { ClosedPipe, type OutputWriter } from './output';
import { ProgressLine } from './progress';
import { size } from './size';
import { types } from './types';

/** The status that shells give a process that SIGINT ended. */
const INTERRUPTED = 130;

registry.accelerate(nativeDecoders);

const commands = new Map(
  Object.entries({ info, list, dump, inspect, check, extract, diff, disasm, link, types, size }),
);

function helpFor(name: string, { usage, summary, options = {} }: Subcommand): string {
  const lines = Object.entries(options).map(
    ([option, { short, help }]) => `      ${(short ? `-${short}` : `--${option}`).padEnd(14)}${help}\n`,
  );
  return `  libscope ${name} ${usage}\n      ${summary}\n${lines.join('')}`;
}

function help(): string {
  const sections = Array.from(commands, ([name, command]) => helpFor(name, command));
  return `Shows what is in a compiled library, what is wrong with it, and gets members out.

Usage:
${sections.join('')}  libscope --help | --version

Exit status: 0 fine; 1 errors in the file, a member not written, no such code or type, a
difference, or a link that would fail; 2 wrong usage or an unreadable file; 3 cannot tell whether it
links or, with --fail-on, whether an update breaks anything.
`;
}

async function dispatch([name, ...args]: string[], out: OutputWriter, err: OutputWriter): Promise<number> {
  function print(text: string): number {
    out.write(text);
    return EXIT.fine;
  }
  if (name === '--help' || name === '-h' || name === 'help') return print(help());
  if (name === '--version' || name === '-V') return print(`${version}\n`);
  const command = commands.get(name ?? '');
  if (!command) throw new UsageError(name === undefined ? 'no command given' : `unknown command "${name}"`);

  const { operands, options, inOrder } = parseArguments(name!, command, args);
  if (options.help) return print(`Usage:\n${helpFor(name!, command)}`);
  if (operands.length < command.operands.min || operands.length > command.operands.max) {
    throw new UsageError(`expected libscope ${name} ${command.usage}`);
  }
  // A signal cancels a subcommand that writes files, so that it can tidy up. Any other is simply ended by the signal.
  const interruption = command.writesFiles ? new AbortController() : undefined;
  const interrupt = (): void => interruption?.abort();
  const signals = interruption ? ['SIGINT', 'SIGTERM'] : [];
  for (const signal of signals) process.once(signal, interrupt);
  const progress =
    err.isTerminal && process.env.TERM !== 'dumb' ? new ProgressLine(`libscope ${name}`, err) : undefined;
  const guarded = (writer: OutputWriter): OutputWriter => progress?.guard(writer) ?? writer;
  try {
    // Files must still be written when nobody reads the report.
    const report = command.writesFiles ? ignoringClosedPipe(out) : out;
    return await command.run({
      operands,
      options,
      inOrder,
      out: guarded(report),
      err: guarded(ignoringClosedPipe(err)),
      task: new Task(interruption?.signal, progress?.report),
    });
  } finally {
    progress?.wipe();
    for (const signal of signals) process.off(signal, interrupt);
  }
}

function ignoringClosedPipe(writer: OutputWriter): OutputWriter {
  function attempt(action: () => void): void {
    try {
      action();
    } catch (failure) {
      if (!(failure instanceof ClosedPipe)) throw failure;
    }
  }
  return {
    isTerminal: writer.isTerminal,
    write: (text) => attempt(() => writer.write(text)),
    flush: () => attempt(() => writer.flush()),
  };
}

/** Runs the command line, and returns its exit status. */
export async function run(args: string[], out: OutputWriter, err: OutputWriter): Promise<number> {
  try {
    const status = await dispatch(args, out, err);
    ignoringClosedPipe(out).flush();
    return status;
  } catch (failure) {
    if (failure instanceof ClosedPipe) return EXIT.fine;
    ignoringClosedPipe(out).flush();
    if (failure instanceof Cancelled) return INTERRUPTED;
    const isUsage = failure instanceof UsageError;
    const prefix = failure instanceof SourceError ? `error ${commonFaults.unreadable.code}: ` : '';
    const advice = isUsage ? 'Run "libscope --help" for usage.\n' : '';
    err.write(`libscope: ${prefix}${visible(messageOf(failure))}\n${advice}`);
    return EXIT.unusable;
  } finally {
    ignoringClosedPipe(err).flush();
  }
}
