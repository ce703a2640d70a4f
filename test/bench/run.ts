// npm run bench -- [PART...]
import { cpus } from 'node:os';
import { code } from './code';
import { commandLine, compression } from './command-line';
import { debug } from './debug';
import { activation, editor, paint } from './editor';
import { largeEditor } from './large-editor';
import { largeSizeTab } from './large-size-tab';
import { link } from './link';
import { real } from './real';
import { scaling } from './scaling';
import { stalls } from './stalls';
import { update } from './update';
import { workspace } from './workspace';

const PARTS = {
  real,
  symbols: largeEditor,
  sizes: largeSizeTab,
  cli: commandLine,
  compression,
  code,
  debug,
  link,
  update,
  scaling,
  paint,
  editor,
  stalls,
  workspace,
  activation,
};

async function run(names: string[]) {
  console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}`);
  for (const name of names.length > 0 ? names : Object.keys(PARTS)) await PARTS[name as keyof typeof PARTS]();
}

void run(process.argv.slice(2));
