// Reads the command line of ARM's and Acorn's linkers, which share their syntax: options with one dash and in any
// letter case, values as separate arguments, and via files.
import { quote } from '../../core/base/text';
import { limits } from '../../core/model/limits';
import { CannotTell } from '../host';

export type OptionName =
  | 'aif'
  | 'aof'
  | 'bin'
  | 'elf'
  | 'rmf'
  | 'reloc'
  | 'split'
  | 'output'
  | 'via'
  | 'entry'
  | 'first'
  | 'last'
  | 'ro-base'
  | 'rw-base'
  | 'workspace'
  | 'remove'
  | 'noremove'
  | 'debug'
  | 'dupok'
  | 'scanlib'
  | 'libpath'
  | 'match'
  | 'unresolved'
  | 'info'
  | 'list'
  | 'errors'
  | 'symbols'
  | 'rescan'
  | 'c++'
  | 'harmless'
  | 'not modelled';

/** Each option's spellings, separated by spaces. A leading "!" marks one that turns the option off. */
export interface OptionSyntax {
  flags: Partial<Record<OptionName, string>>;
  withValue: Partial<Record<OptionName, string>>;
}

/** Brackets hold the part of a spelling that can be cut short anywhere, as in "v[erbose]". */
function spells(spelling: string, word: string): boolean {
  const [shortest, optional = ''] = spelling.split(/[[\]]/);
  return word.startsWith(shortest!) && (shortest + optional).startsWith(word);
}

function lookUp(
  table: OptionSyntax['flags'],
  word: string,
): { name: OptionName; isOff: boolean } | undefined {
  for (const [name, spellings] of Object.entries(table))
    for (const spelling of spellings.split(' '))
      if (spells(spelling.replace('!', ''), word))
        return { name: name as OptionName, isOff: spelling.startsWith('!') };
  return undefined;
}

/** Reads a decimal number, or a hexadecimal one after "0x" or "&". "K" or "M" may follow. */
export function numberIn(text: string): number | undefined {
  const [, hexadecimal, decimal, unit = ''] = /^(?:(?:0x|&)([\da-f]+)|(\d+))([km])?$/i.exec(text) ?? [];
  if (hexadecimal === undefined && decimal === undefined) return undefined;
  const scale = { k: 1024, m: 1024 * 1024 }[unit.toLowerCase()] ?? 1;
  return scale * (hexadecimal === undefined ? Number(decimal) : parseInt(hexadecimal, 16));
}

export class ArmOptions {
  readonly files: string[] = [];
  /** The options that the syntax lacks, and those whose value is missing. */
  readonly unknown: string[] = [];
  readonly incomplete: string[] = [];
  private readonly flags = new Map<OptionName, boolean>();
  private readonly values = new Map<OptionName, string[]>();

  /** `readVia` gives the arguments in a via file. */
  static async of(
    args: string[],
    syntax: OptionSyntax,
    readVia: (path: string) => Promise<string[]>,
  ): Promise<ArmOptions> {
    const options = new ArmOptions();
    const pending = [...args].reverse();
    let viaFiles = 0;
    while (pending.length > 0) {
      const argument = pending.pop()!;
      if (!argument.startsWith('-')) {
        options.files.push(argument);
        continue;
      }
      const word = argument.slice(1).toLowerCase();
      const flag = lookUp(syntax.flags, word);
      const name = flag?.name ?? lookUp(syntax.withValue, word)?.name;
      if (name === 'not modelled')
        throw new CannotTell(`Libscope does not model the option ${quote(argument)}.`);
      if (name === undefined) options.unknown.push(argument);
      else if (flag) options.flags.set(name, !flag.isOff);
      else if (pending.length === 0) options.incomplete.push(argument);
      else if (name !== 'via') options.values.set(name, [...options.all(name), pending.pop()!]);
      else if (++viaFiles > limits.commandFiles || pending.length > limits.entries)
        throw new CannotTell('The via files name each other without end.');
      else for (const inner of (await readVia(pending.pop()!)).reverse()) pending.push(inner);
    }
    return options;
  }

  isOn(name: OptionName, byDefault = false): boolean {
    return this.flags.get(name) ?? byDefault;
  }

  all(name: OptionName): string[] {
    return this.values.get(name) ?? [];
  }

  value(name: OptionName): string | undefined {
    return this.all(name).at(-1);
  }

  /** The options among `names` that are on, as they are written. */
  written(names: OptionName[]): string {
    return names.flatMap((name) => (this.isOn(name) ? `-${name}` : [])).join(' ');
  }
}
