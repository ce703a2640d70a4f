import { expect, test } from 'vitest';
import { ar, arHeader, manifest } from '../../builders/ar';
import { bytes, integers, patched, zeros } from '../../builders/bytes';
import { alf, aof } from '../../builders/chunk';
import { coff } from '../../builders/coff';
import { compressors, zstdBomb } from '../../builders/compressed';
import { elf } from '../../builders/elf';
import { macho } from '../../builders/macho';
import { oar } from '../../builders/omni';
import { wasm } from '../../builders/wasm';
import { libscope, scratch } from '../../support/command-line';
import { decode, deepDiagnostics } from '../../support/decode';

const { u32 } = integers();

/** A library whose `count` directory entries all name one chunk. */
function sharing(count: number, data: Uint8Array) {
  let library = alf([{ name: 'a', data }, ...Array(count - 1).fill({ name: 'a', data: '' })]);
  const directory = library.readUInt32LE(12 + 2 * 16 + 8);
  library = patched(library, directory, Array(count).fill(library.subarray(directory, directory + 24)));
  return library;
}

test('nesting stops at the limit', async () => {
  const nested = (depth: number): Buffer =>
    depth === 0 ? oar([{ name: 'a', data: 'text' }]) : oar([{ name: 'a', data: nested(depth - 1) }]);
  expect(await deepDiagnostics(await decode(nested(8)))).toEqual([]);
  expect(await deepDiagnostics(await decode(nested(9)))).toMatchObject([{ code: 'LIB3513' }]);
});

test('repeats of a code are folded', async () => {
  const { diagnostics } = await decode(sharing(5000, bytes('x')));
  const repeats = diagnostics.filter(({ code }) => code === 'ALF3606');
  expect([repeats.length, repeats.at(-1)!.message]).toEqual([
    51,
    expect.stringContaining('4,948 more problems'),
  ]);
});

test('members that share bytes cannot multiply the work', async () => {
  const path = scratch({
    wide: sharing(3000, zeros(1 << 20)),
    deep: [1, 2, 3, 4, 5, 6].reduce((inner) => sharing(100, inner), bytes('x')),
  });
  for (const name of ['wide', 'deep']) {
    expect((await libscope('check', path(name))).out).toContain('error LIB3513');
    expect(
      JSON.parse((await libscope('inspect', '--hash', '--recursive', path(name))).out).diagnostics.at(-1)
        .code,
    ).toBe('LIB3513');
  }
});

test('members that share bytes cannot fill the disk', async () => {
  const path = scratch({ wide: sharing(200, zeros(1 << 20)) });
  const { status, out } = await libscope('extract', path('wide'), '--to', path('out'));
  expect([status, out]).toEqual([1, expect.stringMatching(/LIB3513[^]*Extracted 32 of 200/)]);
});

test('the decompression limit holds across members and nesting', async () => {
  const member = { name: 'big.zst', data: zstdBomb(bytes('x'), 100 << 20, true) };
  const diagnostics = await deepDiagnostics(await decode(compressors.gzip(ar(Array(8).fill(member)))));
  expect(diagnostics.map(({ code }) => code)).toEqual(Array(3).fill('LIB3513'));
});

test('output that is thrown away as damaged counts against the limit too', async () => {
  const bomb = zstdBomb(bytes('x'), 100 << 20, false);
  const damaged = { name: 'bad.zst', data: patched(bomb, bomb.length - 3, [7]) };
  const diagnostics = await deepDiagnostics(await decode(ar(Array(8).fill(damaged))));
  expect(diagnostics.map(({ code }) => code)).toEqual([
    ...Array(5).fill('LIB3512'),
    ...Array(3).fill('LIB3513'),
  ]);
});

test('a name without end costs no more than the longest allowed', async () => {
  const library = await decode(
    bytes('!<arch>\n', arHeader('//', 1 << 20), 'x'.repeat(1 << 20), Array(1000).fill(arHeader('/0', 0))),
  );
  expect([...library.members].map(({ name }) => name.length)).toEqual(Array(1000).fill(4097));
});

test('records that share one long name cannot multiply the memory', async () => {
  const long = 'x'.repeat(4000);
  const many = <T>(make: () => T) => Array.from({ length: 20_000 }, make);
  const files = [
    elf({ defines: many(() => long) }),
    aof({ defines: many(() => long) }),
    macho({ defines: many(() => long), uses: [] }),
    coff({ defines: many(() => long), uses: [] }),
    wasm({ uses: [long], moreSymbols: many(() => [0, 0x10, 0]) }),
    manifest({ items: many(() => [2, long]) }),
    ar([{ name: 'a.o', data: '', symbols: many(() => long) }], 'bsd'),
    bytes(
      '!<arch>\n',
      arHeader('//', 4002),
      `${long}/\n`,
      many(() => arHeader('/0', 0)),
    ),
  ];
  for (const data of files) {
    const library = await decode(data);
    const last =
      library.symbols.at(library.symbols.length - 1) ?? library.members.at(library.members.length - 1)!;
    expect(library.diagnostics.map(({ code }) => code)).toEqual(['LIB3513']);
    expect(last.name.length).toBeLessThanOrEqual(65);
  }
});

test('counts and lengths of 4 billion allocate nothing', async () => {
  const before = process.memoryUsage().arrayBuffers;
  const library = await decode(bytes(u32(0xc3cbc6c5, -1, -1), 'LIB_DIRY', u32(28, -1), zeros(64)));
  expect(library.diagnostics[0].code).toBe('ALF3510');
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(1 << 20);
});
