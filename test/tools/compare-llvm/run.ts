// npm run compare:llvm -- [FOLDER...]: holds Libscope against LLVM's tools on every archive in the folders.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram } from '../../harness/files';
import { archiveDifferences } from './archives';
import { buildLibraries } from './build';
import { elfDifferences } from './elf';
import { capture, compared, findLlvm, inspect, lines, llvm, type Inspection } from './tools';

function* archivesIn(folder: string): Generator<string> {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) yield* archivesIn(join(folder, entry.name));
    else if (entry.isFile() && /\.(a|rlib)$/.test(entry.name)) yield join(folder, entry.name);
  }
}

function defaultFolders() {
  if (!findLlvm('clang')) console.log('Without clang, nothing is built for other targets.');
  return [
    ...(findLlvm('clang') ? [buildLibraries()] : []),
    '/usr/lib',
    ...(findProgram('rustc') ? lines(capture('rustc', '--print', 'sysroot').stdout) : []),
  ];
}

const withMembers = (file: Inspection): Inspection[] => [
  file,
  ...file.members.flatMap(({ inner }) => (inner ? withMembers(inner) : [])),
];

async function* differences(path: string) {
  const library = inspect('--recursive', path);
  const files = withMembers(library);
  for (const { code, message } of files.flatMap(({ diagnostics }) => diagnostics))
    yield `${code}: ${message}`;
  yield* archiveDifferences(path, library);
  const objects = files.filter(({ format }) => format === 'elf');
  if (objects.length > 0) yield* elfDifferences(path, objects);
}

async function main(folders: string[]) {
  const tally = { agreed: 0, differed: 0, skipped: 0 };
  for (const path of folders.flatMap((folder) => [...archivesIn(folder)])) {
    // Some files named .a are linker scripts or single objects.
    if (llvm('llvm-ar', 't', path).status !== 0) {
      tally.skipped++;
      continue;
    }
    let agrees = true;
    for await (const text of differences(path)) {
      console.log(`${path}: ${text}`);
      agrees = false;
    }
    tally[agrees ? 'agreed' : 'differed']++;
  }
  for (const [what, count] of compared) console.log(`compared ${count} ${what}`);
  console.log(
    `${tally.agreed} archives agreed, ${tally.differed} differed; ${tally.skipped} files are no archives to llvm-ar`,
  );
  process.exitCode = tally.differed > 0 || tally.agreed === 0 ? 1 : 0;
}

void main(process.argv.length > 2 ? process.argv.slice(2) : defaultFolders());
