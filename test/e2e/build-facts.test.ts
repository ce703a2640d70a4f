import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CACHE } from '../harness/files';
import { ar } from '../unit/builders/ar';
import { ARM, armObject } from '../unit/builders/build-marks';
import { samples } from '../unit/builders/samples';
import { code, litOffsets, span, useVsCode } from './setup';

const member = (name: string, ...pairs: number[][]) => ({
  name: `${name}.o`,
  data: armObject([ARM.cortexM4, ARM.vfpV4D16, ARM.usesFloats, ...pairs], name),
  symbols: [name],
});
const library = ar([member('filter'), member('mixer', ARM.hardFloat), member('uart')]);
const many = ar(Array.from({ length: 5001 }, (_, index) => member(`unit${index}`)));

useVsCode({ files: { 'libdsp.a': library, 'libmany.a': many, 'stubs.alf': samples['stubs.alf'] } });

test('the overview says how a library was built, and leads to the evidence of the odd one out', async () => {
  const editor = await code.open('libdsp.a');
  const facts = editor.getByRole('group', { name: 'Build facts' });
  await facts.getByRole('button', { name: 'GCC: (Example) 12.2.1' }).click();
  await facts.getByText('filter.o: The compiler left its name').waitFor();
  await expect.poll(() => litOffsets(editor)).toEqual(span(library.indexOf('GCC:'), 21));
  await editor.getByText('LIB3614').first().waitFor();

  const odd = facts.getByRole('button', { name: '(1 differs)' });
  await odd.press('Enter');
  await facts.getByText('mixer.o: Tag_ABI_VFP_args').waitFor();
  const tag = library.indexOf(Buffer.from([...ARM.usesFloats, ...ARM.hardFloat])) + 2;
  await expect.poll(() => litOffsets(editor)).toEqual(span(tag, 2));
  mkdirSync(join(CACHE, 'screenshots'), { recursive: true });
  for (const theme of ['light', 'dark'] as const) {
    await code.setTheme(theme);
    await code.page.screenshot({ path: join(CACHE, 'screenshots', `build-facts.${theme}.png`) });
  }

  await facts.getByRole('button', { name: 'filter.o' }).press('Enter');
  await facts.getByText('filter.o: The attributes do not ask for VFP registers').waitFor();
  await code.page.keyboard.press('Escape');
  await facts.getByRole('region').waitFor({ state: 'detached' });
  expect(await odd.evaluate((button) => button === document.activeElement)).toBe(true);
});

test('an Acorn library shows its calling standard', async () => {
  await code.closeAll();
  const editor = await code.open('stubs.alf');
  await editor.getByRole('button', { name: /-bit APCS/ }).waitFor();
});

test('a large library is read on request', async () => {
  await code.closeAll();
  const editor = await code.open('libmany.a');
  await editor.getByRole('button', { name: 'Read the members' }).click();
  await editor.getByRole('button', { name: 'ARMv7E-M' }).waitFor();
});
