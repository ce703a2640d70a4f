import { expect, test } from 'vitest';
import { THEMES } from '../harness/workbench';
import { tallyCrate } from '../unit/builders/crate';
import { acornLibrary } from '../unit/builders/linking';
import { examples } from '../unit/builders/samples';
import { seriousViolations } from './axe';
import { byteAt, code, useVsCode } from './setup';

useVsCode({
  files: {
    'damaged.slib': examples['damaged.slib'],
    'libtally.rlib': tallyCrate(),
    'old.alf': acornLibrary({ draw: [], plot: [] }),
    'new.alf': acornLibrary({ draw: ['fill'], fill: [] }),
  },
});

test.each(Object.keys(THEMES) as (keyof typeof THEMES)[])(
  'axe-core finds nothing serious in the %s theme',
  async (theme) => {
    await code.setTheme(theme);
    const editor = await code.open('damaged.slib');
    await editor.locator('.banner-message').click();
    await editor.locator('.readings').waitFor();
    await editor.getByRole('button', { name: 'Find' }).click();
    const found = await seriousViolations(editor);
    await code.row('Bitcode').click();
    await byteAt(editor, examples['damaged.slib'].indexOf('BC\xc0\xde', 'latin1')).waitFor();
    found.push(...(await seriousViolations(editor)));
    for (const view of ['Members', 'Symbols', 'Size']) {
      await editor.getByRole('tab', { name: view }).click();
      await editor.getByRole('row').nth(1).getByRole('gridcell').last().click();
      found.push(...(await seriousViolations(editor)));
    }
    await code.open('libtally.rlib');
    await editor.getByRole('tab', { name: 'Symbols' }).click();
    await editor.getByRole('gridcell', { name: 'tally::reset' }).click();
    await editor.locator('.references[aria-busy=false]').waitFor();
    found.push(...(await seriousViolations(editor)));
    await code.closeAll();
    await code.menu(code.explorerItem('old.alf'), 'Compare with…');
    await code.page.locator('.quick-input-list .label-name', { hasText: 'new.alf' }).click();
    await editor.getByRole('region', { name: 'Selected change' }).getByRole('button').first().waitFor();
    found.push(...(await seriousViolations(editor)));
    expect(found).toEqual([]);
  },
);
