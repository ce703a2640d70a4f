import { expect, test } from 'vitest';
import { ar } from '../builders/ar';
import { unit } from '../builders/linking';
import { ltoObject } from '../builders/lto';
import { libscope, scratch } from '../support/command-line';
import { assertSound, codesOf, decode, deepDiagnostics, symbolsOf } from '../support/decode';

test("a slim object has the symbols of GCC's table", async () => {
  const library = await decode(
    ltoObject([
      [
        { name: 'add', type: 1 },
        { name: 'inlined', kind: 1, visibility: 3, comdat: 'inlined', type: 1 },
        { name: 'block', kind: 4 },
        { name: 'puts', kind: 2 },
      ],
    ]),
  );
  expect(symbolsOf(library)).toMatchObject([
    { name: 'add', kind: 'function', definition: 'defined', binding: 'global' },
    { name: 'inlined', binding: 'weak', visibility: 'hidden', comdat: 'inlined' },
    { name: 'block', definition: 'common', size: 4 },
    { name: 'puts', definition: 'undefined' },
  ]);
  await assertSound(library);
});

test('after "ld -r" a definition in one table answers a reference in another', async () => {
  const library = await decode(ltoObject([[{ name: 'add', kind: 2 }], [{ name: 'add' }]]));
  expect(symbolsOf(library)).toMatchObject([{ name: 'add', definition: 'defined' }]);
});

test('a fat object keeps its own symbols', async () => {
  expect(symbolsOf(await decode(ltoObject([[{ name: 'add' }]], 'real'))).map(({ name }) => name)).toEqual([
    'real',
  ]);
});

test('a damaged table gives a code, and the symbols before the damage', async () => {
  const data = ltoObject([[{ name: 'add' }, { name: 'bad', kind: 9 }]]);
  expect([await codesOf(data), symbolsOf(await decode(data)).length]).toEqual([['LIB3613'], 1]);
});

test('an index made without the plug-in is stale, and the link check sees references', async () => {
  const data = ltoObject([[{ name: 'add' }, { name: 'missing', kind: 2 }]]);
  const [stale] = await deepDiagnostics(
    await decode(ar([{ name: 'a.o', data, symbols: ['__gnu_lto_slim'] }])),
  );
  expect(stale.message).toMatch(/"add", which the index lacks\. Run gcc-ranlib/);
  const path = scratch({ 'main.o': unit({ uses: ['add'] }), 'a.o': data });
  const { status, out, err } = await libscope('link', path('main.o'), path('a.o'));
  expect([status, /missing/.test(out + err)]).toEqual([1, true]);
});
