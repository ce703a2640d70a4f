import { expect, test } from 'vitest';
import { bytes, integers, zeros } from '../builders/bytes';
import { elf } from '../builders/elf';
import { libscope, scratch } from '../support/command-line';
import { assertSound, codesOf, decode, symbolsOf } from '../support/decode';

const { u16, u32, u64 } = integers();

/** A shared object whose dynamic symbols "now", "old" and "puts" have versions. The full table has "now" too. */
function versioned(current: string) {
  const names = `\0now\0old\0puts\0V1\0${current}\0LIBC\0`;
  const at = (name: string) => names.indexOf(`\0${name}\0`) + 1;
  const symbol = (name: string, section: number) =>
    bytes(u32(at(name)), [0x12, 0], u16(section), u64(0x1000, 8));
  const definition = (number: number, name: string, next: number) =>
    bytes(u16(1, 0, number, 1), u32(0, 20, next, at(name), 0));
  return elf({
    address: 0x1000,
    defines: ['now'],
    uses: [],
    moreSections: [
      { name: '.dynstr', type: 3, data: bytes(names) },
      {
        name: '.dynsym',
        type: 11,
        link: 5,
        data: bytes(zeros(24), symbol('now', 1), symbol('old', 1), symbol('puts', 0)),
      },
      { name: '.gnu.version', type: 0x6fffffff, data: u16(0, 3, 0x8002, 4) },
      {
        name: '.gnu.version_d',
        type: 0x6ffffffd,
        data: bytes(definition(2, 'V1', 28), definition(3, current, 0)),
      },
      {
        name: '.gnu.version_r',
        type: 0x6ffffffe,
        data: bytes(u16(1, 1), u32(0, 16, 0), u32(0), u16(0, 4), u32(at('LIBC'), 0)),
      },
    ],
  });
}

/** Makes the full symbol table, which is section 3, unused. */
function stripped(file: Buffer) {
  file.writeUInt32LE(0, Number(file.readBigUInt64LE(40)) + 3 * 64 + 4);
  return file;
}

test('dynamic symbols have their versions', async () => {
  expect(symbolsOf(await decode(stripped(versioned('V2'))))).toMatchObject([
    { name: 'now', version: { name: 'V2', isDefault: true } },
    { name: 'old', version: { name: 'V1', isDefault: false } },
    { name: 'puts', version: { name: 'LIBC', isDefault: false } },
  ]);
});

test('a symbol that moves to another version differs, in a file that is not stripped too', async () => {
  const path = scratch({ old: versioned('V2'), new: versioned('V3') });
  expect((await libscope('diff', path('old'), path('new'))).out).toContain(
    'changed function now\n  - now  // global, version @@V2\n  + now  // global, version @@V3\n',
  );
});

test('visibility is shown', async () => {
  const moreSymbols = [1, 2, 3].map((other) => ({ name: `s${other}`, info: 0x12, section: 1, other }));
  const symbols = symbolsOf(await decode(elf({ defines: [], uses: [], moreSymbols })));
  expect(symbols.map(({ documentation }) => documentation!.split(', ').at(-1))).toEqual([
    'internal',
    'hidden',
    'protected',
  ]);
});

test('without section headers, every cut is found by the segments', async () => {
  const header = bytes(
    '\x7fELF',
    [2, 1, 1],
    zeros(9),
    u16(2, 62),
    u32(1),
    u64(0, 64, 0),
    u32(0),
    u16(64, 56, 1, 0, 0, 0),
  );
  const file = bytes(header, u32(1, 5), u64(120, 0, 0, 40, 40, 1), zeros(40));
  expect(await codesOf(file)).toEqual([]);
  await assertSound(await decode(file));
  for (let size = 64; size < file.length; size++)
    expect(await codesOf(file.subarray(0, size))).toEqual([size < 120 ? 'ELF3510' : 'ELF3511']);
});
