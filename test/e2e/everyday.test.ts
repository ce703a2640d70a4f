import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { commitAll } from '../harness/git';
import { ar } from '../unit/builders/ar';
import { noise } from '../unit/builders/bytes';
import { archive, unit } from '../unit/builders/linking';
import { examples } from '../unit/builders/samples';
import { code, compareListings, useVsCode } from './setup';

const stale = { name: 'add.o', data: unit({ defines: ['sub'] }), symbols: ['add'] };

useVsCode({
  settings: { 'files.exclude': { '!keep': true, '[!a-w].a': true } },
  files: {
    'stale.a': ar([stale]),
    'large.a': ar([
      stale,
      ...Array.from({ length: 5000 }, (_, index) => ({ name: `m${index}`, data: noise(2) })),
    ]),
    'tracked.a': archive({ 'one.o': { defines: ['first'] }, 'two.o': { defines: ['second'] } }),
    'x.a': archive({ 'x.o': { defines: ['x'] } }),
    'notes.a': ar([
      { name: 'a.txt', data: 'first' },
      { name: 'b.txt', data: 'second' },
      { name: 'c.rlib', data: examples['libcounter.rlib'] },
    ]),
    ...Object.fromEntries(Array.from({ length: 21 }, (_, index) => [`many/${index + 10}.o`, unit()])),
  },
  prepare(folder) {
    commitAll(folder);
    writeFileSync(
      `${folder}/tracked.a`,
      archive({ 'one.o': { defines: ['first'], uses: ['novel'] }, 'two.o': { defines: ['second'] } }),
    );
    writeFileSync(`${folder}/untracked.a`, archive({}));
  },
});

test('"files.exclude" hides what it hides in the Explorer, and nothing else', async () => {
  await code.expandLibraries();
  await expect
    .poll(() => code.page.getByRole('tree', { name: 'Libraries' }).locator('.label-name').allTextContents())
    .toEqual(['large.a', 'notes.a', 'stale.a', 'tracked.a', 'untracked.a']);
  await code.page.locator('.pane-header[aria-label="Libraries Section"]').click();
});

test('the banner and Problems have the faults that only the members show', async () => {
  const editor = await code.open('stale.a');
  await expect
    .poll(() => editor.locator('.banner').textContent())
    .toMatch(/RLB3604.*"sub", which the index lacks.*1 of 2/);
  await code.command('View: Focus Problems (Errors, Warnings, Infos)');
  await code.problem('which the index lacks').waitFor();
  await code.page.keyboard.press('Control+j');
  // A double click keeps the tab, although it comes by way of a text tab.
  expect(await code.page.locator('.tab .monaco-icon-label.italic').count()).toBe(0);
});

test('the details take one line until something is selected', async () => {
  const editor = await code.open('tracked.a');
  const height = async () => (await editor.locator('.details').boundingBox())!.height;
  expect(await height()).toBeLessThan(45);
  await code.row('Magic').click();
  await expect.poll(height).toBeGreaterThan(80);
});

test("a large library's members are checked on request", async () => {
  const editor = await code.open('large.a');
  expect(await editor.locator('.verdict').textContent()).toBe('No problems so far');
  await editor.getByRole('button', { name: 'Check members' }).press('Enter');
  await expect.poll(() => editor.locator('.verdict').textContent()).toBe('2 warnings');
});

test('breadcrumbs lead to the other members, each in its own editor', async () => {
  const editor = await code.open('notes.a');
  await editor.getByRole('tab', { name: /Members/ }).click();
  await editor.getByRole('row', { name: /a\.txt/ }).dblclick();
  async function goFrom(crumb: string, name: string) {
    await code.page.locator('.monaco-breadcrumb-item', { hasText: crumb }).click();
    await code.page.locator('.monaco-breadcrumbs-picker .label-name', { hasText: name }).click();
  }
  await goFrom('a.txt', 'b.txt');
  await expect.poll(() => code.tabs()).toEqual(['notes.a', 'a.txt', 'b.txt']);
  await expect.poll(() => code.editorText()).toBe('second');
  await code.page.waitForTimeout(1000);
  await goFrom('b.txt', 'c.rlib');
  await expect
    .poll(() =>
      code
        .editor()
        .locator('.facts:not(.build)')
        .textContent({ timeout: 1000 })
        .catch(() => ''),
    )
    .toContain('Cratecounter');
  await expect.poll(() => code.tabs()).toEqual(['notes.a', 'a.txt', 'b.txt', 'c.rlib']);
});

test('Compare with HEAD looks inside members, follows a commit, and knows an untracked file', async () => {
  await code.closeAll();
  await code.menu(code.explorerItem('untracked.a'), 'Compare with HEAD');
  await code.notification('untracked.a is not in HEAD').waitFor();
  await code.menu(code.explorerItem('tracked.a'), 'Compare with HEAD');
  await compareListings();
  const side = (name: string) =>
    code.page.locator(`.editor.${name} .view-lines.monaco-mouse-cursor-text:not(.line-delete)`).innerText();
  await expect.poll(() => side('modified')).toMatch(/undefined\snovel/);
  commitAll(code.folder);
  await expect.poll(() => side('modified')).not.toContain('novel');
  await code.page.locator('.tabs-container .tab', { hasText: 'HEAD → Working Tree' }).click();
  await code.editor().getByRole('heading', { name: 'Identical' }).waitFor();
});

test('opening more than 20 files asks, and then opens all', async () => {
  await code.closeAll();
  await code.explorerItem('many').click();
  await code.explorerItem('10.o').click({ modifiers: ['Control'] });
  await code.explorerItem('30.o').click({ modifiers: ['Shift'] });
  await code.menu(code.explorerItem('20.o'), 'Open in Libscope');
  await code.page.locator('.monaco-dialog-box', { hasText: 'Open 21 files' }).getByText('Open All').click();
  await expect.poll(async () => (await code.tabs()).length).toBe(21);
});
