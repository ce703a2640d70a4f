import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import { filesIn } from '../harness/files';
import { decode, symbolsOf } from '../unit/support/decode';
import { ask, withFiles } from './probe';
import { figure, median } from './report';

/** A symbol of each of the libraries that a search reaches last. */
async function lastSymbols(folder: string) {
  const paths = [...filesIn(folder, (path) => /\.(lib|a|alf|rlib)$/i.test(path))];
  const wanted: [symbol: string, library: string][] = [];
  for (const path of paths.sort((a, b) => a.split(sep).length - b.split(sep).length).reverse()) {
    const names = symbolsOf(await decode(readFileSync(path), path)).map(({ name }) => name);
    const [longest] = names.filter((name) => /^\w+$/.test(name)).sort((a, b) => b.length - a.length);
    if (longest && wanted.push([longest, basename(path)]) === 3) break;
  }
  return wanted;
}

/** From the start of the extensions until Ctrl+T answers, in a copy of the folder that LIBSCOPE_WORKSPACE names. */
export async function workspace() {
  const source = process.env.LIBSCOPE_WORKSPACE;
  if (!source) return console.log('Skipped workspace symbols, which need a folder in LIBSCOPE_WORKSPACE.');
  const wanted = await lastSymbols(source);
  function prepare(folder: string) {
    cpSync(source!, folder, { recursive: true, filter: (path) => !/^\.(git|vscode)$/.test(basename(path)) });
    writeFileSync(join(folder, '.vscode', 'symbols.json'), JSON.stringify(wanted));
  }
  await withFiles([], { findsLibraries: true, prepare }, async (code) => {
    const rounds: { first: number; complete: number; listing: number }[] = [];
    for (let round = 0; round < 5; round++) {
      await code.page.reload();
      await code.page.locator('.pane-header[aria-label="Libraries Section"]').waitFor();
      await code.page.waitForTimeout(3000);
      rounds.push(await ask(code, 'symbols'));
    }
    const [first, complete, listing] = (['first', 'complete', 'listing'] as const).map((key) =>
      median(rounds.map((round) => round[key])),
    );
    figure('workspace symbols, first results', first, ' ms', 1000);
    figure(
      'workspace symbols, complete',
      complete,
      ' ms',
      3160,
      `${(complete / listing).toFixed(2)}x of listing the folders through VS Code, ${listing.toFixed(0)} ms`,
    );
  });
}
