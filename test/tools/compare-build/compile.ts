// Runs compilers and linkers in the current folder, and reads the facts of what they write.
import { readFileSync, writeFileSync } from 'node:fs';
import { findProgram } from '../../harness/files';
import { buildOf } from '../../unit/support/decode';
import { capture, count, findLlvm } from '../compare-llvm/tools';

/** Runs a command whose words are separated by spaces. Gives undefined if its program is not installed. */
export function run(command: string) {
  const [name, ...args] = command.split(' ').filter(Boolean);
  const program = /^(clang|ld\.lld|lld-link|llvm-)/.test(name) ? findLlvm(name) : findProgram(name);
  if (!program) count(`commands skipped for want of ${name}`, 1);
  return program ? capture(program, ...args) : undefined;
}

/** Says whether the compiler is installed. The source's name gives its language. */
export function compile(command: string, source: { name: string; text: string }, output = 'unit.o') {
  writeFileSync(source.name, source.text);
  const result = run(`${command} ${command.startsWith('rustc') ? '' : '-c'} ${source.name} -o ${output}`);
  if (result && result.status !== 0) throw new Error(`${command} failed: ${result.stderr}`);
  return result !== undefined;
}

export const factsOf = (path: string) => buildOf(readFileSync(path));
