import { existsSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';

/** Every script runs from the project's root. */
export const ROOT = resolve('.');
export const CACHE = join(ROOT, '.cache');
export const PACKAGE = join(ROOT, 'libscope.vsix');
export const CLI = join(ROOT, 'dist', 'cli.js');
export const EXAMPLES = join(ROOT, 'media', 'examples');

export type Files = Record<string, Uint8Array | string>;

export function temporaryFolder() {
  return realpathSync(mkdtempSync(join(tmpdir(), 'libscope-')));
}

export function writeFiles(folder: string, files: Files) {
  mkdirSync(folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function findProgram(...names: string[]) {
  const suffixes = process.platform === 'win32' ? ['.exe', '.cmd'] : [''];
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names
    .flatMap((name) => folders.flatMap((folder) => suffixes.map((suffix) => join(folder, name + suffix))))
    .find(existsSync);
}

export function* filesIn(folder: string, isWanted: (path: string) => boolean): Generator<string> {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) yield* filesIn(path, isWanted);
    else if (entry.isFile() && isWanted(path)) yield path;
  }
}
