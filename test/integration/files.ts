import assert from 'node:assert/strict';
import { readdirSync, readlinkSync } from 'node:fs';
import * as vscode from 'vscode';
import { ar } from '../unit/builders/ar';
import { alf, aof } from '../unit/builders/chunk';
import { oar } from '../unit/builders/omni';
import { examples } from '../unit/builders/samples';
import {
  activeInput,
  codesOf,
  eventually,
  openMember,
  problemsOf,
  run,
  serveFiles,
  test,
  write,
} from './support';

test('every listed name opens in Libscope by default', async () => {
  for (const name of [
    'a.slib',
    'a.ROOMOD',
    'a.alf',
    'a.aof',
    'a.32b',
    'a.16l',
    'a.ocl',
    'a.oar',
    'a.rlib',
    'a.rlib.1.0.0',
    'a.rlib.zst',
    'a.rmanifest',
  ]) {
    const uri = await write(`names/${name}`, 'x');
    await run('vscode.open', uri);
    await eventually(() =>
      assert.deepEqual(
        [
          (activeInput() as vscode.TabInputCustom).viewType,
          (activeInput() as vscode.TabInputCustom).uri.path,
        ],
        ['libscope.editor', uri.path],
      ),
    );
  }
  await run('workbench.action.closeAllEditors');
  await vscode.workspace.fs.delete(vscode.Uri.joinPath(await write('names/last', ''), '..'), {
    recursive: true,
  });
});

test('every contributed command is registered, and every setting described', async () => {
  const { contributes } = vscode.extensions.getExtension('libscope.libscope')!.packageJSON;
  const registered = await vscode.commands.getCommands();
  assert.deepEqual(
    contributes.commands.filter(({ command }: vscode.Command) => !registered.includes(command)),
    [],
  );
  for (const setting of Object.values<Record<string, string>>(contributes.configuration.properties))
    assert.ok(setting.description ?? setting.markdownDescription);
});

test('diagnostics carry code, severity and offset, and go when the file is mended', async () => {
  const uri = await write('damaged.slib', examples['damaged.slib']);
  await run('libscope.open', uri);
  await eventually(() => assert.deepEqual(codesOf(uri), ['CE3511']));
  const [{ severity, message, code }] = problemsOf(uri);
  assert.equal(severity, vscode.DiagnosticSeverity.Error);
  assert.match(message, /^0x[\dA-F]+: /);
  assert.equal((code as { target: vscode.Uri }).target.scheme, 'command');
  await write('damaged.slib', examples['early.slib']);
  await eventually(() => assert.deepEqual(codesOf(uri), []));
});

test('Check All Libraries finds faults inside members, under any name', async () => {
  const uri = await write('o/Broken,ffd', alf([{ name: 'a.o', data: aof().subarray(0, -8) }]));
  await eventually(async () => {
    await run('libscope.checkAll');
    assert.deepEqual(codesOf(uri), ['AOF3510']);
  });
  await vscode.workspace.fs.delete(uri);
  await eventually(() => assert.deepEqual(codesOf(uri), []));
});

test('members of equal name are two read-only files, which follow a rebuild', async () => {
  const twins = (second: string) => [
    { name: 'a.rs', data: 'first' },
    { name: 'a.rs', data: second },
  ];
  const library = await write('twins.oar', oar(twins('second')));
  const first = await vscode.workspace.openTextDocument((await openMember(library, 0)).uri);
  const second = await vscode.workspace.openTextDocument((await openMember(library, 1)).uri);
  assert.deepEqual([first.getText(), second.getText(), second.languageId], ['first', 'second', 'rust']);
  await assert.rejects(async () => vscode.workspace.fs.writeFile(second.uri, Buffer.from('x')));
  await write('twins.oar', oar([{ name: 'new', data: '' }, ...twins('rebuilt')]));
  await eventually(() => assert.equal(second.getText(), 'rebuilt'));
});

test('a nested library opens in Libscope, and a compressed source decompressed', async () => {
  const library = await write('libshapes.rlib.zst', examples['libshapes.rlib.zst']);
  assert.equal(((await openMember(library, 2)) as vscode.TabInputCustom).viewType, 'libscope.editor');
  const { uri } = await openMember(library, 3);
  assert.deepEqual(
    [uri.path, (await vscode.workspace.openTextDocument(uri)).getText()],
    ['/libshapes.rlib.zst/notes.rs', '// compressed notes\n'],
  );
});

test('a cut member opens under a name that says so', async () => {
  const { uri } = await openMember(
    await write('cut.oar', oar([{ name: 'a.rs', data: 'whole' }]).subarray(0, -2)),
    0,
  );
  assert.equal(uri.path, '/cut.oar/a (partial).rs');
});

test("a .slib's metadata opens as JSON", async () => {
  await run('libscope.openMetadata', await write('early.slib', examples['early.slib']));
  const { document } = vscode.window.activeTextEditor!;
  assert.deepEqual([document.languageId, JSON.parse(document.getText()).library_name], ['json', 'demo']);
});

test('a virtual file system is read whole, up to a limit', async () => {
  const content = ar([{ name: 'a.rs', data: 'virtual' }]);
  const registration = serveFiles(
    'virtual',
    () => content,
    (path) => (path === '/huge.rlib' ? 2 ** 30 : content.length),
  );
  const { uri } = await openMember(vscode.Uri.parse('virtual:/small.rlib'), 0);
  assert.equal((await vscode.workspace.openTextDocument(uri)).getText(), 'virtual');
  const huge = vscode.Uri.parse('virtual:/huge.rlib');
  await run('libscope.open', huge);
  await eventually(() => assert.deepEqual(codesOf(huge), ['LIB3513']));
  await run('workbench.action.closeAllEditors');
  registration.dispose();
});

test('an open editor holds no file handle while idle', async () => {
  if (process.platform !== 'linux') return;
  const uri = await write('idle.slib', examples['damaged.slib']);
  await run('libscope.open', uri);
  await eventually(() => assert.deepEqual(codesOf(uri), ['CE3511']));
  await eventually(() => {
    const descriptors = readdirSync('/proc/self/fd');
    assert.ok(!descriptors.some((number) => readlinkOrNothing(`/proc/self/fd/${number}`) === uri.fsPath));
  });
});

function readlinkOrNothing(path: string) {
  try {
    return readlinkSync(path);
  } catch {
    return undefined;
  }
}
