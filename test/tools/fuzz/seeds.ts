import { execFileSync } from 'node:child_process';
import { findProgram } from '../../harness/files';
import { BUMP, samples } from '../../unit/builders/samples';
import { SEEDS } from '../../unit/support/mutations';
import { IR_SOURCES } from '../compare-llvm/programs';

/** Which seeds each target starts from. */
export const TARGETS = {
  slib: /\.slib$/,
  roomod: /\.roomod$/,
  chunk: /\.alf$/,
  aof: /\.aof$/,
  omni: /\.(ocl|oar|car)$/,
  rlib: /^(?!gzip|xz|zstd|lzma).*\.(rlib|rmanifest)$/,
  ldscript: /\.ld$/,
  objects: /^(start|narrow|embedding|lto|machine-\d+)\.o$|\.so$/,
  bitcode: /\.bc$/,
  macho: /^(mac\.o|universal\.a)$|\.(macho|fat)$/,
  coff: /\.(obj|lib|dll)$/,
  wasm: /^web\.o$|\.wasm$/,
  compression: /^(gzip|xz|zstd|lzma)/,
  names: /\.name$/,
};

const NAMES = [
  BUMP,
  '_RNvC1au22gre__wna1lm056e0ecl32k',
  '_RINvC1a1pKVNtB2_1PS1xan3_1yTh1_EEE',
  '_RINvC1a1tDG_INtC1a2FnTRL0_hEEp6OutputPhNtC1a4SendEL_E',
  '_Z3ptrIJicEEvDpPT_',
  '_Z2ciITkSt8integraliET_S0_QgtstS0_Li1E',
  '_Z2cpIXtl1PLi1ELb0EEEEiv',
  '_Z1fPFPA3_ivEM1AKFviERKPVc',
  '_ZZ3usevENKUlOT_E0_clIRdEEDaS0_',
  '_Z1fIiEDTmlplfp_Li1Efp_ET_',
];

const XZ_OPTIONS = [
  '--format=lzma',
  '--check=sha256',
  ...['x86', 'arm', 'armthumb', 'arm64', 'powerpc', 'sparc', 'ia64', 'delta'].map(
    (filter) => `--check=none --${filter} --lzma2`,
  ),
];

export function allSeeds() {
  const seeds: Record<string, Buffer | string> = {
    ...SEEDS,
    ...Object.fromEntries(NAMES.map((name, index) => [`${index}.name`, name])),
    'script.ld':
      '/* GNU ld script */\nOUTPUT_FORMAT(elf64-x86-64)\nGROUP ( "a b.a", -lm AS_NEEDED ( =/c.so ) )\nINPUT(d.o)\n',
  };
  // The builders' streams hold no matches; those of the real tool do.
  for (const [index, options] of findProgram('xz') ? XZ_OPTIONS.entries() : [])
    seeds[`xz-${index}`] = execFileSync('xz', ['-c', ...options.split(' ')], {
      input: samples['libcounter.rlib'],
    });
  // Nor does their bitcode have abbreviations, or most instructions.
  for (const clang of ['clang-14', 'clang-19'].filter((name) => findProgram(name))) {
    for (const [name, input] of Object.entries(IR_SOURCES).filter(([each]) =>
      /^(wide|throwing)/.test(each),
    )) {
      const language = name.endsWith('.c') ? 'c' : 'c++';
      seeds[`${clang}-${name}.bc`] = execFileSync(
        clang,
        ['-w', '-O1', '-c', '-emit-llvm', '-x', language, '-', '-o', '-'],
        { input },
      );
    }
  }
  return seeds;
}
