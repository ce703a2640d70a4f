// npm run screenshots: writes the pictures of the README and the guides, and the icon.
// With "-- --all" it writes every format, whole and damaged, in three themes and two widths, to .cache/screenshots.
import { join } from 'node:path';
import { CACHE, writeFiles } from '../harness/files';
import { THEMES, Workbench } from '../harness/workbench';
import { examples } from '../unit/builders/samples';
import { takePictures } from './pictures';

const SETTINGS = { 'breadcrumbs.enabled': false, 'files.exclude': { '.vscode': true } };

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

void (process.argv.includes('--all') ? forReview() : takePictures());
