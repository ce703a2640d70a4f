// The URIs of open tabs, exactly as version 1 of the stored format has them. They are never to be edited.
import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { oar } from '../unit/builders/omni';
import { examples } from '../unit/builders/samples';
import { activeInput, openMember, run, serveFiles, test } from './support';

const FILES: Record<string, Uint8Array> = {
  ...examples,
  'größe #1.oar': oar([
    { name: 'a b/ü.rs', data: 'first' },
    { name: 'a b/ü.rs', data: 'second' },
    { name: 'cut.rs', data: 'whole' },
  ]).subarray(0, -2),
};

const DOCUMENTS: [uri: string, text: RegExp][] = [
  [
    'libscope:/gr%C3%B6%C3%9Fe%20%231.oar/%282%29/a%20b/%C3%BC.rs?eyJmaWxlIjoic3RvcmVkOi9nciVDMyVCNiVDMyU5RmUlMjAlMjMxLm9hciIsIm1lbWJlcnMiOlt7Im5hbWUiOiJhIGIvw7wucnMiLCJyZXBlYXQiOjF9XX0',
    /^second$/,
  ],
  [
    'libscope:/gr%C3%B6%C3%9Fe%20%231.oar/cut%20%28partial%29.rs?eyJmaWxlIjoic3RvcmVkOi9nciVDMyVCNiVDMyU5RmUlMjAlMjMxLm9hciIsIm1lbWJlcnMiOlt7Im5hbWUiOiJjdXQucnMiLCJyZXBlYXQiOjB9XSwidmlldyI6InBhcnRpYWwifQ',
    /^who$/,
  ],
  [
    'libscope:/libshapes.rlib.zst/libinner.rlib/src/lib.rs?eyJmaWxlIjoic3RvcmVkOi9saWJzaGFwZXMucmxpYi56c3QiLCJtZW1iZXJzIjpbeyJuYW1lIjoibGliaW5uZXIucmxpYiIsInJlcGVhdCI6MH0seyJuYW1lIjoic3JjL2xpYi5ycyIsInJlcGVhdCI6MH1dfQ',
    /^pub fn area/,
  ],
  [
    'libscope:/libshapes.rlib.zst/notes.rs?eyJmaWxlIjoic3RvcmVkOi9saWJzaGFwZXMucmxpYi56c3QiLCJtZW1iZXJzIjpbeyJuYW1lIjoibm90ZXMucnMuZ3oiLCJyZXBlYXQiOjB9XSwidmlldyI6ImRlY29tcHJlc3NlZCJ9',
    /^\/\/ compressed notes/,
  ],
  [
    'libscope:/tides.slib.json?eyJmaWxlIjoic3RvcmVkOi90aWRlcy5zbGliIiwibWVtYmVycyI6W10sInZpZXciOiJtZXRhZGF0YSJ9',
    /"library_name": "tides"/,
  ],
  [
    'libscope-listing:/stubs.alf.libscope?eyJmaWxlIjoic3RvcmVkOi9zdHVicy5hbGYiLCJtZW1iZXJzIjpbXX0',
    /sprite_plot {2}\/\/ in o\.sprite/,
  ],
  [
    'libscope-listing:/libshapes.rlib.zst/libinner.rlib.libscope?eyJmaWxlIjoic3RvcmVkOi9saWJzaGFwZXMucmxpYi56c3QiLCJtZW1iZXJzIjpbeyJuYW1lIjoibGliaW5uZXIucmxpYiIsInJlcGVhdCI6MH1dfQ',
    /Name: inner/,
  ],
  [
    'libscope-listing:/stubs.alf.libscope?eyJmaWxlIjoic3RvcmVkOi9zdHVicy5hbGYiLCJtZW1iZXJzIjpbXSwidmlldyI6ImNvbXBhcmlzb24ifQ',
    /o\.sprite {2}\/\/ \d+ bytes, sha256/,
  ],
];

const NESTED_LIBRARY =
  'libscope:/libshapes.rlib.zst/libinner.rlib?eyJmaWxlIjoic3RvcmVkOi9saWJzaGFwZXMucmxpYi56c3QiLCJtZW1iZXJzIjpbeyJuYW1lIjoibGliaW5uZXIucmxpYiIsInJlcGVhdCI6MH1dfQ';

test('the member and listing URIs of the first release still open', async () => {
  const registration = serveFiles('stored', (path) => FILES[path.slice(1)]);
  for (const [uri, text] of DOCUMENTS)
    assert.match((await vscode.workspace.openTextDocument(vscode.Uri.parse(uri))).getText(), text);

  const nested = vscode.Uri.parse(NESTED_LIBRARY);
  await run('vscode.openWith', nested, 'libscope.editor');
  assert.equal((activeInput() as vscode.TabInputCustom).uri.toString(), NESTED_LIBRARY);
  assert.equal((await openMember(nested, 1)).uri.toString(), DOCUMENTS[2][0]);
  await run('workbench.action.closeAllEditors');
  registration.dispose();
});
