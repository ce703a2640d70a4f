// Tells which of the linkers that take GNU ld's options a command uses, and for which kind of image.
import { quote } from '../../core/base/text';
import { PROCESSORS, type Processor } from '../../core/model/processor';
import type { Driver } from '../drivers';
import { CannotTell, programNameOf } from '../host';

export type GnuLinkerName = 'GNU ld' | 'gold' | 'lld' | 'mold';

export interface GnuLinker {
  name: GnuLinkerName;
  /** Its major version, where its name or its driver tells. */
  version?: number;
  /** The target triple in its name, or that of its driver. */
  target?: string;
}

const LINKER_NAME = /^(?:(.+)-)?(?:ld(?:\.(bfd|gold|lld|mold))?|(gold|mold))(?:-(\d+))?$/;
const NAMES: Record<string, GnuLinkerName> = { bfd: 'GNU ld', gold: 'gold', lld: 'lld', mold: 'mold' };
/** The `ld` of these systems is lld. */
const LLD_SYSTEMS = /android|freebsd|openbsd|fuchsia/;
const OTHER_LINKERS = /darwin|apple|wasm|solaris|aix|emscripten|cygwin|msys|djgpp|nvptx|amdgcn/;

const EMULATIONS: [RegExp, Processor][] = [
  [/^(elf(32)?_x86_64|i386pep)/, PROCESSORS.x86_64],
  [/^(elf_i386|i386pe$)/, PROCESSORS.x86],
  [/^(aarch64|arm64pe)/, PROCESSORS.aarch64],
  [/^(armelf|thumb2pe)/, PROCESSORS.arm],
  [/^elf(32|64)[lb]riscv/, PROCESSORS.riscV],
];
const TARGETS: [RegExp, Processor][] = [
  [/^(x86_64|amd64)/, PROCESSORS.x86_64],
  [/^i[3-6]86/, PROCESSORS.x86],
  [/^(aarch64|arm64-)/, PROCESSORS.aarch64],
  [/^(arm|thumb)/, PROCESSORS.arm],
  [/^riscv/, PROCESSORS.riscV],
];

/** The processors whose built-in scripts and relocations Libscope knows. */
export const KNOWN_PROCESSORS = TARGETS.map(([, processor]) => processor);

export function gnuLinkerOf(programName: string): GnuLinker | undefined {
  const [match, target, suffix, ownName, version] = LINKER_NAME.exec(programName) ?? [];
  if (match === undefined || target === 'wasm') return undefined;
  return { name: NAMES[suffix ?? ownName ?? 'bfd']!, version: version ? Number(version) : undefined, target };
}

/** `program` is what the driver would run if it were not told to use another linker. */
export function linkerOfDriver(program: string, driver: Driver): GnuLinker {
  const { chosenLinker, target, family } = driver;
  let name = programNameOf(chosenLinker ?? program);
  if (name === 'collect2') name = 'ld';
  if (name === 'ld' && LLD_SYSTEMS.test(target)) name = 'ld.lld';
  const linker = gnuLinkerOf(name) ?? gnuLinkerOf(`ld.${name}`);
  if (!linker || OTHER_LINKERS.test(target))
    throw new CannotTell(`Libscope does not model the linker ${quote(name)} for ${quote(target)}.`);
  // clang looks for lld in its own folder first, where it finds the one of its own release.
  const isBesideDriver = linker.name === 'lld' && family === 'clang' && !chosenLinker?.includes('/');
  return {
    ...linker,
    target,
    version: linker.version ?? (isBesideDriver ? parseInt(driver.version) : undefined),
  };
}

export function processorOf({ target }: GnuLinker, emulation: string | undefined): Processor | undefined {
  const table = emulation === undefined ? TARGETS : EMULATIONS;
  return table.find(([pattern]) => pattern.test(emulation ?? target ?? ''))?.[1];
}

export function makesPeImage({ target = '' }: GnuLinker, emulation: string | undefined): boolean {
  return emulation === undefined ? /mingw|windows/.test(target) : /pep?$/.test(emulation);
}
