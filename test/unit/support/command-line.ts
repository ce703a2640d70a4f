import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { run } from '../../../src/cli/run';
import { temporaryFolder, writeFiles, type Files } from '../../harness/files';

/** Writes files into a folder that goes when the test ends, and returns a way to name paths in it. */
export function scratch(files: Files = {}) {
  const folder = writeFiles(temporaryFolder(), files);
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return (...path: string[]) => join(folder, ...path);
}

export async function libscope(...args: string[]) {
  const result = { status: 0, out: '', err: '' };
  const writer = (key: 'out' | 'err') => ({
    write: (text: string) => void (result[key] += text),
    flush: () => undefined,
  });
  result.status = await run(args, writer('out'), writer('err'));
  return result;
}
