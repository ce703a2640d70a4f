import { chmodSync, existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeFiles } from '../harness/files';
import { serverPath } from '../harness/server';
import { zeros } from '../unit/builders/bytes';
import { ar } from '../unit/builders/ar';
import { archive, unit } from '../unit/builders/linking';
import { seriousViolations } from './axe';
import { code, selectedLabel, useVsCode } from './setup';

const isWeb = process.env.LIBSCOPE_HOST === 'web';
const canRunDriver = !isWeb && process.platform !== 'win32';

// The path of its C library leads elsewhere if ".." is folded before the link "current" is followed.
const FAKE_GCC = `#!/bin/sh
here=$(dirname "$0")
echo "$*" >> "$here/ran.log"
for argument; do
  case $argument in -Wl,*) given="$given \${argument#-Wl,}" ;; -[lL]*) given="$given $argument" ;; esac
done
cat >&2 <<END
Target: x86_64-linux-gnu
gcc version 12.2.0
 collect2 -m elf_x86_64 -static $here/current/../lib/crt1.o $given -L$here/current/../lib -lc
END
`;

const geometry = (bytes: number) =>
  ar([
    {
      name: 'area.o',
      symbols: ['_ZN3geo4areaEv'],
      data: unit({
        code: zeros(bytes),
        moreSymbols: [{ name: '_ZN3geo4areaEv', info: 0x12, section: 1, size: bytes - 100 }],
      }),
    },
  ]);

useVsCode({
  web: isWeb,
  untrusted: !isWeb,
  files: {
    'build/main.o': unit({ defines: ['main'], uses: ['_ZN3geo4areaEv'] }),
    'build/libgeo.a': geometry(4000),
    'build/inputs.rsp': 'main.o -L. -lgeo',
    'tools/gcc': FAKE_GCC,
  },
  prepare(folder) {
    if (!canRunDriver) return;
    const sdk = writeFiles(join(folder, '../sdk'), {
      'v1/README': '',
      'lib/crt1.o': unit({ defines: ['_start'], uses: ['main', 'exit'] }),
      'lib/libc.a': archive({ 'exit.o': { defines: ['exit'] } }),
    });
    symlinkSync(join(sdk, 'v1'), join(folder, 'tools/current'));
    chmodSync(join(folder, 'tools/gcc'), 0o755);
  },
});

const DRIVER_COMMAND = '../tools/gcc @inputs.rsp -o app';

const line = (text: RegExp) => code.page.locator('.view-line', { hasText: text }).first();
const action = (title: string) => code.page.locator('.codelens-decoration a:visible', { hasText: title });
const prompt = (text: string) => code.page.locator('.quick-input-message', { hasText: text });
const driverRuns = () => {
  const log = code.path('tools/ran.log');
  return existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n').length : 0;
};

async function paste(command: string) {
  await code.command('Libscope: Check Link Command…');
  await prompt('Folder:').waitFor();
  await code.page.evaluate((text) => navigator.clipboard.writeText(text), command);
  await code.quickInput().press('Control+v');
}

test('a pasted command finds its folder, lists a missing input on its line, and notices it being built', async () => {
  if (!isWeb) await code.refuseTrust();
  await paste('ld -e main main.o \\\n  late.o\\\n  -L. -lgeo \\\n-o app\n');
  await prompt('Folder: workspace/build, where the inputs are.').waitFor();
  await code.page.keyboard.press('Enter');
  await line(/would\sfail:\s1\serror/).waitFor();
  await code.problem('The file "late.o" was not found').click();
  await expect
    .poll(() => code.page.locator('.statusbar-item', { hasText: /^Ln \d+/ }).innerText())
    .toMatch(/^Ln 6,/);
  await line(/error\sLIB3616/).waitFor();

  writeFileSync(code.path('build/late.o'), unit());
  await line(/would\ssucceed:\s1\smember/).waitFor();
  await code.problem('late.o').waitFor({ state: 'detached' });
  await code.command('View: Toggle Panel Visibility');
});

test("the program's size opens by keyboard and mouse, tells why, and follows a rebuild", async () => {
  await action('Show Program Size').click();
  const page = code.editor();
  const names = () => page.locator('.list.size .follow').allTextContents();
  const reasons = () => page.locator('.reasons li').allInnerTexts();
  await expect.poll(names).toEqual(['libgeo.a', 'main.o', 'late.o']);
  await page.getByRole('grid').press('ArrowRight');
  await expect.poll(names).toEqual(['area.o']);
  await code.page.keyboard.press('Enter');
  await expect.poll(names).toEqual(['geo::area()', '[.text]']);
  await expect
    .poll(reasons)
    .toContain('"./libgeo.a(area.o)" is pulled in because "main.o" needs "geo::area()".');
  expect(await seriousViolations(page)).toEqual([]);

  writeFileSync(code.path('build/libgeo.a'), geometry(5000));
  await page.getByRole('row', { name: /geo::area\(\).*4,900/ }).waitFor();
  await page.locator('.tile', { hasText: 'geo::area()' }).waitFor();
  await page.getByRole('button', { name: 'Whole program' }).click();
  await page.locator('.tile.inner', { hasText: 'area.o' }).click();
  await page.getByRole('heading', { name: 'Why ./libgeo.a(area.o) is kept' }).waitFor();
  await page.getByRole('button', { name: 'is pulled in because' }).click();
  await code.page.locator('.tab.active', { hasText: 'main.o' }).waitFor();
  await code.editor().getByRole('tree').waitFor();
  await expect.poll(() => selectedLabel(code.editor())).toBe('_ZN3geo4areaEv');
});

