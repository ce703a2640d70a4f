// The main job. These tests run twice: in the Node extension host, and in the browser's worker.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compressors } from '../unit/builders/compressed';
import { examples, STUBS } from '../unit/builders/samples';
import { code, litOffsets, selectedLabel, span, useVsCode } from './setup';

const web = process.env.LIBSCOPE_HOST === 'web';
const counter = examples['libcounter.rlib'];
const formats = {
  'tides.slib': 'Sushi library',
  'Geometry.roomod': 'Roo module',
  'stubs.alf': 'Acorn library (ALF)',
  'greet.ocl': 'OMNI library',
  'libcounter.rlib': 'Rust library (rlib)',
};
const compressed = {
  gz: compressors.gzip(counter),
  xz: compressors.xz(counter),
  lzma: compressors.lzma(counter),
};

useVsCode({
  web,
  prepare: (folder) => mkdirSync(`${folder}/out`),
  files: {
    ...Object.fromEntries(
      [...Object.keys(formats), 'damaged.slib', 'libshapes.rlib.zst'].map((name) => [
        name,
        examples[name as keyof typeof examples],
      ]),
    ),
    ...Object.fromEntries(Object.entries(compressed).map(([suffix, data]) => [`c.rlib.${suffix}`, data])),
    'notes.txt': 'Not a library.\n',
  },
});

const saved = (name: string) => (existsSync(code.path(name)) ? readFileSync(code.path(name)) : undefined);

test.each(Object.entries(formats))(
  'a click on %s shows its summary, outline and bytes',
  async (name, title) => {
    const editor = await code.open(name);
    expect(await editor.getByRole('heading').textContent()).toBe(title);
    expect(await editor.locator('.verdict').textContent()).toBe('No problems');
    const first = saved(name)![0].toString(16).toUpperCase().padStart(2, '0');
    await expect.poll(() => editor.getByRole('grid').getByRole('gridcell').first().textContent()).toBe(first);
  },
);

test.each(Object.keys(compressed))(
  'a library compressed as .%s shows its demangled symbols',
  async (suffix) => {
    const editor = await code.open(`c.rlib.${suffix}`);
    await editor.getByRole('tab', { name: 'Symbols' }).click();
    await editor.getByRole('gridcell', { name: 'counter::bump' }).click();
    await expect.poll(() => editor.locator('.details').textContent()).toContain('_ZN7counter4bump17h');
  },
);

test('Problems lists CE3511, a click lands on its bytes, and mending the file clears it', async () => {
  const editor = await code.open('damaged.slib');
  const lengthField = examples['tides.slib'].indexOf('BC\xc0\xde', 0, 'latin1') - 8;
  await code.command('View: Toggle Problems');
  await code.problem('CE3511').waitFor();
  expect(await code.problem('CE3511').textContent()).toContain(
    `0x${lengthField.toString(16).toUpperCase()}: The file is cut short: it has `,
  );
  expect(
    await code.explorerItem('damaged.slib').locator('.monaco-icon-label').getAttribute('class'),
  ).toContain('monaco-decoration-itemBadge');

  await code.problem('CE3511').locator('.marker-icon').click();
  await expect.poll(() => litOffsets(editor).catch(() => [])).toEqual(span(lengthField, 8));
  await expect.poll(() => code.tabs()).toEqual(['damaged.slib']);

  writeFileSync(code.path('damaged.slib'), examples['tides.slib']);
  await code.problem('CE3511').waitFor({ state: 'detached' });
  await expect.poll(() => editor.locator('.verdict').textContent()).toBe('No problems');

  writeFileSync(code.path('damaged.slib'), examples['damaged.slib']);
  await code.problem('CE3511').waitFor();
  await code.closeAll();
  rmSync(code.path('damaged.slib'));
  await code.problem('CE3511').waitFor({ state: 'detached' });
  await code.command('View: Toggle Panel Visibility');
});

test("the outline's context menu extracts a member's exact bytes", async () => {
  await code.open('stubs.alf');
  await code.menu(code.row('o.sprite'), 'Extract…');
  await code.answerDialog(code.path('out/sprite.o'));
  await expect.poll(() => saved('out/sprite.o')).toEqual(STUBS[1].data);
});

test('Extract All gives every member a portable name of its own, and asks before replacing', async () => {
  mkdirSync(code.path('out/all'));
  writeFileSync(code.path('out/all/o.sprite'), 'mine');
  await code.menu(code.explorerItem('stubs.alf'), 'Extract All…');
  await code.answerDialog(code.path('out/all/'));
  await code.page.getByRole('button', { name: 'Keep Existing' }).click();
  await code.notification('Extracted 3 of 4 members into all. 2 renamed. 1 skipped.').waitFor();
  expect(readdirSync(code.path('out/all')).sort()).toEqual([
    'ADFS__Disc.$.o.Stubs',
    'o (2).window',
    'o.sprite',
    'o.window',
  ]);
  expect(saved('out/all/o.sprite')!.toString()).toBe('mine');
  expect(saved('out/all/o (2).window')).toEqual(STUBS[3].data);
  await code.command('Notifications: Clear All Notifications');
});

test('the Libraries view reveals and extracts a member', async () => {
  await code.closeAll();
  await code.expandLibraries('stubs.alf');
  await code.libraryItem('ADFS::Disc.$.o.Stubs').click();
  await expect.poll(() => selectedLabel(code.editor()).catch(() => '')).toBe('ADFS::Disc.$.o.Stubs');
  await code.menu(code.libraryItem('ADFS::Disc.$.o.Stubs'), 'Extract…');
  await code.answerDialog(code.path('out/stubs.o'));
  await expect.poll(() => saved('out/stubs.o')).toEqual(STUBS[0].data);
  await code.libraryItem('stubs.alf').locator('.monaco-tl-twistie').click();
});

test('a source in an rlib in a zstd-compressed rlib opens in the text editor, and survives a reload', async () => {
  await code.closeAll();
  await code.expandLibraries('libshapes.rlib.zst', 'libinner.rlib', 'src');
  await code.menu(code.libraryItem('lib.rs'), 'Open Member');
  await expect.poll(() => code.editorText()).toContain('pub fn area(radius: f32)');
  await code.reload();
  await expect.poll(() => code.editorText(), { timeout: 60_000 }).toContain('pub fn area(radius: f32)');
});

test('an image member opens in the image viewer', async () => {
  await code.open('greet.ocl');
  await code.row('assets/dot.png').dblclick();
  const width = () =>
    code
      .editor()
      .locator('img')
      .evaluate((image: HTMLImageElement) => image.naturalWidth, undefined, { timeout: 1000 });
  await expect.poll(() => width().catch(() => 0)).toBe(8);
});

test('a file that is not ours gets a message and a way out', async () => {
  await code.closeAll();
  await code.menu(code.explorerItem('notes.txt'), 'Open in Libscope');
  await code.editor().getByRole('heading', { name: 'Libscope does not know this format' }).waitFor();
  await code.editor().getByRole('button', { name: 'Reopen with another editor' }).click();
  await code.page.locator('.quick-input-list .label-name', { hasText: 'Text Editor' }).click();
  await expect.poll(() => code.editorText()).toContain('Not a library.');
});

test('the example library opens with no files at hand', async () => {
  await code.closeAll();
  await code.command('Libscope: Open Example Library');
  await code.row('public_functions').waitFor();
  expect(await code.editor().locator('.verdict').textContent()).toBe('No problems');
});
