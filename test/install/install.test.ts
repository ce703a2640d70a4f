import { execSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync, statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { CLI, PACKAGE, ROOT } from '../harness/files';
import { commitAll, git } from '../harness/git';
import { ar } from '../unit/builders/ar';
import { compressors } from '../unit/builders/compressed';
import { examples } from '../unit/builders/samples';
import { scratch } from '../unit/support/command-line';

const shell = (command: string, cwd: string) => execSync(command, { cwd, encoding: 'utf8', stdio: 'pipe' });

/** Installs into a new project, and runs the command on files that need every lazily loaded part. */
function expectWorkingInstall(spec: string) {
  const files = Object.fromEntries(
    Object.entries(compressors).map(([method, compress]) => [method, compress(examples['libcounter.rlib'])]),
  );
  const project = scratch({ 'package.json': '{ "private": true }', ...files })();
  shell(`npm install "${spec}"`, project);
  for (const name of Object.keys(files))
    expect(shell(`npx --no -- libscope info ${name}`, project)).toContain('counter::bump');
  // Without this script the command still works, but more slowly.
  expect(existsSync(`${project}/node_modules/libscope/dist/name-thread.js`)).toBe(true);
  expect(shell('npx --no -- libscope disasm gzip', project)).toMatch(/; counter::bump\n.*\n +000000 /);
}

test('the command line works from the tarball', () => {
  const path = scratch();
  const [{ filename }] = JSON.parse(shell(`npm pack --json --pack-destination "${path()}"`, ROOT));
  expectWorkingInstall(path(filename));
});

test('the command line works from a git URL', () => {
  const path = scratch();
  const tracked = git(ROOT, 'ls-files', '-z', '--cached', '--others', '--exclude-standard')
    .split('\0')
    .filter(existsSync);
  for (const file of tracked) cpSync(file, path(file));
  commitAll(path());
  expectWorkingInstall(`git+${pathToFileURL(path())}`);
});

test('the package is at most 3 MB, holds only what runs, and is made without a warning', () => {
  const { stdout, stderr } = spawnSync('npm run package', { shell: true, encoding: 'utf8' });
  expect(stdout + stderr).not.toContain('WARNING');
  expect(statSync(PACKAGE).size).toBeLessThanOrEqual(3_000_000);
  const files = shell('npx vsce ls --no-dependencies --readme-path dist/extension-page.md', ROOT)
    .trim()
    .split(/\r?\n/);
  for (const name of ['THIRD-PARTY-NOTICES.txt', 'name-thread.js', 'web-name-thread.js'])
    expect(files).toContain(`dist/${name}`);
  expect(
    files.filter(
      (file) => !/^(dist|media)\/|^(LICENSE|package\.json)$/.test(file) || /cli\.js|\.map$/.test(file),
    ),
  ).toEqual([]);
});

test("the extension's page has the README's text, and nothing that would be broken there", () => {
  const page = readFileSync('dist/extension-page.md', 'utf8');
  expect(page).toMatch(/^# Libscope\n\nLibscope opens compiled libraries/);
  expect(page.match(/^### /gm)).toHaveLength(7);
  expect(page).not.toMatch(/\]\(|<!--|https?:|npm /);
});

test('a closed pipe is no error', async () => {
  const path = scratch({
    'many.a': ar(Array.from({ length: 50_000 }, (_, index) => ({ name: `member${index}.o`, data: '' }))),
  });
  const child = spawn(process.execPath, [CLI, 'dump', path('many.a')]);
  let errors = '';
  child.stderr.on('data', (data) => (errors += data));
  child.stdout.once('data', () => child.stdout.destroy());
  expect([(await once(child, 'close'))[0], errors]).toEqual([0, '']);
});
