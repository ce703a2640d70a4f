import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE, writeFiles } from '../../harness/files';
import { findLlvm } from './tools';

/** Programs that need no headers, with one symbol of each sort. */
const SOURCES = {
  'plain.c': `
    extern int imported(int), elsewhere;
    extern int optional(void) __attribute__((weak));
    int tentative, table[64] = {1, 2, 3};
    static int hidden[100];
    const char *const words[] = {"one", "two"};
    _Thread_local int per_thread = 5;
    static __attribute__((noinline)) int helper(int x) { return hidden[x]++ + per_thread; }
    __attribute__((weak)) int hook(int x) { return x + elsewhere; }
    int (*pointer)(int) = hook;
    int pick(int x) {
      switch (x) { case 0: return imported(1); case 1: return helper(x); case 2: return table[5]; case 3: return tentative; case 4: return *words[x & 1]; }
      return optional ? optional() : 0;
    }`,
  'a_unit_with_a_long_name.cpp': `
    namespace geo {
      struct Shape { virtual ~Shape() {} virtual double area() const = 0; };
      template <class T> struct Square : Shape { T side; double area() const override { return side * side; } };
      inline int counter() { static int count; return ++count; }
      Shape *make() { counter(); return new Square<int>; }
      int start = counter();
    }`,
};

const TARGETS = [
  'x86_64-linux-gnu',
  'i386-linux-gnu',
  'aarch64-linux-gnu',
  'aarch64_be-linux-gnu',
  'armv7-linux-gnueabihf',
  'thumbv7m-none-eabi',
  'riscv32-none-elf',
  'riscv64-linux-gnu',
];

const VARIANTS = {
  debug: ['-O0', '-g', '-fcommon'],
  release: ['-O2', '-ffunction-sections', '-fdata-sections'],
};

/** Builds a library for each target with clang, and returns their folder. */
export function buildLibraries() {
  const folder = join(CACHE, 'compare-llvm');
  rmSync(folder, { recursive: true, force: true });
  const work = writeFiles(join(folder, 'work'), SOURCES);
  const run = (tool: string, ...args: string[]) => execFileSync(findLlvm(tool)!, args, { cwd: work });
  for (const target of TARGETS) {
    const objects = Object.entries(VARIANTS).flatMap(([variant, flags]) =>
      Object.keys(SOURCES).map((source) => {
        const object = `${source}.${variant}.o`;
        run('clang', '-target', target, '-c', ...flags, source, '-o', object);
        return object;
      }),
    );
    run('llvm-ar', 'rcs', `../${target}.a`, ...objects);
  }
  rmSync(work, { recursive: true });
  return folder;
}
