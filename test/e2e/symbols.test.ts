import type { FrameLocator } from 'playwright-core';
import { expect, test } from 'vitest';
import { TALLY_OBJECTS, tallyCrate } from '../unit/builders/crate';
import { code, litOffsets, selectedLabel, span, useVsCode } from './setup';

const crate = tallyCrate();

useVsCode({ files: { 'libtally.rlib': crate } });

const rowsOf = (editor: FrameLocator) =>
  editor
    .locator('.symbols :is([role=rowheader], [role=gridcell].name)')
    .allInnerTexts()
    .then((all) => all.map((text) => text.trim()));
const selectedName = (editor: FrameLocator) =>
  editor.locator('[role=row][aria-selected=true] .name').allInnerTexts();

async function openSymbols() {
  const editor = await code.open('libtally.rlib');
  await editor.getByRole('tab', { name: 'Symbols' }).click();
  await editor.getByRole('gridcell', { name: 'tally::reset' }).waitFor();
  return editor;
}

test("the crate's own symbols come first, and the mouse filters, sorts, groups and collapses", async () => {
  const editor = await openSymbols();
  const button = (name: string) => editor.getByRole('button', { name, exact: true });
  expect((await rowsOf(editor)).slice(0, 3)).toEqual(['tally 2', 'tally::LIMIT', 'tally::reset']);
  expect(
    await editor.getByRole('row', { name: 'tally::reset' }).getByRole('gridcell').allInnerTexts(),
  ).toEqual(['tally::reset', 'function', '4', TALLY_OBJECTS[0].name]);

  await editor.getByRole('combobox', { name: 'Group by' }).selectOption('Nothing');
  await button('Size').click();
  await button('Size').click();
  await expect
    .poll(() => rowsOf(editor))
    .toEqual(['alloc::vec::grow', 'tally::LIMIT', 'core::ptr::drop', 'tally::reset', 'tally_version']);
  await button('Undefined').click();
  await expect.poll(() => rowsOf(editor)).toEqual(['memcpy', 'on_overflow']);
  await button('Weak').click();
  await expect.poll(() => rowsOf(editor)).toEqual(['on_overflow']);
  expect(await editor.locator('.symbol-status').textContent()).toBe('1 of 8 symbols');

  await button('Undefined').click();
  await editor.getByRole('combobox', { name: 'Group by' }).selectOption('Member');
  await expect
    .poll(() => rowsOf(editor))
    .toEqual([`${TALLY_OBJECTS[1].name} 2`, 'core::ptr::drop', 'on_overflow']);
  await editor.getByRole('rowheader').click();
  await expect.poll(() => rowsOf(editor)).toHaveLength(1);
});

test('the keyboard does the same, and the selection follows its symbol', async () => {
  const editor = await openSymbols();
  const { keyboard } = code.page;
  await editor.getByRole('grid').press('Home');
  await editor.locator('[role=row].heading[aria-selected=true]').waitFor();
  await keyboard.press('ArrowLeft');
  await expect.poll(async () => (await rowsOf(editor)).slice(0, 2)).toEqual(['tally 2', 'No namespace 1']);

  await keyboard.press('Control+f');
  await keyboard.type('tally::reset');
  await expect.poll(() => selectedName(editor)).toEqual(['tally::reset']);
  await keyboard.press('Escape');
  await editor.locator('.symbols:focus').waitFor();
  for (let step = 0; step < 4; step++) await keyboard.press('Shift+Tab');
  await keyboard.press('Space');
  await expect.poll(() => rowsOf(editor)).toContain('tally::helper');
  await expect.poll(() => selectedName(editor)).toEqual(['tally::reset']);

  await editor.getByRole('grid').press('Shift+Enter');
  await expect.poll(() => litOffsets(editor)).toEqual(span(crate.indexOf(TALLY_OBJECTS[0].data) + 64 + 8, 4));
  await keyboard.press('Alt+ArrowLeft');
  await expect.poll(() => selectedName(editor)).toEqual(['tally::reset']);
  await keyboard.press('Control+Enter');
  await expect
    .poll(() => editor.locator('.details .path').textContent())
    .toMatch(/\.symtab › _ZN5tally5reset/);
});

test('a relocation links to its symbol and to the bytes that it patches', async () => {
  const editor = await code.open('libtally.rlib');
  const patched = span(crate.indexOf(TALLY_OBJECTS[0].data) + 64 + 4, 4);
  await code.row(TALLY_OBJECTS[0].name).locator('.twistie').click();
  await editor.locator('[role=treeitem][aria-level="3"]', { hasText: 'Data' }).locator('.twistie').click();
  await code.row('.rela.text').locator('.twistie').click();
  expect(await code.row('At 0x4').locator('.value').textContent()).toBe('memcpy R_X86_64_PC32, addend -0x4');

  async function back() {
    await code.page.keyboard.press('Alt+ArrowLeft');
    await expect.poll(() => selectedLabel(editor)).toBe('At 0x4');
  }
  await code.row('At 0x4').locator('.label').click();
  await expect.poll(() => litOffsets(editor)).toEqual(patched);
  await back();
  await code.page.keyboard.press('Enter');
  await expect.poll(() => selectedLabel(editor)).toBe('memcpy');
  await back();
  await code.page.keyboard.press('Shift+Enter');
  await expect.poll(() => litOffsets(editor)).toEqual(patched);
});
