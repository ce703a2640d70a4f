// npm run example: remakes media/example.slib and the libraries in media/examples, which the guides use. They are
// committed, so that neither the build nor a reader needs a compiler. A recipe whose tool is missing is skipped.
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { commandRunner, MissingTool } from '../fixtures/tools';
import { EXAMPLES, ROOT, temporaryFolder, writeFiles } from '../harness/files';
import { builtExamples } from '../unit/builders/guide-examples';

interface Recipe {
  /** The folder of media/examples in which the commands run. */
  folder: string;
  commands: string[];
  /** The files to keep, by their paths from that folder. */
  outputs: string[];
}

/** Debug information names each source by its path from the examples' folder, wherever that is copied to. */
const gcc = (folder: string) =>
  `-c -g -Og -fno-asynchronous-unwind-tables -ffunction-sections -fdata-sections -ffile-prefix-map=$PWD=${folder}`;

const RECIPES: Recipe[] = [
  ...['c/v1', 'c/v2'].map((folder) => ({
    folder,
    commands: [`gcc ${gcc(folder)} tides.c`, 'ar rcsD libtides.a tides.o'],
    outputs: ['libtides.a'],
  })),
  {
    folder: 'c',
    commands: [`gcc ${gcc('c')} main.c wave.c`, 'ar rcsD libwave.a wave.o'],
    outputs: ['main.o', 'libwave.a'],
  },
  {
    folder: 'cpp',
    commands: [`g++ ${gcc('cpp')} charts.cpp tables.cpp`, 'ar rcsD libcharts.a charts.o tables.o'],
    outputs: ['libcharts.a'],
  },
  {
    folder: 'rust',
    commands: ['rustc --crate-type=rlib -O -g --remap-path-prefix=$PWD=rust moon.rs'],
    outputs: ['libmoon.rlib'],
  },
  {
    folder: '3do',
    commands: [
      'armcc -c -bi -g -asd boat.c sea.c game.c',
      'armasm -bi start.s -o start.o',
      // armlib records the time of day, so this library differs each time.
      'armlib -c boats.lib boat.o sea.o',
    ],
    outputs: ['boats.lib', 'game.o', 'start.o'],
  },
];

function make({ folder, commands, outputs }: Recipe, scratch: string) {
  cpSync(join(EXAMPLES, folder), scratch, { recursive: true });
  for (const output of outputs) rmSync(join(scratch, output), { force: true });
  const run = commandRunner(scratch);
  for (const command of commands) run(command);
  for (const output of outputs) {
    const bytes = readFileSync(join(scratch, output));
    for (const localPath of [scratch, homedir()])
      if (bytes.includes(localPath)) throw new Error(`${folder}/${output} holds the path ${localPath}.`);
    writeFiles(join(EXAMPLES, folder), { [output]: bytes });
  }
}

writeFiles(ROOT, builtExamples);
for (const recipe of RECIPES) {
  const scratch = temporaryFolder();
  try {
    make(recipe, scratch);
    console.log(`${recipe.folder}: written`);
  } catch (failure) {
    if (!(failure instanceof MissingTool)) throw failure;
    console.log(`${recipe.folder}: skipped, because ${failure.message} was not found`);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
