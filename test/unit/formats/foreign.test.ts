import { expect, test } from 'vitest';
import { bytes, integers, zeros } from '../builders/bytes';
import { decode, propertiesOf } from '../support/decode';

const { u16, u32 } = integers();

test.each([
  ['macho', 'AArch64', u32(0xfeedfacf, 0x100000c)],
  ['macho', 'PowerPC', integers(true).u32(0xfeedface, 18)],
  ['coff', 'x86-64', u16(0x8664, 3)],
  ['wasm', 'WebAssembly', bytes('\0asm', u32(1))],
])('%s for %s is named', async (format, machine, start) => {
  const library = await decode(bytes(start, zeros(32)));
  expect([library.format, propertiesOf(library).machine]).toEqual([format, machine]);
});
