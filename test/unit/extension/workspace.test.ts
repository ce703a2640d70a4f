import { describe, expect, test } from 'vitest';
import {
  filesExcludeMatcher,
  guessByName,
  isWithinFolder,
  searchSettingMatcher,
} from '../../../src/extension/workspace/path-rules';
import { Task } from '../../../src/core/base/task';
import { searchSymbols } from '../../../src/extension/workspace/symbol-search';

describe('path rules', () => {
  test.each([
    ['object', ['a.o', 'A.OBJ', 'o/a.bc', 'a.c.o']],
    ['shared library', ['libz.so', 'libz.so.1.2', 'libz.dylib', 'Z.DLL']],
    ['unrelated', ['a.c', 'README.MD', 'a.o.d', 'o/notes,fff']],
    ['likely library', ['libz.a', 'Z.LIB', 'Stubs,ffd', 'o/Stubs', 'clib/o/Stubs']],
    ['unknown', ['Makefile', 'foo/Stubs', 'o/a.b', 'o/sub/Stubs', 'a.c/data', '']],
  ])('names that mean: %s', (guess, paths) => {
    for (const path of paths) expect(guessByName(path), path).toBe(guess);
  });

  test("Libscope's settings take globs as people write them", () => {
    for (const glob of ['out/lib', './out/lib', '/out/lib/', ' out\\lib ', '**/lib'])
      expect(
        ['out/lib', 'out/library', 'out'].filter((path) => searchSettingMatcher([glob])(path)),
        glob,
      ).toEqual(['out/lib']);
    expect(searchSettingMatcher(['**'])('.cache/.a')).toBe(true);
  });

  test('items of a setting that are blank or not text are ignored', () => {
    const matches = searchSettingMatcher([null, 3, {}, '', ' ', '/', '*.a']);
    expect([matches('x.a'), matches('3')]).toEqual([true, false]);
    expect(searchSettingMatcher([])('x.a')).toBe(false);
  });

  test('of files.exclude, only the globs that are simply switched on count', () => {
    const matches = filesExcludeMatcher({ '**/.git': true, '*.a': false, '*.o': { when: '$(basename).c' } });
    expect(['sub/.git', 'x.a', 'x.o'].filter(matches)).toEqual(['sub/.git']);
  });

  test('a folder holds itself and what is below it, but not a longer name', () => {
    const paths = ['/w/target', '/w/target/a', '/w/targets', '/w'];
    expect(paths.filter((path) => isWithinFolder(path, '/w/target'))).toEqual(['/w/target', '/w/target/a']);
  });
});

describe('symbol search', () => {
  const library = (...names: string[]) => ({ symbols: names.map((name) => ({ name, readableName: name })) });

  async function search(query: string, ...libraries) {
    return (await searchSymbols(libraries, query, new Task())).map(({ name }) => name);
  }

  test('exact matches come first, then prefixes, substrings and subsequences, across libraries', async () => {
    const found = await search(
      'Open',
      library('o_p_e_n', 'fopen', 'nepo', 'openat'),
      library('opendir', 'OPEN'),
    );
    expect(found).toEqual(['OPEN', 'openat', 'opendir', 'fopen', 'o_p_e_n']);
  });

  test('only the first word of the query counts, and an empty query matches everything', async () => {
    expect(await search('  read libc.a', library('read', 'libc'))).toEqual(['read']);
    expect(await search('', library('b', 'a'))).toEqual(['b', 'a']);
  });

  test('a stored name is tried after the demangled name, and never as a subsequence', async () => {
    const mangled = { symbols: [{ name: '_ZN3geo4areaEv', readableName: 'geo::area()' }] };
    expect(await search('area', mangled)).toEqual(['geo::area()']);
    expect(await search('_zn3', mangled)).toEqual(['_ZN3geo4areaEv']);
    expect(await search('zev', mangled)).toEqual([]);
  });

  test.each(['[]', '^-', '\\(', '.*', '$|', 'é😀'])(
    'the characters of %s are taken literally',
    async (query) => {
      const spread = [...query].join('x');
      expect(await search(query, library('plain', spread))).toEqual([spread]);
    },
  );

  test('the results are bounded, and a late exact match is not crowded out', async () => {
    const found = await search('f', library(...Array.from({ length: 2000 }, (_, index) => `f${index}`), 'f'));
    expect(found).toHaveLength(500);
    expect(found.slice(0, 2)).toEqual(['f', 'f0']);
  });

  test('a long near miss does not backtrack without end', async () => {
    expect(await search(`${'a'.repeat(40)}b`, library('ax'.repeat(2000)))).toEqual([]);
  });
});
