// Checks the link commands of real builds, as they are and with each library taken away, and holds the kept bytes
// against the linker's map.
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { CACHE, filesIn } from '../../harness/files';
import { keptBytes } from './differential';
import { shell, VerdictTally } from './verdicts';

const LIBRARY = /^-l.|\.(a|so(\.\S+)?)$/;
const IS_LINK = /^\S*(gcc|g\+\+|cc|c\+\+|clang\S*) (?!.* -c )/;
const ALLOWED_ERROR = 0.02;
/** The linker makes these itself, and its map puts them down to the first object. */
const MADE_BY_LINKER =
  /^\.(interp|dynamic|dyn(sym|str|bss)|rela?\.|gnu\.(hash|version)|hash|i?got|i?plt|eh_frame_hdr|note\.gnu\.(build-id|property)|glue|reloc|edata)/;
const NOT_LOADED =
  /^\.(debug|comment|ARM\.attributes|riscv\.attributes|stab|gnu\.build|note\.stapsdt|gnu\.warning)/;

/** CMake's link.txt files run from the folder above CMakeFiles, and a log of make from its own folder. */
function commandsIn(folder: string) {
  return [...filesIn(folder, (path) => ['link.txt', 'make.log'].includes(basename(path)))].flatMap((path) =>
    readFileSync(path, 'utf8')
      .split('\n')
      .filter((line) => IS_LINK.test(line))
      .map((command) => ({ command, cwd: dirname(path.replace(/CMakeFiles.*/, 'x')) })),
  );
}

/** Sums the input sections in a map of GNU ld. */
function bytesInMap(path: string) {
  const layout = readFileSync(path, 'utf8').split('Linker script and memory map')[1];
  let total = 0;
  for (const [, name, size] of layout.matchAll(/^ ([.\w]\S*)\s+0x[\da-f]+ +(0x[\da-f]+) \S/gm))
    if (!MADE_BY_LINKER.test(name) && !NOT_LOADED.test(name)) total += Number(size);
  return total;
}

export async function projectDifferences(folders: string[]) {
  let wrong = 0;
  const [output, map] = ['program', 'map'].map((name) => join(CACHE, 'compare-link', name));
  for (const folder of folders) {
    const tally = new VerdictTally();
    let worst = 0;
    for (const { command: original, cwd } of commandsIn(folder)) {
      // The build's own files stay as they are.
      const command = original.replace(/ -o +\S+/, ` -o ${output}`).replace(/ -Wl,--out-implib,\S+/, '');
      const { verdict, result } = await tally.compare(command, cwd);
      const words = command.split(/ +/);
      for (const [index, word] of words.entries())
        if (LIBRARY.test(word) && !word.startsWith('-Wl'))
          await tally.compare(words.toSpliced(index, 1).join(' '), cwd);
      if (verdict !== 'links' || shell(`${command} -Wl,-Map=${map}`, cwd).status !== 0) continue;
      const here = keptBytes(result);
      const error = Math.abs(here / bytesInMap(map) - 1);
      worst = Math.max(worst, error);
      if (error > ALLOWED_ERROR)
        console.log(`${here} bytes kept, but ${bytesInMap(map)} in the map: ${original}`);
      wrong += Number(error > ALLOWED_ERROR);
    }
    wrong += tally.print(folder);
    console.log(`    The kept bytes are within ${(100 * worst).toFixed(2)}% of the maps.`);
  }
  return wrong;
}
