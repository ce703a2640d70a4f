import { spawnSync } from 'node:child_process';
import { CLI, findProgram } from '../../harness/files';

export interface Inspection {
  format: string;
  properties: Record<string, unknown>;
  members: { name: string; inner?: Inspection }[];
  symbols: {
    name: string;
    kind: string;
    member?: string;
    defined: boolean;
    global: boolean;
    weak?: boolean;
    size?: number;
  }[];
  diagnostics: { severity: string; code: string; message: string }[];
}

export const capture = (program: string, ...args: string[]) =>
  spawnSync(program, args, { encoding: 'utf8', maxBuffer: 2 ** 29 - 64 });
export const lines = (text: string) => text.split('\n').filter(Boolean);
export const inspect = (...args: string[]): Inspection =>
  JSON.parse(capture(process.execPath, CLI, 'inspect', ...args).stdout);

/** Debian installs each release under a numbered name. */
export const findLlvm = (name: string) => findProgram(`${name}-19`, name);

export function llvm(name: string, ...args: string[]) {
  const program = findLlvm(name);
  if (!program) throw new Error(`This needs ${name} on the PATH.`);
  return capture(program, ...args);
}

/** How many things of each kind were compared. */
export const compared = new Map<string, number>();

export function count(what: string, more: number) {
  compared.set(what, (compared.get(what) ?? 0) + more);
}

export function* difference(what: string, ours: string[], theirs: string[]) {
  count(what, theirs.length);
  const at = Array.from({ length: Math.max(ours.length, theirs.length) }).findIndex(
    (_, index) => ours[index] !== theirs[index],
  );
  if (at >= 0) yield `${what} differ at ${at}: ${ours[at]} here, ${theirs[at]} there`;
}
