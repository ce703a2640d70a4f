// The comparison page. These tests run twice: in the Node extension host, and in the browser's.
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { integers } from '../unit/builders/bytes';
import { alf, aof } from '../unit/builders/chunk';
import { slib, sushiFunction } from '../unit/builders/slib';
import { code, useVsCode } from './setup';

const { u32 } = integers();
const MARKUP = '<b>clear</b>';

/** A library whose functions each set r1 to a value, with a member of text. */
function drawing(functions: Record<string, number>, notes: string) {
  const objects = Object.entries(functions).map(([name, value], index) => ({
    name: `o.unit${index}`,
    data: aof({ defines: [name], content: u32(0xe3a01000 + value, 0xe1b0f00e), relocations: [] }),
    symbols: [name],
  }));
  return alf([...objects, { name: 'notes', data: Buffer.from(notes), symbols: [] }]);
}

const OLD = drawing({ plot: 1, [MARKUP]: 3 }, 'First release\n');
const adding = (type: string) =>
  slib({ metadata: { public_functions: [sushiFunction('add', { return_type: type })] } });

useVsCode({
  web: process.env.LIBSCOPE_HOST === 'web',
  files: {
    'old.alf': OLD,
    'new.alf': drawing({ plot: 2 }, 'Second release\n'),
    'old.slib': adding('i32'),
    'new.slib': adding('i64'),
    'next/old.slib': adding('i64'),
  },
});

const verdict = () => code.editor().getByRole('heading', { level: 1 }).innerText();
const rows = () => code.editor().locator('[role=row][aria-selected]');
const side = (name: 'original' | 'modified') =>
  code.page
    .locator(`.editor.${name} .view-lines.monaco-mouse-cursor-text:not(.line-delete)`)
    .allInnerTexts()
    .then((texts) => texts.join('').trim());

/** The page is made the active editor again once the diff has opened. */
const pageIsActive = () =>
  code.page.locator('.editor-group-container.active .tab', { hasText: '→' }).waitFor();

async function compare(before: string, after: string) {
  await code.closeAll();
  await code.menu(code.explorerItem(before), 'Compare with…');
  await code.page.locator('.quick-input-list .label-name', { hasText: after }).click();
  return code.editor();
}

test('the verdict comes first, and each change opens beside the page', async () => {
  const page = await compare('old.alf', 'new.alf');
  await expect.poll(verdict).toBe('Breaking');
  expect(await page.locator('.compared-files dd').allInnerTexts()).toEqual(['old.alf', 'new.alf']);
  await expect.poll(() => rows().first().innerText()).toMatch(/breaking\s+removed function\s+<b>clear<\/b>/);

  await rows().filter({ hasText: 'plot' }).click();
  await expect.poll(() => side('modified')).toMatch(/MOV\s+r1,\s#2/);
  await expect.poll(() => side('original')).toMatch(/MOV\s+r1,\s#1/);
  await pageIsActive();

  await page.getByRole('textbox', { name: 'Filter changes' }).fill('member notes');
  await expect.poll(() => rows().count()).toBe(1);
  await page.getByRole('grid').press('Space');
  await expect.poll(() => side('modified')).toMatch(/^Second\srelease$/);
  await pageIsActive();

  await page.getByRole('button', { name: 'Compare Code…' }).click();
  await code.page.locator('.quick-input-list .label-name', { hasText: 'plot' }).click();
  await expect.poll(() => code.tabs()).toContain('plot (code)');
});

test('the page swaps the files, and follows a rebuild', async () => {
  const page = await compare('old.alf', 'new.alf');
  await expect.poll(verdict).toBe('Breaking');
  await page.getByRole('button', { name: 'Swap Old and New' }).click();
  await expect.poll(verdict).toBe('Compatible');
  await expect.poll(() => code.tabs()).toEqual(['new.alf → old.alf']);
  writeFileSync(code.path('new.alf'), OLD);
  await expect.poll(verdict).toBe('Identical');
});

test('Enter shows the two versions of a declaration', async () => {
  const page = await compare('old.slib', 'new.slib');
  await page.getByRole('region', { name: 'Selected change' }).getByText(/i64/).first().waitFor();
  await page.getByRole('grid').press('Enter');
  await expect.poll(() => side('modified')).toMatch(/add\(.*i64/);
  await expect.poll(() => side('original')).toMatch(/add\(.*i32$/);
});

test('the tab tells two files of one name apart by their folders', async () => {
  await compare('old.slib', 'old.slib');
  await expect.poll(() => code.tabs()).toEqual(['old.slib (workspace → next)']);
});
