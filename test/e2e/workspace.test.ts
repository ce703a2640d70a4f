import { rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CLI } from '../harness/files';
import { commitAll, git } from '../harness/git';
import { serverPath } from '../harness/server';
import { alf } from '../unit/builders/chunk';
import { examples, objectMember, STUBS } from '../unit/builders/samples';
import { code, compareListings, selectedLabel, useVsCode } from './setup';

const stubs = examples['stubs.alf'];

useVsCode({
  settings: { 'files.exclude': { '**/hidden': true } },
  files: {
    'Stubs,ffd': stubs,
    'tides.slib': examples['tides.slib'],
    'tracked.alf': stubs,
    'main.sushi': 'height_at\n',
    'hidden/secret.lib': stubs,
    'node_modules/package/vendored.lib': stubs,
    'Cargo.toml': '',
    'target/debug/libcounter.rlib': examples['libcounter.rlib'],
    '.gitattributes': '*.alf diff=libscope\n',
  },
  prepare(folder) {
    commitAll(folder);
    git(folder, 'config', 'diff.libscope.textconv', `node "${serverPath(CLI)}" info`);
    writeFileSync(`${folder}/tracked.alf`, alf([...STUBS, objectMember('o.added', ['added_symbol'])]));
  },
});

const listed = () =>
  code.page.getByRole('tree', { name: 'Libraries' }).locator('.label-name').allTextContents();

test('libraries are found by content, exclusions hold, and changes are followed', async () => {
  await code.expandLibraries();
  await expect.poll(listed).toEqual(['Stubs,ffd', 'tides.slib', 'tracked.alf', 'target']);
  await code.expandLibraries('target');
  await code.libraryItem('libcounter.rlib').waitFor();

  writeFileSync(code.path('noextension'), stubs);
  await code.libraryItem('noextension').waitFor();
  rmSync(code.path('noextension'));
  await code.libraryItem('noextension').waitFor({ state: 'detached' });

  code.configure({ 'libscope.search.exclude': ['*.slib'] });
  await code.libraryItem('vendored.lib').waitFor();
  expect(await listed()).not.toContain('tides.slib');
  code.configure({ 'libscope.search.exclude': undefined });
  await code.libraryItem('tides.slib').waitFor();
});

test('Libscope takes over the binary notice, unless reopened or turned off', async () => {
  const notice = code.page.locator('.monaco-editor-pane-placeholder');
  const staysBinary = async () => {
    await notice.waitFor();
    await code.page.waitForTimeout(2500);
    expect([await notice.isVisible(), await code.tabs()]).toEqual([true, ['Stubs,ffd']]);
  };
  await code.explorerItem('Stubs,ffd').click();
  await code.row('o.sprite').waitFor();
  await expect.poll(() => code.tabs()).toEqual(['Stubs,ffd']);

  await code.command('View: Reopen Editor With...');
  await code.page.locator('.quick-input-list .label-name', { hasText: 'Text Editor' }).click();
  await staysBinary();

  await code.closeAll();
  code.configure({ 'libscope.openByContent': false });
  await code.page.waitForTimeout(2000);
  await code.explorerItem('Stubs,ffd').click();
  await staysBinary();
});

test('commands appear only where they apply', async () => {
  async function offers(name: string) {
    await code.explorerItem(name).click({ button: 'right' });
    const labels = code.page.locator('.monaco-menu .action-label');
    await labels.filter({ hasText: 'Open in Libscope' }).waitFor();
    const all = await labels.allTextContents();
    await code.page.keyboard.press('Escape');
    return all.includes('Extract All…');
  }
  expect([await offers('Stubs,ffd'), await offers('main.sushi')]).toEqual([true, false]);

  for (const [name, titles] of [
    ['tides.slib', ['Libscope: Open Metadata as JSON']],
    ['tracked.alf', []],
  ] as const) {
    await code.open(name);
    await code.page.keyboard.press('F1');
    await code.quickInput().fill('>Libscope: Open');
    const listed = code.page.locator('.quick-input-list .label-name');
    await listed.filter({ hasText: 'Open Member' }).waitFor();
    expect(await listed.filter({ hasText: 'Metadata' }).allTextContents()).toEqual(titles);
    await code.page.keyboard.press('Escape');
  }
});

test('a workspace symbol opens its definition in the embedded source', async () => {
  await code.closeAll();
  await code.pick('#can_sail', 'can_sail');
  await expect.poll(() => code.tabs()).toEqual(['tides.sushi']);
  await expect
    .poll(() => code.page.locator('#status\\.editor\\.selection').textContent())
    .toContain('Ln 22, Col 11');
});

test('a hover in source shows signature, docs and library, and leads to the bytes', async () => {
  await code.closeAll();
  await code.explorerItem('main.sushi').dblclick();
  await code.page.locator('.view-line span span', { hasText: 'height_at' }).hover();
  const hover = code.page.locator('.monaco-hover:visible');
  await expect
    .poll(() => hover.textContent())
    .toMatch(/fn.height_at.*in centimetres.*tides\.slib › tides\.sushi/s);
  await hover.getByText('Show bytes').click();
  await expect
    .poll(() => code.editor().locator('.details .path').textContent())
    .toBe('Metadata › public_functions › [0]');
});

test('the text listing is coloured, and links back to the bytes', async () => {
  await code.open('tides.slib');
  await code.page.getByRole('button', { name: 'Open as Text Listing' }).click();
  await expect.poll(() => code.editorText()).toContain('fn can_sail(i32 height, i32 draught) bool');
  const colours = () =>
    code.page
      .locator('.view-line span span')
      .evaluateAll((spans) => new Set(spans.map((each) => getComputedStyle(each).color)).size);
  await expect.poll(colours).toBeGreaterThan(4);
  await code.page.locator('.detected-link', { hasText: 'can_sail' }).click({ modifiers: ['Control'] });
  await expect.poll(() => selectedLabel(code.editor()).catch(() => '')).toBe('[1]');
});

test('Compare with HEAD shows what changed, even with a text conversion set up', async () => {
  await code.closeAll();
  await code.menu(code.explorerItem('tracked.alf'), 'Compare with HEAD');
  await compareListings();
  await expect
    .poll(() => code.page.locator('.editor.modified .view-lines').last().innerText())
    .toContain('added_symbol');
  const head = await code.page.locator('.editor.original .view-lines').first().innerText();
  expect([head.includes('sprite_plot'), head.includes('added_symbol')]).toEqual([true, false]);
});

test("a library opened from Source Control shows each revision's own bytes", async () => {
  await code.closeAll();
  await code.page.getByRole('tab', { name: /^Source Control/ }).click();
  // The tab's hover would cover the file.
  await code.page.mouse.move(700, 500);
  await code.page.locator('.scm-view .label-name', { hasText: 'tracked.alf' }).click();
  const counts = () =>
    Promise.all([0, 1].map((side) => code.editor(side).locator('.headline').textContent())).then((texts) =>
      texts.map((text) => /\d+ members/.exec(text!)?.[0]).sort(),
    );
  await expect.poll(counts).toEqual(['4 members', '5 members']);
});
