// Compares the verdicts of `libscope diff` with those that are expected, and with abidiff's.
//
//   npm run compare:abi                       every pair
//   npm run compare:abi -- PATTERN            the pairs whose names match
//   npm run compare:abi -- OLD NEW [FLAG...]  two folders of sources, or two shared libraries
import { mkdirSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { findProgram } from '../../harness/files';
import { findLlvm } from '../compare-llvm/tools';
import { C_PAIRS } from './c-pairs';
import { CPP_PAIRS } from './cpp-pairs';
import { abidiffReport, build, libscopeReport, type Build, type Report } from './judges';
import { versionOf, type Pair } from './pair';

const [gcc, clang] = [findProgram('gcc'), findLlvm('clang')];
if (!gcc || !clang || !findProgram('abidiff'))
  throw new Error('This needs gcc, g++, clang and abidiff on the PATH.');

/** They differ in all that must not matter, so that one's build of a source can be compared with the other's. */
const COMPILERS = {
  gcc: { program: gcc, flags: ['-gdwarf-5', '-O0'] },
  clang: { program: clang, flags: ['-gdwarf-4', '-O2'] },
};

const SAFE = ['compatible', 'equivalent'];

const work = mkdtempSync(join(tmpdir(), 'libscope-abi-'));
const tally = new Map<string, number>();
const note = (outcome: string) => tally.set(outcome, (tally.get(outcome) ?? 0) + 1);

/** A vtable grows with its class, but only Clang makes it an ordinary export. */
const breaksOf = ({ changes }: Report) =>
  changes
    .filter(({ breaking, name }) => breaking && !name.startsWith('vtable for '))
    .map(({ kind, name }) => `${kind} ${name}`);

function fail(what: string, details: unknown) {
  console.log(
    `FAIL ${what}\n${typeof details === 'string' ? details : JSON.stringify(details, undefined, 1)}`,
  );
  note('failed');
  process.exitCode = 1;
}

const summaryOf = ({ verdict, changes }: Report) =>
  [
    verdict,
    ...changes.map(
      ({ kind, name, breaking, message }) => `${breaking ? '!' : ' '} ${kind} ${name}: ${message}`,
    ),
  ].join('\n');

function buildPair({ files }: Pair, folder: string, compiler: keyof typeof COMPILERS) {
  return (['old', 'new'] as const).map((side) => {
    const sources = join(folder, side);
    mkdirSync(sources, { recursive: true });
    for (const [name, marked] of Object.entries(files)) {
      const text = versionOf(marked, side);
      if (text) writeFileSync(join(sources, name), `${text}\n`);
    }
    return build(sources, join(sources, compiler), COMPILERS[compiler]);
  });
}

function isExpected({ breaks, says = '' }: Pair, report: Report) {
  return (
    (breaks.length > 0 ? ['breaking'] : SAFE).includes(report.verdict) &&
    breaksOf(report).sort().join() === [...breaks].sort().join() &&
    report.changes
      .map(({ message }) => message)
      .join()
      .includes(says)
  );
}

function checkPair(pair: Pair, folder: string) {
  const oldBuilds = (['gcc', 'clang'] as const).map((compiler) => {
    const what = `${pair.name} (${compiler})`;
    const [before, after] = buildPair(pair, folder, compiler);
    const ours = libscopeReport(before.archive, after.archive);
    const theirs = abidiffReport(before.shared!, after.shared!);
    if (!isExpected(pair, ours)) fail(what, summaryOf(ours));
    else if (theirs.breaks === pair.breaks.length > 0) note('agree with abidiff');
    else if (!pair.differs) fail(`${what}: abidiff disagrees`, theirs.text);
    else {
      console.log(`${what} differs from abidiff: ${pair.differs}`);
      note(`differ from abidiff: ${pair.differs}`);
    }
    return before;
  });
  const crossed = libscopeReport(oldBuilds[0].archive, oldBuilds[1].archive);
  if (SAFE.includes(crossed.verdict)) note('safe from gcc to clang');
  else fail(`${pair.name} (gcc to clang)`, summaryOf(crossed));
}

function compareGiven(paths: string[], flags: string[]) {
  const [before, after] = paths.map((path, index): Build => {
    if (!statSync(path).isDirectory())
      return { archive: path, shared: /\.so(\.|$)/.test(path) ? path : undefined };
    return build(resolve(path), join(work, String(index)), { program: gcc!, flags: ['-g', '-O2', ...flags] });
  });
  const ours = libscopeReport(before.archive, after.archive);
  console.log(`Libscope: ${summaryOf(ours)}\n${ours.notes?.join('\n') ?? ''}`);
  if (!before.shared || !after.shared) return console.log('abidiff needs two shared libraries.');
  const theirs = abidiffReport(before.shared, after.shared);
  console.log(`abidiff: ${theirs.breaks ? 'breaking' : 'not breaking'}\n${theirs.text}`);
  if (theirs.breaks !== (ours.verdict === 'breaking')) process.exitCode = 1;
}

try {
  const args = process.argv.slice(2);
  if (args.length >= 2) {
    compareGiven(args.slice(0, 2), args.slice(2));
  } else {
    const pairs = [...C_PAIRS, ...CPP_PAIRS].filter(({ name }) => new RegExp(args[0] ?? '').test(name));
    for (const [index, pair] of pairs.entries()) checkPair(pair, join(work, String(index)));
    console.log(`${pairs.length} pairs, each built with gcc and with clang:`);
    for (const [outcome, count] of tally) console.log(`  ${count} ${outcome}`);
  }
} finally {
  rmSync(work, { recursive: true });
}
