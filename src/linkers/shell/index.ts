// Finds the link command in a line from a terminal or a build log, which may set variables, change the folder, and
// start the linker through another program.
import { quote } from '../../core/base/text';
import { inFolder } from '../../core/link/paths';
import { limits } from '../../core/model/limits';
import { readRequiredText } from '../command-files';
import { CannotTell, programNameOf, Rejected, type Command, type CommandHost } from '../host';
import { hasWildcards, wildcardMatcher } from '../wildcards';
import { ShellReader, type Word } from './words';

/** What a prompt, Ninja, libtool or rustc prints before a command. */
const LOG_PREFIX = /^\s*(?:[$>%] |\[\d+\/\d+\] |libtool: link: |= note: )/;
const ASSIGNMENT = /^([A-Za-z_]\w*)=(.*)$/s;
/** These start the program that their first argument names. */
const LAUNCHERS = [
  'ccache',
  'sccache',
  'distcc',
  'icecc',
  'time',
  'exec',
  'command',
  'nice',
  'wine',
  'export',
];
/** These change nothing that a link reads. Builds use `rm` before a link only to remove its old output. */
const HARMLESS = [':', 'true', 'echo', 'printf', 'rm'];

export class LinkCommandFinder {
  private readonly variables: Record<string, string> = Object.create(null) as Record<string, string>;

  constructor(private readonly host: CommandHost) {}

  /** Gives the first command that does more than prepare for the link. Whatever follows that is ignored. */
  async find(text: string, depth = 0): Promise<Command> {
    const { host, variables } = this;
    if (depth > limits.nesting) throw new CannotTell('The command starts other commands without end.');
    const reader = new ShellReader(text.replace(LOG_PREFIX, ''), {
      isWindows: host.isWindows,
      variable: (name) => variables[name] ?? host.variable(name),
    });
    while (!reader.isAtEnd) {
      const [program, ...args] = this.withoutLaunchers(await this.expand(reader.nextCommand()));
      if (program === undefined) continue;
      const name = programNameOf(program);
      if (name === 'cd') await this.enter(args.at(-1));
      else if (/^(cmd|sh|bash)$/.test(name) && /^(-c|\/c)$/i.test(args[0] ?? ''))
        return this.find(args.slice(1).join(' '), depth + 1);
      else if (name === 'cmake' && args[1] === 'cmake_link_script')
        return this.find(await readRequiredText(args[2] ?? '', 'link script', host), depth + 1);
      else if (!HARMLESS.includes(name)) return { program, args, variables };
    }
    throw new CannotTell('The command runs no program.');
  }

  private async enter(folder = this.host.variable('HOME') ?? '.'): Promise<void> {
    if (!(await this.host.enter(folder))) throw new Rejected(`The folder ${quote(folder)} was not found.`);
  }

  /** Takes note of the variables that stand before the program, and drops the programs that only start it. */
  private withoutLaunchers(words: string[]): string[] {
    let start = 0;
    for (; start < words.length; start++) {
      const word = words[start]!;
      const [, variable, value] = ASSIGNMENT.exec(word) ?? [];
      const name = programNameOf(word);
      if (variable !== undefined) this.variables[variable] = value!;
      else if (name === 'env') while (words[start + 1] === '-u') start += 2;
      else if (name === 'cmake' && words[start + 2]?.startsWith('vs_link_') && words.includes('--', start))
        start = words.indexOf('--', start);
      else if (!LAUNCHERS.includes(name)) break;
    }
    return words.slice(start);
  }

  /** A pattern that matches no file stays as it is. */
  private async expand(words: Word[]): Promise<string[]> {
    const expanded: string[][] = [];
    for (const { text, isPattern } of words) {
      const matches = isPattern && !text.startsWith('-') ? await this.filesMatching(text) : [];
      expanded.push(matches.length > 0 ? matches : [text]);
    }
    return expanded.flat();
  }

  private async filesMatching(pattern: string): Promise<string[]> {
    const steps = pattern.split('/');
    const firstWild = steps.findIndex(hasWildcards);
    let paths = [steps.slice(0, firstWild).join('/') || (firstWild > 0 ? '/' : '')];
    for (const step of steps.slice(firstWild)) {
      const matches = wildcardMatcher(step);
      const found: string[] = [];
      for (const folder of paths)
        for (const name of ['..', '.', ...((await this.host.list(folder || '.')) ?? []).sort()]) {
          const isHidden = /^\.\.?$/.test(name)
            ? name !== step
            : name.startsWith('.') && !step.startsWith('.');
          if (!isHidden && matches(name)) found.push(folder ? inFolder(folder, name) : name);
        }
      if (found.length > limits.entries) throw new CannotTell(`Too many files match ${quote(pattern)}.`);
      paths = found;
    }
    return paths;
  }
}
