import { statSync } from 'node:fs';
import { CLI } from '../../harness/files';
import { capture, count, difference, lines, llvm } from '../compare-llvm/tools';

/** An archive that links must get no warning about its index, and its sections must be as large as llvm-size says. */
export function* archiveDifferences(path: string) {
  const run = (...args: string[]) => capture(process.execPath, CLI, ...args, path).stdout;
  count('archives checked', 1);
  yield* lines(run('check')).filter((line) => /RLB360[456]/.test(line));

  const { total, parts } = JSON.parse(run('size', '--by', 'section', '--json')) as {
    total: number;
    parts: { name: string; size: number; memorySize?: number }[];
  };
  if (parts.reduce((sum, { size }) => sum + size, 0) !== total || total !== statSync(path).size)
    yield 'the parts do not add up to the file';
  const [here, there] = [new Map<string, number>(), new Map<string, number>()];
  const add = (sizes: Map<string, number>, name: string, size: number) =>
    sizes.set(name, (sizes.get(name) ?? 0) + size);
  for (const { name, size, memorySize = 0 } of parts) add(here, name, Math.max(size, memorySize));
  for (const [, name, size] of llvm('llvm-size', '-A', path).stdout.matchAll(/^(\S+) +(\d+) +\d+$/gm))
    add(there, name, Number(size));
  const listed = (sizes: Map<string, number>) =>
    Array.from(there.keys(), (name) => `${name} ${sizes.get(name) ?? 0}`);
  yield* difference('section sizes', listed(here), listed(there));
}
