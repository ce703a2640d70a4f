// The sound inputs that fuzzing starts from, by file name. Each target in target.ts picks its seeds by those names.
// To add seeds, write a function that returns them, and add it to allSeeds.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram, ROOT, type Files } from '../../harness/files';
import { rmeta } from '../../unit/builders/ar';
import { asdSeeds } from '../../unit/builders/asd';
import { splitBitcode } from '../../unit/builders/bitcode';
import { buildSeeds } from '../../unit/builders/build-marks';
import { shipObject } from '../../unit/builders/dwarf';
import { crelSeeds } from '../../unit/builders/elf';
import { firmwareScript } from '../../unit/builders/firmware';
import { libraryOf, sharedLibrary } from '../../unit/builders/link-inputs';
import { CFRONT_NAMES, MICROSOFT_NAMES } from '../../unit/builders/mangled-names';
import { RISC_OS_SEEDS } from '../../unit/builders/riscos';
import { BUMP, samples } from '../../unit/builders/samples';
import { wasmCodeSeeds } from '../../unit/builders/wasm';
import { SEEDS } from '../../unit/support/mutations';
import { IR_SOURCES } from '../compare-llvm/programs';

const MANGLED_NAMES = [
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

const LINKER_SCRIPT =
  '/* GNU ld script */\nOUTPUT_FORMAT(elf64-x86-64)\nGROUP ( "a b.a", -lm AS_NEEDED ( =/c.so ) )\nINPUT(d.o)\n';

/** Names each seed by its position and `suffix`. */
function numbered(seeds: Files[string][], suffix: string): Files {
  return Object.fromEntries(seeds.map((seed, index) => [`${index}.${suffix}`, seed]));
}

function mangledNames(): Files {
  return {
    ...numbered(MANGLED_NAMES, 'name'),
    ...numbered(
      MICROSOFT_NAMES.map(([name]) => name),
      'microsoft',
    ),
    ...numbered(
      CFRONT_NAMES.map(([name]) => name),
      'cfront',
    ),
  };
}

function compiledFixtures(): Files {
  const folder = join(ROOT, 'test', 'fixtures', 'built');
  return Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));
}

/** The builders' compressed streams hold no matches, so the real xz makes some, where it is installed. */
function xzStreams(): Files {
  if (!findProgram('xz')) return {};
  const compress = (options: string) =>
    execFileSync('xz', ['-c', ...options.split(' ')], { input: samples['libcounter.rlib'] });
  return Object.fromEntries(XZ_OPTIONS.map((options, index) => [`xz-${index}`, compress(options)]));
}

/** The builders' bitcode lacks abbreviations and most instructions, so each installed clang makes some. */
function clangBitcode(): Files {
  const seeds: Files = {};
  const programs = Object.entries(IR_SOURCES).filter(([name]) => /^(wide|throwing)/.test(name));
  for (const clang of ['clang-14', 'clang-19'].filter((name) => findProgram(name))) {
    for (const [name, input] of programs) {
      const language = name.endsWith('.c') ? 'c' : 'c++';
      const args = ['-w', '-O1', '-c', '-emit-llvm', '-x', language, '-', '-o', '-'];
      seeds[`${clang}-${name}.bc`] = execFileSync(clang, args, { input });
    }
  }
  return seeds;
}

/** The builder writes only DWARF 4 for one processor, so clang adds other versions and formats, where it is installed. */
function dwarfSeeds(): Files {
  const input = `namespace a { struct B { int f : 3; enum E { X } e; }; struct D : B { char c[2]; int m(int, ...); } d;
    inline int twice(int n) { return d.c[n] * 2; } int D::m(int n, ...) { return n ? twice(n) + m(f) : e; } }`;
  const variants = [
    '-gdwarf-5 -ffunction-sections',
    '-gdwarf-2 -m32 -ffunction-sections',
    '-gz -fdebug-types-section',
    ...['riscv32', 'arm64-apple-macos', 'x86_64-w64-mingw32', 'wasm32'].map((target) => `--target=${target}`),
  ];
  const compile = (options: string) =>
    execFileSync('clang-19', ['-g', '-O1', '-c', '-x', 'c++', '-', '-o', '-', ...options.split(' ')], {
      input,
    });
  return numbered([shipObject(), ...(findProgram('clang-19') ? variants.map(compile) : [])], 'dwarf');
}

function linkSeeds(): Files {
  const commands = [
    `cd . && X='a b' ccache gcc -O2 *.o "$X" -L. -l:input -Wl,--gc-sections,--defsym=end=1K,-z,defs @memory.ld -o app > log`,
    'ld.lld -m i386pep -shared --start-group start.o --end-group --wrap=reset -T memory.ld -u junk',
    'armlink -o app -aif -remove -match 0x1 -entry 8+start.o\\(code\\) -via input start.o',
    'lld-link /entry:reset /subsystem:console /opt:ref /libpath:. /export:a=b start.o /defaultlib:c',
  ];
  const inputs = [
    sharedLibrary({ defines: ['_estack', '_ebss'], uses: ['junk'], needed: ['input'] }),
    libraryOf({ 'a.o': { _ebss: ['end'] } }),
  ];
  return {
    ...numbered(commands, 'command'),
    ...numbered(inputs, 'linked'),
    'board.lds': firmwareScript,
    'api.map': 'V1 { global: reset; set*; extern "C++" { "f(int)"; ns::*; }; local: *; };\nV2 { junk; } V1;',
  };
}

export function allSeeds(): Files {
  return {
    ...SEEDS,
    ...compiledFixtures(),
    ...mangledNames(),
    ...RISC_OS_SEEDS,
    ...buildSeeds(),
    ...numbered([rmeta()], 'rmeta'),
    ...numbered(crelSeeds(), 'crel.o'),
    ...numbered(wasmCodeSeeds(), 'wasm'),
    ...numbered([splitBitcode(), splitBitcode(null)], 'split.bc'),
    ...xzStreams(),
    ...clangBitcode(),
    ...linkSeeds(),
    ...dwarfSeeds(),
    ...asdSeeds(),
    'script.ld': LINKER_SCRIPT,
  };
}
