import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { CLI } from '../harness/files';
import { tool } from './command-line';
import { input } from './inputs';
import { llvmLibrary } from './real-inputs';
import { alternate, ratio } from './report';

/** The same library with one letter of one string changed, near its end, where the difference is found last. */
const withOtherString = (library: string) =>
  input('llvm-changed.a', () => {
    const bytes = readFileSync(library);
    bytes.write('i', bytes.lastIndexOf('Invalid '));
    return bytes;
  });

function diff(...args: string[]) {
  return () => {
    const start = performance.now();
    const { stdout } = spawnSync(process.execPath, [CLI, 'diff', ...args], { encoding: 'utf8' });
    if (!stdout.includes('invalid ')) throw new Error(`The changed string was not named: ${stdout}`);
    return performance.now() - start;
  };
}

export async function update() {
  const old = llvmLibrary();
  if (!old) return;
  const current = withOtherString(old);
  const [text, json, hashes] = await alternate(
    3,
    diff(old, current),
    diff('--json', old, current),
    tool('sha256sum', old, current),
  );
  ratio('diff, LLVM with one string changed / sha256sum', text, hashes, 3);
  ratio('diff --json, the same / sha256sum', json, hashes, 3);
}
