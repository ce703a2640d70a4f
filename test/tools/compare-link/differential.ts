// What the comparisons of link commands share. Libscope runs in this process, since it is asked thousands of
// times.
import { spawnSync } from 'node:child_process';
import { Task } from '../../../src/core/base/task';
import { checkLink } from '../../../src/core/link';
import { verdictOf, type LinkResult } from '../../../src/core/link/result';
import { LocalLinkHost } from '../../../src/cli/link-host';
import { planOfCommand } from '../../../src/linkers';

export async function askLibscope(folder: string, command: string | string[]) {
  const text = typeof command === 'string' ? command : command.map((word) => `'${word}'`).join(' ');
  const task = new Task();
  const host = new LocalLinkHost(task);
  try {
    await host.enter(folder);
    const result = await checkLink(await planOfCommand(text, host), host, task);
    return { result, verdict: verdictOf(result) };
  } finally {
    host.close();
  }
}

export function run(folder: string, [program, ...args]: string[]) {
  const { status, stdout, stderr } = spawnSync(program, args, {
    cwd: folder,
    encoding: 'utf8',
    timeout: 20_000,
    maxBuffer: 2 ** 28,
  });
  return { status, output: stdout + stderr };
}

export function build(folder: string, ...words: string[]) {
  const { status, output } = run(folder, words);
  if (status !== 0) throw new Error(`${words.join(' ')}: ${output}`);
}

export function findingsOf({ undefined: missing, duplicates, others }: LinkResult) {
  return [
    ...missing.map(({ symbol }) => `undefined ${symbol}`),
    ...duplicates.map(({ symbol }) => `duplicate ${symbol}`),
    ...others.map(({ message }) => message),
  ];
}

export const keptBytes = ({ image }: LinkResult) =>
  image!.weight.objects.reduce((sum, { size }) => sum + size, 0);

/** Drops, moves, repeats or adds a few of a command's parts. The same seed gives the same commands. */
export function* mutations(commands: string[][], additions: string[], count: number, seed = 1) {
  const below = (limit: number) => (seed = (seed * 48271) % 0x7fffffff) % limit;
  for (let made = 0; made < count; made++) {
    const parts = [...commands[below(commands.length)]];
    const insert = (part: string) => parts.splice(below(parts.length + 1), 0, part);
    for (let changes = 1 + below(3); changes > 0; changes--) {
      const kind = parts.length > 1 ? below(6) : 3;
      if (kind === 0) parts.splice(below(parts.length), 1);
      else if (kind === 1) insert(parts.splice(below(parts.length), 1)[0]);
      else if (kind === 2) insert(parts[below(parts.length)]);
      else insert(additions[below(additions.length)]);
    }
    yield parts;
  }
}

export class Tally {
  differences = 0;
  private readonly counts = new Map<string, number>();

  count(what: string) {
    this.counts.set(what, (this.counts.get(what) ?? 0) + 1);
  }

  differ(words: string[], how: string) {
    this.differences++;
    console.log(`${words.join(' ').slice(0, 300)}\n    ${how.replace(/\s+/g, ' ').slice(0, 400)}`);
  }

  print(title: string) {
    const counts = [...this.counts].sort().map(([what, number]) => `${number} ${what}`);
    console.log(`${title}: ${counts.join(', ')}; ${this.differences} differences.`);
    return this.differences;
  }
}
