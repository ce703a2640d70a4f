// The objects on which lines and inlined calls are compared: two small programs, built in many ways.
import { execFileSync } from 'node:child_process';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE, findProgram, writeFiles } from '../../harness/files';
import { findLlvm } from '../compare-llvm/tools';

const SOURCES = {
  'include/clamp.h': `
static inline int lower(int a, int b) { return a < b ? a : b; }
static inline int clamp(int value, int limit) {
  if (value < 0)
    return 0;
  return lower(value, limit);
}
`,
  'tally.c': `
#include "clamp.h"
void fail(int code) __attribute__((noreturn, cold));
int weigh(int value);
static inline int checked(int value) {
  if (value > 1000)
    fail(clamp(weigh(value), 9));
  return weigh(value);
}
int tally(const int *values, int count) {
  int sum = 0;
  for (int index = 0; index < count; index++)
    sum += clamp(checked(values[index]), count);
#line 4000 "grammar.y"
  return sum + weigh(sum);
}
#line 20 "tally.c"
int pick(int kind, int value) {
  switch (kind) {
    case 0: return weigh(value) + 1;
    case 1: return clamp(value, 7);
    case 2: return checked(value) * 3;
    case 5: return tally(&value, 1);
  }
  return -1;
}
`,
  'stack.cpp': `
#include "clamp.h"
void note(long);
namespace box {
template <typename T> struct Stack {
  T items[8];
  int size = 0;
  ~Stack() { note(size); }
  void push(T item) { items[clamp(size++, 7)] = item; note(item); }
  __attribute__((noinline)) T pop() { return items[clamp(--size, 7)]; }
  template <typename Visit> void each(Visit visit) { for (int at = 0; at < size; at++) visit(items[at]); }
};
}
long run(int count) {
  box::Stack<int> small;
  box::Stack<long> large;
  while (count-- > 0) small.push(count);
  small.each([&](int item) { large.push(item * 2L); });
  return small.pop() + large.pop();
}
`,
};

const LEVELS = ['-O0', '-O2'];
const EVERY_VERSION = [2, 3, 4, 5].flatMap((version) => LEVELS.map((level) => `-gdwarf-${version} ${level}`));
const COMMON_VERSIONS = ['-gdwarf-4 -O0', '-gdwarf-4 -O2 -ffunction-sections', '-gdwarf-5 -O2'];
const VARIANTS = ['-gz', '-gdwarf64', '-ffunction-sections', '-m32'].map((flag) => `-gdwarf-5 -O2 ${flag}`);
const LINKED = ['-g -O2 -shared -fPIC -nostdlib -ffunction-sections'];
const CLANG_TARGETS = [
  ...['arm64-apple-macos', 'x86_64-apple-macos', 'x86_64-w64-mingw32', 'i686-w64-mingw32', 'wasm32'],
  ...['riscv64', 'riscv32', 'thumbv7m-none-eabi', 'powerpc64-linux-gnu', 'mips-linux-gnu'],
  's390x-linux-gnu',
];

const BUILDS = [
  {
    compiler: 'gcc',
    options: [...EVERY_VERSION, ...VARIANTS, ...LINKED, '-g -O2 -gz=zlib-gnu', '-g -O2 -gno-as-loc-support'],
  },
  { compiler: 'clang', options: [...EVERY_VERSION, ...VARIANTS, ...LINKED, '-g -O2 -gz=zstd'] },
  // In COFF, LLVM takes an empty range at the start of a section for the end of a list of DWARF 4.
  {
    compiler: 'x86_64-w64-mingw32-gcc',
    options: ['-gdwarf-4 -O0', '-gdwarf-4 -O2', '-gdwarf-5 -O2 -ffunction-sections'],
  },
  { compiler: 'arm-none-eabi-gcc', options: COMMON_VERSIONS.map((flags) => `-mthumb ${flags}`) },
  { compiler: 'aarch64-linux-gnu-gcc', options: COMMON_VERSIONS },
  ...CLANG_TARGETS.map((target) => ({
    compiler: 'clang',
    options: COMMON_VERSIONS.map((flags) => `--target=${target} ${flags}`),
  })),
];

/** Builds each program in each way whose command matches, with the compilers that are installed. */
export function* builtObjects(wanted: RegExp) {
  const folder = join(CACHE, 'compare-debug-lines');
  rmSync(folder, { recursive: true, force: true });
  const cwd = writeFiles(folder, SOURCES);
  for (const { compiler, options } of BUILDS) {
    const program = compiler === 'clang' ? findLlvm(compiler) : findProgram(compiler);
    for (const flags of options)
      for (const source of ['tally.c', 'stack.cpp']) {
        const title = `${compiler} ${flags} ${source}`;
        if (!wanted.test(title)) continue;
        const path = join(cwd, `${title.replace(/\W+/g, '-')}.o`);
        const stage = flags.includes('-shared') ? [] : ['-c'];
        try {
          const args = [...stage, ...flags.split(' '), '-Iinclude', source, '-o', path];
          execFileSync(program ?? compiler, args, { cwd, stdio: 'pipe' });
        } catch {
          console.log(`skipped, since it cannot be built here: ${title}`);
          continue;
        }
        yield { title, path };
      }
  }
}

/** The libraries of rustc's own toolchain. */
export function rustLibraries() {
  if (!findProgram('rustc')) return [];
  const folder = execFileSync('rustc', ['--print', 'target-libdir'], { encoding: 'utf8' }).trim();
  return readdirSync(folder)
    .filter((name) => name.endsWith('.rlib'))
    .map((name) => ({ title: `rustc ${name}`, path: join(folder, name) }));
}
