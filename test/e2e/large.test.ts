import { appendFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { FrameLocator } from 'playwright-core';
import { expect, test } from 'vitest';
import { ar } from '../unit/builders/ar';
import { xz, zstdBomb } from '../unit/builders/compressed';
import { slib } from '../unit/builders/slib';
import { byteAt, code, litOffsets, selectedLabel, useVsCode } from './setup';

const GIB = 2 ** 30;
const MEMBERS = 100_000;
const overhead = slib({ code: Buffer.alloc(0) }).length;

useVsCode({
  // The background index would otherwise read the slow file too.
  settings: { 'libscope.search.exclude': ['slow.*'] },
  files: {
    'huge.slib': slib({ codeLength: GIB - overhead }),
    'many.rlib': ar(
      Array.from({ length: MEMBERS }, (_, index) => ({
        name: `m${index}.o`,
        data: 'data',
        symbols: [`symbol${index}`],
      })),
    ),
    'libwide.a': ar([{ name: 'wide.o', data: Buffer.alloc(12 * 2 ** 20), symbols: ['wide'] }]),
    'slow.rlib.xz': Buffer.concat(Array(200_000).fill(xz(Buffer.from('x')))),
    'bomb.rlib.zst': zstdBomb(ar([{ name: 'first.rs', data: 'fn first() {}' }]), 16 * GIB, true),
  },
  prepare(folder) {
    truncateSync(join(folder, 'huge.slib'), GIB - 1);
    appendFileSync(join(folder, 'huge.slib'), Buffer.from([0xab]));
  },
});

const elements = (editor: FrameLocator) => editor.locator('*').count();

async function dragScrollbarToEnd(editor: FrameLocator, role: 'grid' | 'tree') {
  const { x, y, width, height } = (await editor.getByRole(role).boundingBox())!;
  await code.page.mouse.move(x + width - 4, y + 8);
  await code.page.mouse.down();
  await code.page.mouse.move(x + width - 4, y + height + 20, { steps: 8 });
  await code.page.mouse.up();
}

test('the last byte of a 1 GiB file is reached by Ctrl+End and by the scrollbar', async () => {
  const editor = await code.open('huge.slib');
  await expect.poll(() => byteAt(editor, 0).textContent()).toBe('F0');
  const before = await elements(editor);
  await editor.getByRole('grid').press('Control+End');
  await expect.poll(() => byteAt(editor, GIB - 1).textContent()).toBe('AB');
  expect(await litOffsets(editor)).toEqual([GIB - 1]);
  expect(await elements(editor)).toBeLessThan(before * 1.2);

  await code.page.keyboard.press('Control+Home');
  await byteAt(editor, 0).hover();
  await code.page.mouse.wheel(0, 66);
  await expect.poll(() => editor.getByRole('rowheader').first().textContent()).toBe('00000030');
  await dragScrollbarToEnd(editor, 'grid');
  await expect.poll(() => byteAt(editor, GIB - 1).textContent()).toBe('AB');

  // A drag ends short only now and then, so the test also puts the scrollbar there itself.
  const scrollNear = (end: 'top' | 'bottom') =>
    editor.getByRole('grid').evaluate((list, isTop) => {
      list.scrollTop = isTop ? 2 : list.scrollHeight - list.clientHeight - 2;
      list.dispatchEvent(new Event('scroll'));
    }, end === 'top');
  await scrollNear('top');
  await expect.poll(() => editor.getByRole('rowheader').first().textContent()).toBe('00000000');
  await scrollNear('bottom');
  await expect.poll(() => byteAt(editor, GIB - 1).textContent()).toBe('AB');
});

test('a long search can be stopped', async () => {
  const editor = code.editor();
  await editor.getByRole('button', { name: 'Find' }).click();
  await editor.getByRole('combobox').selectOption('text');
  await editor.getByRole('textbox').fill('nowhere');
  await editor.getByRole('button', { name: 'Stop searching' }).click();
  await expect.poll(() => editor.locator('.box-status').textContent()).toBe('Stopped');
});

test('the last of 100,000 members is reached in every list', async () => {
  const editor = await code.open('many.rlib');
  const last = `m${MEMBERS - 1}.o`;
  await dragScrollbarToEnd(editor, 'tree');
  await code.row(last).waitFor();
  await editor.getByRole('tree').press('Control+Home');
  await expect.poll(() => selectedLabel(editor)).toBe('Magic');
  await code.page.keyboard.press('Control+End');
  await expect.poll(() => selectedLabel(editor)).toBe(last);

  for (const view of ['Members', 'Symbols']) {
    await editor.getByRole('tab', { name: view }).click();
    await editor.getByRole('gridcell', { name: 'm0.o' }).waitFor();
    await editor.locator('.growth').waitFor({ state: 'detached' });
    await editor.getByRole('grid').press('Control+End');
    await expect.poll(() => editor.locator('[role=row][aria-selected=true]').textContent()).toContain(last);
    expect(await elements(editor)).toBeLessThan(600);
  }
});

test('symbols are shown while they are read, and the selection keeps its place as more arrive', async () => {
  const editor = code.editor();
  const status = editor.locator('.symbol-status');
  const selected = editor.locator('[role=row][aria-selected=true]');
  // The page presses Cancel itself as soon as it has rows, since a click from here could come too late.
  await editor.locator('.filters').evaluate((bar) => {
    const observer = new MutationObserver(() => {
      if (!/[1-9][\d,]* symbols so far/.test(bar.textContent ?? '')) return;
      observer.disconnect();
      bar.querySelector<HTMLElement>('.growth button')!.click();
    });
    observer.observe(bar, { subtree: true, childList: true, characterData: true });
  });
  await editor.getByRole('button', { name: 'Global', exact: true }).click();
  await editor.getByRole('button', { name: 'Continue' }).waitFor();
  for (const key of ['Home', 'PageDown', 'PageDown', 'ArrowUp']) await editor.getByRole('grid').press(key);
  const place = async () => [await selected.textContent(), (await selected.boundingBox())!.y];
  const before = await place();

  await editor.getByRole('button', { name: 'Continue' }).click();
  await status.filter({ hasText: /^100,000 symbols$/ }).waitFor();
  expect(await place()).toEqual(before);
  expect(await editor.locator('.growth').count()).toBe(0);
});

test('slow decoding shows progress, can be cancelled, and gives way to a rebuild', async () => {
  const editor = await code.open('slow.rlib.xz', 'progress');
  await editor.getByRole('button', { name: 'Cancel' }).click();
  await editor.getByRole('alert').getByRole('button', { name: 'Try again' }).click();
  await editor.getByRole('progressbar').waitFor();
  writeFileSync(code.path('slow.rlib.xz'), xz(ar([{ name: 'quick.rs', data: '' }])));
  await code.row('quick.rs').waitFor();
  await editor.locator('.activity').waitFor({ state: 'detached' });
});

test('a decompression bomb is refused with a code, and what was read is shown', async () => {
  const editor = await code.open('bomb.rlib.zst');
  expect(await editor.locator('.banner').textContent()).toContain('LIB3513');
  await code.row('first.rs').waitFor();
});

test('a double click opens a library that VS Code finds too large for a text tab', async () => {
  const editor = await code.open('libwide.a');
  await expect.poll(() => code.tabs()).toEqual(['libwide.a']);
  await editor.getByRole('tab', { name: 'Members' }).click();
  await editor.getByRole('row', { name: 'wide.o' }).waitFor();
});
