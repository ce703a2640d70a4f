// Holds each kind of relocation, against each kind of target, against the linkers that are installed.
import { join } from 'node:path';
import { CACHE, findProgram, writeFiles } from '../../harness/files';
import { findLlvm } from '../compare-llvm/tools';
import { build, VerdictTally } from './verdicts';

/** In each use, "T" stands for the target. The last use is of a thread-local variable. */
const MACHINES = [
  {
    assembler: 'as',
    emulation: 'elf_x86_64',
    uses: [
      'movl $T,%eax',
      'leaq T(%rip),%rax',
      '.quad T',
      '.data; .long T-.',
      '.data; .long T',
      'movl %fs:T@tpoff,%eax',
    ],
  },
  { assembler: 'as --32', emulation: 'elf_i386', uses: ['movl $T,%eax', 'call T', 'movl %gs:T@ntpoff,%eax'] },
  {
    assembler: 'aarch64-linux-gnu-as',
    emulation: 'aarch64linux',
    uses: [
      'movz x0,#:abs_g0_nc:T',
      'adrp x0,T',
      '.quad T',
      '.data; .word T-.',
      '.data; .word T',
      'add x0,x0,#:tprel_lo12_nc:T',
    ],
  },
  {
    assembler: 'arm-none-eabi-as -march=armv7-a',
    emulation: 'armelf',
    uses: ['movw r0,#:lower16:T', '.word T-.', '.word T', '.data; .word T-.', '.word T(tpoff)'],
  },
];
const TARGETS = [
  'hidden',
  'variable',
  'function',
  'constant',
  'shared_function',
  'shared_variable',
  'missing',
];
const STACK_NOTE = '\n.section .note.GNU-stack,"",%progbits\n';
const SOURCES = {
  'shared.s': `.globl shared_function, shared_variable; .type shared_function,%function; shared_function: nop
    .data; .type shared_variable,%object; .size shared_variable,8; shared_variable: .quad 0${STACK_NOTE}`,
  'own.s': `.globl hidden, variable, function, constant, per_thread; .hidden hidden, constant; .type function,%function; function: nop
    .data; .type variable,%object; hidden: .quad 0; variable: .quad 0; constant = 0x40
    .section .tdata,"awT"; .type per_thread,%object; per_thread: .quad 0${STACK_NOTE}`,
};

export async function relocationDifferences() {
  const tally = new VerdictTally();
  const folder = writeFiles(join(CACHE, 'compare-link', 'relocations'), SOURCES);
  for (const { assembler, emulation, uses } of MACHINES) {
    const gnuLinker = assembler.replace(/as\b.*/, 'ld');
    if (!findProgram(gnuLinker)) continue;
    const others = gnuLinker === 'ld' ? ['ld.gold', 'mold'].filter((name) => findProgram(name)) : [];
    const linkers = [gnuLinker, findLlvm('ld.lld') ?? [], others].flat();
    build(
      `${assembler} own.s -o own.o; ${assembler} shared.s -o shared.o; ${gnuLinker} -m ${emulation} -shared shared.o -o shared.so`,
      folder,
    );
    for (const use of uses)
      for (const target of use === uses.at(-1) ? ['per_thread'] : TARGETS) {
        const line = use.replace('T', target);
        writeFiles(folder, { 'use.s': `.globl _start; .weak missing; _start: ${line}${STACK_NOTE}` });
        build(`${assembler} use.s -o use.o`, folder);
        for (const linker of linkers)
          for (const kind of ['-shared', '-pie'])
            await tally.compare(
              `${linker} -m ${emulation} ${kind} use.o own.o shared.so -o out`,
              folder,
              line,
            );
      }
  }
  return tally.print('Relocations');
}
