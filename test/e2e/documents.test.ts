// Listings, code documents and link reports. These tests run twice: in the Node extension host, and in the browser's.
import { rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { SERVER_MINOR } from '../harness/server';
import { integers } from '../unit/builders/bytes';
import { alf, aof } from '../unit/builders/chunk';
import { acornLibrary, acornUnit } from '../unit/builders/linking';
import { code, compareListings, useVsCode } from './setup';

const { u32 } = integers();

/** A function that sets r1 to a value thirty times, and then loops back to its second instruction. */
function counting(value: number) {
  const content = u32(0xe3500000, ...Array(30).fill(0xe3a01000 + value), 0x1affffe0, 0xe1b0f00e);
  return alf([
    { name: 'o.größe', data: aof({ defines: ['count'], content, relocations: [] }), symbols: ['count'] },
  ]);
}

/** Where the loop's label, its branch and the return stand in the code document of that function. */
const LINE = { label: 5, branch: 36, return: 37 };

useVsCode({
  web: process.env.LIBSCOPE_HOST === 'web',
  // Libscope's documents must not be decoded by this setting.
  settings: { 'files.encoding': 'utf16le' },
  files: {
    'count.alf': counting(1),
    'gone.alf': acornLibrary({ lost: [] }),
    'sprites.alf': acornLibrary({ draw: ['plot', 'reserve'], plot: [] }),
    'main.o': acornUnit('main', 'draw'),
  },
});

const line = (text: RegExp) => code.page.locator('.view-line', { hasText: text }).first();
const tab = (text: string) => code.page.locator('.tabs-container .tab', { hasText: text }).first();
const cursor = () => code.page.locator('[id="status.editor.selection"]').innerText();
const cursorLine = async () => Number(/Ln (\d+)/.exec(await cursor())?.[1]);

async function showCode(library: string, symbol: string) {
  await code.explorerItem(library).dblclick();
  const editor = code.editor();
  await editor.getByRole('tab', { name: 'Symbols' }).click();
  await editor.getByRole('gridcell', { name: symbol, exact: true }).click();
  await code.page.keyboard.press('Enter');
  await tab(`${symbol}.arm-code`).dblclick();
}

test('the bytes are hidden until a button, a key or a command shows them, and the cursor keeps its line', async () => {
  await showCode('count.alf', 'count');
  await line(/^\s+000080\s\sMOVS/).click();
  await expect.poll(cursorLine).toBe(LINE.return);
  await code.page.getByRole('button', { name: 'Toggle Column of Bytes' }).click();
  await line(/^\s+000080\s\sE1B0F00E\s+MOVS/).waitFor();
  await expect.poll(cursorLine).toBe(LINE.return);
  await line(/MOVS/).click();
  await code.page.keyboard.press('Control+k');
  await code.page.keyboard.press('b');
  await line(/^\s+000080\s\sMOVS/).waitFor();
  await expect.poll(cursorLine).toBe(LINE.return);
  await code.command('Libscope: Toggle Column of Bytes');
  await line(/E1B0F00E/).waitFor();
  await code.command('Libscope: Toggle Column of Bytes');
  await line(/E1B0F00E/).waitFor({ state: 'detached' });
});

test("F12 and Ctrl+click on a label go to the label's line", async () => {
  const label = line(/BNE\s+L1/).getByText('L1', { exact: true });
  await label.click();
  await expect.poll(cursorLine).toBe(LINE.branch);
  // Old versions leave the bare key to the browser.
  await code.page.keyboard.press(SERVER_MINOR < 14 ? 'Control+F12' : 'F12');
  await expect.poll(cursorLine).toBe(LINE.label);
  await line(/MOVS/).click();
  await expect.poll(cursorLine).toBe(LINE.return);
  await label.click({ modifiers: ['Control'] });
  await expect.poll(cursorLine).toBe(LINE.label);
});

test('references mark the name in either layout', async () => {
  await code.closeAll();
  await showCode('sprites.alf', 'draw');
  const marked = () => code.page.locator('.part.sidebar .monaco-list-row .highlight').allTextContents();
  for (const call of [/^\s+\w{6}\s\sBL\s+plot/, /^\s+\w{6}\s\s\w{8}\s+BL\s+plot/]) {
    await line(call).getByText('plot', { exact: true }).click();
    await code.command('References: Find All References');
    await code.page.locator('.part.sidebar .monaco-list-row', { hasText: /BL\s+plot/ }).waitFor();
    await expect.poll(async () => [...new Set(await marked())]).toEqual(['plot']);
    await code.command('References: Clear');
    await code.command('Libscope: Toggle Column of Bytes');
  }
  await code.command('View: Show Explorer');
});

test('every kind of document is back after a reload, read-only and following its library', async () => {
  await code.closeAll();
  await code.open('sprites.alf');
  await code.command('Libscope: Open as Text Listing');
  await line(/o\.draw/).waitFor();
  // An editor that is still opening would take the focus and close a picker, so these start from the Explorer.
  await code.menu(code.explorerItem('sprites.alf'), 'Compare with…');
  await code.page.locator('.quick-input-list .label-name', { hasText: 'count.alf' }).click();
  await compareListings();
  await tab('↔').dblclick();
  await code.explorerItem('sprites.alf').click();
  await code.editor().getByRole('tree').waitFor();
  await code.explorerItem('main.o').click({ modifiers: ['Control'] });
  await code.menu(code.explorerItem('main.o'), 'Check Link…');
  await code.page.locator('.quick-input-count', { hasText: '2 Selected' }).waitFor();
  await code.page.keyboard.press('Enter');
  await line(/would\sfail/).waitFor();
  await showCode('gone.alf', 'lost');
  await tab('Link Check').click();
  await showCode('count.alf', 'count');
  await tab('Link Check').click();
  const tabs = await code.tabs();

  await code.reload(() => rmSync(code.path('gone.alf')));
  await line(/would\sfail:\s1\sundefined/).waitFor({ timeout: 60_000 });
  await code.problem('Undefined symbol "reserve"').waitFor();
  expect(await code.tabs()).toEqual(tabs);
  await tab('sprites.alf.libscope').click();
  await line(/draw\s+\/\/\sin\so\.draw/).waitFor();
  await tab('↔').click();
  await line(/o\.größe/).waitFor();
  await tab('→').click();
  await code.editor().getByRole('heading', { name: 'Breaking', exact: true }).waitFor();
  await tab('lost.arm-code').click();
  await line(/No\scode\sto\sshow\.\sThe\sfile\scannot\sbe\sread/).waitFor();

  await tab('count.arm-code').click();
  await line(/MOV\s+r1,\s#1/).click();
  await code.page.locator('[id="status.editor.mode"]', { hasText: 'Acorn ARM Code' }).waitFor();
  await code.page.keyboard.press('x');
  await code.page
    .getByText(/read-only/)
    .first()
    .waitFor();
  await code.page.keyboard.press('Control+Shift+o');
  await code.page.locator('.quick-input-list .label-name', { hasText: 'count' }).click();
  writeFileSync(code.path('count.alf'), counting(2));
  await line(/MOV\s+r1,\s#2/).waitFor();
  writeFileSync(code.path('gone.alf'), acornLibrary({ lost: [] }));
  await tab('lost.arm-code').click();
  await line(/^lost$/).waitFor();
}, 180_000);
