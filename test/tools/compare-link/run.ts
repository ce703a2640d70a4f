// npm run compare:link -- [FOLDER...]
import { dirname } from 'node:path';
import { readHead } from '../../../src/node/file-source';
import { filesIn } from '../../harness/files';
import { capture, compared, findLlvm } from '../compare-llvm/tools';
import { archiveDifferences } from './archives';
import { gnuDifferences, lldDifferences } from './links';

const isArchive = (path: string) =>
  path.endsWith('.a') && Buffer.from(readHead(path, 8)).toString() === '!<arch>\n';

function* allDifferences(folders: string[]) {
  yield* gnuDifferences();
  if (findLlvm('clang') && findLlvm('ld.lld')) yield* lldDifferences();
  else console.log('Skipped what needs clang and lld.');
  for (const folder of folders)
    for (const path of filesIn(folder, isArchive))
      for (const text of archiveDifferences(path)) yield `${path}: ${text}`;
}

const systemFolders = ['libc.a', 'libstdc++.a'].map((name) =>
  dirname(capture('g++', `-print-file-name=${name}`).stdout.trim()),
);
let total = 0;
for (const text of allDifferences(process.argv.length > 2 ? process.argv.slice(2) : systemFolders)) {
  total++;
  console.log(text);
}
for (const [what, number] of compared) console.log(`${String(number).padStart(8)} ${what}`);
console.log(`${total} differences.`);
process.exitCode = total > 0 ? 1 : 0;
