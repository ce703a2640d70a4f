import type { FrameLocator } from 'playwright-core';
import { expect, test } from 'vitest';
import { ar } from '../unit/builders/ar';
import { tallyCrate } from '../unit/builders/crate';
import { SHIP_SOURCE, shipObject } from '../unit/builders/dwarf';
import { examples } from '../unit/builders/samples';
import { seriousViolations } from './axe';
import { code, useVsCode } from './setup';

const fleet = (file: string, xOffset: number) =>
  ar([
    { name: 'steer.o', data: shipObject({ file }), symbols: ['steer'] },
    { name: 'dock.o', data: shipObject({ file, name: 'dock', xOffset }), symbols: ['dock'] },
  ]);

useVsCode({
  files: {
    'libfleet.a': fleet('src/ship.c', 4),
    'libmixed.a': fleet('src/ship.h', 8),
    'libtally.rlib': tallyCrate(),
    'damaged.slib': examples['damaged.slib'],
    'src/ship.c': SHIP_SOURCE,
  },
});

const layoutOf = async (editor: FrameLocator) =>
  (await editor.locator('.layout tbody tr').allInnerTexts()).map((row) => row.replace(/\s+/g, ' ').trim());

test('a declaration leads to its type, back again, and to its source', async () => {
  const editor = await code.open('libfleet.a');
  const { keyboard } = code.page;
  await editor.getByRole('tab', { name: 'Symbols' }).click();
  await editor
    .getByRole('row', { name: 'int steer(struct Ship *ship, int dx) ship.c:8' })
    .locator('.kind')
    .click();
  await editor.getByRole('link', { name: 'Ship' }).press('Enter');
  await expect
    .poll(() => layoutOf(editor))
    .toEqual([
      '0 1 char flag',
      '1 3 hole',
      '4 4 int x',
      '8:0 5 bits unsigned int crew : 5',
      '8:5 3 bits hole',
      '9 7 hole',
      '16 8 struct Ship *next',
    ]);
  expect(await editor.locator('.piece:not(.hole)').allTextContents()).toEqual(['flag', 'x', 'crew', 'next']);
  expect(await editor.locator('.definition li').allTextContents()).toEqual(['steer.o', 'dock.o']);
  await editor.getByRole('row', { name: 'Ship struct 24 10', selected: true }).waitFor();

  await keyboard.press('Control+f');
  await keyboard.type('boat');
  await expect.poll(() => editor.locator('.symbol-status').textContent()).toBe('0 of 1 type');
  await keyboard.press('Escape');
  await expect.poll(() => editor.locator('.symbol-status').textContent()).toBe('1 type');

  await editor.getByRole('button', { name: 'Back' }).click();
  await editor.getByRole('button', { name: 'Go to Source' }).waitFor();
  await keyboard.press('Control+Shift+Enter');
  await code.page.locator('.statusbar-item', { hasText: 'Ln 8,' }).waitFor();
  expect(await code.tabs()).toContain('ship.c');
});

test('a type that two members define differently shows both definitions', async () => {
  const editor = await code.open('libmixed.a');
  await editor.getByRole('tab', { name: 'Types' }).click();
  await editor.getByRole('button', { name: '1 conflict' }).click();
  await editor.getByRole('grid').press('ArrowDown');
  await expect
    .poll(() => editor.locator('.type-pane .banner').textContent())
    .toContain('"steer.o" and "dock.o" define "Ship" differently');
  expect(await layoutOf(editor)).toEqual(expect.arrayContaining(['4 4 int x', '8 4 int x']));
  expect(await seriousViolations(editor)).toEqual([]);

  await editor.getByRole('tab', { name: 'Size' }).click();
  await editor.getByRole('button', { name: 'Source file' }).click();
  await editor.getByRole('row', { name: 'ship.h' }).waitFor();

  expect(await editor.locator('body').textContent()).not.toContain('LIB3640');
  await code.command('Libscope: Check All Libraries');
  await code.problem('"Ship"').waitFor();
});

test('the tab says when there is no debug information, and a module has no such tab', async () => {
  const editor = await code.open('libtally.rlib');
  await editor.getByRole('tab', { name: 'Types' }).click();
  await editor.getByText('The file has no debug information').waitFor();
  expect(await editor.locator('.types-notice').innerText()).toBe('There are no types to show.');
  await code.open('damaged.slib');
  expect(await editor.getByRole('tab', { name: 'Types' }).count()).toBe(0);
});
