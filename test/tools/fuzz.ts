// npm run fuzz -- [SECONDS [TARGET...]]: damages sound files at random, and keeps any that upsets a decoder.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { CACHE, findProgram, writeFiles } from '../harness/files';
import { samples } from '../unit/builders/samples';
import { assertSound, decode } from '../unit/support/decode';
import { mutation, SEEDS } from '../unit/support/mutations';
import { IR_SOURCES } from './compare-llvm/programs';

const TARGETS = {
  slib: /\.slib$/,
  roomod: /\.roomod$/,
  chunk: /\.alf$/,
  aof: /\.aof$/,
  omni: /\.(ocl|oar|car)$/,
  rlib: /^(?!gzip|xz|zstd|lzma).*\.(rlib|rmanifest)$/,
  objects: /^(start|narrow|embedding|machine-\d+)\.o$/,
  bitcode: /\.bc$/,
  macho: /^(mac\.o|universal\.a)$|\.(macho|fat)$/,
  coff: /\.(obj|lib|dll)$/,
  wasm: /^web\.o$|\.wasm$/,
  compression: /^(gzip|xz|zstd|lzma)/,
};
/** No seed takes a hundredth of this. */
const HANG_MS = 5000;

// As the build does.
require.extensions['.wasm'] = (module, path) =>
  void (module.exports = { __esModule: true, default: readFileSync(path) });

// The builders' streams hold no matches; those of the real tool do.
if (findProgram('xz')) {
  for (const format of ['xz', 'lzma'])
    SEEDS[`${format}-real.rlib`] = execFileSync('xz', ['-c', `--format=${format}`], {
      input: samples['libcounter.rlib'],
    });
}

// Nor does their bitcode have abbreviations, or most instructions.
for (const clang of ['clang-14', 'clang-19'].filter((name) => findProgram(name))) {
  for (const [name, input] of Object.entries(IR_SOURCES).filter(([each]) => /^(wide|throwing)/.test(each))) {
    const language = name.endsWith('.c') ? 'c' : 'c++';
    SEEDS[`${clang}-${name}.bc`] = execFileSync(
      clang,
      ['-w', '-O1', '-c', '-emit-llvm', '-x', language, '-', '-o', '-'],
      { input },
    );
  }
}

async function fuzz(target: keyof typeof TARGETS, seconds: number) {
  const seeds = Object.entries(SEEDS).filter(([name]) => TARGETS[target].test(name));
  const inputs = fc.oneof(...seeds.map(([name, seed]) => fc.tuple(fc.constant(name), mutation(seed))));
  const property = fc.asyncProperty(inputs, async ([name, data]) => {
    const start = performance.now();
    await assertSound(await decode(data, name));
    if (performance.now() - start > HANG_MS) throw new Error('Too slow');
  });
  const result = await fc.check(property, { numRuns: Infinity, interruptAfterTimeLimit: seconds * 1000 });
  console.log(`${target}: ${result.numRuns} inputs, ${result.counterexample ? 'FAILED' : 'no finding'}`);
  if (!result.counterexample) return;
  const [[name, data]] = result.counterexample;
  console.log(
    result.errorInstance,
    `\nThe input is in ${join(writeFiles(join(CACHE, 'fuzz'), { [name]: data }), name)}`,
  );
  process.exitCode = 1;
}

async function main([seconds = '30', ...targets]: string[]) {
  for (const target of targets.length > 0 ? targets : Object.keys(TARGETS))
    await fuzz(target as keyof typeof TARGETS, Number(seconds));
}

void main(process.argv.slice(2));
