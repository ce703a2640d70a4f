// Compares `positionIndependent` with real links of a shared library, in which text relocations are errors.
import { count } from '../compare-llvm/tools';
import { compile, factsOf, run } from './compile';

const SOURCES = [
  'int f(int a) { return a + 1; }',
  'extern int x; int f(void) { return x; }',
  'int x = 1; int f(void) { return x; }',
  '__attribute__((visibility("hidden"))) int x = 1; int f(void) { return x; }',
  'const char *f(void) { return "text"; }',
  'int g(void); int f(void) { return g() + 1; }',
  '__thread int t; int f(void) { return t; }',
  'extern int x; int *const p = &x;',
];

const TARGETS = [
  { gcc: 'gcc', triple: 'x86_64-linux-gnu' },
  { gcc: 'gcc -m32', triple: 'i686-linux-gnu' },
  { gcc: 'aarch64-linux-gnu-gcc', triple: 'aarch64-linux-gnu' },
  { gcc: 'arm-linux-gnueabihf-gcc', triple: 'armv7-linux-gnueabihf' },
  { gcc: 'riscv64-linux-gnu-gcc', triple: 'riscv64-linux-gnu' },
];

async function* differencesOf(gcc: string, command: string, text: string) {
  if (!compile(command, { name: 'unit.c', text })) return;
  const links = [`${gcc} -nostdlib -Wl,-z,text`, 'ld.lld'].flatMap(
    (linker) => run(`${linker} -shared unit.o -o unit.so`) ?? [],
  );
  const verdicts = new Set(links.map(({ status }) => status === 0));
  if (verdicts.size !== 1) return count('objects on which GNU ld and lld disagree', 1);
  count('objects linked into a shared library', 1);
  const { positionIndependent } = await factsOf('unit.o');
  if (!verdicts.has(positionIndependent as boolean))
    yield `${command} "${text}": positionIndependent is ${positionIndependent}`;
}

export async function* sharedLibraryDifferences() {
  for (const { gcc, triple } of TARGETS)
    for (const compiler of [gcc, `clang --target=${triple}`])
      for (const option of ['-fno-pic', '-fpie', '-fPIC'])
        for (const text of SOURCES) yield* differencesOf(gcc, `${compiler} -O1 -g ${option}`, text);
}
