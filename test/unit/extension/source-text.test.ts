import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { Task } from '../../../src/core/base/task';
import { functionAround } from '../../../src/extension/source/function-extent';
import { SourceText } from '../../../src/extension/source/source-text';

const task = new Task();
const md5 = (text: string) => createHash('md5').update(text).digest('hex');

test('lines end as on any system, and are Latin-1 where they are not UTF-8', async () => {
  const text = await SourceText.of(Buffer.from('a\r\n\xc3\xa9\r\xe9\n\nlast', 'latin1'), task);
  expect([0, 1, 2, 3, 4, 5, 6].map((line) => text.line(line))).toEqual([
    undefined,
    'a',
    'é',
    'é',
    '',
    'last',
    undefined,
  ]);
});

test('a checksum holds across converted line ends, but not across an edit', async () => {
  const posix = 'int x;\n'.repeat(2000);
  const windows = posix.replaceAll('\n', '\r\n');
  for (const stored of [posix, windows]) {
    const text = await SourceText.of(Buffer.from(stored), task);
    const digests = [posix, windows, `${posix} `].map((each) => text.hasDigest(md5(each), task));
    expect(await Promise.all(digests)).toEqual([true, true, false]);
  }
});

/** The function around each line, as "name first-last". */
function extents(source: string) {
  const lines = source.split('\n');
  return lines.map((_, index) => {
    const found = functionAround((line) => lines[line - 1], index + 1);
    return found ? `${found.name}${found.isPrototype ? ';' : ''} ${found.first}-${found.last}` : '';
  });
}

const times = (count: number, text: string) => Array<string>(count).fill(text);

test('a C function reaches from its name to its brace', () => {
  const source = `int plot(int x);
static int
draw (int x,
      int y)
{
#if FAST
  if (x) {
    plot(x);

  }
done:
  return 0;
}

int count = 3;
int one(void) { return 1; }`;
  expect(extents(source)).toEqual(['plot; 1-1', '', ...times(11, 'draw 3-13'), '', '', 'one 16-16']);
});

test('a method is found inside its class or impl', () => {
  const cpp = `class API(x) Box {
public:
  Box(int size)
  : width(size) {
    grow();
  }
};`;
  expect(extents(cpp)).toEqual(['', '', ...times(4, 'Box 3-6'), '']);
  const rust = `impl<T> Stack<T> {
    pub(crate) fn push<U>(
        &mut self,
    ) -> bool {
        grow(self)
    }
}`;
  expect(extents(rust)).toEqual(['', ...times(5, 'push 2-6'), '']);
});
