// The headline of the benchmark: the command line on real libraries, against the tool that their users have.
import { statSync } from 'node:fs';
import { CLI } from '../harness/files';
import { has, node, peakMemory, script, tool } from './command-line';
import { devkitLibraries, llvmLibrary, rustLibraries } from './real-inputs';
import { alternate, ratio } from './report';

const nodeStart = () => node(script('empty.js', ''));

async function llvm() {
  const library = llvmLibrary();
  if (!library || !has('llvm-nm')) return;
  const commands = [
    { args: ['inspect', '--recursive'], isDemangled: true, target: 3 },
    { args: ['size', '--by', 'symbol'], isDemangled: true, target: 3 },
    { args: ['check'], isDemangled: false, target: 1.5 },
  ];
  const [start, plain, demangled, ...times] = await alternate(
    5,
    nodeStart(),
    tool('llvm-nm', '--quiet', library),
    tool('llvm-nm', '--quiet', '-C', library),
    ...commands.map(({ args }) => node(CLI, ...args, library)),
  );
  for (const [index, { args, isDemangled, target }] of commands.entries()) {
    const work = `LLVM, ${args.join(' ')}`;
    ratio(
      `${work} / llvm-nm${isDemangled ? ' -C' : ''}`,
      times[index] - start,
      isDemangled ? demangled : plain,
      target,
    );
    ratio(
      `${work}, peak memory / file`,
      peakMemory(CLI, ...args, library),
      statSync(library).size / 1e6,
      1.5,
      'MB',
    );
  }
}

/** Measures `inspect --recursive` and `check` of many files at once, against a tool that lists their symbols. */
async function collection(title: string, files: string[], lister: { name: string; command: string[] }) {
  const [program, ...options] = lister.command;
  const [start, baseline, inspect, check] = await alternate(
    5,
    nodeStart(),
    tool(program, ...options, ...files),
    node(CLI, 'inspect', '--recursive', ...files),
    node(CLI, 'check', ...files),
  );
  ratio(`${title}, inspect --recursive / ${lister.name}`, inspect - start, baseline);
  ratio(`${title}, check / ${lister.name}`, check - start, baseline);
}

export async function real() {
  await llvm();
  const rlibs = rustLibraries();
  // Without --no-llvm-bc, llvm-nm reads the embedded bitcode, and fails unless it is as new as rustc's LLVM.
  const llvmNm = { name: 'llvm-nm -C', command: ['llvm-nm', '--quiet', '--no-llvm-bc', '-C'] };
  if (rlibs && has('llvm-nm')) await collection(`rustc's ${rlibs.length} rlibs`, rlibs, llvmNm);
  const devkit = devkitLibraries();
  if (!devkit) return;
  // No tool of the devkit lists the symbols of several libraries in one run, so the baseline only reads them.
  const hashing = { name: 'sha256sum', command: ['sha256sum'] };
  await collection(`the 3DO devkit's ${devkit.length} libraries`, devkit, hashing);
}
