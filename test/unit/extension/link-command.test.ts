import { expect, test } from 'vitest';
import { decodeLinkAddress, encodeAddress } from '../../../src/extension/common/addresses';
import { asOneLine, relativeInputsOf, withoutContinuations } from '../../../src/extension/link/command-text';
import { findingLocator } from '../../../src/extension/link/report-text';
import { ShellReader } from '../../../src/linkers/shell/words';

const wordsOf = (text: string) =>
  new ShellReader(text, { isWindows: false, variable: () => undefined })
    .nextCommand()
    .map(({ text }) => text);

test.each([
  ['cc a.o \\\n  b.o \\\n-lz', ['cc', 'a.o', 'b.o', '-lz']],
  ['cc a.o\\\n\tb.o \\\n', ['cc', 'a.o', 'b.o']],
  ['link a.obj ^\n  b.obj', ['link', 'a.obj', 'b.obj']],
  ['cc my\\ file.o "a \\  b.o" \'c ^ d.o\' \\\n e.o', ['cc', 'my file.o', 'a \\  b.o', 'c ^ d.o', 'e.o']],
])('%j has the same words whether it is pasted or selected', (text, words) => {
  expect(wordsOf(withoutContinuations(text.replaceAll('\n', ' ')))).toEqual(words);
  expect(wordsOf(withoutContinuations(asOneLine(text)))).toEqual(words);
});

test('the lines of a selection stay separate commands', () => {
  expect(asOneLine('cd build\r\n\r\nrm -f app &&\n  cc a.o\n')).toBe('cd build; rm -f app && cc a.o');
});

test.each([
  ['cc -shared a.o -o liba.so /lib/b.a libz.so.1.3 $OUT/c.o *.o @more', ['a.o', 'libz.so.1.3', 'more']],
  ['cd sub && cd deep && armlink -o o/app o/main ../C.alf', ['sub/deep/o/main', 'sub/deep/../C.alf']],
  ['cd /work && cc a.o', []],
  ['cmake -E cmake_link_script CMakeFiles/app.dir/link.txt', ['CMakeFiles/app.dir/link.txt']],
  ['cc "never closed', []],
])('the relative inputs of %j', (command, inputs) => {
  expect(relativeInputsOf(command, false)).toEqual(inputs);
});

test('a finding is placed on the line of its message or its symbol, and else on the verdict', () => {
  const lineOf = findingLocator(
    [
      'The link would fail.',
      '  error LIB3616: The file "a.o" was not found.',
      '  error LIB3616: The file "b  // c.o" was not found.',
      '  error LIB3607: start()  // _Z5startv',
      '  error LIB3607: start',
    ].map((text) => ({ text })),
  );
  const place = (code: string, message: string) =>
    lineOf({ code, message, severity: 'error', offset: 0, length: 0 });
  expect([
    place('LIB3616', 'The file "b  // c.o" was not found.'),
    place('LIB3607', 'Undefined symbol "start()", which is required.'),
    place('LIB3607', 'Undefined symbol "start", which is required. "start()" has C++ linkage.'),
    place('LIB3624', 'Something else.'),
  ]).toEqual([2, 3, 4, 0]);
});

test("a report's address holds a selection or a command", () => {
  for (const address of [
    { inputs: ['file:///a.o'], required: [] },
    { command: 'cc größe.o', folder: 'file:///build' },
  ])
    expect(decodeLinkAddress(encodeAddress(address))).toEqual(address);
  expect(decodeLinkAddress(encodeAddress({ command: 'cc' } as never))).toBeUndefined();
});
