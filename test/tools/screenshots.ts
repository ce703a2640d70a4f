// npm run screenshots: writes the README's pictures and the icon.
// With "-- --all" it writes every format, whole and damaged, in three themes and two widths, to .cache/screenshots.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE, writeFiles } from '../harness/files';
import { THEMES, Workbench } from '../harness/workbench';
import { ar } from '../unit/builders/ar';
import { zeros } from '../unit/builders/bytes';
import { acornLibrary, acornUnit, unit } from '../unit/builders/linking';
import { examples } from '../unit/builders/samples';

const SETTINGS = { 'breadcrumbs.enabled': false, 'files.exclude': { '.vscode': true } };

const FUNCTIONS = {
  harbour: ['berth', 'depth', 'channel', 'lock'],
  moon: ['phase', 'distance'],
  table: ['load', 'interpolate', 'print', 'sort', 'merge'],
};

/** An object whose functions, of assorted sizes, are in one namespace. */
function namespaceMember([namespace, names]: [string, string[]]) {
  let end = 0;
  const moreSymbols = names.map((name) => {
    const size = 37 * name.length ** 2;
    return {
      name: `_ZN${namespace.length}${namespace}${name.length}${name}Ev`,
      info: 0x12,
      section: 1,
      value: (end += size) - size,
      size,
    };
  });
  const moreSections = [{ name: '.debug_info', type: 1, data: zeros(end >> 2) }];
  return {
    name: `${namespace}.o`,
    symbols: moreSymbols.map(({ name }) => name),
    data: unit({ code: zeros(end), moreSymbols, moreSections }),
  };
}

const MORE_FILES = {
  'libtides.a': ar(Object.entries(FUNCTIONS).map(namespaceMember)),
  'main.o': acornUnit('main', 'sprite_draw', 'Sprite_Fill'),
  'sprites.alf': acornLibrary({
    sprite_draw: ['sprite_clip', 'heap_claim'],
    sprite_clip: [],
    sprite_fill: [],
  }),
  'heap.alf': acornLibrary({ heap_claim: [] }),
};

async function forReadme() {
  const names = ['tides.slib', 'damaged.slib', 'stubs.alf', 'libshapes.rlib.zst'] as const;
  const code = await Workbench.start({
    files: Object.fromEntries(names.map((name) => [name, examples[name]])),
    settings: SETTINGS,
  });
  const { page } = code;
  await page.setViewportSize({ width: 1400, height: 820 });
  const shoot = async (name: string) => {
    await page.mouse.move(700, 812);
    await page.waitForTimeout(1000);
    await page.screenshot({ path: `media/${name}.png` });
  };
  await code.open('damaged.slib');
  await code.expandLibraries('libshapes.rlib.zst', 'libinner.rlib', 'src');
  await code.row('Kind').click();
  await shoot('structure');

  await code.setTheme('light');
  const editor = await code.open('tides.slib');
  await editor.getByRole('tab', { name: 'Symbols' }).click();
  await editor.getByRole('row').nth(1).click();
  await shoot('symbols');

  await code.setTheme('dark');
  await code.command('View: Toggle Primary Side Bar Visibility');
  await editor.getByRole('button', { name: 'Show Code' }).click();
  await page.locator('.view-line', { hasText: 'sdiv' }).waitFor();
  await shoot('code');

  await code.closeAll();
  await code.command('View: Toggle Primary Side Bar Visibility');
  writeFiles(code.folder, MORE_FILES);
  await code.open('libtides.a');
  await editor.getByRole('tab', { name: 'Size' }).click();
  await editor.getByRole('button', { name: 'Symbol', exact: true }).click();
  await shoot('size');

  await code.open('sprites.alf');
  await code.explorerItem('main.o').click({ modifiers: ['Control'] });
  await code.menu(code.explorerItem('main.o'), 'Check Link…');
  await page.locator('.quick-input-count', { hasText: '2 Selected' }).waitFor();
  await page.keyboard.press('Enter');
  await code.problem('heap_claim').waitFor();
  await shoot('link');

  await page.goto('about:blank');
  await page.setContent(readFileSync('media/icon.svg', 'utf8'));
  await page.locator('svg').screenshot({ path: 'media/icon.png', omitBackground: true });
  await code.stop();
}

async function forReview() {
  const names = [
    'tides.slib',
    'Geometry.roomod',
    'stubs.alf',
    'start.aof',
    'greet.ocl',
    'libshapes.rlib',
    'libshapes.rlib.zst',
    'shapes.rmanifest',
  ] as const;
  const files = Object.fromEntries(
    names.flatMap((name) => [
      [name, examples[name]],
      [`cut-${name}`, examples[name].subarray(0, examples[name].length * 0.7)],
    ]),
  );
  const code = await Workbench.start({ files, settings: SETTINGS });
  const folder = writeFiles(join(CACHE, 'screenshots'), {});
  for (const name of Object.keys(files)) {
    await code.page.setViewportSize({ width: 1400, height: 800 });
    const editor = await code.open(name);
    await (
      name.startsWith('cut-') ? editor.locator('.banner-message') : editor.getByRole('treeitem').nth(3)
    ).click();
    for (const theme of Object.keys(THEMES) as (keyof typeof THEMES)[]) {
      await code.setTheme(theme);
      // The side bars take 348 pixels.
      for (const width of [1052, 500]) {
        await code.page.setViewportSize({ width: width + 348, height: 800 });
        await code.page.waitForTimeout(400);
        await code.page
          .locator('.part.editor')
          .screenshot({ path: join(folder, `${name}.${theme}.${width}.png`) });
      }
    }
  }
  await code.stop();
}

void (process.argv.includes('--all') ? forReview() : forReadme());
