// What a subcommand is, and what all of them share: exit statuses, opening a file and printing its diagnostics.
import type { Task } from '../core/base/task';
import { hex, visible } from '../core/base/text';
import { SourceError } from '../core/bytes/source';
import { commonFaults, hasFault, isError, unreadableFile, type Diagnostic } from '../core/model/diagnostic';
import type { Library } from '../core/model/library';
import { decoder } from '../formats';
import { FileSource } from '../node/file-source';
import type { OutputWriter } from './output';

/**
 * "faulty" is for errors in a file and other negative results. "unusable" is for wrong usage or an unreadable file.
 */
export const EXIT = { fine: 0, faulty: 1, unusable: 2, cannotTell: 3 } as const;

const LARGE_FILE_BYTES = 100 << 20;

export class UsageError extends Error {}

/** The parsed command line, and what a subcommand runs with. */
export interface Invocation {
  operands: string[];
  options: Record<string, string | boolean | (string | boolean)[] | undefined>;
  /** The operands and the options' values in the order given. An operand has no `option`. */
  inOrder: { option?: string; value: string }[];
  out: OutputWriter;
  err: OutputWriter;
  task: Task;
}

export interface Subcommand {
  /** The operands and options, as the help shows them after the subcommand's name. */
  usage: string;
  summary: string;
  /** How many operands the subcommand takes. */
  operands: { min: number; max: number };
  options?: Record<string, { type: 'boolean' | 'string'; short?: string; multiple?: boolean; help: string }>;
  /** Whether the subcommand writes files, and so must tidy up after Ctrl+C and go on when its output pipe closes. */
  writesFiles?: boolean;
  /** Returns the exit status. */
  run(invocation: Invocation): Promise<number>;
}

/**
 * Opens and decodes a file. The caller closes `source`. A file that cannot be opened gives a model that says so, and
 * no source.
 */
export async function openLibrary(
  path: string | Buffer,
  task: Task,
): Promise<{ library: Library; source?: FileSource }> {
  let source: FileSource;
  try {
    source = new FileSource(path);
  } catch (failure) {
    if (!(failure instanceof SourceError)) throw failure;
    return { library: decoder.unavailable(unreadableFile(failure.message)) };
  }
  if (source.size > LARGE_FILE_BYTES) (await import('./engine')).expectShortLives();
  return { library: await decoder.open(source, path.toString(), task), source };
}

/** Opens a file for as long as `use` runs. */
export async function withLibrary<T>(
  path: string | Buffer,
  task: Task,
  use: (library: Library) => Promise<T> | T,
): Promise<T> {
  const { library, source } = await openLibrary(path, task);
  try {
    return await use(library);
  } finally {
    source?.close();
  }
}

export function statusOf(diagnostics: readonly Diagnostic[]): number {
  if (hasFault(diagnostics, commonFaults.unreadable)) return EXIT.unusable;
  return diagnostics.some(isError) ? EXIT.faulty : EXIT.fine;
}

/** Prints diagnostics, and returns the exit status that they call for. */
export function printDiagnostics(
  writer: OutputWriter,
  path: string,
  diagnostics: readonly Diagnostic[],
): number {
  for (const { offset, severity, code, message } of diagnostics) {
    writer.write(`${visible(`${path}:${hex(offset)}: ${severity} ${code}: ${message}`)}\n`);
  }
  return statusOf(diagnostics);
}

/** Prints sentences on what was not read. They do not change the exit status. */
export function printNotes(writer: OutputWriter, path: string, notes: readonly string[]): void {
  for (const note of notes) writer.write(`${visible(`${path}: note: ${note}`)}\n`);
}

/** Runs a command that shows one file, with the file's diagnostics on standard error. `show` may return a status. */
export function showLibrary(
  { operands: [path], out, err, task }: Invocation,
  show: (library: Library) => Promise<number | void> | void,
): Promise<number> {
  return withLibrary(path!, task, async (library) => {
    const status = statusOf(library.diagnostics) === EXIT.unusable ? undefined : await show(library);
    out.flush();
    return Math.max(status ?? EXIT.fine, printDiagnostics(err, path!, library.diagnostics));
  });
}
