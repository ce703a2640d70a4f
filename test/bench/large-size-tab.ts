// The Size tab by symbol on a large real library, against the time in which llvm-nm lists and demangles its symbols.
import { basename } from 'node:path';
import type { Workbench } from '../harness/workbench';
import { has, tool } from './command-line';
import { ask, withFiles } from './probe';
import { llvmLibrary } from './real-inputs';
import { figure, median, ratio } from './report';

const ROUNDS = Number(process.env.LIBSCOPE_ROUNDS ?? 3);
const PATIENCE = { timeout: 180_000 };

/** Runs in the page. Presses the button, and gives the times until the treemap shows symbols, and until it shows all. */
function timedPress(button: HTMLElement) {
  const page = button.ownerDocument;
  const start = performance.now();
  let first: number | undefined;
  button.click();
  return new Promise<{ first: number; complete: number }>((resolve) => {
    const timer = setInterval(() => {
      if (!page.querySelector('.treemap .tile[data-kind=code]')) return;
      first ??= performance.now() - start;
      if (page.querySelector('.growth')) return;
      clearInterval(timer);
      resolve({ first, complete: performance.now() - start });
    }, 10);
  });
}

async function groupBySymbol(code: Workbench, name: string) {
  const editor = code.editor();
  await code.menu(code.explorerItem(name), 'Open in Libscope');
  await editor.getByRole('tab', { name: 'Size' }).click(PATIENCE);
  await editor.getByRole('button', { name: 'Member', exact: true }).click();
  await editor.locator('.treemap .tile[data-kind=member]').first().waitFor(PATIENCE);
  // What opening the file has started in the background is not part of this measurement.
  await code.page.waitForTimeout(4000);
  await ask(code, 'stall');
  const times = await editor.getByTitle('Group by symbol').evaluate(timedPress);
  return { ...times, stall: (await ask(code, 'stall')) as number };
}

/** Each round has a new extension host, so nothing is known of the library. */
export async function largeSizeTab() {
  const library = llvmLibrary();
  if (!library || !has('llvm-nm-19')) return;
  const settings = { 'remote.autoForwardPorts': false, 'workbench.editorLargeFileConfirmation': 1024 };
  await withFiles([library], { settings }, async (code) => {
    const rounds: { first: number; complete: number; stall: number; nm: number }[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      if (round > 0) await code.reload();
      const times = await groupBySymbol(code, basename(library));
      await code.closeAll();
      rounds.push({ ...times, nm: await tool('llvm-nm-19', '-C', library)() });
    }
    const typical = (key: keyof (typeof rounds)[number]) => median(rounds.map((round) => round[key]));
    ratio('Size tab by symbol, first picture / llvm-nm -C', typical('first'), typical('nm'), 0.61);
    ratio('Size tab by symbol, complete / llvm-nm -C', typical('complete'), typical('nm'), 3.03);
    figure(
      'longest stall, Size tab by symbol',
      typical('stall'),
      ' ms',
      50,
      rounds.map(({ stall }) => Math.round(stall)).join(', '),
    );
  });
}
