import { expect, test } from 'vitest';
import { changedFunctions } from '../../../../src/core/compare/changed-functions';
import { ar } from '../../builders/ar';
import { bytes, integers } from '../../builders/bytes';
import { coff, MACHINES, shortImport, wholeProgramObject } from '../../builders/coff';
import { elf } from '../../builders/elf';
import { CPUS, macho } from '../../builders/macho';
import { codeOf } from '../../support/code';
import { reportOn } from '../../support/update';

const { u16, u32 } = integers();
const hex = (digits: string) => Buffer.from(digits.replaceAll(' ', ''), 'hex');
/** The builders patch the field at offset 4. */
const X86 = hex('90 74fd e800000000');
const ARM64 = u32(0xb4000000, 0x94000000);
const mark = (name: string, value: number) => ({ name, info: 0, section: 1, value, size: 0 });

test.each<[string, Buffer, string[]]>([
  ['x86-64 ELF', elf({ code: X86, relocationType: 4 }), ['nop', 'je start', 'call printf']],
  [
    'x86 ELF',
    elf({ code: hex('90 74fd e8fcffffff'), machine: 3, is64Bit: false, withAddend: false }),
    ['nop', 'je start', 'call printf'],
  ],
  ['x86-64 COFF', coff({ code: X86 }), ['nop', 'je start', 'call printf']],
  ['x86-64 Mach-O', macho({ code: X86, cpu: CPUS.x86_64 }), ['nop', 'je _start', 'call _printf']],
  ['AArch64 Mach-O', macho({ code: ARM64 }), ['cbz x0, _start', 'bl _printf']],
  [
    'AArch64 COFF',
    coff({ code: ARM64, machine: MACHINES.arm64, relocationType: 3 }),
    ['cbz x0, start', 'bl printf'],
  ],
  [
    'ARM ELF',
    elf({
      code: u32(0x0affffff, 0xebfffffe),
      machine: 40,
      is64Bit: false,
      withAddend: false,
      relocationType: 28,
    }),
    ['beq 0x4', 'bl printf'],
  ],
  [
    'RISC-V ELF',
    elf({ code: bytes(u16(0x0001, 0xdd7d), u32(0x97)), machine: 243, relocationType: 19, withAddend: false }),
    ['c.nop', 'c.beqz a0, start', 'auipc ra, 0 ; printf'],
  ],
])('%s names what it calls', async (_, data, lines) => {
  expect((await codeOf(data)).lines).toEqual(lines);
});

test('a Mach-O branch that is relocated against its own section keeps its target', async () => {
  const data = macho({
    code: hex('909090 e8f8ffffff'),
    cpu: CPUS.x86,
    is64Bit: false,
    relocations: [{ offset: 4, type: 0, value: 1 }],
  });
  expect((await codeOf(data)).lines.at(-1)).toBe('call _start');
});

test("ARM's marks tell Thumb and data from ARM", async () => {
  const code = bytes(u32(0xe12fff1e, 16), u16(0x4770, 0xbf00));
  const moreSymbols = [
    mark('$a', 0),
    mark('$d', 4),
    mark('$t.1', 8),
    { name: 'table', info: 0x10, section: 0 },
  ];
  const data = elf({ code, moreSymbols, machine: 40, is64Bit: false, withAddend: false });
  expect((await codeOf(data)).lines).toEqual(['bx lr', '.word table+0x10', 'bx lr', 'nop']);
});

test('bytes that are no instruction, or run past their function, are data', async () => {
  expect((await codeOf(elf({ code: hex('06 909090 90909048 31c0') }), { symbol: 'start' })).lines).toEqual([
    '.byte 0x6',
    ...Array(3).fill('nop'),
    'nop ; printf-0x3',
    'nop',
    'nop',
    '.byte 0x48',
  ]);
});

test('a function has its readable name, and so has what it calls', async () => {
  const { text } = await codeOf(elf({ code: X86, defines: ['_ZN3geo4makeEv'], uses: ['_Z4areai'] }));
  expect(text).toContain('\n; geo::make()\n_ZN3geo4makeEv:\n');
  expect(text).toMatch(/000003 {2}e800000000 +call +_Z4areai ; area\(int\)$/);
});

test.each<[string, Uint8Array, RegExp]>([
  ['another processor', elf({ machine: 8 }), /for MIPS/],
  ['an import', shortImport('area', 'shapes.dll'), /imports from "shapes.dll"/],
  ['a /GL object', wholeProgramObject(), /without \/GL/],
  ['a cut object', elf().subarray(0, 30), /ELF3510/],
  ['data', elf({ code: bytes() }), /no section of code/],
])('%s says why it has no code to show', async (_, data, reason) => {
  expect((await codeOf(data)).text).toMatch(reason);
});

test('a function that only moved has not changed', async () => {
  const loop = hex('ffc8 75fc c3');
  const object = (first: Buffer, last: Buffer) => {
    const parts = Object.entries({ first, moved: loop, last });
    let value = 8;
    const moreSymbols = parts.map(([name, { length }]) => ({
      name,
      info: 0x12,
      section: 1,
      value: (value += length) - length,
      size: length,
    }));
    return ar([
      { name: 'a.o', data: elf({ defines: [], moreSymbols, code: bytes(X86, first, loop, last) }) },
    ]);
  };
  const changes = changedFunctions(
    await reportOn(object(hex('c3'), hex('e8f6ffffff')), object(hex('31c0c3'), hex('e8f6ffffff90'))),
  );
  expect(changes.map(({ name, after }) => [name, after.path[0].member.name])).toEqual([['first', 'a.o']]);
});
