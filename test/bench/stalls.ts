import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import { addTo } from '../../src/core/base/sequence';
import { limits } from '../../src/core/model/limits';
import { CLI } from '../harness/files';
import type { Workbench } from '../harness/workbench';
import { hasCompiler, largeModule, largeObject } from './code';
import {
  compressed,
  hugeCompressed,
  hugeMember,
  hugeSlib,
  input,
  manyFunctions,
  manyMembers,
} from './inputs';
import { ask, withFiles } from './probe';
import { figure, median } from './report';

const PATIENCE = { timeout: 180_000 };
const ROUNDS = Number(process.env.LIBSCOPE_ROUNDS ?? 3);

/** As much of an object's code as a document holds. */
const codeAsText = (path: string) =>
  input(`${basename(path)}.txt`, () => {
    const text = execFileSync(process.execPath, [CLI, 'disasm', path], {
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    return Buffer.from(text.split('\n', limits.documentLines).join('\n'));
  });

/** What a user does, by its name. */
function scenarios(code: Workbench, withSymbols: string[], packed: string[], withCode: string[]) {
  async function open(path: string) {
    await code.menu(code.explorerItem(basename(path)), 'Open in Libscope');
    await code.editor().getByRole('treeitem').first().waitFor(PATIENCE);
  }
  async function openSymbols(path: string) {
    await open(path);
    await code.editor().getByRole('tab', { name: 'Symbols' }).click();
    await code.editor().getByRole('row').nth(1).waitFor(PATIENCE);
  }
  const firstLines = () => code.page.locator('.view-line', { hasText: 'item_' }).first().waitFor(PATIENCE);

  const all = new Map<string, () => Promise<unknown>>([['nothing', () => Promise.resolve()]]);
  for (const path of withSymbols) all.set(`${basename(path)} and its symbols`, () => openSymbols(path));
  for (const path of packed) all.set(basename(path), () => open(path));
  for (const path of withCode) {
    const name = basename(path);
    all.set(`one function of ${name}`, async () => {
      await openSymbols(path);
      await code.editor().getByRole('row').nth(2).click();
      for (const key of ['End', 'ArrowUp', 'ArrowUp']) await code.page.keyboard.press(key, { delay: 500 });
      await code.editor().getByRole('button', { name: 'Show Code' }).click();
      await firstLines();
    });
    all.set(`all the code of ${name}`, async () => {
      await open(path);
      await code.command('Libscope: Show Code');
      await firstLines();
    });
    // What VS Code itself spends on a document of that size.
    all.set(`the text of ${name} as a plain file`, async () => {
      await code.explorerItem(`${name}.txt`).click();
      await firstLines();
    });
  }
  return all.set('extracting 1 GiB', async () => {
    rmSync(code.path('out'), { recursive: true, force: true });
    mkdirSync(code.path('out'));
    await code.menu(code.explorerItem(basename(hugeMember())), 'Extract All…');
    await code.answerDialog(code.path('out/'));
    await code.notification('Extracted 1 of 1').waitFor(PATIENCE);
  });
}

/** The longest time for which the extension host runs nothing else. Each round has a new extension host. */
export function stalls() {
  const withSymbols = [hugeSlib(), manyMembers(), manyFunctions()];
  const packed = [...(['gz', 'zst', 'xz'] as const).map(hugeCompressed), compressed('lzma')];
  const withCode = hasCompiler() ? [largeModule(), largeObject()] : [];
  const files = [...withSymbols, ...packed, ...withCode, ...withCode.map(codeAsText), hugeMember()];
  const settings = {
    // The search for ports forks the host, which stalls it too.
    'remote.autoForwardPorts': false,
    'workbench.editorLargeFileConfirmation': 1024,
  };
  return withFiles(files, { settings }, async (code) => {
    const longest = new Map<string, number[]>();
    for (let round = 0; round < ROUNDS; round++) {
      if (round > 0) await code.reload();
      await code.page.waitForTimeout(8000);
      for (const [what, work] of scenarios(code, withSymbols, packed, withCode)) {
        await ask(code, 'stall');
        await work();
        await code.page.waitForTimeout(4000);
        addTo(longest, what, await ask(code, 'stall'));
        await code.closeAll();
      }
    }
    for (const [what, times] of longest)
      figure(`longest stall, ${what}`, median(times), ' ms', 50, times.map(Math.round).join(', '));
  });
}
