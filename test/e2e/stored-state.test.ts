// View states exactly as version 1 of the stored format has them. They are never to be edited.
import { expect, test } from 'vitest';
import { examples } from '../unit/builders/samples';
import { code, litOffsets, span, useVsCode } from './setup';

const OF_A_LIBRARY =
  '{"view":"symbols","expansion":{"4":"LIB_DIRY"},"openedByJump":[],"selected":{"key":"4/1","label":"o.sprite","about":"Names one member and its chunk.","value":"slot 4","link":{"kind":"link","offset":632},"offset":212,"size":32,"region":"directory","cut":false,"level":2,"siblings":4,"expanded":false,"problems":[]},"selectedIndex":6,"range":{"offset":212,"size":32},"sort":{"column":"name","descending":true},"memberRows":[[2,2]],"memberFocus":2,"symbolFocus":5,"query":"","findMode":"names","scroll":{}}';
const OF_AN_OBJECT =
  '{"view":"symbols","expansion":{},"openedByJump":[],"selectedIndex":-1,"sort":{"column":"position","descending":false},"memberRows":[],"memberFocus":-1,"symbolFocus":3,"query":"","findMode":"names","scroll":{}}';

/** Hands each new webview the state that the test has left in the window, as VS Code does after a restart. */
const RESTORE = `{
  let acquire;
  Object.defineProperty(globalThis, 'acquireVsCodeApi', {
    configurable: true,
    set: (given) => (acquire = given),
    get: () => acquire && (() => ({ ...acquire(), getState: () => JSON.parse(top.storedState) })),
  });
}`;

useVsCode({
  files: { 'stubs.alf': examples['stubs.alf'], 'start.aof': examples['start.aof'] },
  beforeLoad: async (page) => void (await page.addInitScript(RESTORE)),
});

async function restore(name: string, state: string) {
  await code.page.evaluate((text) => Object.assign(globalThis, { storedState: text }) && undefined, state);
  return code.open(name, '[role=tab]');
}

test('a library opens on the same tab, symbol, member, order, row and bytes', async () => {
  const editor = await restore('stubs.alf', OF_A_LIBRARY);
  const selected = () =>
    editor
      .locator('[role=row][aria-selected=true] .name')
      .allInnerTexts()
      .then((all) => all.join().trim());
  await expect.poll(selected).toBe('window_open');
  await editor.getByRole('tab', { name: 'Members' }).click();
  await expect.poll(selected).toBe('o.sprite');
  expect(await editor.getByRole('columnheader', { name: 'Name' }).getAttribute('aria-sort')).toBe(
    'descending',
  );
  await editor.getByRole('tab', { name: 'Structure' }).click();
  await expect.poll(() => editor.locator('.details .path').textContent()).toBe('LIB_DIRY › o.sprite');
  await expect.poll(() => litOffsets(editor)).toEqual(span(212, 32));
});

test('an object opens on the same symbol', async () => {
  const editor = await restore('start.aof', OF_AN_OBJECT);
  await expect
    .poll(() => editor.locator('[role=row][aria-selected=true] .name').allInnerTexts())
    .toEqual(['start']);
});
