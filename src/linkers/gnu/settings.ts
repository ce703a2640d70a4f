// Answers questions about the options of a GNU-style link, where the last of several contrary options counts.
import type { Driver } from '../drivers';
import { makesPeImage, type GnuLinker } from './linker';
import type { Argument } from './options';

export type OutputKind = 'program' | 'position-independent program' | 'shared library' | 'relocatable object';

export class GnuSettings {
  private readonly options: Required<Argument>[];
  readonly output: OutputKind;
  readonly format: 'ELF' | 'PE';

  constructor(
    readonly args: Argument[],
    readonly linker: GnuLinker,
    readonly driver: Driver | undefined,
  ) {
    this.options = args.flatMap(({ name, value }) =>
      name === undefined || name === 'library' ? [] : { name, value },
    );
    this.format = makesPeImage(linker, this.valueOf('m')) ? 'PE' : 'ELF';
    const kind = this.lastOf('shared', 'Bshareable', 'dll', 'pie', 'pic-executable', 'no-pie') ?? 'no-pie';
    if (this.has('relocatable', 'Ur')) this.output = 'relocatable object';
    else if (kind === 'no-pie') this.output = 'program';
    else this.output = kind.startsWith('pi') ? 'position-independent program' : 'shared library';
  }

  get isProgram(): boolean {
    return this.output.endsWith('program');
  }

  /** The last of these options on the command line. A keyword of -z is written as in "z defs". */
  lastOf(...spellings: string[]): string | undefined {
    for (let position = this.options.length - 1; position >= 0; position--) {
      const { name, value } = this.options[position]!;
      const found = spellings.find((spelling) => spelling === name || spelling === `${name} ${value}`);
      if (found) return found;
    }
    return undefined;
  }

  has(...spellings: string[]): boolean {
    return this.lastOf(...spellings) !== undefined;
  }

  /** Whether the last of an option and its "no-" form is the option. Undefined if neither is given. */
  isOn(name: string): boolean | undefined {
    const last = this.lastOf(name, `no-${name}`);
    return last === undefined ? undefined : last === name;
  }

  valuesOf(...names: string[]): string[] {
    return this.options.filter(({ name }) => names.includes(name)).map(({ value }) => value);
  }

  valueOf(...names: string[]): string | undefined {
    return this.valuesOf(...names).at(-1);
  }

  /** A path that starts with "=" or "$SYSROOT" lies below the system root. */
  inSysroot(path: string): string {
    return path.replace(/^(=|\$SYSROOT)/, () => this.valueOf('sysroot') ?? '');
  }
}
