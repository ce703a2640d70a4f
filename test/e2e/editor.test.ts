import { readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { noise } from '../unit/builders/bytes';
import { alf } from '../unit/builders/chunk';
import { oar } from '../unit/builders/omni';
import { examples, objectMember, STUBS } from '../unit/builders/samples';
import { byteAt, code, goTo, litOffsets, selectedLabel, span, useVsCode } from './setup';

const HOSTILE = '<img src=x onerror=alert(1)><b>$(bug)[a](command:x)\x1b[31m\u202e.txt';
const SHOWN = '<img src=x onerror=alert(1)><b>$(bug)[a](command:x)\\x1B[31m\\u202E.txt';
const noisy = oar([{ name: 'noise.bin', data: noise(20_000).map((byte) => byte || 1) }]);
const many = (count: number) =>
  Array.from({ length: count }, (_, index) => objectMember(`o.part${index}`, [`part${index}`]));
const cutStubs = examples['stubs.alf'].subarray(0, 1100);

useVsCode({
  files: {
    'tides.slib': examples['tides.slib'],
    'stubs.alf': examples['stubs.alf'],
    'cut.alf': cutStubs,
    'cut,ffd': cutStubs,
    'rebuilt.alf': alf(many(80)),
    'noisy.oar': noisy,
    'hostile.oar': oar([{ name: HOSTILE, data: 'x' }]),
  },
});

const clipboard = () => code.page.evaluate(() => navigator.clipboard.readText());

test('a row lights its bytes, and a byte selects the deepest field and shows its path', async () => {
  const editor = await code.open('tides.slib');
  await code.row('Version').click();
  await expect.poll(() => litOffsets(editor)).toEqual(span(16, 4));

  await byteAt(editor, examples['tides.slib'].indexOf('height_at')).click();
  await expect
    .poll(() => editor.locator('.details .path').textContent())
    .toBe('Metadata › public_functions › [0] › name');
  expect(await selectedLabel(editor)).toBe('name');

  await byteAt(editor, 16).click();
  await byteAt(editor, 19).click({ modifiers: ['Shift'] });
  await expect
    .poll(() => editor.locator('.readings tbody tr').first().locator('td').allTextContents())
    .toEqual(['5', String(5 << 24)]);
});

test('hovers explain a field and name a region of the map, and a click on the map goes there', async () => {
  const editor = code.editor();
  await code.row('Kind').hover();
  await expect
    .poll(() => editor.getByRole('tooltip').textContent())
    .toMatch(/ships source, bitcode or both.*0x18–0x1B.*3.*hybrid/);
  await editor.locator('.segment').last().hover();
  await expect.poll(() => editor.getByRole('tooltip').textContent()).toMatch(/^Bitcodemembers/);
  await editor.locator('.segment').last().click();
  await expect.poll(() => selectedLabel(editor)).toBe('Bitcode');
});

test('find reaches unexpanded parts, steps through matches, and searches bytes', async () => {
  const editor = await code.open('tides.slib');
  const status = () => editor.locator('.box-status').textContent();
  await editor.getByRole('tree').press('Control+f');
  await code.page.keyboard.type('tooSHALLOW');
  await expect.poll(status).toBe('1 of 2');
  await expect
    .poll(() => editor.locator('.details .path').textContent())
    .toBe('Metadata › enums › [0] › variants › [1]');
  await code.page.keyboard.press('Enter');
  await expect.poll(status).toBe('2 of 2');

  await editor.getByRole('combobox').selectOption('hex');
  await expect.poll(status).toContain('Enter whole bytes');
  await editor.getByRole('textbox').fill('f0 9F 8d a3');
  await expect.poll(status).toBe('1 of 2');
  await editor.getByRole('button', { name: 'Previous match' }).click();
  await expect.poll(() => litOffsets(editor)).toEqual(span(12, 4));

  await editor.getByRole('combobox').selectOption('text');
  await editor.getByRole('textbox').fill('sushilib');
  await expect.poll(() => litOffsets(editor)).toEqual(span(4, 8));
  await code.page.keyboard.press('Escape');
  await editor.getByRole('textbox').waitFor({ state: 'detached' });
});

test('go to offset takes every spelling, and refuses what is not in the file', async () => {
  const editor = code.editor();
  for (const [typed, offset] of [
    [' 0X1f ', 31],
    ['&2a', 42],
    ['300', 300],
  ] as const) {
    await goTo(editor, typed);
    await expect.poll(() => litOffsets(editor)).toEqual([offset]);
  }
  await goTo(editor, '0xFFFFF');
  await expect.poll(() => editor.locator('.box-status').textContent()).toContain('The last byte is at');
  await code.page.keyboard.press('Escape');
});

test('the keyboard follows links, goes back and forward, and opens a member in place', async () => {
  const editor = await code.open('stubs.alf');
  const { keyboard } = code.page;
  const expectAfter = async (key: string, label: string) => {
    await keyboard.press(key);
    await expect.poll(() => selectedLabel(editor)).toBe(label);
  };
  await code.row('LIB_DIRY').click();
  await keyboard.press('ArrowRight');
  await code.row('LIB_DIRY').and(editor.locator('[aria-expanded=true]')).waitFor();
  await keyboard.press('ArrowDown');
  await expectAfter('ArrowDown', 'o.sprite');
  const path = () => editor.locator('.details .path').textContent();
  await keyboard.press('Enter');
  await expect.poll(path).toBe('o.sprite');
  await keyboard.press('Alt+ArrowLeft');
  await expect.poll(path).toBe('LIB_DIRY › o.sprite');
  await keyboard.press('Alt+ArrowRight');
  await expect.poll(path).toBe('o.sprite');
  await keyboard.press('ArrowRight');
  await code.row('OBJ_SYMT').waitFor();
  await expectAfter('ArrowDown', 'Header');
  await expectAfter('ArrowLeft', 'o.sprite');
  await expectAfter('Control+End', 'OFL_SYMT');

  await keyboard.press('Tab');
  const split = async () => Number(await editor.getByRole('separator').getAttribute('aria-valuenow'));
  const before = await split();
  await keyboard.press('ArrowLeft');
  await expect.poll(split).toBe(before - 5);
  await keyboard.press('Tab');
  await keyboard.press('Control+Home');
  await expectAfter('Shift+ArrowRight', 'Magic');
  expect(await litOffsets(editor)).toEqual([0, 1]);
});

test('the context menu copies and saves, by mouse and by keyboard', async () => {
  const editor = await code.open('tides.slib');
  for (const [item, text] of [
    ['Copy Name', 'Version'],
    ['Copy Value', '5'],
    ['Copy Offset', '0x10'],
    ['Copy Bytes as Hex', '05 00 00 00'],
  ]) {
    await code.menu(code.row('Version'), item);
    await expect.poll(clipboard).toBe(text);
  }
  await byteAt(editor, 4).click();
  await byteAt(editor, 11).click({ modifiers: ['Shift'] });
  await code.page.keyboard.press('ContextMenu');
  await code.choose('Save Bytes…');
  await code.answerDialog(code.path('magic.bin'));
  await code.notification('Saved magic.bin').waitFor();
  expect(readFileSync(code.path('magic.bin'), 'utf8')).toBe('SUSHILIB');
});

test('the members table sorts, and extracts a multi-selection', async () => {
  const editor = await code.open('stubs.alf');
  await editor.getByRole('tab', { name: 'Members' }).click();
  const names = () =>
    editor
      .locator('[role=gridcell].name')
      .allInnerTexts()
      .then((all) => all.map((name) => name.trim()));
  await editor.getByRole('button', { name: 'Name' }).click();
  await editor.getByRole('button', { name: 'Name' }).click();
  await expect.poll(names).toEqual(['o.window', 'o.window', 'o.sprite', 'ADFS::Disc.$.o.Stubs']);
  await editor.locator('#member-2').click();
  await editor.locator('#member-3').click({ modifiers: ['Control'] });
  await code.menu(editor.locator('#member-3'), 'Extract…');
  await code.answerDialog(code.path('.vscode/'));
  await code.notification('Extracted 2 of 2 members').waitFor();
  expect(readFileSync(code.path('.vscode/o.sprite'))).toEqual(STUBS[1].data);
  await code.command('Notifications: Clear All Notifications');

  await editor.getByRole('tab', { name: 'Symbols' }).click();
  await editor.getByRole('row', { name: 'sprite_load' }).getByText('o.sprite').click();
  await expect.poll(() => selectedLabel(editor)).toBe('o.sprite');
});

test('clicks in Problems land in the one existing tab: twice in a row, and with a split editor', async () => {
  const editor = await code.open('cut.alf');
  await editor.getByRole('button', { name: 'Next problem' }).click();
  await expect.poll(() => selectedLabel(editor)).toBe('Size');
  await code.command('View: Toggle Problems');
  async function click(chunk: number, editors: number, shownIn = 0) {
    await code.problem(`Chunk ${chunk} `).locator('.marker-icon').click();
    await expect
      .poll(() => litOffsets(code.editor(shownIn)).catch(() => []))
      .toEqual(span(24 + 16 * chunk, 4));
    await expect.poll(() => code.tabs()).toEqual(Array(editors).fill('cut.alf'));
  }
  await click(6, 1);
  await byteAt(code.editor(), 116).click();
  await click(6, 1);
  await click(5, 1);

  // VS Code polls for the focus of a webview, so its group turns active only a moment after a click.
  const activate = (group: number) =>
    expect
      .poll(async () => {
        await code.editor(group).getByRole('treeitem').nth(2).click();
        await code.page.waitForTimeout(500);
        return code.page.locator('.editor-group-container').nth(group).getAttribute('class');
      })
      .toMatch(/(^| )active( |$)/);
  await code.command('View: Split Editor Right');
  await activate(1);
  await click(6, 2, 1);
  await activate(0);
  await click(5, 2, 0);
  await code.closeAll();
  await click(6, 1);
});

test('a click in Problems works for a file that Libscope does not open by name', async () => {
  rmSync(code.path('cut.alf'));
  await code.problem('Chunk 6 ').waitFor({ state: 'detached' });
  await code.open('cut,ffd');
  await code.problem('Chunk 6 ').locator('.marker-icon').click();
  await expect.poll(() => litOffsets(code.editor()).catch(() => [])).toEqual(span(24 + 16 * 6, 4));
  await expect.poll(() => code.tabs()).toEqual(['cut,ffd']);
  await code.command('View: Toggle Panel Visibility');
});

test('selection, expansion and scroll outlive a rebuild, a deletion, a hidden tab and a reload', async () => {
  const editor = await code.open('rebuilt.alf');
  await editor.getByRole('tree').press('Control+End');
  await code.row('o.part75').locator('.twistie').click();
  await code.row('OBJ_AREA').click();
  const scrollTop = () => editor.getByRole('tree').evaluate((tree) => tree.scrollTop);
  const before = await scrollTop();
  expect(before).toBeGreaterThan(1000);
  async function expectKept(members: number) {
    await expect
      .poll(
        () =>
          editor
            .locator('.headline')
            .textContent({ timeout: 2000 })
            .catch(() => ''),
        { timeout: 60_000 },
      )
      .toContain(`${members} members`);
    await expect.poll(() => editor.locator('.details .path').textContent()).toBe('o.part75 › OBJ_AREA');
    await expect.poll(() => selectedLabel(editor)).toBe('OBJ_AREA');
    await expect.poll(scrollTop).toBe(before);
  }

  writeFileSync(code.path('rebuilt.alf'), alf([objectMember('o.first', ['first']), ...many(80)]));
  await expectKept(81);

  rmSync(code.path('rebuilt.alf'));
  await editor.getByRole('heading', { name: 'The file cannot be read' }).waitFor();
  writeFileSync(code.path('rebuilt.alf'), alf(many(82)));
  await expectKept(82);

  truncateSync(code.path('rebuilt.alf'), 20);
  await editor.locator('.banner', { hasText: 'ALF3510' }).waitFor();
  writeFileSync(code.path('rebuilt.alf'), alf(many(83)));
  await expectKept(83);

  await code.explorerItem('tides.slib').dblclick();
  await code.row('public_functions').waitFor();
  await code.page.locator('.tab', { hasText: 'rebuilt.alf' }).click();
  await expectKept(83);

  await code.reload();
  await expectKept(83);
});

test('the bytes on both sides of a page boundary are the right ones', async () => {
  const editor = await code.open('noisy.oar');
  for (const boundary of [4096, 16384]) {
    await goTo(editor, String(boundary));
    const shown = () =>
      Promise.all(span(boundary - 16, 32).map((offset) => byteAt(editor, offset).textContent())).then(
        (cells) => cells.join(''),
      );
    await expect.poll(shown).toBe(
      noisy
        .subarray(boundary - 16, boundary + 16)
        .toString('hex')
        .toUpperCase(),
    );
  }
});

test('a member named like HTML, Markdown, an icon and an escape stays text everywhere', async () => {
  const editor = await code.open('hostile.oar');
  await code.row(SHOWN).hover();
  await expect.poll(() => editor.getByRole('tooltip').textContent()).toContain(SHOWN);
  await editor.getByRole('tab', { name: 'Members' }).click();
  await editor.getByRole('gridcell', { name: SHOWN }).click();
  expect(await editor.locator('img, b').count()).toBe(0);

  await code.expandLibraries('hostile.oar');
  const label = code.page
    .getByRole('tree', { name: 'Libraries' })
    .locator('.label-name', { hasText: 'onerror' });
  expect((await label.textContent())!.replaceAll('\u200a', '')).toBe(SHOWN);
  expect(await label.locator('img, b, .codicon').count()).toBe(0);
});
