import { expect, test } from 'vitest';
import { ar } from '../builders/ar';
import { bitcode } from '../builders/bitcode';
import { bytes } from '../builders/bytes';
import { aof } from '../builders/chunk';
import { shipObject } from '../builders/dwarf';
import { elf } from '../builders/elf';
import { samples } from '../builders/samples';
import { libscope, scratch } from '../support/command-line';

async function disasm(data: Uint8Array, ...args: string[]) {
  const result = await libscope('disasm', scratch({ file: data })('file'), ...args);
  const functions = args.includes('--json')
    ? result.out
        .split('\n')
        .filter(Boolean)
        .map((line) => JSON.parse(line))
    : [];
  return { ...result, functions, names: functions.map(({ member, name }) => `${member}: ${name}`) };
}

test('machine code has offsets and bytes in file order', async () => {
  const { status, functions } = await disasm(samples['stubs.alf'], 'sprite_plot', '--json');
  expect([status, functions]).toEqual([
    0,
    [
      {
        member: 'o.sprite',
        name: 'sprite_plot',
        lines: [{ offset: 0, bytes: '00402de9', text: 'STMFD sp!, {lr}' }],
      },
    ],
  ]);
});

test('bitcode has its lines from "define" to the brace, and is found by the name of its declaration', async () => {
  const { functions } = await disasm(samples['tides.slib'], 'can_sail', '--json');
  expect(functions).toEqual([
    {
      member: 'tides.bc',
      name: 'tides$can_sail',
      lines: [
        'define i1 @"tides$can_sail"(i32 %height, i32 %draught) {',
        'entry:',
        '  %floats = icmp sgt i32 %height, %draught',
        '  ret i1 %floats',
        '}',
      ].map((text) => ({ text })),
    },
  ]);
});

test.each<[keyof typeof samples, string[], string[]]>([
  [
    'libcounter.rlib',
    ['counter::bump'],
    ['counter.counter.cgu.0.rcgu.o: _ZN7counter4bump17h0123456789abcdefE'],
  ],
  ['universal.a', ['fade_in'], ['fade.o: _fade_in', 'fade.o: _fade_in']],
  ['universal.a', ['--member', 'arm64'], ['fade.o: _fade_in']],
  [
    'stubs.alf',
    ['--member', 'o.window'],
    ['o.window: window_open', 'o.window: window_close', 'o.window: window_redraw'],
  ],
  ['libshapes.rlib.zst', [], ['shapes.o: shapes_area']],
])('%s with %j', async (file, args, names) => {
  expect(await disasm(samples[file], ...args, '--json')).toMatchObject({ status: 0, err: '', names });
});

test('--bitcode prints what objects embed', async () => {
  const library = ar([
    { name: 'a.o', data: elf({ moreSections: [{ name: '.llvmbc', type: 1, data: bitcode() }] }) },
  ]);
  expect((await disasm(library, '--bitcode')).out).toMatch(/^; Member a\.o\n[^]*define i32 @add/);
});

test.each<[string, Uint8Array, string[], RegExp]>([
  [
    'a function that is not there',
    samples['stubs.alf'],
    ['sprite_plot', 'absent'],
    /LIB3606: No function named "absent"/,
  ],
  [
    'a member that is not there',
    samples['stubs.alf'],
    ['--member', 'absent'],
    /LIB3606: There is no member named "absent"/,
  ],
  [
    'a member of text',
    samples['tides.slib'],
    ['--member', 'tides.sushi'],
    /LIB3606: In "tides.sushi": It is not compiled code/,
  ],
  [
    'another processor',
    ar([
      { name: 'notes', data: 'text' },
      { name: 'a.o', data: elf({ machine: 8 }) },
    ]),
    [],
    /^[^\n]*In "a.o": It is for MIPS/,
  ],
  [
    'a damaged function',
    ar([
      {
        name: 'a.bc',
        data: bitcode({
          globals: [
            {
              name: 'f',
              body: [
                [1, 1],
                [10, 99],
              ],
            },
          ],
        }),
      },
    ]),
    [],
    /BIT3512: In "a.bc"/,
  ],
])('%s gives status 1 and says why', async (_, data, args, message) => {
  expect(await disasm(data, ...args)).toMatchObject({ status: 1, err: expect.stringMatching(message) });
});

test('names and strings from the file cannot steer the terminal', async () => {
  const name = 'evil\x1b[2J\u202e';
  const members = [
    aof({ defines: [name], uses: [name], content: bytes('\x1b[2J text\0\0\0') }),
    elf({ defines: [name], uses: [name] }),
    bitcode({ defines: [name] }),
  ];
  for (const args of [[], ['--json']]) {
    const { out } = await disasm(ar(members.map((data) => ({ name, data }))), ...args);
    expect([out.includes('evil'), out.includes('\x1b'), out.includes('\u202e')]).toEqual([
      true,
      false,
      false,
    ]);
  }
});

test('among members with code, one without says why in its place', async () => {
  const { status, out } = await disasm(
    ar([
      { name: 'mips.o', data: elf({ machine: 8 }) },
      { name: 'a.bc', data: bitcode() },
    ]),
  );
  expect([status, out]).toEqual([
    0,
    expect.stringMatching(/^; Member mips.o: no code to show. It is for MIPS[^]*define/),
  ]);
});

test('debug information gives each instruction its file and line', async () => {
  const { functions } = await disasm(shipObject(), 'steer', '--json');
  expect(functions[0].lines).toMatchObject([9, 10, 11].map((line) => ({ file: 'src/ship.c', line })));
  expect((await disasm(shipObject(), 'steer')).out).toMatch(/^steer:\n; src\/ship\.c:9\n +000000 .* add /m);
});
