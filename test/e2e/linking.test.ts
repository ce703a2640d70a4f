import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ar } from '../unit/builders/ar';
import { zeros } from '../unit/builders/bytes';
import { acornLibrary, acornUnit, unit } from '../unit/builders/linking';
import { code, compareListings, selectedLabel, useVsCode } from './setup';

const sprites = acornLibrary({ draw: ['plot', 'reserve'], fill: ['plot'], plot: [] });
const sized = (bytes: number) =>
  ar([
    {
      name: 'geo.o',
      symbols: ['_ZN3geo4areaEv'],
      data: unit({
        code: zeros(bytes),
        moreSymbols: [{ name: '_ZN3geo4areaEv', info: 0x12, section: 1, size: bytes }],
      }),
    },
    { name: 'tiny.o', data: unit() },
  ]);

useVsCode({
  files: {
    'sprites.alf': sprites,
    'heap.alf': acornLibrary({ reserve: [] }),
    'main.o': acornUnit('main', 'draw', 'plot'),
    'geo.a': sized(4000),
    'newer.a': sized(4400),
  },
});

const line = (text: RegExp) => code.page.locator('.view-line', { hasText: text });
const sideRow = (text: RegExp) => code.page.locator('.part.sidebar .monaco-list-row', { hasText: text });

test('the overview, a member and a symbol tell who needs what', async () => {
  const editor = await code.open('sprites.alf');
  const references = () =>
    editor
      .locator('.references[aria-busy=false]')
      .innerText()
      .then((text) => text.replace(/\s+/g, ' '));
  await editor.getByRole('button', { name: '1 symbol:' }).click();
  await editor.getByRole('gridcell', { name: 'reserve', exact: true }).click();
  await expect.poll(references).toBe('Defined in heap.alf(o.reserve) Used by draw in o.draw');

  await editor.getByRole('tab', { name: 'Members' }).click();
  await editor.getByRole('gridcell', { name: 'o.draw' }).click();
  await expect
    .poll(references)
    .toBe('Needs o.plot for plot heap.alf for reserve From outside reserve Needed by main.o for draw');
  await editor.getByRole('button', { name: 'o.plot' }).press('Enter');
  await expect.poll(references).toMatch(/Needed by o.draw for plot o.fill for plot main.o for plot$/);
});

test('a use leads to its line, from which references and callers are found across the workspace', async () => {
  const editor = await code.open('sprites.alf');
  await editor.getByRole('tab', { name: 'Symbols' }).click();
  await editor.getByRole('gridcell', { name: 'plot', exact: true }).click();
  await editor.getByRole('button', { name: 'fill' }).click();
  await line(/BL\s+plot/).waitFor();
  await code.command('References: Find All References');
  await code.page.getByText('4 results in 4 files').waitFor();
  await line(/BL\s+plot/)
    .getByText('plot', { exact: true })
    .click();
  await code.page.keyboard.press('Shift+Alt+H');
  await sideRow(/^main\s*main.o/).waitFor();
  await sideRow(/^draw/).locator('.monaco-tl-twistie').click();
  await expect.poll(() => sideRow(/^main/).count()).toBe(2);
  await code.command('View: Show Explorer');
});

test('Check Link lists its findings, a click lands on the symbol, and a rebuild mends them', async () => {
  await code.open('sprites.alf');
  await code.explorerItem('main.o').click({ modifiers: ['Control'] });
  await code.menu(code.explorerItem('main.o'), 'Check Link…');
  await code.page.locator('.quick-input-count', { hasText: '2 Selected' }).waitFor();
  await code.page.keyboard.press('Enter');
  await line(/would\sfail:\s1\sundefined\ssymbol,\s2\smembers/).waitFor();
  await line(/"heap.alf\(o.reserve\)"\sdefines\sit/).waitFor();
  await code.problem('Undefined symbol "reserve"').click();
  await expect.poll(() => selectedLabel(code.editor())).toBe('reserve');

  writeFileSync(code.path('sprites.alf'), acornLibrary({ draw: ['plot'], plot: [] }));
  await code.problem('reserve').waitFor({ state: 'detached' });
  await code.page.locator('.tab', { hasText: 'Link Check' }).click();
  await line(/would\ssucceed/).waitFor();
  await code.command('Libscope: Clear Link Check');
  await code.page.locator('.tab', { hasText: 'Link Check' }).waitFor({ state: 'detached' });
  await code.command('View: Toggle Panel Visibility');
});

test('libraries alone are checked for the symbols that are typed, from the tree', async () => {
  await code.closeAll();
  await code.expandLibraries();
  await code.menu(code.libraryItem('heap.alf'), 'Check Link…');
  await code.page.locator('.quick-input-count', { hasText: '1 Selected' }).waitFor();
  await code.page.keyboard.press('Enter');
  await code.page.locator('.quick-input-message', { hasText: 'Which symbols' }).waitFor();
  await code.quickInput().fill('reserve');
  await code.page.keyboard.press('Enter');
  await line(/heap.alf\(o.reserve\)\s+\/\/\sfor\sreserve/).waitFor();
});

test('the Size tab sorts, opens groups and goes to the thing, by keyboard and by mouse', async () => {
  const editor = await code.open('geo.a');
  const names = () => editor.locator('.list.size .follow').allTextContents();
  await editor.getByRole('tab', { name: 'Size' }).click();
  await expect.poll(names).toEqual(['geo.o', 'tiny.o', '[headers]', '[Symbol index]']);
  await editor.getByRole('button', { name: 'In the file' }).press('Enter');
  await expect.poll(names).toEqual(['[Symbol index]', '[headers]', 'tiny.o', 'geo.o']);
  await editor.getByRole('button', { name: 'In the file' }).press('Enter');

  await editor.getByRole('button', { name: 'Symbol', exact: true }).press('Enter');
  await expect.poll(names).toContain('geo');
  await code.page.keyboard.press('ArrowRight');
  await expect.poll(names).toEqual(['geo::area()']);
  await code.page.keyboard.press('Enter');
  await expect.poll(() => selectedLabel(editor)).toBe('_ZN3geo4areaEv');
  await editor.getByRole('button', { name: 'Back' }).click();
  await editor.getByRole('grid', { name: 'Sizes' }).press('ArrowLeft');
  await expect.poll(names).toContain('[headers]');

  await editor.getByRole('button', { name: 'Member', exact: true }).click();
  await editor.locator('.tile.inner', { hasText: '.text 3.9' }).click();
  await expect.poll(() => selectedLabel(editor)).toBe('.text');
});

test('a comparison opens with what grew', async () => {
  await code.open('geo.a');
  await code.command('Libscope: Compare with…');
  await code.page.locator('.quick-input-list .label-name', { hasText: 'newer.a' }).click();
  await compareListings();
  await line(/\+400\s+geo::area\(\)/)
    .first()
    .waitFor();
});
