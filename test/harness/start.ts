import { execSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE, EXAMPLES, findProgram, PACKAGE, ROOT, writeFiles } from './files';
import { installExtension, serverPath, startServer } from './server';

async function start() {
  // The folder is inside the checkout, which VS Code would offer to open as a repository.
  const settings = JSON.stringify({ 'git.openRepositoryInParentFolders': 'never' });
  const folder = writeFiles(join(CACHE, 'libscope-examples'), { '.vscode/settings.json': settings });
  cpSync(EXAMPLES, folder, { recursive: true });
  // The `code` of a remote terminal cannot open a development window.
  const code = findProgram('code');
  if (code && !code.includes('remote-cli')) {
    execSync(`"${code}" --new-window --extensionDevelopmentPath="${ROOT}" "${folder}"`, { stdio: 'inherit' });
    return;
  }
  const profile = join(CACHE, 'profile');
  installExtension(profile, PACKAGE);
  const { address } = await startServer(profile);
  address.searchParams.set('folder', serverPath(folder));
  console.log(`\nOpen this address in a browser. Ctrl+C stops the server.\n\n  ${address}\n`);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => process.exit());
}

void start();
