import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Locator, Page } from 'playwright-core';
import { launchBrowser } from './browser';
import { PACKAGE, temporaryFolder, writeFiles, type Files } from './files';
import { installExtension, SERVER_MINOR, serverPath, startServer } from './server';

const THEME_SUFFIX = SERVER_MINOR < 14 ? '+' : ' Modern';

export const THEMES = {
  dark: `Default Dark${THEME_SUFFIX}`,
  light: `Default Light${THEME_SUFFIX}`,
  contrast: 'Default High Contrast',
};

const SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.colorTheme': THEMES.dark,
  'workbench.tips.enabled': false,
  'workbench.reduceMotion': 'on',
  'chat.disableAIFeatures': true,
  'explorer.autoReveal': false,
  'explorer.compactFolders': false,
  'files.simpleDialog.enable': true,
  'git.openRepositoryInParentFolders': 'never',
};

export interface Options {
  files?: Files;
  /** Runs on the workspace folder before VS Code opens it. */
  prepare?: (folder: string) => void;
  settings?: object;
  /** Further packages to install. */
  packages?: string[];
  /** Runs the extension in the browser's worker, as vscode.dev does. */
  web?: boolean;
  untrusted?: boolean;
  /** Leaves Libscope out until `install` is called. */
  bare?: boolean;
  findsLibraries?: boolean;
  /** Runs before the page loads, and may add to its address. */
  beforeLoad?: (page: Page, address: URL) => Promise<void>;
}

/** Without its Node entry, the installed package can run only as a web extension. */
function dropNodeEntry(profile: string) {
  const extensions = join(profile, 'extensions');
  const path = join(
    extensions,
    readdirSync(extensions).find((name) => name.startsWith('libscope.'))!,
    'package.json',
  );
  writeFileSync(
    path,
    JSON.stringify({ ...JSON.parse(readFileSync(path, 'utf8')), main: undefined, extensionKind: undefined }),
  );
}

export const exactly = (text: string) => new RegExp(`^${text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}$`);

/** A real VS Code in Chromium, with the packaged extension installed. */
export class Workbench {
  private constructor(
    readonly page: Page,
    readonly folder: string,
    readonly install: () => void,
    readonly stop: () => Promise<void>,
  ) {}

