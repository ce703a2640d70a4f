import { execSync } from 'node:child_process';
import { existsSync, linkSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Workbench, type Options } from '../harness/workbench';
import { INPUTS } from './inputs';

let questions = 0;

export async function ask(code: Workbench, ...question: unknown[]) {
  const answer = code.path(`.vscode/answer-${++questions}.json`);
  writeFileSync(code.path(`.vscode/question-${questions}.json`), JSON.stringify(question));
  while (!existsSync(answer) || readFileSync(answer).length === 0) await code.page.waitForTimeout(100);
  return JSON.parse(readFileSync(answer, 'utf8'));
}

function place(folder: string, path: string) {
  try {
    linkSync(path, join(folder, basename(path)));
  } catch {
    symlinkSync(path, join(folder, basename(path)));
  }
}

export function packageProbe() {
  const probe = join(INPUTS, 'probe.vsix');
  execSync(`npx vsce package --no-dependencies --allow-missing-repository --skip-license --out "${probe}"`, {
    cwd: 'test/bench/probe',
    stdio: 'pipe',
  });
  return probe;
}

/** Runs `work` in a VS Code that has the probe and these files, and searches for none. */
export async function withFiles(paths: string[], options: Options, work: (code: Workbench) => Promise<void>) {
  const code = await Workbench.start({
    packages: [packageProbe()],
    findsLibraries: false,
    prepare: (folder) => paths.forEach((path) => place(folder, path)),
    ...options,
    // Otherwise the background index would have these files open while they are timed.
    settings: { ...(!options.findsLibraries && { 'libscope.search.include': [] }), ...options.settings },
  });
  await work(code).finally(code.stop);
}
