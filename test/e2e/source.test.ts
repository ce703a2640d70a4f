// Source beside code. These tests run twice: in the Node extension host, and in the browser's.
import { mkdirSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { ar } from '../unit/builders/ar';
import { SHIP_SOURCE, shipObject } from '../unit/builders/dwarf';
import { code, useVsCode } from './setup';

const OUTSIDE = '../elsewhere/dock.c';

useVsCode({
  web: process.env.LIBSCOPE_HOST === 'web',
  files: {
    'game/src/ship.c': SHIP_SOURCE,
    'game/old/ship.c': 'This namesake has a shorter matching tail.\n'.repeat(12),
    'libship.a': ar([{ name: 'ship.o', data: shipObject(), symbols: ['steer'] }]),
  },
  prepare(folder) {
    const file = `${folder}/${OUTSIDE}`;
    mkdirSync(dirname(file));
    writeFileSync(file, SHIP_SOURCE);
    writeFileSync(`${folder}/dock.o`, shipObject({ name: 'dock', file }));
  },
});

const line = (text: RegExp) => code.page.locator('.view-line', { hasText: text }).first();
const cursor = () => code.page.locator('[id="status.editor.selection"]').innerText();

/** The text of the highlighted lines of each editor. */
const highlighted = () =>
  code.page.locator('.editor-instance .monaco-editor').evaluateAll((editors) =>
    editors.map((editor) => {
      const marks = editor.querySelectorAll('.view-overlays [class*=TextEditorDecorationType]');
      const tops = Array.from(marks, (mark) => mark.parentElement!.style.top);
      return Array.from(editor.querySelectorAll<HTMLElement>('.view-line'))
        .filter(({ style }) => tops.includes(style.top))
        .map(({ textContent }) => textContent.replace(/\s+/g, ' ').trim())
        .sort();
    }),
  );

test('a hover in source shows the declaration and where it is', async () => {
  for (const folder of ['game', 'src']) await code.explorerItem(folder).click();
  await code.explorerItem('ship.c').dblclick();
  await line(/int\ssteer/)
    .getByText('steer')
    .click();
  await expect
    .poll(async () => {
      // The first hover may come before the debug information has been read.
      await code.page.keyboard.press('Escape');
      await code.page.keyboard.press('Control+k');
      await code.page.keyboard.press('Control+i');
      await code.page.waitForTimeout(1000);
      return (await code.page.locator('.monaco-hover:visible').allInnerTexts()).join().replace(/\s/g, ' ');
    })
    .toMatch(/int steer\(struct Ship \*ship, int dx\).*src\/ship\.c:8/);
  await code.page.keyboard.press('Escape');
});

test('Show Compiled Code opens the function with its source, and the cursor highlights both ways', async () => {
  await code.menu(line(/return\sship/).getByText('return'), 'Show Compiled Code');
  await line(/ship\.c:9\s\|\sship->x\s\+=\sdx;/).waitFor();
  await expect.poll(async () => (await highlighted())[0]).toEqual(['return ship->x;']);
  await line(/^\s+ship->x\s\+=/).click();
  await expect
    .poll(highlighted)
    .toEqual([['ship->x += dx;'], ['000000 add dword ptr [rdi + 4], esi', '; ship.c:9 | ship->x += dx;']]);
  await line(/000006\s+ret/).click();
  await expect.poll(async () => (await highlighted())[0]).toEqual(['}']);
  await code.command('Libscope: Go to Source');
  await expect.poll(cursor).toContain('Ln 11');
});

test('a source file that is written later is said to be newer', async () => {
  const path = code.path('game/src/ship.c');
  utimesSync(code.path('libship.a'), new Date(2020, 0), new Date(2020, 0));
  writeFileSync(path, SHIP_SOURCE.replace('+=', '-='));
  await line(/ship\.c:9\s\(newer\)\s\|\sship->x\s-=/).waitFor();
  await line(/game\/src\/ship\.c\sis\snewer/).waitFor();
});

test('a file outside the workspace is read only once the user asks for it', async () => {
  await code.open('dock.o');
  await code.command('Libscope: Show Code');
  await line(/dock\.c:10$/).click();
  await code.command('Libscope: Go to Source');
  await code.page.getByRole('button', { name: 'Open That Path' }).click();
  await line(/dock\.c:10\s\|\sreturn/).waitFor();
  await expect.poll(cursor).toContain('Ln 10');
});
