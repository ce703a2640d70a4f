// Builds a folder of sources as an archive and as a shared library, and asks Libscope and abidiff about two builds.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { CLI } from '../../harness/files';
import { capture } from '../compare-llvm/tools';

export interface Compiler {
  /** The driver, which tells C from C++ by the name of a source. */
  program: string;
  flags: string[];
}

export interface Build {
  archive: string;
  shared?: string;
}

export interface Report {
  verdict: string;
  depth: string;
  changes: { kind: string; name: string; breaking: boolean; message: string }[];
  notes?: string[];
}

const ABIDIFF_ERRORS = 3;
const ABIDIFF_INCOMPATIBLE = 8;

function run(folder: string, program: string, ...args: string[]) {
  const { status, stderr, error } = spawnSync(program, args, { cwd: folder, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed: ${error?.message ?? stderr}`);
}

/** Compiles the sources that lie directly in `sources`, into `output`. */
export function build(sources: string, output: string, { program, flags }: Compiler): Build {
  const names = readdirSync(sources).filter((name) => /\.(c|cc|cpp)$/.test(name));
  const objects = names.map((name) => name.replace(/\.\w+$/, '.o'));
  mkdirSync(output, { recursive: true });
  run(output, program, '-c', '-fPIC', '-w', ...flags, ...names.map((name) => join(sources, name)));
  run(output, 'ar', 'rcsD', 'lib.a', ...objects);
  run(output, program, '-shared', '-o', 'lib.so', ...objects);
  return { archive: join(output, 'lib.a'), shared: join(output, 'lib.so') };
}

export function libscopeReport(before: string, after: string): Report {
  const { stdout, stderr } = capture(process.execPath, CLI, 'diff', '--json', before, after);
  if (!stdout) throw new Error(`libscope diff failed: ${stderr}`);
  return JSON.parse(stdout);
}

/**
 * abidiff calls only a removal incompatible, and leaves a changed type for people to judge. So every change that it
 * does not filter out as harmless counts as breaking, unless it is an addition.
 */
export function abidiffReport(before: string, after: string) {
  const { status, stdout, stderr } = capture(
    'abidiff',
    '--no-default-suppression',
    '--no-added-syms',
    before,
    after,
  );
  if (status === null || status & ABIDIFF_ERRORS) throw new Error(`abidiff failed: ${stderr}`);
  return {
    breaks: (status & ABIDIFF_INCOMPATIBLE) !== 0 || /\b[1-9]\d* (Removed|Changed)/.test(stdout),
    text: stdout,
  };
}
