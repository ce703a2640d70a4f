// npm run compare:llvm -- [FOLDER...]: holds Libscope against llvm-ar and llvm-nm on every archive in the folders.
import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { CLI, findProgram } from '../harness/files';

interface Inspection {
  format: string;
  members: { name: string; inner: Inspection }[];
  symbols: { name: string; member?: string; binding?: string }[];
  diagnostics: { severity: string; code: string; message: string }[];
}

const capture = (program: string, ...args: string[]) =>
  spawnSync(program, args, { encoding: 'utf8', maxBuffer: 2 ** 29 });
const lines = (text: string) => text.split('\n').filter(Boolean);
const inspect = (...args: string[]): Inspection =>
  JSON.parse(capture(process.execPath, CLI, 'inspect', ...args).stdout);

function* archivesIn(folder: string): Generator<string> {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) yield* archivesIn(join(folder, entry.name));
    else if (entry.isFile() && /\.(a|rlib)$/.test(entry.name)) yield join(folder, entry.name);
  }
}

function* difference(what: string, ours: string[], theirs: string[]) {
  const at = Array.from({ length: Math.max(ours.length, theirs.length) }).findIndex(
    (_, index) => ours[index] !== theirs[index],
  );
  if (at >= 0) yield `${what} differ at ${at}: ${ours[at]} here, ${theirs[at]} in LLVM`;
}

function* archiveDifferences(path: string, names: string[]) {
  const { members, symbols, diagnostics } = inspect(path);
  for (const { code, message } of diagnostics) yield `${code}: ${message}`;
  yield* difference(
    'names',
    members.map(({ name }) => name),
    names,
  );
  const map =
    /^Archive map\n([^]*?)\n\n/.exec(
      capture('llvm-nm', '--print-armap', '--no-llvm-bc', '--undefined-only', path).stdout,
    )?.[1] ?? '';
  yield* difference(
    'index entries',
    symbols.map(({ name, member }) => `${name} in ${member}`),
    lines(map),
  );
}

function* symbolDifferences(path: string) {
  const ours = inspect('--recursive', path).members.flatMap(({ name: member, inner }) =>
    inner.symbols.map(
      ({ name, binding }) => `${member} ${name} ${binding === 'undefined' ? 'undefined' : 'defined'}`,
    ),
  );
  const theirs = lines(
    capture('llvm-nm', '--no-sort', '--portability', '--print-file-name', '--special-syms', path).stdout,
  ).map((line) => {
    const [, member, name, type] = /[[:]([^[:]+?)\]?: (\S*) (.)/.exec(line)!;
    return `${member} ${name} ${'Uwv'.includes(type) ? 'undefined' : 'defined'}`;
  });
  console.log(`${path}: compared ${theirs.length} ELF symbols`);
  yield* difference('ELF symbols', ours, theirs);
}

if (!findProgram('llvm-ar') || !findProgram('llvm-nm'))
  throw new Error('This needs llvm-ar and llvm-nm on the PATH.');
const sysroot = findProgram('rustc')
  ? [execFileSync('rustc', ['--print', 'sysroot'], { encoding: 'utf8' }).trim()]
  : [];
const folders = process.argv.length > 2 ? process.argv.slice(2) : ['/usr/lib', ...sysroot];
const tally = { agreed: 0, differed: 0, skipped: 0 };
for (const path of folders.flatMap((folder) => [...archivesIn(folder)])) {
  const listing = capture('llvm-ar', 't', path);
  // Some files named .a are linker scripts or single objects.
  if (listing.status !== 0) {
    tally.skipped++;
    continue;
  }
  const found = [
    ...archiveDifferences(path, lines(listing.stdout)),
    ...(basename(path) === 'libc.a' ? symbolDifferences(path) : []),
  ];
  for (const text of found) console.log(`${path}: ${text}`);
  tally[found.length > 0 ? 'differed' : 'agreed']++;
}
console.log(
  `${tally.agreed} archives agreed, ${tally.differed} differed; ${tally.skipped} files are no archives to llvm-ar`,
);
process.exitCode = tally.differed > 0 || tally.agreed === 0 ? 1 : 0;
