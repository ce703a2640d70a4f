// Makes the page that VS Code shows for the packaged extension, from the README. That page can load a picture or follow
// a link only by a public address, and the project has none. So it gets the README without those.
import { readFileSync, writeFileSync } from 'node:fs';

const FOR_CLONES = /<!-- clone only -->[^]*?<!-- end -->\n\n/g;
/** A paragraph that is only a picture or a link. */
const LONE_REFERENCE = /^!?\[[^\]]*\]\([^)]*\)\n\n/gm;
const LINK = /\[([^\]]*)\]\([^)]*\)/g;

const readme = readFileSync('README.md', 'utf8').replaceAll('\r\n', '\n');
writeFileSync(
  'dist/extension-page.md',
  readme.replace(FOR_CLONES, '').replace(LONE_REFERENCE, '').replace(LINK, '$1'),
);
