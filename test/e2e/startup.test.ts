import { expect, test } from 'vitest';
import { examples } from '../unit/builders/samples';
import { code, useVsCode } from './setup';

useVsCode({
  files: { 'tides.slib': examples['tides.slib'], 'Stubs,ffd': examples['stubs.alf'] },
  bare: true,
});

const notice = () => code.page.locator('.monaco-editor-pane-placeholder');

test('libraries that were clicked before VS Code knew of Libscope come to it', async () => {
  for (const name of ['Stubs,ffd', 'tides.slib']) await code.explorerItem(name).dblclick();
  await expect.poll(() => code.tabs()).toEqual(['Stubs,ffd', 'tides.slib']);
  await notice().waitFor();
  await code.reload(code.install);
  await code.row('Metadata').waitFor({ timeout: 60_000 });
  await code.page.locator('.tab', { hasText: 'Stubs,ffd' }).click();
  await code.row('o.sprite').waitFor();
  await expect.poll(async () => (await code.tabs()).sort()).toEqual(['Stubs,ffd', 'tides.slib']);
});

test('one that was reopened as text stays so across a reload', async () => {
  await code.open('tides.slib');
  await code.command('View: Reopen Editor With...');
  await code.page.locator('.quick-input-list .label-name', { hasText: 'Text Editor' }).click();
  await notice().waitFor();
  await code.reload();
  await code.page.locator('.pane-header[aria-label="Libraries Section"]').waitFor();
  await code.page.waitForTimeout(2000);
  expect(await notice().isVisible()).toBe(true);
});
