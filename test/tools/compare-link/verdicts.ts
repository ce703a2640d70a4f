// Holds Libscope's verdict on a shell command against what running that command does.
import { askLibscope, findingsOf, run, Tally } from './differential';

export const shell = (command: string, folder: string) => run(folder, ['sh', '-ec', command]);

export function build(script: string, folder: string) {
  const { status, output } = shell(script, folder);
  if (status !== 0) throw new Error(`Could not build in ${folder}:\n${output}`);
}

export class VerdictTally extends Tally {
  async compare(command: string, folder: string, note = '') {
    const { verdict, result } = await askLibscope(folder, command);
    const real = shell(command, folder);
    const reasons = `${note} here: ${findingsOf(result).slice(0, 2).join(' ')} there: ${real.output}`;
    this.count(verdict);
    if (verdict === (real.status === 0 ? 'fails' : 'links'))
      this.differ([command], `False "${verdict}". ${reasons}`);
    else if (verdict === 'unknown' && process.argv.includes('--verbose'))
      console.log(`${command}\n    ${reasons}`);
    return { verdict, result };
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
