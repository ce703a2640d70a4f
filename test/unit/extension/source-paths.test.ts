import { describe, expect, test } from 'vitest';
import { absolutePath, lookupName, RecordedPath, stemOf } from '../../../src/extension/source/paths';

/** Looks a recorded path up as the extension does: by name first, and then by tail. */
function best(name: string, files: string[], compilationFolder?: string, library = '/ws/lib.a') {
  const path = new RecordedPath({ name, compilationFolder });
  const named = files.filter((file) => path.lookupNames.includes(lookupName(file.split('/').at(-1)!)));
  return path.bestOf(named, library);
}

describe('a recorded path finds', () => {
  test('the file with the longest matching tail', () => {
    const files = ['/ws/util.c', '/ws/net/util.c', '/ws/gfx/util.c', '/ws/gfx/myutil.c'];
    expect(best('/build/gfx/util.c', files)).toEqual(['/ws/gfx/util.c']);
    expect(best('util.c', files, '/build/net')).toEqual(['/ws/net/util.c']);
    expect(best('../net/./util.c', files, '/build/gfx/')).toEqual(['/ws/net/util.c']);
    expect(best('til.c', files)).toEqual([]);
  });

  test('of equal tails the nearest to the library, or else all of them', () => {
    const files = ['/ws/a/main.c', '/ws/b/main.c'];
    expect(best('main.c', files, '/build', '/ws/b/out/lib.a')).toEqual(['/ws/b/main.c']);
    expect(best('main.c', files, '/build')).toEqual(files);
  });

  test('a file from Windows in any case, and one from POSIX only in its own', () => {
    const files = ['/ws/src/main.c', '/ws/test/main.c'];
    expect(best('Src\\MAIN.C', files, 'C:\\Work')).toEqual(['/ws/src/main.c']);
    expect(best('D:\\x\\test/main.c', files, 'C:\\src')).toEqual(['/ws/test/main.c']);
    expect(best('/build/src/Main.c', files)).toEqual([]);
  });

  test.each(['/ws/c/main', '/ws/C/Main,fff', '/ws/main.c', '/ws/c.main'])('%s for c.main', (file) => {
    expect(best('c.main', [file, '/ws/o/main', '/ws/h/main', '/ws/main', '/ws/main.h'])).toEqual([file]);
  });

  test('a file from RISC OS or the classic Mac OS by its folders', () => {
    const files = ['/ws/Game/h/defs', '/ws/Tools/h/defs'];
    expect(best('ADFS::HD4.$.Tools.h.defs', files)).toEqual(['/ws/Tools/h/defs']);
    expect(best('^.Game.h.defs', files, 'ADFS::HD4.$.Tools')).toEqual(['/ws/Game/h/defs']);
    expect(best('Game/defs.h', files)).toEqual(['/ws/Game/h/defs']);
    expect(best('HD:Work:b:main.c', ['/ws/a/main.c', '/ws/b/main.c'])).toEqual(['/ws/b/main.c']);
  });

  test("no namesake of a compiler's or a dependency's file", () => {
    expect(best('/usr/include/string.h', ['/ws/include/string.h'])).toEqual([]);
    expect(best('/usr/include/string.h', ['/ws/root/usr/include/string.h'])).toHaveLength(1);
    expect(best('src/lib.rs', ['/ws/src/lib.rs'], '/home/a/.cargo/registry/src/x/log-0.4')).toEqual([]);
    expect(best('/rustc/0123/library/core/src/ptr/mod.rs', ['/ws/src/fmt/mod.rs'])).toEqual([]);
  });
});

describe('a map of folders', () => {
  const first = (name: string, map: Record<string, unknown>) => new RecordedPath({ name }).mapped(map)[0];

  test('takes the longest key that matches whole names', () => {
    const map = { '/build': 'a', '/build/src/': 'b', '/build/sr': 'c', '/build/src/x': 7 };
    expect(first('/build/src/x/m.c', map)).toEqual({ folder: 'b', names: ['x', 'm.c'] });
    expect(first('/builder/m.c', map)).toBeUndefined();
  });

  test('has keys in the style of the other system', () => {
    expect(first('c:/work/m.c', { 'C:\\Work': 'a' })).toEqual({ folder: 'a', names: ['m.c'] });
    const places = new RecordedPath({ name: 'ADFS::HD4.$.Game.c.m' }).mapped({ 'ADFS::HD4.$.Game': 'a' });
    expect(places.map(({ names }) => names.join('/'))).toEqual(['m.c', 'c/m']);
  });

  test('cannot be left by way of ".."', () => {
    expect(first('/build/../etc/m.c', { '/build': 'a' })).toBeUndefined();
    expect(first('Game.//.//.c.m', { Game: 'a' })?.names ?? []).not.toContain('..');
    expect(first('../../m.c', { '': 'a' })).toEqual({ folder: 'a', names: ['m.c'] });
  });
});

test('only a path on this machine counts as absolute', () => {
  expect(absolutePath({ name: '../a.c', compilationFolder: '/x/y' })).toBe('/x/a.c');
  expect(absolutePath({ name: 'a.c', compilationFolder: 'C:\\x' })).toBe('C:/x/a.c');
  expect(absolutePath({ name: '\\\\server\\share\\a.c' })).toBeUndefined();
  expect(absolutePath({ name: 'c.main' })).toBeUndefined();
});

test.each(['src/main.c', 'main.o', 'dir/Main.c.obj', 'o.main', 'c/main,fff', 'main.o.o'])(
  'the stem of %s is main',
  (path) => expect(stemOf(path)).toBe('main'),
);
