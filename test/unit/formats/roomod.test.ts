import { expect, test } from 'vitest';
import { bytes, int, patched } from '../builders/bytes';
import { roomod } from '../builders/roomod';
import { codesOf, decode, symbolsOf } from '../support/decode';

const module = roomod({ types: [{ name: 'int' }], code: [{ name: 'Run' }] });

test('both token numberings give the same operators', async () => {
  for (const tokens of [
    [8, 10, 11, 12, 13, 28, 29],
    [19, 21, 22, 23, 24, 39, 40],
  ]) {
    const library = await decode(roomod({ code: tokens.map((name) => ({ name })) }));
    expect(symbolsOf(library).map(({ name }) => name)).toEqual(['[]', '*', '+', '-', '/', '++', '--']);
    expect(library.diagnostics).toEqual([]);
  }
});

test("entries with the specification's symbol field are read", async () => {
  const parameters = [{ name: 'x', type: 'u8', mutable: true, length: 4, reference: 'mutable' as const }];
  const library = await decode(
    roomod({
      code: [
        { name: 'Fill', parameters, symbol: '_R_Fill' },
        { name: 'Stop', symbol: '_R_Stop' },
      ],
    }),
  );
  expect(library.diagnostics).toEqual([]);
  expect(symbolsOf(library)[0]).toMatchObject({
    signature: 'fn Fill(x : mut u8[4u] mut&)',
    documentation: 'Linker symbol: _R_Fill',
  });
});

test.each<[string, Uint8Array, string[]]>([
  ['a wrong magic', patched(module, 1, 'X'), ['ROO3508']],
  ['version 1', patched(module, 4, [1]), ['ROO3509']],
  ['a count of 4 billion', patched(roomod({}), 5, int(4, -1)), ['ROO3510']],
  ['a string of length 0', patched(module, 13, [0]), ['ROO3512']],
  ['an unknown entry kind', patched(module, 23, [2]), ['ROO3512']],
  ['an unknown token', roomod({ code: [{ name: 14 }] }), ['ROO3600']],
  ['mixed numberings', roomod({ code: [{ name: 11 }, { name: 22 }] }), ['ROO3601']],
  ['trailing bytes', bytes(module, [0xff, 0xff]), ['ROO3602']],
])('%s', async (_, data, codes) => {
  expect(await codesOf(data, 'x.roomod')).toEqual(codes);
});
