// Links a pool of small objects and libraries in random ways, with each linker that is installed.
import { join } from 'node:path';
import { CACHE, findProgram, writeFiles } from '../../harness/files';
import { findLlvm } from '../compare-llvm/tools';
import { build, Dice, VerdictTally } from './verdicts';

const SOURCES = {
  'main.c': 'int first(int); extern int level; int main(int n, char **v) { return first(n) + level; }',
  'first.c': 'int second(int); int level = 1; int first(int n) { return second(n); }',
  'second.c':
    'int third(int); int second(int n) { return third(n); } int absent(void); int spare(void) { return 0; }',
  'third.c': '#include <stdio.h>\nint third(int n) { return printf("%d", n); }',
  'back.c': 'extern int level; int helper(int); int third(int n) { return helper(n) + level; }',
  'helper.c': '#include <math.h>\nint helper(int n) { return cbrt(n); }',
  'dead.c': 'int absent(void); int dead(void) { return absent(); }',
  'weak.c':
    '__attribute__((weak)) int second(int n) { return 0; } __attribute__((weak)) int maybe(void); int ask(void) { return maybe ? maybe() : 0; }',
  'common.c': 'int level __attribute__((common));',
  'hidden.c': '__attribute__((visibility("hidden"))) int third(int); int near(void) { return third(1); }',
  'secret.c': '__attribute__((visibility("hidden"))) int third(int n) { return n; }',
  'spy.c': 'int __real_second(int); int __wrap_second(int n) { return __real_second(n); }',
  'bounds.c':
    'extern char __start_plugins[], end; int count(void) { return *__start_plugins + end; } __attribute__((constructor)) static void run(void) { count(); }',
  'plugin.c': 'static int entry __attribute__((used, section("plugins"))) = 1;',
  'local.c': '__thread int level = 2;',
  'cxx.cc':
    '#include <string>\nextern "C" int third(int n) { try { return std::to_string(n).size(); } catch (...) { return 0; } }',
  'some.map': 'V1 { global: first; main; local: *; };',
  'none.map': '{ local: *; };',
  'first.def': 'EXPORTS\nfirst',
};

const LIBRARIES = {
  one: 'first helper',
  two: 'second dead',
  three: 'third',
  back: 'back',
  all: 'first second third weak',
};

function buildScript(compiler: string, isElf: boolean) {
  const names = Object.keys(SOURCES).filter(
    (name) => /\.cc?$/.test(name) && (isElf || !/hidden|secret|bounds|local/.test(name)),
  );
  const archiver = compiler.replace(/gcc$/, 'ar');
  const archives = Object.entries(LIBRARIES).map(
    ([name, members]) => `${archiver} rcs lib${name}.a ${members.replace(/\w+/g, '$&.o')}`,
  );
  const shared = isElf
    ? `${compiler} -shared third.o -o libthree.so
       ${compiler} -shared second.o -o libtwo.so
       mkdir -p far; ${compiler} -shared third.o -Wl,-soname,libfar.so -o far/libfar.so
       ${compiler} -shared second.o far/libfar.so -o libneedy.so
       ${compiler} -shared first.o -L. -ltwo -lthree -Wl,-rpath,'$ORIGIN' -o libtop.so
       ${compiler} -c -fno-pic first.c -o fixed.o; ${compiler} -c -fPIE first.c -o pie.o`
    : `${compiler} -shared first.o second.o third.o -o top.dll -Wl,--out-implib,libtop.dll.a
       ${compiler} -shared third.o -o three.dll`;
  return `rm -f *.a; ${compiler} -w -c -fPIC -ffunction-sections -fdata-sections ${names.join(' ')}
    ${compiler} -c -flto second.c -o lto.o; ${compiler} -c -flto dead.c -o deadlto.o
    ${archives.join('\n')}
    ${shared}`;
}