test('the report tells why a chosen symbol is kept, and that a typed one is not there', async () => {
  // The page that the last test opened may still take the focus, which would close the picker.
  await code.page.locator('.tab', { hasText: 'Link Check' }).click();
  await code.page.locator('.editor-instance .monaco-editor.focused').waitFor();
  await code.command('Libscope: Why Is a Symbol Kept…');
  await code.page.locator('.quick-input-list .monaco-list-row', { hasText: '4,900 bytes' }).click();
  await line(/Why\s"geo::area\(\)"\sis\skept/).waitFor();
  await action('Why Is a Symbol Kept…').waitFor();
  // VS Code draws that action anew after the text has changed, and can lose a click. The title bar's button stays.
  await code.page.locator('.editor-actions').getByRole('button', { name: 'Why Is a Symbol Kept…' }).click();
  await code.page.getByPlaceholder('or type a name').fill('nobody');
  await code.page.locator('.quick-input-list .monaco-list-row.focused', { hasText: 'as typed' }).waitFor();
  await code.page.keyboard.press('Enter');
  await line(/Why\s"nobody"\sis\snot\sin\sthe\sprogram/).waitFor();
});

test('the folder comes from the Explorer, from a choice among several, or from the button', async () => {
  writeFiles(code.path('release'), { 'main.o': unit({ defines: ['main'], uses: [] }) });
  await code.menu(code.explorerItem('tools'), 'Check Link Command…');
  await prompt('Folder:').waitFor();
  await expect
    .poll(async () => {
      // The workspace's search needs a moment to find the new folder.
      await code.quickInput().fill('');
      await code.quickInput().fill('ld -e main main.o');
      await code.page.waitForTimeout(600);
      return prompt('Folder:').innerText();
    })
    .toContain('2 folders have the inputs');
  await code.page.keyboard.press('Enter');
  await code.page.locator('.quick-input-list .label-name', { hasText: 'workspace/release' }).click();
  await line(/from\sthe\sfolder\sworkspace\/release/).waitFor();

  await action('Check Again…').click();
  await code.page.getByRole('button', { name: 'Change Folder…' }).click();
  await code.page.locator('.quick-input-list .monaco-list-row').first().waitFor();
  await code.quickInput().fill(serverPath(code.path('build/')));
  await code.page.locator('.quick-input-list .label-name', { hasText: /^\.\.$/ }).waitFor();
  await code.page.getByRole('button', { name: 'OK' }).click();
  await prompt('Folder: workspace/build.').waitFor();
  await code.quickInput().press('Enter');
  await code.problem('Undefined symbol "geo::area()"').waitFor();
  await line(/Add\s"libgeo.a"\sto\sthe\slink/).waitFor();
});

test('the driver does not run in Restricted Mode or in the browser', async () => {
  await paste(DRIVER_COMMAND);
  await code.page.keyboard.press('Enter');
  await code.problem(isWeb ? 'cannot be run in the browser' : 'is not run in Restricted Mode').waitFor();
  await line(/cannot\stell\swhether/).waitFor();
  expect(driverRuns()).toBe(0);
});

test.runIf(canRunDriver)('once trusted, the driver runs for each request and for no rebuild', async () => {
  await code.command('Workspaces: Manage Workspace Trust');
  await code.page.getByRole('button', { name: 'Trust', exact: true }).click();
  await code.page.getByText('You trust this folder').waitFor();
  await code.page.locator('.tab', { hasText: 'Link Check' }).click();
  await action('Check Again…').click();
  await prompt('Folder: workspace/build. Libscope will run "../tools/gcc" with -###.').waitFor();
  expect([await code.quickInput().inputValue(), driverRuns()]).toEqual([DRIVER_COMMAND, 0]);
  await code.page.keyboard.press('Enter');
  await line(/would\ssucceed:\s2\smembers/).waitFor();

  writeFileSync(code.path('build/inputs.rsp'), 'main.o missing.o -L. -lgeo');
  await code.problem('"missing.o" was not found').waitFor();
  // This option would be shown to the driver, so the last answer no longer serves.
  writeFileSync(code.path('build/inputs.rsp'), 'main.o -L. -lgeo -pthread');
  await code.problem('runs only on request').waitFor();
  expect(driverRuns()).toBe(1);
});

test.runIf(canRunDriver)('a restored report runs nothing until the command is confirmed again', async () => {
  await code.reload();
  await line(/needs\sto\sbe\schecked\sagain/).waitFor({ timeout: 60_000 });
  await action('Check Again…').click();
  await prompt('Folder: workspace/build. Libscope will run "../tools/gcc" with -###.').waitFor();
  expect([await code.quickInput().inputValue(), driverRuns()]).toEqual([DRIVER_COMMAND, 1]);
  await code.page.keyboard.press('Enter');
  await line(/would\ssucceed:\s2\smembers/).waitFor();
  expect(driverRuns()).toBe(2);
});
