import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { alf, stamp } from '../unit/builders/chunk';
import { BUMP, examples, objectMember, STUBS } from '../unit/builders/samples';
import { slib, sushiFunction } from '../unit/builders/slib';
import { activeInput, eventually, hoverText, run, test, write } from './support';

async function listingOf(library: vscode.Uri) {
  await run('libscope.openListing', library);
  const { document } = vscode.window.activeTextEditor!;
  const lineOf = (text: string) => document.positionAt(document.getText().indexOf(text)).line;
  return { document, uri: document.uri, lineOf };
}

async function source(name: string, text: string) {
  return (await vscode.workspace.openTextDocument(await write(name, text))).uri;
}

test('a listing has an outline, folding, hovers and links', async () => {
  const { document, uri, lineOf } = await listingOf(await write('tides.slib', examples['tides.slib']));
  assert.equal(document.languageId, 'libscope-listing');
  const outline = await run<vscode.DocumentSymbol[]>('vscode.executeDocumentSymbolProvider', uri);
  assert.deepEqual(
    outline.map(({ name }) => name),
    ['Summary', 'Functions', 'Constants', 'Structs', 'Enums', 'Dependencies', 'Members'],
  );
  assert.deepEqual(
    outline[1].children.map(({ selectionRange }) => document.getText(selectionRange)),
    ['height_at', 'can_sail'],
  );
  const folds = await run<vscode.FoldingRange[]>('vscode.executeFoldingRangeProvider', uri);
  assert.ok(folds.some(({ start, end }) => start === lineOf('struct Reading') && end === start + 2));
  assert.match(
    await hoverText(uri, lineOf('fn can_sail'), 6),
    /draught floats.*function in tides\\\.sushi\\, \d+ bytes at 0x/s,
  );

  const links = await run<vscode.DocumentLink[]>('vscode.executeLinkProvider', uri);
  const { target } = links.find(({ range }) => document.getText(range) === 'tides.sushi')!;
  await run(target!.path, ...JSON.parse(target!.query));
  assert.match(vscode.window.activeTextEditor!.document.getText(), /^##: Tide tables/);
});

test('a listing follows a rebuild', async () => {
  const { document } = await listingOf(await write('rebuilt.slib', slib()));
  await write('rebuilt.slib', slib({ metadata: { public_functions: [sushiFunction('subtract')] } }));
  await eventually(() => assert.match(document.getText(), /fn subtract/));
});

test('Markdown from a file stays text in a hover', async () => {
  const summary = '[run](command:libscope.reveal) <b> https://example.invalid';
  const { uri, lineOf } = await listingOf(
    await write(
      'hostile.slib',
      slib({ metadata: { public_functions: [sushiFunction('f\n```\n# out', { doc: { summary } })] } }),
    ),
  );
  const text = await hoverText(uri, lineOf('fn f'), 6);
  assert.ok(text.startsWith('````libscope-listing\n'));
  assert.ok(
    text.includes(String.raw`\[run\]\(command\:libscope\.reveal\) \<b\> https\:\/\/example\.invalid`),
  );
});

test('workspace symbols are found by raw or demangled name, and follow a rebuild', async () => {
  const find = async (query: string) =>
    (await run<vscode.SymbolInformation[]>('vscode.executeWorkspaceSymbolProvider', query)).map(
      ({ name }) => name,
    );
  await write('libcounter.rlib', examples['libcounter.rlib']);
  await write('armlib.32b', alf(STUBS));
  await eventually(async () =>
    assert.deepEqual(
      [await find('counter::bump'), await find('_ZN7counter'), await find('sprpl')],
      [['counter::bump'], [BUMP], ['sprite_plot']],
    ),
  );
  await write('armlib.32b', alf([...STUBS, objectMember('o.late', ['late_arrival'])]));
  await eventually(async () => assert.deepEqual(await find('late_arr'), ['late_arrival']));
});

test('the symbols of an open library are those of its last build', async () => {
  const find = (query: string) =>
    run<vscode.SymbolInformation[]>('vscode.executeWorkspaceSymbolProvider', query);
  const build = (name: string) =>
    write('open.slib', slib({ metadata: { public_functions: [sushiFunction(name)] } }));
  await run('libscope.open', await build('before_rebuild'));
  await build('after_rebuild');
  await eventually(async () =>
    assert.deepEqual([(await find('before_rebuild')).length, (await find('after_rebuild')).length], [0, 1]),
  );
});

test('each source language hovers its own kind of library, and only that', async () => {
  await write('Geometry.roomod', examples['Geometry.roomod']);
  const words = ['sprite_plot', 'bump', 'can_sail', 'Shift'];
  const expected = {
    'a.c': 'sprite_plot',
    'a.s': 'sprite_plot',
    'c/main': 'sprite_plot',
    'a.rs': 'bump',
    'a.sushi': 'can_sail',
    'a.roo': 'Shift',
    'a.py': undefined,
  };
  for (const [name, word] of Object.entries(expected)) {
    const uri = await source(name, words.join('\n'));
    await eventually(async () => {
      const hovers = await Promise.all(words.map((_, line) => hoverText(uri, line, 1)));
      assert.deepEqual(
        words.filter((_, line) => hovers[line] !== ''),
        word ? [word] : [],
        name,
      );
    });
  }
});

test("the hover stands beside another extension's, and a setting turns it off", async () => {
  const uri = await source('b.c', 'sprite_plot');
  const other = vscode.languages.registerHoverProvider('c', {
    provideHover: () => new vscode.Hover('theirs'),
  });
  const both = await hoverText(uri, 0, 1);
  assert.ok(both.includes('theirs') && both.includes(String.raw`armlib\.32b › o\.sprite`), both);
  const settings = vscode.workspace.getConfiguration('libscope');
  await settings.update('sourceHover', false, vscode.ConfigurationTarget.Workspace);
  assert.equal(await hoverText(uri, 0, 1), 'theirs');
  await settings.update('sourceHover', undefined, vscode.ConfigurationTarget.Workspace);
  other.dispose();
});

test('Go to Definition leads to embedded source, or else to the listing', async () => {
  for (const [name, word, scheme] of [
    ['d.sushi', 'Reading', 'libscope'],
    ['d.c', 'window_open', 'libscope-listing'],
  ]) {
    const [{ uri, range }] = await run<vscode.Location[]>(
      'vscode.executeDefinitionProvider',
      await source(name, word),
      new vscode.Position(0, 1),
    );
    assert.deepEqual(
      [uri.scheme, (await vscode.workspace.openTextDocument(uri)).getText(range)],
      [scheme, word],
    );
  }
});

test('a comparison is a diff of two listings, in which order and time do not show', async () => {
  const before = await write('compare/before.alf', alf(STUBS));
  const after = await write(
    'compare/after.alf',
    alf([objectMember('o.extra', []), ...[...STUBS].reverse()], { timeStamp: stamp(Date.UTC(2020, 0)) }),
  );
  await run('libscope.compareListings', before, after);
  const { original, modified } = await eventually(
    () => (
      assert.ok(activeInput() instanceof vscode.TabInputTextDiff),
      activeInput() as vscode.TabInputTextDiff
    ),
  );
  const [old, current] = await Promise.all(
    [original, modified].map(async (uri) => (await vscode.workspace.openTextDocument(uri)).getText()),
  );
  assert.equal(current.replace(/ {2}o\.extra.*\n/, '').replace('Members (5)', 'Members (4)'), old);
});
