import fc from 'fast-check';
import { ar, DIALECTS } from '../builders/ar';
import { bytes, int } from '../builders/bytes';
import { alf } from '../builders/chunk';
import { compressors } from '../builders/compressed';
import { elf } from '../builders/elf';
import { car } from '../builders/omni';
import { samples, STUBS } from '../builders/samples';

const small = [
  { name: 'a rather long name.o', data: 'abc', symbols: ['a', 'b'] },
  { name: 'b.o', data: '', symbols: ['c'] },
];

/** Sound files of every format and dialect, to be damaged. */
export const SEEDS: Record<string, Buffer> = {
  ...samples,
  ...Object.fromEntries(DIALECTS.map((dialect) => [`${dialect}.rlib`, ar(small, dialect)])),
  ...Object.fromEntries(
    Object.entries(compressors).map(([method, compress]) => [`${method}.rlib`, compress(ar(small))]),
  ),
  'old.alf': alf(STUBS.slice(0, 1), { version: null, bigEndian: true, holes: true }),
  'narrow.o': elf({ wide: false, bigEndian: true }),
  'named.wasm': bytes('\0asm', int(4, 1)),
  'early.car': car(small, { lengthPrefixed: true }),
};

const EDGES = [0, 1, 2, 7, 12, 0x7f, 0x80, 0xff, 0xffff, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1, 2 ** 53, -1];

/** A few overwrites, insertions and deletions, biased towards the numbers that break parsers. */
export function mutation(original: Buffer) {
  const piece = fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 3 }),
    fc
      .tuple(fc.constantFrom(1, 2, 4, 8), fc.constantFrom(...EDGES, original.length), fc.boolean())
      .map((args) => int(...args)),
    fc.nat({ max: 99_999 }).map((number) => bytes(String(number))),
    fc
      .tuple(fc.nat(original.length), fc.nat(40))
      .map(([start, length]) => original.subarray(start, start + length)),
  );
  const edit = fc.record({
    at: fc.noBias(fc.nat(original.length)),
    piece,
    removes: fc.oneof({ weight: 6, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary: fc.nat(20) }),
  });
  return fc
    .array(edit, { minLength: 1, maxLength: 5 })
    .map((edits) =>
      edits.reduce(
        (data, { at, piece, removes = piece.length }) =>
          bytes(data.subarray(0, at), piece, data.subarray(at + removes)),
        original,
      ),
    );
}
