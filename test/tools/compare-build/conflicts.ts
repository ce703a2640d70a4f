// Compares the warning LIB3614 with real links. An archive of two objects must get it exactly if they do not link.
import { readFileSync } from 'node:fs';
import { ar } from '../../unit/builders/ar';
import { decode, deepDiagnostics } from '../../unit/support/decode';
import { count } from '../compare-llvm/tools';
import { compile, run } from './compile';

const arm = (options: string) => `arm-none-eabi-gcc ${options}`;
const riscV = (options: string) => `riscv64-linux-gnu-gcc ${options}`;
const windows = (pair: string) =>
  `clang --target=x86_64-pc-windows-msvc -Xclang --linker-option=/FAILIFMISMATCH:${pair}`;

/** Every two objects of a family are linked. */
const FAMILIES = [
  {
    linker: 'arm-none-eabi-ld -e0 -o linked',
    compilers: [
      arm('-mcpu=cortex-m4 -mfloat-abi=hard'),
      arm('-mcpu=cortex-m4 -mfloat-abi=softfp'),
      arm('-mcpu=cortex-m0 -mfp16-format=ieee'),
      arm('-mcpu=cortex-m3 -mfp16-format=alternative'),
      arm('-mcpu=cortex-a9'),
      arm('-mcpu=cortex-r5'),
      arm('-mcpu=arm7tdmi -Wa,-meabi=4'),
      arm('-mabi=apcs-gnu -Wa,-meabi=gnu'),
    ],
  },
  {
    linker: 'riscv64-linux-gnu-ld -melf32lriscv -e0 -o linked',
    compilers: [
      'i -mabi=ilp32',
      'gc -mabi=ilp32',
      'gc -mabi=ilp32f',
      'gc -mabi=ilp32d',
      'e -mabi=ilp32e',
    ].map((options) => riscV(`-march=rv32${options}`)),
  },
  {
    linker: 'lld-link /dll /noentry /nodefaultlib /out:linked.dll',
    compilers: [
      windows('RuntimeLibrary=MD_DynamicRelease'),
      windows('RuntimeLibrary=MT_StaticRelease'),
      `${windows('RuntimeLibrary=MD_DynamicRelease')} -flto`,
      windows('_ITERATOR_DEBUG_LEVEL=2'),
    ],
  },
  {
    linker: 'gcc -shared -nostdlib -o linked',
    compilers: ['gcc', 'gcc -flto', 'gcc -flto -ffat-lto-objects'],
  },
];

export async function* conflictDifferences() {
  for (const { linker, compilers } of FAMILIES) {
    const objects = compilers
      .map((command, index) => ({
        command,
        name: `unit${index}.o`,
        text: `int f${index}(void) { return 1; }`,
      }))
      .filter(({ command, name, text }) => compile(command, { name: 'unit.c', text }, name));
    for (const [index, first] of objects.entries()) {
      for (const second of objects.slice(index + 1)) {
        const link = run(`${linker} ${first.name} ${second.name}`);
        if (!link) continue;
        count('pairs of objects linked', 1);
        const archive = ar([first, second].map(({ name }) => ({ name, data: readFileSync(name) })));
        const isWarned = (await deepDiagnostics(await decode(archive))).some(
          ({ code }) => code === 'LIB3614',
        );
        if (isWarned !== (link.status !== 0))
          yield `${first.command} with ${second.command}: ${isWarned ? 'a false warning' : link.stderr}`;
      }
    }
  }
}
