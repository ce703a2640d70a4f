import { execSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CACHE } from '../harness/files';
import { archive, unit } from '../unit/builders/linking';
import { code, selectedLabel, useVsCode } from './setup';

const buildTerminal = join(CACHE, 'build-terminal.vsix');
execSync(
  `npx vsce package --no-dependencies --allow-missing-repository --skip-license --out "${buildTerminal}"`,
  {
    cwd: 'test/e2e/build-terminal',
  },
);

useVsCode({
  web: process.env.LIBSCOPE_HOST === 'web',
  packages: [buildTerminal],
  // Without the GPU, the terminal's text is in the page.
  settings: { 'terminal.integrated.gpuAcceleration': 'off' },
  files: {
    'build.log': [
      "/usr/bin/ld: main.cc:(.text+0x9): undefined reference to `geo::area(int)'",
      'ld.lld: error: duplicate symbol: plot',
      'ld -e plot draw.o',
      '',
    ].join('\n'),
    'libgeo.a': archive({ 'plot.o': { defines: ['plot'] }, 'area.o': { defines: ['_ZN3geo4areaEi'] } }),
    'draw.o': unit({ defines: ['_ZN3geo4areaEd', 'plot'] }),
  },
});

const choices = () =>
  code.page
    .locator('.quick-input-list .monaco-list-row')
    .allInnerTexts()
    .then((rows) => rows.map((row) => row.replace(/\s+/g, ' ')));

test("a click on the symbol in a linker's message leads to its definition", async () => {
  await code.command('Show Build Log');
  const row = code.page.locator('.xterm-rows > div', { hasText: 'geo::area' });
  await row.waitFor();
  const { x, y, height } = (await row.boundingBox())!;
  const textEnd = await row.evaluate((element) => element.lastElementChild!.getBoundingClientRect().right);
  await code.page.mouse.move(x + (textEnd - x) * 0.9, y + height / 2, { steps: 3 });
  await code.page.getByText('Find who defines this symbol').waitFor();
  await code.page.keyboard.down('Control');
  await code.page.mouse.down();
  await code.page.mouse.up();
  await code.page.keyboard.up('Control');
  await expect
    .poll(choices)
    .toEqual([
      expect.stringMatching(/^libgeo.a\(area.o\) ?geo::area\(int\)/),
      expect.stringMatching(/^draw.o ?geo::area\(double\).*another signature/),
    ]);
  await code.page.locator('.quick-input-list .monaco-list-row').first().click();
  await expect.poll(() => selectedLabel(code.editor())).toBe('_ZN3geo4areaEi');
});

// "Open Detected Link" lists no links of extensions, so the keyboard's way is the command.
test('the command takes a selected message, and lists all definers of a duplicate', async () => {
  await code.closeAll();
  await code.explorerItem('build.log').dblclick();
  await code.page.locator('.view-line', { hasText: 'duplicate' }).click();
  await code.page.keyboard.press('Control+l');
  await code.command('Libscope: Find Who Defines a Symbol…');
  await expect.poll(() => code.quickInput().inputValue()).toBe('ld.lld: error: duplicate symbol: plot');
  await code.page.keyboard.press('Enter');
  await expect
    .poll(choices)
    .toEqual([expect.stringMatching(/^draw.o/), expect.stringMatching(/^libgeo.a\(plot.o\)/)]);
  await code.page.keyboard.press('Enter');
  await expect.poll(() => selectedLabel(code.editor())).toBe('plot');
});

test('the command says plainly that nobody defines a name', async () => {
  await code.command('Libscope: Find Who Defines a Symbol…');
  await code.page.getByText("paste a linker's message").waitFor();
  await code.quickInput().fill('missing');
  await code.page.keyboard.press('Enter');
  await code.notification('Nothing in the workspace defines "missing". Libscope searched 2 files').waitFor();
});

test('a link command that is selected in the terminal fills in the box, and the clipboard keeps its text', async () => {
  await code.page.evaluate(() => navigator.clipboard.writeText('kept'));
  const row = code.page.locator('.xterm-rows > div', { hasText: 'draw.o' });
  const { x, y, height } = (await row.boundingBox())!;
  await code.page.mouse.click(x + 20, y + height / 2, { clickCount: 3 });
  await code.page.mouse.click(x + 20, y + height / 2, { button: 'right' });
  await code.choose('Check Link Command…');
  await code.page.locator('.quick-input-message', { hasText: 'Folder: workspace.' }).waitFor();
  expect(await code.quickInput().inputValue()).toBe('ld -e plot draw.o');
  expect(await code.page.evaluate(() => navigator.clipboard.readText())).toBe('kept');
  await code.page.keyboard.press('Escape');
});
