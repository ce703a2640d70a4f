import { parseArgs } from 'node:util';
import { version } from '../../package.json';
import { Cancelled, Task } from '../core/base/task';
import { messageOf, visible } from '../core/base/text';
import { SourceError } from '../core/bytes/source';
import { registry } from '../formats';
import { codeOf } from '../node/errors';
import { nativeDecoders } from '../node/zlib';
import { check } from './check';
import { EXIT, UsageError, type Command } from './command';
import { diff } from './diff';
import { disasm } from './disasm';
import { dump } from './dump';
import { extract } from './extract';
import { info } from './info';
import { inspect } from './inspect';
import { link } from './link';
import { list } from './list';
import { ClosedPipe, type Writer } from './output';
import { size } from './size';

const INTERRUPTED = 130;

registry.accelerate(nativeDecoders);

const commands = new Map(
  Object.entries({ info, list, dump, inspect, check, extract, diff, disasm, link, size }),
);

function helpFor(name: string, { usage, summary, options = {} }: Command): string {
  const lines = Object.entries(options).map(
    ([option, { help }]) => `      ${`--${option}`.padEnd(14)}${help}\n`,
  );
  return `  libscope ${name} ${usage}\n      ${summary}\n${lines.join('')}`;
}

function help(): string {
  const sections = Array.from(commands, ([name, command]) => helpFor(name, command));
  return `Shows what is in a compiled library, what is wrong with it, and gets members out.

Usage:
${sections.join('')}  libscope --help | --version

Exit status: 0 fine; 1 errors in the file, a member not written, no code to show, a difference,
or a link that would fail; 2 wrong usage or an unreadable file.
`;
}

async function dispatch([name, ...args]: string[], out: Writer, err: Writer): Promise<number> {
  const print = (text: string): number => (out.write(text), EXIT.fine);
  if (name === '--help' || name === '-h' || name === 'help') return print(help());
  if (name === '--version' || name === '-V') return print(`${version}\n`);
  const command = commands.get(name ?? '');
  if (!command) throw new UsageError(name === undefined ? 'no command given' : `unknown command "${name}"`);

  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { ...command.options, help: { type: 'boolean', short: 'h' } },
  });
  if (values.help) return print(`Usage:\n${helpFor(name!, command)}`);
  if (positionals.length < command.operands.min || positionals.length > command.operands.max) {
    throw new UsageError(`expected libscope ${name} ${command.usage}`);
  }
  const interruption = command.writesFiles ? new AbortController() : undefined;
  const interrupt = (): void => interruption?.abort();
  const signals = interruption ? ['SIGINT', 'SIGTERM'] : [];
  for (const signal of signals) process.once(signal, interrupt);
  try {
    // Files must still be written when nobody reads the report.
    const report = command.writesFiles ? ignoringClosure(out) : out;
    return await command.run({
      operands: positionals,
      options: values,
      out: report,
      err: ignoringClosure(err),
      task: new Task(interruption?.signal),
    });
  } finally {
    for (const signal of signals) process.off(signal, interrupt);
  }
}

function ignoringClosure(writer: Writer): Writer {
  function attempt(action: () => void): void {
    try {
      action();
    } catch (failure) {
      if (!(failure instanceof ClosedPipe)) throw failure;
    }
  }
  return { write: (text) => attempt(() => writer.write(text)), flush: () => attempt(() => writer.flush()) };
}

/** Runs the command line, and returns its exit status. */
export async function run(args: string[], out: Writer, err: Writer): Promise<number> {
  try {
    const status = await dispatch(args, out, err);
    ignoringClosure(out).flush();
    return status;
  } catch (failure) {
    if (failure instanceof ClosedPipe) return EXIT.fine;
    ignoringClosure(out).flush();
    if (failure instanceof Cancelled) return INTERRUPTED;
    const isUsage = failure instanceof UsageError || codeOf(failure)?.startsWith('ERR_PARSE_ARGS');
    const prefix = failure instanceof SourceError ? 'error LIB3601: ' : '';
    err.write(
      `libscope: ${prefix}${visible(messageOf(failure))}\n${isUsage ? 'Run "libscope --help" for usage.\n' : ''}`,
    );
    return EXIT.unusable;
  } finally {
    ignoringClosure(err).flush();
  }
}
