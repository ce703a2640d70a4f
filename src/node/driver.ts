// Runs a compiler driver to hear its answer, without a shell and within a time limit.
import { execFile } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, isAbsolute, join, resolve } from 'node:path';
import { limits } from '../core/model/limits';
import type { DriverAnswer, DriverQuestion } from '../linkers/host';

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/**
 * Windows, and a PATH with an empty entry, would look in the link's folder first. A file there is run only if the
 * command names it by a path. Batch files are not tried, since they need a shell.
 */
function locate(program: string, folder: string, searchPath: string): string | undefined {
  const fileName = process.platform === 'win32' && !/\.exe$/i.test(program) ? `${program}.exe` : program;
  const candidates = /[/\\]/.test(program)
    ? [resolve(folder, fileName)]
    : searchPath
        .split(delimiter)
        .filter(isAbsolute)
        .map((entry) => join(entry, fileName));
  return candidates.find(isProgram);
}

export function runDriver(
  { program, args, variables }: DriverQuestion,
  folder: string,
): Promise<DriverAnswer> {
  const path = locate(program, folder, variables.PATH ?? process.env.PATH ?? '');
  if (path === undefined) return Promise.resolve({ problem: 'is not installed, or is not on the PATH' });
  const options = {
    cwd: folder,
    env: { ...process.env, ...variables },
    timeout: limits.driverSeconds * 1000,
    killSignal: 'SIGKILL',
    maxBuffer: limits.commandFileBytes,
    windowsHide: true,
  } as const;
  return new Promise((answer) => {
    try {
      const child = execFile(path, args, options, (failure, stdout, stderr) => {
        const status = failure ? failure.code : 0;
        if (typeof status === 'number') answer({ status, output: stderr + stdout });
        else if (failure?.killed)
          answer({ problem: `gave no answer within ${limits.driverSeconds} seconds` });
        else answer({ problem: `could not be run (${status ?? failure?.signal})` });
      });
      child.stdin?.end();
    } catch {
      answer({ problem: 'could not be run with these arguments' });
    }
  });
}
