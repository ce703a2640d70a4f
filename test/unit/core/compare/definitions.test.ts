import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { bytes, integers, padded, patched } from '../../builders/bytes';
import { aof } from '../../builders/chunk';
import { elf, SHT_PROGBITS } from '../../builders/elf';
import { outcomeOf, reportOn } from '../../support/update';

const { u32, u64 } = integers();
const R_X86_64_PC32 = 2;
const [TEXT, STRINGS, DATA] = [1, 5, 6];

/** An x86-64 object whose functions each load the address of their string, and then call the first function. */
function program(functions: Record<string, string>, counter = 3) {
  const entries = Object.entries(functions);
  const callee = entries.findIndex(([name]) => name === 'log');
  const SIZE = 13;
  const offsetOf = (index: number) =>
    entries.slice(0, index).reduce((sum, [, text]) => sum + text.length + 1, 0);
  return elf({
    defines: [],
    uses: [],
    code: bytes(
      entries.map((_, index) =>
        bytes([0x48, 0x8d, 0x3d], u32(0), [0xe8], u32(((callee - index) * SIZE - 12) >>> 0), [0xc3]),
      ),
    ),
    moreSymbols: [
      { name: '', info: 3, section: STRINGS, size: 0 },
      ...entries.map(([name], index) => ({
        name,
        info: 0x12,
        section: TEXT,
        value: index * SIZE,
        size: SIZE,
      })),
      { name: 'counter', info: 0x11, section: DATA, size: 4 },
    ],
    moreSections: [
      {
        name: '.rodata.str1.1',
        type: SHT_PROGBITS,
        flags: 0x2,
        data: bytes(entries.map(([, text]) => `${text}\0`)),
      },
      { name: '.data', type: SHT_PROGBITS, flags: 0x3, data: u32(counter) },
    ],
    relocationSection: {
      data: bytes(
        entries.map((_, index) =>
          bytes(u64(index * SIZE + 3), u32(R_X86_64_PC32, 2), u64(offsetOf(index) - 4)),
        ),
      ),
    },
  });
}

const FUNCTIONS = { log: 'note', greet: 'hello', part: 'goodbye' };

test('a changed string is named with both values and its function, and the strings after it have only moved', async () => {
  const { verdict, changes } = await reportOn(
    program(FUNCTIONS),
    program({ ...FUNCTIONS, greet: 'hello there' }),
  );
  expect(verdict).toBe('compatible');
  expect(changes).toMatchObject([
    { kind: 'function', name: 'greet', message: 'It uses the string "hello there" in place of "hello".' },
    {
      kind: 'string',
      message: 'It was "hello", and is now "hello there", in greet.',
      before: { lines: ['"hello"'] },
      after: { lines: ['"hello there"'] },
    },
  ]);
});

test('of a long string, the message has the part that differs', async () => {
  const long = (word: string) => program({ log: `${'a'.repeat(300)} ${word} ${'b'.repeat(300)}` });
  const { message, after } = (await reportOn(long('old'), long('new'))).changes[1];
  expect(message).toMatch(/^It was …"a{19} old b+"…, and is now …"a{19} new b+"…/);
  expect(after!.lines[0]).toHaveLength(607);
});

test('a path of the build in a string comes with the option against it', async () => {
  const { changes } = await reportOn(program({ log: '/one/src/a.c' }), program({ log: '/two/src/a.c' }));
  expect(changes[1].message).toContain('-ffile-prefix-map');
});

test('functions whose code only moved have not changed', async () => {
  expect(
    await outcomeOf(
      program(FUNCTIONS),
      program({ greet: 'hello', fresh: 'new', log: 'note', part: 'goodbye' }),
    ),
  ).toEqual(['compatible', 'added function fresh']);
  const { changes } = await reportOn(
    program(FUNCTIONS),
    program({ part: 'goodbye', greet: 'hello', log: 'note' }),
  );
  expect(changes).toMatchObject([{ kind: 'file', message: expect.stringContaining('may only have moved') }]);
});

test('changed code leads to the function, and a changed variable has both values', async () => {
  const old = program(FUNCTIONS);
  const withOtherRegister = patched(program(FUNCTIONS, 4), 64 + 13 + 2, [0x35]);
  expect((await reportOn(old, withOtherRegister)).changes).toMatchObject([
    {
      name: 'greet',
      message: 'Its code differs.',
      before: { codeSymbol: 'greet' },
      after: { codeSymbol: 'greet' },
    },
    { kind: 'variable', name: 'counter', message: 'Its value was 0x3, and is now 0x4.' },
  ]);
});

test("a string in another function's literal pool belongs to the function that uses it", async () => {
  const ADR_R0 = 0xe28f0000;
  const RETURN = 0xe1a0f00e;
  const object = (text: string) =>
    aof({
      defines: [],
      uses: [],
      relocations: [],
      moreSymbols: [
        ['greet', 3, 0],
        ['idle', 3, 8],
      ],
      content: bytes(u32(ADR_R0 + 4, RETURN, RETURN), padded(`${text}\0`, 4)),
    });
  expect(await outcomeOf(object('Hello'), object('Hello, Acorn'))).toEqual([
    'compatible',
    'changed function greet',
    'changed string "Hello"',
  ]);
});

test.each([
  'elf-x86-64.o',
  'elf-arm.o',
  'coff-msvc.obj',
  'coff-mingw.o',
  'macho-arm64.o',
  'wasm.o',
  'big-endian.aof',
])('a text that changes in the compiled %s is named with its variable', async (name) => {
  const old = readFileSync(`test/fixtures/built/${name}`);
  const { verdict, changes } = await reportOn(old, patched(old, old.indexOf('tally\0'), bytes('r')));
  expect([verdict, changes]).toMatchObject([
    'compatible',
    [
      {
        name: expect.stringMatching(/^_?tally_name$/),
        message: 'Its value was "tally", and is now "rally".',
      },
    ],
  ]);
});
