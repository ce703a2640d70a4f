import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { expect, test } from 'vitest';
import { EXAMPLES, filesIn } from '../harness/files';
import { code, useVsCode } from './setup';

useVsCode({ files: { 'notes.txt': '' }, untrusted: true, findsLibraries: false });

async function openWalkthrough() {
  // VS Code's own walkthrough may be open, and would not give way.
  await code.closeAll();
  await code.command('Welcome: Open Walkthrough...');
  await code.page.locator('.quick-input-list .label-name', { hasText: 'Get Started with Libscope' }).click();
}

const step = (id: string) =>
  code.page.locator(`.getting-started-step[data-step-id$="#libscope.start#${id}"]`);

async function pressButtonOf(id: string) {
  await openWalkthrough();
  await step(id).locator('.step-title').click();
  await step(id).locator('.monaco-button').click();
}

const chooseWorkspace = () =>
  code.page.locator('.quick-input-list .monaco-list-row', { hasText: 'this workspace' }).click();

function contentsOf(folder: string) {
  const paths = [...filesIn(folder, () => true)];
  return Object.fromEntries(paths.map((path) => [relative(folder, path), readFileSync(path, 'base64')]));
}

test('in an untrusted workspace without libraries, the view stays away and the walkthrough opens the example', async () => {
  await code.refuseTrust();
  expect(await code.page.locator('.pane-header[aria-label="Libraries Section"]').count()).toBe(0);

  await pressButtonOf('open');
  await expect.poll(() => code.tabs()).toContain('example.slib');
  await code.expandLibraries('example.slib');
  await code.libraryItem('tides.sushi').waitFor();
});

test("a diagnostic's code leads to its explanation", async () => {
  await code.command('Libscope: Explain Diagnostic Code');
  await code.quickInput().fill('CE3511');
  await code.page.keyboard.press('Enter');
  await expect
    .poll(() => code.page.locator('.monaco-dialog-box').textContent())
    .toContain('The file ends inside the bitcode section');
});

test('a step that needs the examples offers to copy them, and then goes on', async () => {
  await code.page.keyboard.press('Escape');
  await pressButtonOf('extract');
  await code.page.getByRole('button', { name: 'Copy Examples…' }).click();
  await chooseWorkspace();
  await expect.poll(() => code.tabs()).toContain('tides.slib');
  expect(contentsOf(code.path('libscope-examples'))).toEqual(contentsOf(EXAMPLES));
});

test.each([
  ['check', 'The file is cut short'],
  ['size', 'charts.o'],
  ['updates', '1 type changed (port)'],
  ['risc-os', 'big-endian ARM'],
])('the button of the step "%s" shows its example', async (id, text) => {
  await pressButtonOf(id);
  await code.editor().getByText(text).first().waitFor();
});

test('the step on links fills in a command, whose report names the cause', async () => {
  await pressButtonOf('link');
  await expect.poll(() => code.quickInput().inputValue()).toContain('ld -e main');
  await code.page.keyboard.press('Enter');
  await expect.poll(() => code.editorText()).toContain('LIB3607: wave_cosine');
});

test('the step on code quotes the copied source, which is no newer than its object', async () => {
  await pressButtonOf('code');
  await expect.poll(() => code.editorText()).toMatch(/; tides\.c:9 \| return minute/);
});

test('the steps that were taken are ticked', async () => {
  await openWalkthrough();
  for (const id of ['examples', 'extract', 'check', 'link', 'code', 'size', 'updates', 'risc-os'])
    await step(id).locator('.codicon.complete').waitFor();
});

test('a second copy goes into a folder of its own, which can be opened', async () => {
  writeFileSync(code.path('libscope-examples/c/main.c'), 'mine');
  await pressButtonOf('examples');
  await chooseWorkspace();
  await code.notification('libscope-examples-2').waitFor();
  expect(readFileSync(code.path('libscope-examples/c/main.c'), 'utf8')).toBe('mine');
  expect(readdirSync(code.path('libscope-examples-2'))).toEqual(readdirSync(EXAMPLES));
  await code.page.getByRole('button', { name: 'Open Folder', exact: true }).first().click();
  await code.page.waitForURL(/libscope-examples-2/);
});
