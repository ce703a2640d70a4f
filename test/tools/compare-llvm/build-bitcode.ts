import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE, findProgram, writeFiles } from '../../harness/files';
import { HOSTED_SOURCES, IR_SOURCES } from './programs';

const VERSIONS = [14, 15, 16, 17, 18, 19, 20, 21, 22];
const TARGETS = ['x86_64-linux-gnu', 'arm64-apple-macos11', 'x86_64-pc-windows-msvc'];
const VARIANTS = {
  O0: ['-O0', '-fno-discard-value-names'],
  O2: ['-O2'],
  debug: ['-O1', '-g'],
  fast: ['-O3', '-fno-honor-nans', '-ffp-contract=fast', '-flto=thin'],
};

/** Compiles bitcode with every clang that is installed and with rustc, and returns its folder. */
export function buildBitcode() {
  const folder = join(CACHE, 'compare-bitcode');
  rmSync(folder, { recursive: true, force: true });
  const cwd = writeFiles(folder, { ...IR_SOURCES, ...HOSTED_SOURCES });
  for (const version of VERSIONS) {
    const clang = findProgram(`clang-${version}`);
    for (const [variant, flags] of clang ? Object.entries(VARIANTS) : []) {
      const compile = (source: string, target: string, ...more: string[]) =>
        execFileSync(
          clang!,
          [
            '-w',
            '-c',
            '-emit-llvm',
            ...flags,
            ...more,
            source,
            '-o',
            `${source}.${version}.${target}.${variant}.bc`,
          ],
          { cwd },
        );
      for (const target of TARGETS)
        for (const source of Object.keys(IR_SOURCES)) compile(source, target, '-target', target);
      if (variant.startsWith('O')) compile('containers.cpp', 'host');
    }
  }
  for (const flags of findProgram('rustc') ? ['-Copt-level=0', '-Copt-level=2', '-O -g'] : [])
    execFileSync(
      'rustc',
      [
        '--crate-type=lib',
        '--edition=2021',
        `--emit=llvm-bc=tally${flags.replaceAll(' ', '')}.bc`,
        ...flags.split(' '),
        'tally.rs',
      ],
      { cwd },
    );
  return folder;
}
