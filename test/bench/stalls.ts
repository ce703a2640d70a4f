import { mkdirSync } from 'node:fs';
import { basename } from 'node:path';
import { hasCompiler, largeModule, largeObject } from './code';
import { compressed, hugeCompressed, hugeMember, hugeSlib, manyFunctions, manyMembers } from './inputs';
import { ask, withFiles } from './probe';
import { figure } from './report';

const PATIENCE = { timeout: 180_000 };

/** The longest time for which the extension host runs nothing else. */
export function stalls() {
  const withSymbols = [hugeSlib(), manyMembers(), manyFunctions()];
  const packed = [...(['gz', 'zst', 'xz'] as const).map(hugeCompressed), compressed('lzma')];
  const withCode = hasCompiler() ? [largeModule(), largeObject()] : [];
  return withFiles([...withSymbols, ...packed, ...withCode, hugeMember()], {}, async (code) => {
    async function during(what: string, work: () => Promise<unknown>) {
      await code.closeAll();
      await ask(code, 'stall');
      await work();
      await code.page.waitForTimeout(2000);
      figure(`longest stall, ${what}`, await ask(code, 'stall'), ' ms', 50);
    }
    async function open(path: string) {
      await code.menu(code.explorerItem(basename(path)), 'Open in Libscope');
      await code.editor().getByRole('treeitem').first().waitFor(PATIENCE);
    }
    await during('nothing', () => code.page.waitForTimeout(3000));
    for (const path of withSymbols)
      await during(`${basename(path)} and its symbols`, async () => {
        await open(path);
        await code.editor().getByRole('tab', { name: 'Symbols' }).click();
        await code.editor().getByRole('row').first().waitFor(PATIENCE);
      });
    for (const path of packed) await during(basename(path), () => open(path));
    for (const path of withCode)
      await during(`all the code of ${basename(path)}`, async () => {
        await open(path);
        await code.command('Libscope: Show Code');
        await code.page.locator('.view-line', { hasText: 'item_0' }).first().waitFor(PATIENCE);
      });
    mkdirSync(code.path('out'));
    await during('extracting 1 GiB', async () => {
      await code.menu(code.explorerItem('member.rlib'), 'Extract All…');
      await code.answerDialog(code.path('out/'));
      await code.notification('Extracted 1 of 1').waitFor(PATIENCE);
    });
  });
}
