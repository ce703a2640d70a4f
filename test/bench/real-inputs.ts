// Real libraries for the benchmark. Each is undefined on a machine that lacks what it is made from.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { filesIn } from '../harness/files';
import { has } from './command-line';
import { input } from './inputs';

const LLVM_LIBRARIES = '/usr/lib/llvm-19/lib';

/** All static libraries of Debian's llvm-19-dev as one archive. */
export function llvmLibrary() {
  if (!has('llvm-ar-19') || !existsSync(join(LLVM_LIBRARIES, 'libLLVMCore.a'))) return undefined;
  return input('llvm.a', (path) => {
    const parts = readdirSync(LLVM_LIBRARIES).filter((name) => /^libLLVM.*\.a$/.test(name));
    const commands = [
      `create ${path}`,
      ...parts.map((name) => `addlib ${join(LLVM_LIBRARIES, name)}`),
      'save',
      'end',
    ];
    execFileSync('llvm-ar-19', ['-M'], { input: commands.join('\n') });
  });
}

/** The standard library of the installed rustc. */
export function rustLibraries() {
  if (!has('rustc')) return undefined;
  const folder = execFileSync('rustc', ['--print', 'target-libdir'], { encoding: 'utf8' }).trim();
  return [...filesIn(folder, (path) => path.endsWith('.rlib'))];
}

/** The libraries in the checkout of trapexit/3do-devkit that LIBSCOPE_WORKSPACE names. */
export function devkitLibraries() {
  const folder = process.env.LIBSCOPE_WORKSPACE;
  if (folder) return [...filesIn(join(folder, 'lib'), (path) => /\.(lib|32b)$/.test(path))];
  console.log('Skipped the 3DO devkit, which needs its folder in LIBSCOPE_WORKSPACE.');
  return undefined;
}
