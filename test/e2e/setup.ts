import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { FrameLocator } from 'playwright-core';
import { afterAll, afterEach, beforeAll } from 'vitest';
import { CACHE } from '../harness/files';
import { Workbench, type Options } from '../harness/workbench';

/** The VS Code of the running test file. */
export let code: Workbench;

export function useVsCode(options: Options) {
  beforeAll(async () => {
    code = await Workbench.start(options);
  });
  afterEach(async ({ task }) => {
    if (task.result?.state !== 'fail') return;
    mkdirSync(join(CACHE, 'failures'), { recursive: true });
    await code.page.screenshot({
      path: join(CACHE, 'failures', `${task.name.replace(/\W+/g, '-').slice(0, 60)}.png`),
    });
    await code.page.keyboard.press('Escape');
  });
  afterAll(() => code?.stop());
}

export const selectedLabel = (editor: FrameLocator) =>
  editor
    .locator('[role=treeitem][aria-selected=true] .label')
    .allTextContents()
    .then((labels) => labels.join());

export const litOffsets = (editor: FrameLocator) =>
  editor
    .locator('[role=gridcell].lit')
    .evaluateAll((cells) => cells.map((cell) => Number((cell as HTMLElement).dataset.offset)));

export const byteAt = (editor: FrameLocator, offset: number) => editor.locator(`[data-offset="${offset}"]`);

export const span = (offset: number, length: number) => Array.from({ length }, (_, index) => offset + index);

/** Goes on from the comparison page to the diff of the two listings. */
export const compareListings = () => code.editor().getByRole('button', { name: 'Compare Listings' }).click();

export async function goTo(editor: FrameLocator, typed: string) {
  await editor.getByRole('tree').press('Control+g');
  await editor.getByRole('textbox', { name: 'Go to offset' }).fill(typed);
  await code.page.keyboard.press('Enter');
}
