import { describe, expect, test } from 'vitest';
import { expandResponseFiles, gnuArgumentsIn } from '../../../src/linkers/command-files';
import { CannotTell, Rejected } from '../../../src/linkers/host';
import { LinkCommandFinder } from '../../../src/linkers/shell';
import { wildcardMatcher } from '../../../src/linkers/wildcards';
import { memoryHost } from '../support/link-in-memory';

const files = { 'b.o': '', 'a.o': '', '.c.o': '', 'build/x.o': '', 'build/link.txt': 'cc x.o\nranlib y' };
const variables = { HOME: '/home/me', LIBS: '-lm  -lz' };

async function words(text: string, isWindows = false) {
  const { program, args } = await new LinkCommandFinder(
    memoryHost(files, { variables, isWindows }).host,
  ).find(text);
  return [program, ...args].join('|');
}

describe('a command is split as a shell splits it', () => {
  test.each([
    [`cc "my app" 'a$b' c\\ d "" e"f"g`, 'cc|my app|a$b|c d||efg'],
    ['cc a.o \\\n  b.o', 'cc|a.o|b.o'],
    ['cc $LIBS "${LIBS}" ~/x.o', 'cc|-lm|-lz|-lm  -lz|/home/me/x.o'],
    ['cc -Wl,-rpath,$ORIGIN', 'cc|-Wl,-rpath,$ORIGIN'],
    [`cc *.o '*.o' */*.o *.none`, 'cc|a.o|b.o|*.o|build/x.o|*.none'],
    ['cc a.o > log 2>&1 -lm | tee x', 'cc|a.o|-lm'],
    ['[3/4] : && ccache cc a.o && :', 'cc|a.o'],
    ['cd build && cc *.o # all', 'cc|x.o'],
    ['export X=b.o; env -u Y LC_ALL=C cc $X', 'cc|b.o'],
    ['cd build; cmake -E cmake_link_script link.txt --verbose=1', 'cc|x.o'],
    ['cmd.exe /C "cd . && link.exe obj\\a.obj ..\\b.lib && cd ."', 'link.exe|obj\\a.obj|..\\b.lib'],
  ])('%s', async (text, expected) => expect(await words(text)).toBe(expected));

  test('on Windows, backslashes stay and %NAME% is a variable', async () => {
    expect(await words('link \\\\server\\a.obj %HOME%', true)).toBe('link|\\\\server\\a.obj|/home/me');
  });

  test.each([
    ['cc $(pkg-config --libs z)', CannotTell, 'pkg-config'],
    ['cc `ls`', CannotTell, '`ls`'],
    ['$CC a.o', CannotTell, '$CC'],
    ['cc "a.o', Rejected, 'quotation mark'],
    ['cd nowhere && cc a.o', Rejected, 'nowhere'],
    ['echo done', CannotTell, 'no program'],
  ])('%s is not followed', async (text, kind, message) => {
    await expect(words(text)).rejects.toThrow(kind);
    await expect(words(text)).rejects.toThrow(message);
  });
});

describe('response files', () => {
  const expand = (given: Record<string, string | Buffer>) =>
    expandResponseFiles(['x', '@a', 'y'], gnuArgumentsIn, memoryHost(given).host);

  test('they nest, quote, and may be UTF-16', async () => {
    const given = { a: `"1 2" '3'\\ 4\n@b`, b: Buffer.from('\ufeff5é', 'utf16le') };
    expect(await expand(given)).toEqual(['x', '1 2', '3 4', '5é', 'y']);
  });

  test('one that is missing is refused, and one that names itself ends', async () => {
    await expect(expand({ other: '' })).rejects.toThrow(Rejected);
    await expect(expand({ a: '@a' })).rejects.toThrow(CannotTell);
  });
});

test.each([
  ['.text.*', '.text.main', true],
  ['.text.*', '.text', false],
  ['*crtbegin?.o', '/lib/crtbeginS.o', true],
  ['.[a-c]ss', '.bss', true],
  ['.[!a-c]ss', '.bss', false],
  ['*a'.repeat(30) + 'b', 'a'.repeat(200), false],
])('the wildcard %s against %s', (pattern, name, expected) =>
  expect(wildcardMatcher(pattern)(name)).toBe(expected),
);
