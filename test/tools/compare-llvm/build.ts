import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE, writeFiles } from '../../harness/files';
import { SOURCES } from './programs';
import { findLlvm } from './tools';

const EXPORTS = `LIBRARY shapes.dll
EXPORTS
  area
  by_number @7 NONAME
  unit_size DATA
  limit CONSTANT
  renamed == inner_name
  stdcall@8
  ?make@geo@@YAPEAUShape@1@XZ`;

const TARGETS = [
  ...['x86_64', 'i386', 'aarch64', 'aarch64_be', 'riscv64'].map((cpu) => `${cpu}-linux-gnu`),
  ...['armv7', 'thumbv7m'].map((cpu) => `${cpu}-none-eabi`),
  'riscv32-none-elf',
  ...['arm64', 'x86_64', 'i386'].map((cpu) => `${cpu}-apple-macos11`),
  'armv7-apple-ios10',
  'arm64e-apple-ios14',
  'arm64_32-apple-watchos7',
  ...['x86_64', 'i686', 'aarch64', 'thumbv7', 'arm64ec'].map((cpu) => `${cpu}-pc-windows-msvc`),
  ...['x86_64', 'i686'].map((cpu) => `${cpu}-w64-mingw32`),
  'wasm32',
  'wasm64',
];

const VARIANTS = {
  debug: ['-O0', '-g'],
  release: ['-O2', '-ffunction-sections', '-fdata-sections'],
};

/** So many that COFF needs its "big" layout. */
const MANY_SECTIONS = Array.from(
  { length: 66_000 },
  (_, index) => `.section .text$part${index},"xr"\n.globl f${index}\nf${index}: call f0\n`,
).join('');

/** Builds libraries for each target with clang and LLVM's tools, and returns their folder. */
export function buildLibraries() {
  const folder = join(CACHE, 'compare-llvm');
  rmSync(folder, { recursive: true, force: true });
  const work = writeFiles(join(folder, 'work'), {
    ...SOURCES,
    'shapes.def': EXPORTS,
    'many.s': MANY_SECTIONS,
  });
  const run = (tool: string, ...args: string[]) => execFileSync(findLlvm(tool)!, args, { cwd: work });
  for (const target of TARGETS) {
    const objects = Object.entries(VARIANTS).flatMap(([variant, flags]) =>
      Object.keys(SOURCES).map((source) => {
        const object = `${source}.${variant}.o`;
        // WebAssembly has no common symbols.
        const common = variant === 'debug' && !target.startsWith('wasm') ? ['-fcommon'] : [];
        run('clang', '-target', target, '-c', ...flags, ...common, source, '-o', object);
        return object;
      }),
    );
    const machine = target.startsWith('arm64ec') ? ['/machine:arm64ec'] : [];
    if (target.endsWith('msvc')) run('llvm-lib', ...machine, `/out:../${target}.lib`, ...objects);
    else
      run(
        'llvm-ar',
        `--format=${target.includes('apple') ? 'darwin' : 'gnu'}`,
        'rcs',
        `../${target}.a`,
        ...objects,
      );
  }
  run(
    'llvm-lipo',
    '-create',
    '../arm64-apple-macos11.a',
    '../x86_64-apple-macos11.a',
    '-output',
    '../universal.a',
  );
  run('clang', '-target', 'x86_64-pc-windows-msvc', '-c', 'many.s', '-o', '../big.obj');
  for (const machine of ['i386', 'i386:x86-64', 'arm64', 'arm64ec'])
    run(
      'llvm-dlltool',
      '-m',
      machine,
      '-k',
      '-d',
      'shapes.def',
      '-l',
      `../import-${machine.split(':').at(-1)}.lib`,
    );
  rmSync(work, { recursive: true });
  return folder;
}
