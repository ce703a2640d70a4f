// npm run compare:llvm -- [FOLDER...]: holds Libscope against LLVM's tools on every library and object in the folders.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram } from '../../harness/files';
import { archiveDifferences } from './archives';
import { buildLibraries } from './build';
import { sectionDifferences } from './sections';
import { symbolDifferences } from './symbols';
import { capture, compared, findLlvm, inspect, lines, llvm, type Inspection } from './tools';

function* filesIn(folder: string): Generator<string> {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) yield* filesIn(join(folder, entry.name));
    else if (entry.isFile() && /\.(a|rlib|lib|o|obj|dll|exe|dylib|bundle|wasm)$/.test(entry.name))
      yield join(folder, entry.name);
  }
}

function defaultFolders() {
  if (!findLlvm('clang')) console.log('Without clang, nothing is built for other targets.');
  return [
    ...(findLlvm('clang') ? [buildLibraries()] : []),
    '/usr/lib',
    ...(findProgram('rustc') ? lines(capture('rustc', '--print', 'sysroot').stdout) : []),
  ];
}

const withMembers = (file: Inspection): Inspection[] => [
  file,
  ...file.members.flatMap(({ inner }) => (inner ? withMembers(inner) : [])),
];

const OBJECT_FORMATS = ['elf', 'macho', 'coff', 'import', 'wasm'];

const MIXED_TARGETS = 'LIB3603';

/** Such as "COFF-x86-64": the format and processor of each object. */
function formatsInLlvm(path: string) {
  return new Set(
    llvm('llvm-readobj', '--file-headers', path)
      .stdout.replaceAll('import-file-', '')
      .match(/(?<=^Format: ).*/gm),
  );
}

async function* differences(path: string, library: Inspection) {
  const files = withMembers(library);
  for (const { code, message } of files.flatMap(({ diagnostics }) => diagnostics))
    if (code !== MIXED_TARGETS || formatsInLlvm(path).size === 1) yield `${code}: ${message}`;
  if (library.format === 'ar' || library.format === 'rlib') yield* archiveDifferences(path, library);
  const objects = files.filter(({ format }) => OBJECT_FORMATS.includes(format));
  if (objects.length === 0) return;
  const [{ format }] = objects;
  const isLinked = !['object', 'relocatable', undefined].includes(objects[0].properties.type as string);
  if (!isLinked) yield* symbolDifferences(path, objects);
  // llvm-readobj does not look into the archives of a universal file.
  if (library.format !== 'fat')
    yield* sectionDifferences(path, format === 'import' ? 'coff' : format, isLinked);
}

/** LLVM also reads formats that Libscope does not, such as XCOFF. */
function isOtherFormat(path: string) {
  return (
    path.endsWith('.o') && [...formatsInLlvm(path)].some((format) => !/^(elf|Mach-O|COFF|WASM)/.test(format))
  );
}

async function main(folders: string[]) {
  const tally = { agreed: 0, differed: 0, skipped: 0 };
  for (const path of folders.flatMap((folder) => [...filesIn(folder)])) {
    // Some files with such names are linker scripts, or objects that only their compiler reads.
    if (llvm('llvm-nm', '--extern-only', '--undefined-only', path).status !== 0 || isOtherFormat(path)) {
      tally.skipped++;
      continue;
    }
    let agrees = true;
    for await (const text of differences(path, inspect('--recursive', path))) {
      console.log(`${path}: ${text}`);
      agrees = false;
    }
    tally[agrees ? 'agreed' : 'differed']++;
  }
  for (const [what, count] of compared) console.log(`compared ${count} ${what}`);
  console.log(
    `${tally.agreed} files agreed, ${tally.differed} differed; ${tally.skipped} are of other formats`,
  );
  process.exitCode = tally.differed > 0 || tally.agreed === 0 ? 1 : 0;
}

void main(process.argv.length > 2 ? process.argv.slice(2) : defaultFolders());
