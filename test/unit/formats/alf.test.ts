import { expect, test } from 'vitest';
import { bytes, int, noise, patched, zeros } from '../builders/bytes';
import { alf, centiseconds, stamp, STAMP_TIME } from '../builders/chunk';
import { objectMember } from '../builders/samples';
import { codesOf, decode, deepDiagnostics, filesOf, indexOf, nodesOf, propertiesOf } from '../support/decode';

const members = [
  { name: 'o.café', data: bytes('odd'), symbols: ['a', 'b'] },
  { name: 'o.café', data: bytes('even'), symbols: ['a'] },
];
const library = alf(members);
const directory = library.readUInt32LE(12 + 2 * 16 + 8);
const index = library.readUInt32LE(12 + 6 * 16 + 8);

test.each([
  {},
  { bigEndian: true },
  { versionId: 'LIB_VSRN' },
  { version: 2 },
  { version: null },
  { unaligned: true },
  { holes: true },
])('are read with %j', async (options) => {
  const decoded = await decode(alf(members, options));
  expect(decoded.diagnostics).toEqual([]);
  expect(filesOf(decoded)).toEqual(members.map(({ name, data }) => ({ name, data })));
  expect(indexOf(decoded)).toEqual([
    ['a', 0],
    ['b', 0],
    ['a', 1],
  ]);
  expect(decoded.members.at(0)!.time).toBe(options.version === null ? undefined : STAMP_TIME);
  expect(propertiesOf(decoded).byteOrder).toBe(options.bigEndian ? 'big' : 'little');
});

test.each([
  ['66 years ahead', stamp(STAMP_TIME + 2_082_844_800_000, true), /66 years/],
  ['byte-reversed', stamp(STAMP_TIME, false), /other byte order/],
  ['a plain count', int(8, centiseconds(STAMP_TIME)), /plain count/],
])('a stamp that is %s is corrected, says so, and is no warning', async (_, timeStamp, note) => {
  const decoded = await decode(alf(members, { bigEndian: true, timeStamp }));
  expect([propertiesOf(decoded).modified, decoded.diagnostics]).toEqual(['1994-02-03T15:03:32.200Z', []]);
  expect((await nodesOf(decoded)).find(({ node }) => node.label === 'Time stamp')!.node.meaning).toMatch(
    note,
  );
});

test('an unset stamp gives no date', async () => {
  expect(propertiesOf(await decode(alf(members, { timeStamp: zeros(8) })))).not.toHaveProperty('modified');
});

test.each<[string, Uint8Array, string]>([
  ['a wrong magic', patched(library, 0, [0]), 'ALF3508'],
  ['version 3', alf(members, { version: 3 }), 'ALF3509'],
  ['4 billion slots', patched(library, 4, int(4, -1)), 'ALF3510'],
  ['a cut member', alf([{ name: 'a', data: 'content' }]).subarray(0, -2), 'ALF3511'],
  ['an entry length of 0', patched(library, directory + 4, [0]), 'ALF3512'],
  ['an entry for a missing slot', patched(library, directory, [99]), 'ALF3512'],
  ['a wrong chunk count', patched(library, 8, [1]), 'ALF3600'],
  ['overlapping chunks', patched(library, 12 + 3 * 16 + 12, [8]), 'ALF3602'],
  ['a symbol for a missing slot', patched(library, index, [99]), 'ALF3604'],
  ['a member listed twice', patched(library, directory, [4]), 'ALF3606'],
  ['trailing bytes', bytes(library, 'more'), 'ALF3609'],
])('%s', async (_, data, code) => {
  expect((await codesOf(data, 'x.alf'))[0]).toBe(code);
});

test('a deep check finds a stale index and mixed byte orders', async () => {
  const data = alf([
    { ...objectMember('a.o', ['real']), symbols: ['stale'] },
    objectMember('b.o', ['b']),
    objectMember('c.o', ['c'], true),
  ]);
  expect(
    (await deepDiagnostics(await decode(data))).map(({ code, message }) => `${code} ${message}`),
  ).toEqual([
    'LIB3603 1 object, such as "c.o", for big-endian ARM; 2 others for little-endian ARM.',
    'ALF3608 "a.o" defines "real", which the index lacks. Rebuild the index with the librarian.',
    'ALF3608 The index lists "stale" for "a.o", which does not define it. Rebuild the index with the librarian.',
  ]);
});

test('converted line endings are named as the cause', async () => {
  const sound = alf(
    Array.from({ length: 40 }, (_, seed) => ({ name: `o.${seed}`, data: noise(1000, seed) })),
  );
  const { diagnostics } = await decode(sound.map((byte) => (byte === 0x0d ? 0x0a : byte)));
  expect(diagnostics[0]).toMatchObject({
    message: expect.stringContaining('line endings were probably converted'),
  });
});
