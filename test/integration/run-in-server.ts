import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { launchBrowser } from '../harness/browser';
import { ROOT, temporaryFolder, writeFiles } from '../harness/files';
import { serverPath, startServer } from '../harness/server';
import { buildSuite } from './prepare';

const TIME_LIMIT_MS = 600_000;

async function run() {
  const home = temporaryFolder();
  const server = await startServer(join(home, 'profile'), { token: false });
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    const remote = (path: string) => `vscode-remote://${server.address.host}${serverPath(path)}`;
    const address = new URL(server.address);
    address.searchParams.set('folder', serverPath(writeFiles(join(home, 'workspace'), {})));
    address.searchParams.set(
      'payload',
      JSON.stringify([
        ['extensionDevelopmentPath', remote(ROOT)],
        ['extensionTestsPath', remote(buildSuite())],
      ]),
    );
    // The workbench logs a great deal besides the suite's own lines.
    await page.exposeFunction(
      'codeAutomationLog',
      (_: string, args: unknown[]) =>
        /^(ok |FAIL |\d+ passed|Error: (?!Could not locate))/.test(args.join()) && console.log(...args),
    );
    return await new Promise<number>((resolve, reject) => {
      setTimeout(() => reject(new Error('The suite did not finish.')), TIME_LIMIT_MS).unref();
      page
        .exposeFunction('codeAutomationExit', resolve)
        .then(() => page.goto(address.href))
        .catch(reject);
    });
  } finally {
    await browser.close();
    await server.stop();
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }
}

void run().then((status) => process.exit(status));
