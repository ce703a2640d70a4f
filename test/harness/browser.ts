import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { chromium } from 'playwright-core';
import { findProgram } from './files';

function findOrInstallChromium() {
  const find = () =>
    findProgram('chromium', 'chromium-browser', 'google-chrome') ??
    [chromium.executablePath()].find(existsSync);
  if (!find()) {
    const usesApt = process.getuid?.() === 0 && findProgram('apt-get');
    execSync(
      usesApt ? 'apt-get update && apt-get install -y chromium' : 'npx playwright-core install chromium',
      { stdio: 'inherit' },
    );
  }
  return find();
}

export function launchBrowser() {
  return chromium.launch({
    executablePath: findOrInstallChromium(),
    // Only loopback resolves. Unlike a route, this leaves the cache and VS Code's service worker alone.
    args: ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1', '--disable-quic'],
    ignoreDefaultArgs: ['--hide-scrollbars'],
  });
}
