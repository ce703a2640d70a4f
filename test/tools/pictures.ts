// Takes the pictures of the README and the guides, from the example libraries, and draws the icon.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { serverPath } from '../harness/server';
import { exactly, Workbench } from '../harness/workbench';

const SIZE = { width: 1280, height: 760 };
/** These scenes have room to spare, and are drawn larger so that they read well on a narrow page. */
const SCALES: Record<string, number> = {
  'look-inside': 1.25,
  size: 1.25,
  'link-failure': 1.25,
  updates: 8 / 7,
};

const SETTINGS = {
  'breadcrumbs.enabled': false,
  'editor.fontSize': 15,
  'editor.occurrencesHighlight': 'off',
  'editor.minimap.enabled': false,
  'editor.stickyScroll.enabled': false,
  'files.exclude': { '.vscode': true },
  'workbench.activityBar.location': 'hidden',
  'workbench.statusBar.visible': false,
};

const line = ({ page }: Workbench, text: RegExp) => page.locator('.view-line', { hasText: text }).first();
const showTab = (code: Workbench, name: string) => code.editor().getByRole('tab', { name }).click();
const toggleSideBar = (code: Workbench) => code.command('View: Toggle Primary Side Bar Visibility');

async function open(code: Workbench, path: string) {
  await code.pick(serverPath(code.path(path)), path.split('/').at(-1)!);
  await code.editor().getByRole('treeitem').first().waitFor();
  return code.editor();
}

async function showCode(code: Workbench, path: string, name: string) {
  const editor = await open(code, path);
  await showTab(code, 'Symbols');
  await editor.getByRole('row', { name }).locator('.kind').click();
  await editor.getByRole('button', { name: 'Show Code' }).click();
}

/** Each scene starts without tabs, and with the side bar as the scene before it left it. */
const SCENES: Record<string, (code: Workbench) => Promise<void>> = {
  async overview(code) {
    await code.page.locator('.pane-header[aria-label^="Explorer Section"]').click();
    await code.page.locator('.pane-header[aria-label="Libraries Section"]').click();
    for (const name of ['tides.slib', 'Functions'])
      await code.libraryItem(name).locator('.monaco-tl-twistie').click();
    await open(code, 'sushi/tides.slib');
    await code.row('library_name').click();
  },

  async 'look-inside'(code) {
    await code.setTheme('light');
    await toggleSideBar(code);
    const editor = await open(code, 'sushi/tides.slib');
    await showTab(code, 'Symbols');
    await editor.getByRole('row').nth(2).click();
  },

  async 'damaged-file'(code) {
    await code.setTheme('dark');
    const editor = await open(code, 'sushi/damaged.slib');
    await editor.locator('.banner-message').click();
  },

  async 'code-and-source'(code) {
    await showCode(code, 'c/v1/libtides.a', 'tide_height');
    await line(code, /tides\.c:15\s\|/).click();
    await code.command('Libscope: Go to Source');
    await code.page.locator('.tab.active', { hasText: 'tides.c' }).waitFor();
  },

  async 'risc-os-and-3do'(code) {
    await showCode(code, '3do/boats.lib', 'boat_is_aground');
    await line(code, /boat\.c:\d+\s\|/).waitFor();
  },

  async size(code) {
    await code.setTheme('light');
    const editor = await open(code, 'cpp/libcharts.a');
    await showTab(code, 'Size');
    await editor.getByRole('button', { name: 'Symbol', exact: true }).click();
    await editor.locator('.tile', { hasText: 'tables' }).first().waitFor();
  },

  async updates(code) {
    await code.setTheme('dark');
    await open(code, 'c/v1/libtides.a');
    await code.command('Libscope: Compare with…');
    await code.page.locator('.quick-input-list .monaco-list-row', { hasText: 'v2' }).click();
    await code
      .editor()
      .getByRole('heading', { name: exactly('New') })
      .waitFor();
  },

  async 'link-failure'(code) {
    await code.command('Libscope: Check Link Command…');
    await code.page.locator('.quick-input-message', { hasText: 'Folder:' }).waitFor();
    await code.quickInput().fill('ld -e main c/main.o c/libwave.a c/v1/libtides.a -o tide');
    await code.page.keyboard.press('Enter');
    await line(code, /would\sfail/).waitFor();
    await code.problem('wave_cosine').waitFor();
    await code.command('View: Toggle Panel Visibility');
  },
};

export async function takePictures() {
  const code = await Workbench.start({
    prepare: (folder) => cpSync('media/examples', folder, { recursive: true }),
    settings: SETTINGS,
  });
  const { page } = code;
  try {
    // The window's title bar shows nothing of Libscope, so it is left out.
    const top = (await page.locator('.part.titlebar').boundingBox())!.height;
    const browser = await page.context().newCDPSession(page);
    for (const [name, arrange] of Object.entries(SCENES)) {
      const scale = SCALES[name] ?? 1;
      const [width, height] = [Math.round(SIZE.width / scale), Math.round(SIZE.height / scale)];
      await page.setViewportSize({ width, height: height + top });
      await arrange(code);
      await page.mouse.move(200, 0);
      // Tooltips and scroll bars take a moment to fade.
      await page.waitForTimeout(1500);
      const clip = { x: 0, y: top, width, height, scale };
      const { data } = await browser.send('Page.captureScreenshot', { clip });
      writeFileSync(`media/screenshots/${name}.png`, data, 'base64');
      await code.closeAll();
    }
    await page.goto('about:blank');
    await page.setContent(readFileSync('media/icon.svg', 'utf8'));
    await page.locator('svg').screenshot({ path: 'media/icon.png', omitBackground: true });
  } finally {
    await code.stop();
  }
}
