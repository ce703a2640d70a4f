import { expect, test } from 'vitest';
import { createDemangle, identifierOf } from '../../../src/core/analysis/symbol-kinds';
import { bytes, integers, patched, zeros } from '../builders/bytes';
import { bitcode, elf } from '../builders/objects';
import { BUMP } from '../builders/samples';
import { codesOf, decode, nodesOf, propertiesOf, symbolsOf } from '../support/decode';

const { u16, u32 } = integers();

test.each([false, true].flatMap((wide) => [false, true].map((bigEndian) => ({ wide, bigEndian }))))(
  'ELF %j',
  async (options) => {
    const library = await decode(elf({ ...options, machine: 8 }));
    expect(library.diagnostics).toEqual([]);
    expect(propertiesOf(library)).toMatchObject({
      machine: 'MIPS',
      bits: options.wide ? 64 : 32,
      byteOrder: options.bigEndian ? 'big' : 'little',
    });
    expect(symbolsOf(library)).toMatchObject([
      { name: 'start', kind: 'function', binding: 'global' },
      { name: 'printf', kind: 'undefined' },
    ]);
    expect((await nodesOf(library)).find(({ node }) => node.label === 'At 0x4')!.node).toMatchObject({
      value: 'printf',
      link: symbolsOf(library)[1].offset,
    });
  },
);

test.each([false, true])('bitcode gives its producer; wrapped: %s', async (wrapped) => {
  const library = await decode(bitcode({ wrapped, producer: 'APPLE_1_1500' }));
  expect([propertiesOf(library), library.diagnostics]).toEqual([{ wrapped, compiler: 'APPLE_1_1500' }, []]);
});

test.each<[string, Uint8Array, string]>([
  ['a cut ELF header', elf().subarray(0, 30), 'ELF3510'],
  ['a section past the end', patched(elf(), elf().length - 4 * 64 + 35, [1]), 'ELF3511'],
  ['an ELF class of 3', patched(elf(), 4, [3]), 'ELF3512'],
  ['bitcode without a block', bitcode().subarray(0, 4), 'BIT3510'],
  ['a cut block', bitcode().subarray(0, -1), 'BIT3511'],
  ['no block at the top level', patched(bitcode(), 4, [0x36]), 'BIT3512'],
])('%s', async (_, data, code) => {
  expect(await codesOf(data)).toEqual([code]);
});

test.each([
  ['macho', 'AArch64', u32(0xfeedfacf, 0x100000c)],
  ['macho', 'PowerPC', integers(true).u32(0xfeedface, 18)],
  ['coff', 'x86-64', u16(0x8664, 3)],
  ['wasm', 'WebAssembly', bytes('\0asm', u32(1))],
])('%s for %s is named', async (format, machine, start) => {
  const library = await decode(bytes(start, zeros(32)));
  expect([library.format, propertiesOf(library).machine]).toEqual([format, machine]);
});

test('Rust and C++ names are demangled, and others left alone', async () => {
  const demangle = await createDemangle();
  const names = [BUMP, `_${BUMP}`, '_RNvC7counter5reset', '_ZN3BoxIiE3getEv', '_Znonsense', '_R_Swap'];
  expect(names.map(demangle)).toEqual([
    'counter::bump',
    'counter::bump',
    'counter::reset',
    'Box<int>::get()',
    '_Znonsense',
    '_R_Swap',
  ]);
  expect(identifierOf({ name: names[3], kind: '', offset: 0, size: 0 }, 'Box<a::b>::get(c::d)')).toBe('get');
});

test('a name that would spell terabytes is left raw, and the demangler lives on', async () => {
  const substitution = (index: number) => `S${index.toString(36).toUpperCase()}_`;
  const bomb = `_Z1f1AIiiE${Array.from({ length: 40 }, (_, index) => `S_I${substitution(index).repeat(2)}E`).join('')}`;
  const demangle = await createDemangle();
  expect([demangle(bomb), demangle(BUMP)]).toEqual([bomb, 'counter::bump']);
});
