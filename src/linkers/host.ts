// What reading a link command takes from its host, and the two ways in which reading it can end early.
import { fileNameOf } from '../core/link/paths';
import type { LinkHost } from '../core/link/types';

/** A question to a compiler driver. `variables` are added to the environment, and their PATH is used to find it. */
export interface DriverQuestion {
  program: string;
  args: string[];
  variables: Record<string, string>;
}

/** `problem` completes a sentence that starts with the driver's name, such as "is not installed". */
export type DriverAnswer = { status: number; output: string } | { problem: string };

export interface CommandHost extends LinkHost {
  readonly isWindows: boolean;
  /** Gives the value of an environment variable. */
  variable(name: string): string | undefined;
  /** Makes a folder the one from which paths count, as `cd` does. Returns false if there is no such folder. */
  enter(folder: string): Promise<boolean>;
  /** Reads a file of up to `limits.commandFileBytes`. Gives undefined if there is no such file, or if it is larger. */
  read(path: string): Promise<Uint8Array | undefined>;
  /** Runs a driver without a shell. Only `drivers/index.ts` may call this, since it checks the name and the options. */
  askDriver(question: DriverQuestion): Promise<DriverAnswer>;
}

/** Thrown if the command's inputs depend on something that Libscope does not know. The message says what. */
export class CannotTell extends Error {}

/** Thrown if the shell, the driver or the linker would refuse the command before it links anything. */
export class Rejected extends Error {}

/** One program's command line, after the shell has done its part. */
export interface Command {
  program: string;
  args: string[];
  /** The environment variables that the command itself sets. */
  variables: Record<string, string>;
}

export function variableFor({ variables }: Command, host: CommandHost, name: string): string | undefined {
  return Object.hasOwn(variables, name) ? variables[name] : host.variable(name);
}

/** The name of a program without its folder and its extension on Windows, in lower case. */
export function programNameOf(program: string): string {
  return fileNameOf(program)
    .toLowerCase()
    .replace(/\.exe$/, '');
}
