// Real libraries for the benchmark. Each is undefined on a machine that lacks what it is made from.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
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
