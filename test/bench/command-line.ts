import { execFileSync, spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, filesIn, findProgram } from '../harness/files';
import { compressed, COMPRESSORS, hugeMember, input, INPUTS, manyFunctions, manyMembers } from './inputs';
import { alternate, figure, ratio } from './report';

const DECODE_METADATA = `const file = require('fs').readFileSync(process.argv[2]);
require('@msgpack/msgpack').decode(file.subarray(52, 52 + file.readUInt32LE(44)));`;
// Sampled, because the system's own high-water mark is inherited from the parent.
const PRINT_PEAK = `let peak = 0;
setInterval(() => (peak = Math.max(peak, process.memoryUsage.rss())), 5).unref();
process.on('exit', () => require('fs').writeSync(3, String(peak / 1e6)));`;

export const script = (name: string, text: string) => input(name, () => Buffer.from(text));

function timed(program: string, ...args: string[]) {
  return () => {
    const start = performance.now();
    const { status, stderr } = spawnSync(program, args, { stdio: ['ignore', 'ignore', 'pipe'] });
    const elapsed = performance.now() - start;
    if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed: ${stderr}`);
    return elapsed;
  };
}

export const node = (...args: string[]) => timed(process.execPath, ...args);

/** A tool's time less that of starting any process, since Libscope's is taken less Node's start. */
export function tool(program: string, ...args: string[]) {
  const [run, spawn] = [timed(program, ...args), timed('true')];
  return () => run() - spawn();
}

/** The most memory that a run of Node takes, in MB. */
export const peakMemory = (...args: string[]) =>
  Number(
    spawnSync(process.execPath, ['--require', script('sample-memory.js', PRINT_PEAK), ...args], {
      stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
    }).output[3],
  );

export function has(program: string) {
  if (!findProgram(program)) console.log(`Skipped what needs ${program}, which is not installed.`);
  return findProgram(program);
}

export async function commandLine() {
  const nodeStart = node(script('empty.js', ''));
  if (has('llvm-ar')) {
    const [list, start, baseline] = await alternate(
      21,
      node(CLI, 'list', manyMembers()),
      nodeStart,
      tool('llvm-ar', 't', manyMembers()),
    );
    ratio('list, 100,000 members / llvm-ar t', list - start, baseline, 1.5);
  }
  if (has('llvm-nm') && has('rustc')) {
    const folder = execFileSync('rustc', ['--print', 'target-libdir'], { encoding: 'utf8' }).trim();
    const rlibs = [...filesIn(folder, (path) => /lib(core|std)-\w+\.rlib$/.test(path))];
    const [symbols, start, plain, demangled] = await alternate(
      21,
      node(CLI, 'inspect', '--recursive', ...rlibs),
      nodeStart,
      // Otherwise it reads the embedded bitcode, and fails unless it is as new as rustc's LLVM.
      tool('llvm-nm', '--no-llvm-bc', ...rlibs),
      tool('llvm-nm', '--no-llvm-bc', '--demangle', ...rlibs),
    );
    ratio('symbols of libcore and libstd / llvm-nm', symbols - start, plain, 2);
    ratio('the same / llvm-nm --demangle', symbols - start, demangled, 2);
  }

  const [info, decoding] = await alternate(
    11,
    node(CLI, 'info', manyFunctions()),
    node(script('decode.js', DECODE_METADATA), manyFunctions()),
  );
  ratio('info, 50,000 functions / @msgpack/msgpack', info, decoding, 2.5);

  const out = join(INPUTS, 'extracted');
  const afresh = (measure: () => number) => () => (rmSync(out, { recursive: true, force: true }), measure());
  const extract = [CLI, 'extract', hugeMember(), '--to', out];
  if (has('cp')) {
    const [extracting, start, copying] = await alternate(
      7,
      afresh(node(...extract)),
      nodeStart,
      afresh(tool('cp', hugeMember(), out)),
    );
    ratio('extract 1 GiB / cp', extracting - start, copying, 1.5);
  }
  const peak = afresh(() => peakMemory(...extract));
  figure('extract 1 GiB, peak memory', peak(), ' MB', 150);
  rmSync(out, { recursive: true });
}

export async function compression() {
  const nodeStart = node(script('empty.js', ''));
  for (const [suffix, target] of [
    ['gz', 1.5],
    ['xz', 1.5],
    ['zst', 2],
    ['lzma', 3],
  ] as const) {
    const program = COMPRESSORS[suffix].split(' ')[0];
    if (!has(program)) continue;
    const [open, start, baseline] = await alternate(
      11,
      node(CLI, 'list', compressed(suffix)),
      nodeStart,
      tool(program, '-t', compressed(suffix)),
    );
    ratio(`open 50 MB .${suffix} / ${program} -t`, open - start, baseline, target);
  }
}