  static async start({
    files = {},
    prepare,
    settings,
    packages = [],
    web,
    untrusted,
    bare,
    findsLibraries = !bare,
    beforeLoad,
  }: Options = {}) {
    const home = temporaryFolder();
    const profile = join(home, 'profile');
    const folder = writeFiles(join(home, 'workspace'), {
      '.vscode/settings.json': JSON.stringify({ ...SETTINGS, ...settings }),
      ...files,
    });
    prepare?.(folder);
    for (const vsix of bare ? packages : [PACKAGE, ...packages]) installExtension(profile, vsix);
    if (web) dropNodeEntry(profile);
    const server = await startServer(profile, { token: false, trust: untrusted });
    const browser = await launchBrowser();
    const context = await browser.newContext({
      viewport: { width: 1400, height: 1000 },
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    // tsx wraps named functions in a helper that the page lacks.
    await context.addInitScript('globalThis.__name = (value) => value');
    const page = await context.newPage();
    page.setDefaultTimeout(Number(process.env.LIBSCOPE_TIMEOUT_MS ?? 30_000));
    const address = new URL(server.address);
    address.searchParams.set('folder', serverPath(folder));
    await beforeLoad?.(page, address);
    const stop = async () => {
      await browser.close();
      await server.stop();
      rmSync(home, { recursive: true, force: true, maxRetries: 5 });
    };
    try {
      await page.goto(address.href);
      await page.locator('.explorer-folders-view .monaco-list-row').first().waitFor({ timeout: 90_000 });
      if (findsLibraries)
        await page.locator('.pane-header[aria-label="Libraries Section"]').waitFor({ timeout: 90_000 });
      else await page.waitForTimeout(5000);
    } catch (failure) {
      // The test runner ends its workers without their exit handlers.
      await stop();
      throw failure;
    }
    // New versions start with a side bar for chat.
    if (await page.locator('.part.auxiliarybar').isVisible()) await page.keyboard.press('Control+Alt+b');
    return new Workbench(page, folder, () => installExtension(profile, PACKAGE), stop);
  }

  path(name: string) {
    return join(this.folder, name);
  }

  configure(settings: object) {
    const path = this.path('.vscode/settings.json');
    writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, 'utf8')), ...settings }));
  }

  async refuseTrust() {
    // New versions start in Restricted Mode without asking.
    const refusal = this.page.getByRole('button', { name: /No, I don't trust/ });
    await refusal
      .or(this.page.locator('.part.banner', { hasText: 'Restricted Mode' }))
      .first()
      .waitFor();
    if (await refusal.isVisible()) await refusal.click();
    await this.page.locator('.statusbar-item', { hasText: 'Restricted Mode' }).waitFor();
  }

  async setTheme(theme: keyof typeof THEMES) {
    this.configure({ 'workbench.colorTheme': THEMES[theme] });
    await this.page
      .locator(`.monaco-workbench.${{ dark: 'vs-dark', light: 'vs', contrast: 'hc-black' }[theme]}`)
      .waitFor();
  }

  /** The page inside the visible Libscope editor, or inside one of several. */
  editor(index = 0) {
    return this.page
      .locator('iframe.webview.ready:visible')
      .nth(index)
      .contentFrame()
      .frameLocator('#active-frame');
  }

  row(label: string, editor = 0) {
    return this.editor(editor)
      .getByRole('treeitem')
      .filter({ has: this.editor(editor).locator('.label', { hasText: exactly(label) }) })
      .first();
  }

  explorerItem(name: string) {
    return this.page
      .locator('.explorer-folders-view .monaco-list-row')
      .filter({ has: this.page.locator('.label-name', { hasText: exactly(name) }) });
  }

  /** Clicks a file in the Explorer, and waits for its outline. */
  async open(name: string, ready = '[role=treeitem]') {
    await this.closeAll();
    await this.explorerItem(name).dblclick();
    await this.editor().locator(ready).first().waitFor();
    return this.editor();
  }

  async closeAll() {
    if ((await this.page.locator('.tabs-container .tab').count()) === 0) return;
    await this.command('View: Close All Editors');
    await this.page.locator('.tabs-container .tab').first().waitFor({ state: 'detached' });
    await this.page.locator('iframe.webview').first().waitFor({ state: 'detached' });
    // A text tab that opens sooner than a hand could open it is taken for "Reopen With".
    await this.page.waitForTimeout(150);
  }

  async reload(meanwhile?: () => void) {
    // In a browser VS Code saves its state every five seconds, and may not get to at unload.
    await this.page.waitForTimeout(6500);
    if (meanwhile) {
      const address = this.page.url();
      await this.page.goto('about:blank');
      meanwhile();
      await this.page.goto(address);
    } else await Promise.all([this.page.waitForEvent('load'), this.command('Developer: Reload Window')]);
  }

  tabs() {
    // New versions keep the extension in an element of its own.
    return this.page
      .locator('.tabs-container .tab')
      .evaluateAll((tabs) =>
        tabs.map((tab) =>
          Array.from(tab.querySelectorAll('.label-name, .label-suffix'), (part) => part.textContent).join(''),
        ),
      );
  }

  quickInput() {
    return this.page.locator('.quick-input-widget input[type=text]');
  }

  /** Types into Quick Open, and picks the entry with a label. */
  async pick(typed: string, label: string) {
    const entry = this.page
      .locator('.quick-input-list .label-name')
      // Old versions have a space between the icon and the label.
      .filter({ hasText: new RegExp(exactly(label).source.replace('^', '^\\s?')) })
      .first();
    const attempt = async (timeout?: number) => {
      await this.page.keyboard.press('F1');
      await this.quickInput().fill(typed, { timeout });
      await entry.click({ timeout });
    };
    // An editor that is still opening may take the focus, which closes the picker.
    await attempt(5000).catch(() => attempt());
  }

  command(title: string) {
    return this.pick(`>${title}`, title);
  }

  async menu(target: Locator, item: string) {
    await target.click({ button: 'right' });
    await this.choose(item);
  }

  async choose(item: string) {
    const entry = this.page.locator('.monaco-menu .action-label', { hasText: exactly(item) });
    await entry.hover();
    // A menu ignores clicks for a moment after it opens.
    await entry.click({ delay: 200 });
  }

  /** Answers VS Code's own file dialog. */
  async answerDialog(path: string) {
    const input = this.quickInput();
    await this.page.locator('.quick-input-list .monaco-list-row').first().waitFor();
    await input.fill(serverPath(path));
    await this.page.waitForTimeout(700);
    await input.press('Enter');
    await input.waitFor({ state: 'hidden' });
  }

  libraryItem(name: string) {
    const view = this.page.getByRole('tree', { name: 'Libraries' });
    return view
      .locator('.monaco-list-row')
      .filter({ has: this.page.locator('.label-name', { hasText: exactly(name) }) })
      .first();
  }

  /** Expands a path of nodes in the Libraries view, without selecting them. */
  async expandLibraries(...names: string[]) {
    const header = this.page.locator('.pane-header[aria-label="Libraries Section"]');
    if ((await header.getAttribute('aria-expanded')) === 'false') await header.click();
    // The view starts five rows high, and draws only the rows that it has room for.
    const { x, y } = (await header.boundingBox())!;
    const wanted = (await this.page.locator('.explorer-folders-view .monaco-list-row').count()) * 22 + 150;
    if (y > wanted + 10) {
      const sash = (await this.page
        .locator('.explorer-viewlet .monaco-sash.horizontal:not(.disabled)')
        .last()
        .boundingBox())!;
      await this.page.mouse.move(x + 100, sash.y + sash.height / 2);
      await this.page.mouse.down();
      await this.page.mouse.move(x + 100, wanted, { steps: 3 });
      await this.page.mouse.up();
    }
    for (const name of names) {
      const item = this.libraryItem(name);
      if ((await item.getAttribute('aria-expanded')) === 'false')
        await item.locator('.monaco-tl-twistie').click();
    }
  }

  problem(text: string) {
    return this.page.locator('.markers-panel .monaco-list-row', { hasText: text }).first();
  }

  notification(text: string) {
    return this.page.locator('.notification-list-item-message', { hasText: text }).first();
  }

  async editorText() {
    return (await this.page.locator('.editor-instance .view-lines:visible').allInnerTexts())
      .join('\n')
      .replace(/\u00a0/g, ' ');
  }
}
