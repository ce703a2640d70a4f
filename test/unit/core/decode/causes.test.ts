import { expect, test } from 'vitest';
import { ar } from '../../builders/ar';
import { bytes, noise, zeros } from '../../builders/bytes';
import { compressors } from '../../builders/compressed';
import { examples } from '../../builders/samples';
import { decode } from '../../support/decode';

const messagesOf = async (data: Uint8Array, name?: string) =>
  (await decode(data, name)).diagnostics.map(({ message }) => message);

test.each([
  ['BZh91AY&SY', /bzip2 data\. Unpack it with "bzip2 -d"/],
  ['PK\x03\x04', /zip archive\. Unpack it with "unzip"/],
  ['\x04\x22\x4d\x18', /lz4 data\. Unpack it with "lz4 -d"/],
  ['\x01\xf7\0\x02', /XCOFF object for AIX\. Read it with/],
  ['<bigaf>\n', /AIX archive\. List or unpack it with "llvm-ar"/],
  [`a.o${'\0'.repeat(254)}ustar\0`, /tar archive/],
])('a file that starts with %j is named, under any name', async (magic, expected) => {
  const data = Buffer.concat([Buffer.from(magic, 'latin1'), zeros(64)]);
  for (const name of ['libx.a', 'libx.rlib'])
    expect(await messagesOf(data, name)).toEqual([expect.stringMatching(expected)]);
});

test('text is called text, unless more is known of it', async () => {
  expect((await messagesOf(bytes('int main() {}\n')))[0]).toMatch(/plain text\. Open it in a text editor\.$/);
  const [pointer] = await messagesOf(bytes('version https://git-lfs.github.com/spec/v1\n'));
  expect([/LFS pointer/.test(pointer), /plain text/.test(pointer)]).toEqual([true, false]);
  expect((await messagesOf(bytes([1, 2, 0, 4])))[0]).toMatch(/It starts with 01 02 00 04\.$/);
});

test('a cut library leads with its length and the length that it should have, once', async () => {
  const whole = examples['stubs.alf'];
  const [first, ...others] = await messagesOf(whole.subarray(0, 400));
  expect(first).toContain(
    `The file is cut short: it has 400 bytes, and should have at least ${whole.length.toLocaleString('en')}. `,
  );
  expect(others.length).toBeGreaterThan(0);
  expect(others.join()).not.toContain('The file is cut short');
});

test("an archive's index tells how far the lost members reach", async () => {
  const whole = ar(['a', 'b', 'c'].map((name) => ({ name, data: noise(100), symbols: [name] })));
  expect((await messagesOf(whole.subarray(0, 200)))[0]).toContain(
    `should have at least ${whole.length - 100}. `,
  );
});

test('the size of what came out of a cut stream is not given as that of the file', async () => {
  const packed = compressors.gzip(ar([{ name: 'a', data: noise(200_000) }]));
  expect((await messagesOf(packed.subarray(0, packed.length / 2))).join()).not.toContain(
    'The file is cut short',
  );
});
