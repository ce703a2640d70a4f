import { expect, test } from 'vitest';
import { ar, arHeader } from './builders/ar';
import { bytes, integers, patched, zeros } from './builders/bytes';
import { alf } from './builders/chunk';
import { compressors, zstdBomb } from './builders/compressed';
import { oar } from './builders/omni';
import { libscope, scratch } from './command-line';
import { decode, deepDiagnostics } from './decode';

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

test('the decompression limit holds across members and nesting', async () => {
  const member = { name: 'big.zst', data: zstdBomb(bytes('x'), 100 << 20, true) };
  const diagnostics = await deepDiagnostics(await decode(compressors.gzip(ar(Array(8).fill(member)))));
  expect(diagnostics.map(({ code }) => code)).toEqual(Array(3).fill('LIB3513'));
});

test('a name without end costs no more than the longest allowed', async () => {
  const library = await decode(
    bytes('!<arch>\n', arHeader('//', 1 << 20), 'x'.repeat(1 << 20), Array(1000).fill(arHeader('/0', 0))),
  );
  expect(library.members.map(({ name }) => name.length)).toEqual(Array(1000).fill(4097));
});

test('counts and lengths of 4 billion allocate nothing', async () => {
  const before = process.memoryUsage().arrayBuffers;
  const library = await decode(bytes(u32(0xc3cbc6c5, -1, -1), 'LIB_DIRY', u32(28, -1), zeros(64)));
  expect(library.diagnostics[0].code).toBe('ALF3510');
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(1 << 20);
});
