import { spawnSync } from 'node:child_process';
import { run } from '../../../src/cli/run';

export interface LinkJson {
  verdict: 'links' | 'fails' | 'unknown';
  kept: { place: string; size: number }[];
  undefined: { symbol: string; hint?: string }[];
  duplicates: { symbol: string }[];
  diagnostics: { code: string; message: string }[];
}

export const shell = (command: string, cwd: string) =>
  spawnSync('sh', ['-c', command], { cwd, encoding: 'utf8', maxBuffer: 2 ** 28 });

export function build(script: string, cwd: string) {
  const { status, stderr } = shell(`set -e\n${script}`, cwd);
  if (status !== 0) throw new Error(`Could not build in ${cwd}:\n${stderr}`);
}

/** Runs in this process, since thousands of commands are checked. */
export async function checkCommand(command: string, folder: string): Promise<LinkJson> {
  let out = '';
  const writer = { write: (text: string) => void (out += text), flush: () => undefined };
  await run(['link', '--json', '--command', `cd '${folder}' && ${command}`], writer, writer);
  if (!out.startsWith('{')) throw new Error(`${command}\n${out}`);
  return JSON.parse(out);
}

const reasonsOf = (result: LinkJson) =>
  [
    ...result.diagnostics.map(({ message }) => message),
    ...[...result.undefined, ...result.duplicates].map(({ symbol }) => symbol),
  ]
    .slice(0, 3)
    .join(' | ');

/** Counts how Libscope's verdicts compare with what the real linker does, and prints each false one. */
export class VerdictTally {
  private readonly counts = { links: 0, fails: 0, unknown: 0, wrong: 0 };

  constructor(private readonly title: string) {}

  async compare(command: string, folder: string, note = '') {
    const ours = await checkCommand(command, folder);
    const real = shell(command, folder);
    const isWrong = ours.verdict === (real.status === 0 ? 'fails' : 'links');
    this.counts[isWrong ? 'wrong' : ours.verdict]++;
    if (isWrong || (ours.verdict === 'unknown' && process.argv.includes('--verbose')))
      console.log(
        `${isWrong ? 'FALSE' : 'Undecided'} "${ours.verdict}" ${note}: ${command}\n    here: ${reasonsOf(ours).slice(0, 300)}\n    there: ${real.stderr.split('\n').slice(0, 3).join(' | ').slice(0, 400)}`,
      );
    return ours;
  }

  /** Returns the number of false verdicts. */
  print() {
    const { links, fails, unknown, wrong } = this.counts;
    console.log(`${this.title}: ${links} link, ${fails} fail, ${unknown} cannot tell, ${wrong} false.`);
    return wrong;
  }
}

/** Random choices that are the same on every run with the same seed. */
export class Dice {
  constructor(private state = Number(process.env.SEED ?? 1)) {}

  below(limit: number) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  pick<T>(choices: readonly T[]) {
    return choices[this.below(choices.length)];
  }

  /** Up to `most` of the choices. */
  some<T>(choices: readonly T[], most: number) {
    return Array.from({ length: this.below(most + 1) }, () => this.pick(choices));
  }
}
