import { expect, test } from 'vitest';
import { ar } from '../unit/builders/ar';
import { integers } from '../unit/builders/bytes';
import { alf, aof } from '../unit/builders/chunk';
import { elf } from '../unit/builders/elf';
import { samples } from '../unit/builders/samples';
import { code, compareListings, litOffsets, span, useVsCode } from './setup';
import { SERVER_MINOR } from '../harness/server';

const { u32 } = integers();
const RETURN = 0xe1b0f00e;

function acornLibrary(...body: number[]) {
  const caller = aof({
    defines: ['draw'],
    uses: ['plot'],
    content: u32(0xe92d4000, 0xebfffffd, 0xe8fd8000),
    relocations: [0x8f000000],
  });
  const callee = aof({
    defines: ['plot'],
    content: u32(0xe3500000, 0x0a000000 + body.length - 1, ...body, RETURN),
    relocations: [],
  });
  return alf([
    { name: 'o.draw', data: caller, symbols: ['draw'] },
    { name: 'o.plot', data: callee, symbols: ['plot'] },
  ]);
}

const sprites = acornLibrary(0xe3a01001);

useVsCode({
  files: {
    'sprites.alf': sprites,
    'newer.alf': acornLibrary(0xe3a01001, 0xe3a02002),
    'tides.slib': samples['tides.slib'],
    'libboth.rlib': ar([
      { name: 'intel.o', data: elf({ code: Buffer.from('909090e800000000', 'hex'), relocationType: 4 }) },
      { name: 'mips.o', data: elf({ machine: 8 }) },
    ]),
  },
});

const line = (text: RegExp) => code.page.locator('.view-line', { hasText: text });

test('Enter shows a function beside the editor, F12 goes to another member, and Reveal Bytes leads back', async () => {
  const editor = await code.open('sprites.alf');
  await editor.getByRole('tab', { name: 'Symbols' }).click();
  await editor.getByRole('gridcell', { name: 'draw', exact: true }).click();
  await code.page.keyboard.press('Enter');
  await line(/LDMFD\s+sp!,\s\{pc\}\^/).waitFor();
  expect(await code.page.locator('.editor-group-container').count()).toBe(2);

  // A name is a token of its own only once the grammar has coloured the line.
  await line(/BL\s+plot/)
    .getByText('plot', { exact: true })
    .click();
  // Old versions leave the bare key to the browser.
  await code.page.keyboard.press(SERVER_MINOR < 14 ? 'Control+F12' : 'F12');
  await line(/MOVS\s+pc/).click();
  await code.command('Libscope: Reveal Bytes');
  await expect.poll(() => litOffsets(editor)).toEqual(span(sprites.indexOf(u32(RETURN)), 4));
});

test('a declaration leads to its IR, and a whole module has an outline and folds', async () => {
  await code.closeAll();
  const editor = await code.open('tides.slib');
  await editor.getByRole('tab', { name: 'Symbols' }).click();
  await editor.getByRole('row', { name: /can_sail/ }).click();
  await editor.getByRole('button', { name: 'Show Code' }).click();
  await line(/icmp\ssgt/).waitFor();

  await editor.getByRole('tab', { name: 'Members' }).click();
  await editor.getByRole('gridcell', { name: 'tides.bc' }).click();
  await code.page.keyboard.press('Control+Enter');
  await line(/sdiv/).waitFor();
  await code.page.keyboard.press('Control+Shift+o');
  await code.page.locator('.quick-input-list .label-name', { hasText: 'tides$can_sail' }).click();
  await code.command('Fold All');
  await line(/sdiv/).waitFor({ state: 'detached' });
});

test("the context menu shows a member's machine code, or why there is none", async () => {
  await code.closeAll();
  const editor = await code.open('libboth.rlib');
  await editor.getByRole('tab', { name: 'Members' }).click();
  for (const [member, text] of [
    ['intel.o', /call\s+printf/],
    ['mips.o', /It\sis\sfor\sMIPS/],
  ] as const) {
    await code.menu(editor.getByRole('gridcell', { name: member }), 'Show Code');
    await line(text).waitFor();
  }
});

test('a changed function opens as a diff in which only the change shows', async () => {
  await code.closeAll();
  await code.open('sprites.alf');
  await code.page.waitForTimeout(500);
  await code.command('Libscope: Compare with…');
  await code.page.locator('.quick-input-list .label-name', { hasText: 'newer.alf' }).click();
  await compareListings();
  await code.page.getByRole('button', { name: 'Compare Code…' }).click();
  const offered = code.page.locator('.quick-input-list .label-name');
  await expect.poll(() => offered.allTextContents()).toEqual(['plot']);
  await offered.click();
  await line(/MOV\s+r2/).waitFor();
  await expect.poll(() => code.page.locator('.view-overlays .line-insert').count()).toBe(1);
  expect(await code.page.locator('.view-overlays .line-delete').count()).toBe(0);
});
