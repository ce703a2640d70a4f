import { execFileSync, execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE, writeFiles } from './files';

/** Of the npm package that carries a whole VS Code server, the last version to run on Node 20. */
const USUAL_VERSION = '4.100.3';
const VERSION = process.env.LIBSCOPE_CODE_SERVER ?? USUAL_VERSION;
const SERVER_PACKAGE = `code-server@${VERSION}`;
/** From 4.89 on, this is also the minor version of its VS Code. */
export const SERVER_MINOR = Number(VERSION.split('.')[1]);
/** Each version of the server needs the Node that it was made for. */
const NODE = process.env.LIBSCOPE_SERVER_NODE ?? process.execPath;
const HOME = join(CACHE, SERVER_PACKAGE);
const VSCODE = join(HOME, 'node_modules', 'code-server', 'lib', 'vscode');
const MAIN = join(VSCODE, 'out', 'server-main.js');
// Without this the server calls an online gallery.
const env = { ...process.env, EXTENSIONS_GALLERY: '{}' };

function installServer() {
  const marker = join(HOME, 'installed');
  if (existsSync(marker)) return;
  console.log('Installing the VS Code server from npm; this takes about a minute.');
  writeFiles(HOME, { 'package.json': '{ "private": true }' });
  const install = (cwd: string, what: string) =>
    execSync(`npm install --ignore-scripts --legacy-peer-deps --loglevel=error ${what}`, {
      cwd,
      stdio: 'inherit',
    });
  install(HOME, SERVER_PACKAGE);
  for (const folder of [VSCODE, join(VSCODE, 'extensions')]) install(folder, '--omit=dev');
  // The extension host of an old server does not start without its native logger.
  if (existsSync(join(VSCODE, 'node_modules', 'spdlog'))) {
    const prefix = join(NODE, '..', '..');
    const headers = { npm_config_nodedir: prefix, CPATH: join(prefix, 'include') };
    execSync('npm rebuild spdlog', { cwd: VSCODE, env: { ...process.env, ...headers }, stdio: 'inherit' });
  }
  // An old server's built-in extensions send telemetry whatever its flags say.
  for (const path of [
    join(VSCODE, 'product.json'),
    join(VSCODE, 'out', 'vs', 'server', 'node', 'server.main.js'),
  ].filter(existsSync))
    writeFileSync(path, readFileSync(path, 'utf8').replace(/(enableTelemetry"?: ?)(true|!0)/g, '$1false'));
  writeFileSync(marker, '');
}

function profileArguments(profile: string) {
  mkdirSync(profile, { recursive: true });
  return [MAIN, '--server-data-dir', join(profile, 'data'), '--extensions-dir', join(profile, 'extensions')];
}

export function installExtension(profile: string, vsix: string) {
  installServer();
  execFileSync(NODE, [...profileArguments(profile), '--install-extension', vsix, '--force'], {
    env,
    stdio: 'pipe',
  });
}

/** Starts the server on loopback. It hands out a shell, so only tests may go without the token. */
export async function startServer(profile: string, { token = true, trust = false } = {}) {
  installServer();
  const flags = [
    '--host',
    '127.0.0.1',
    '--port',
    '0',
    '--accept-server-license-terms',
    '--telemetry-level',
    'off',
  ];
  if (!token) flags.push('--without-connection-token');
  if (!trust) flags.push('--disable-workspace-trust');
  const server = spawn(NODE, [...profileArguments(profile), ...flags], {
    env,
    detached: process.platform !== 'win32',
  });
  const kill = () => {
    try {
      // The whole group, so that its extension hosts and watchers go too.
      process.kill(process.platform === 'win32' ? server.pid! : -server.pid!, 'SIGKILL');
    } catch {
      // It has ended already.
    }
  };
  process.once('exit', kill);

  let output = '';
  const address = await new Promise<URL>((resolve, reject) => {
    const read = (data: Buffer) => {
      output = (output + data).slice(-20_000);
      const match = /Web UI available at (\S+)\s/.exec(output);
      if (match) resolve(new URL(match[1]));
    };
    server.stdout.on('data', read);
    server.stderr.on('data', read);
    server.once('exit', () => reject(new Error(`The VS Code server ended:\n${output}`)));
  });

  return {
    address,
    async stop() {
      const ended = server.exitCode === null && server.signalCode === null ? once(server, 'exit') : undefined;
      kill();
      process.off('exit', kill);
      await ended;
    },
  };
}

/** A local path as the server's URIs spell it. */
export function serverPath(path: string) {
  return path.replace(/\\/g, '/').replace(/^(?!\/)/, '/');
}
