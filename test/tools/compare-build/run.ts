// npm run compare:build
// Compiles small sources with real compilers, and compares the build facts with the options that were given, and with
// what the real linkers accept. A compiler that is not installed is skipped.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compared } from '../compare-llvm/tools';
import { conflictDifferences } from './conflicts';
import { optionDifferences } from './options';
import { sharedLibraryDifferences } from './shared-libraries';

async function main() {
  const folder = mkdtempSync(join(tmpdir(), 'libscope-build-'));
  const start = process.cwd();
  process.chdir(folder);
  let total = 0;
  try {
    for (const differences of [optionDifferences, sharedLibraryDifferences, conflictDifferences])
      for await (const text of differences()) {
        total++;
        console.log(text);
      }
  } finally {
    process.chdir(start);
    rmSync(folder, { recursive: true });
  }
  for (const [what, number] of compared) console.log(`${String(number).padStart(8)} ${what}`);
  console.log(`${total} differences.`);
  process.exitCode = total > 0 ? 1 : 0;
}

void main();