const WORKING = [
  'main.o first.o second.o third.o',
  'main.o -lone -ltwo -lthree',
  'main.o -lall',
  'main.o -ltop',
  'main.o -lone -ltwo -lback -lone -lm',
  'main.o first.o lto.o third.o',
];
const ANYWHERE = [
  ...'dead.o weak.o common.o spy.o plugin.o cxx.o second.o third.o lto.o deadlto.o -lone -ltwo -lthree -lback -lall -ltop -lm -lstdc++'.split(
    ' ',
  ),
  ...'-shared -static -r -nostartfiles -s -fno-lto'.split(' '),
  ...'--gc-sections --gc-sections --wrap=second -u,dead --defsym=absent=main --defsym=third=absent --allow-multiple-definition -e,first -Bstatic,-ltwo,-Bdynamic'
    .split(' ')
    .map((option) => `-Wl,${option}`),
  '-Wl,--whole-archive -ltwo -Wl,--no-whole-archive',
  '-Wl,--start-group -lback -ltwo -lone -Wl,--end-group',
];
const FOR_ELF = [
  ...'hidden.o secret.o bounds.o local.o fixed.o pie.o -lneedy libthree.so libtwo.a far/libfar.so -no-pie -static-pie -rdynamic -shared -pthread'.split(
    ' ',
  ),
  ...`--no-as-needed --as-needed -z,defs --no-undefined --allow-shlib-undefined --no-allow-shlib-undefined -rpath-link,far -rpath,far -Bsymbolic
    --version-script=some.map --version-script=none.map --exclude-libs,ALL --unresolved-symbols=ignore-all --warn-unresolved-symbols -z,text --fatal-warnings`
    .split(/\s+/)
    .map((option) => `-Wl,${option}`),
];
const FOR_WINDOWS = [
  'three.dll',
  'first.def',
  '-mwindows',
  '-Wl,--disable-auto-import',
  '-Wl,--export-all-symbols',
];

function mutate(dice: Dice, extras: string[]) {
  const words = dice.pick(WORKING).split(' ');
  if (dice.below(4) === 0) words.splice(dice.below(words.length), 1);
  if (dice.below(4) === 0)
    words.splice(dice.below(words.length), 0, ...words.splice(dice.below(words.length), 1));
  for (const extra of dice.some(extras, 4)) words.splice(dice.below(words.length + 1), 0, extra);
  return words.join(' ');
}

export async function gnuCommandDifferences(rounds: number) {
  const clang = findLlvm('clang');
  const mingw = 'x86_64-w64-mingw32';
  const pools: [compiler: string, drivers: (string | false | undefined)[]][] = [
    [
      'gcc',
      [
        'gcc',
        clang,
        clang && `${clang} -fuse-ld=lld`,
        findProgram('ld.gold') && 'gcc -fuse-ld=gold',
        findProgram('mold') && 'gcc -fuse-ld=mold',
      ],
    ],
    ['aarch64-linux-gnu-gcc', ['aarch64-linux-gnu-gcc']],
    [`${mingw}-gcc`, [`${mingw}-gcc`]],
  ];
  let wrong = 0;
  for (const [compiler, drivers] of pools.filter(([name]) => findProgram(name))) {
    const isElf = !compiler.startsWith(mingw);
    const hasCxx = findProgram(compiler.replace(/gcc$/, 'g++')) !== undefined;
    const folder = writeFiles(join(CACHE, 'compare-link', compiler), SOURCES);
    build(buildScript(compiler, isElf).replace(hasCxx ? '' : 'cxx.cc', ''), folder);
    for (const driver of drivers.filter((name) => typeof name === 'string')) {
      const tally = new VerdictTally();
      const dice = new Dice();
      const extras = [...ANYWHERE, ...(isElf ? FOR_ELF : FOR_WINDOWS)];
      for (let round = 0; round < rounds; round++)
        await tally.compare(`${driver} -L. ${mutate(dice, extras)} -o out`, folder);
      wrong += tally.print(`Random commands for ${driver}`);
    }
  }
  return wrong;
}
