import { describe, expect, test } from 'vitest';
import { ProgressLine } from '../../../src/cli/progress';
import { run } from '../../../src/cli/run';
import { ar } from '../builders/ar';
import { comment } from '../builders/build-marks';
import { coff, peImage } from '../builders/coff';
import { elf } from '../builders/elf';
import { libraryOf } from '../builders/link-inputs';
import { libscope, scratch } from '../support/command-line';

const library = libraryOf({ 'a.o': { add: [] } });
const signed = (version: string, time = 0) =>
  ar([{ name: 'a.o', data: elf({ moreSections: [comment(`GCC: ${version}`)] }), symbols: ['start'], time }]);
const files = {
  library,
  grown: libraryOf({ 'a.o': { add: [], sub: [] } }),
  cut: library.subarray(0, -9),
  signed: signed('12'),
  later: signed('12', 5),
  resigned: signed('13'),
};

test.each([
  ['library', 'library', 'identical', 0, 0],
  ['signed', 'later', 'equivalent', 0, 0],
  // The bytes of a member differ, for which diff has always ended with 1.
  ['signed', 'resigned', 'equivalent', 1, 0],
  ['library', 'grown', 'compatible', 1, 0],
  ['grown', 'library', 'breaking', 1, 1],
  ['library', 'cut', 'breaking', 1, 1],
  ['cut', 'library', 'unknown', 1, 1],
])(
  'from %s to %s is %s, and ends with %i, or with %i under --fail-on',
  async (old, current, verdict, plain, strict) => {
    const path = scratch(files);
    const diff = (...options: string[]) => libscope('diff', path(old), path(current), ...options);
    const asJson = await diff('--json');
    expect([JSON.parse(asJson.out).verdict, asJson.status]).toEqual([verdict, plain]);
    expect(await diff()).toMatchObject({ status: plain, out: expect.stringMatching(/^Verdict: /) });
    expect((await diff('--fail-on', 'breaking')).status).toBe(strict);
  },
);

test('the JSON has each change with its member', async () => {
  const path = scratch(files);
  expect(JSON.parse((await libscope('diff', '--json', path('grown'), path('library'))).out)).toMatchObject({
    verdict: 'breaking',
    depth: 'symbols',
    changes: [
      {
        change: 'removed',
        kind: 'function',
        name: 'sub',
        breaking: true,
        member: 'a.o',
        message: expect.any(String),
      },
    ],
  });
});

test('a terminal gets the list of what is stored differently only on request', async () => {
  const path = scratch(files);
  async function shown(...options: string[]) {
    let text = '';
    const terminal = {
      isTerminal: true,
      write: (more: string) => void (text += more),
      flush: () => undefined,
    };
    await run(['diff', path('library'), path('grown'), ...options], terminal, terminal);
    return text;
  }
  expect(await shown()).toMatch(/added function sub\n(?![^]*sha256)[^]*Add --stored/);
  expect(await shown('--stored')).toMatch(/As stored in the files:\nchanged member a.o/);
});

test('a DLL whose exports cannot be read ends no command with a raw error', async () => {
  const path = scratch({ 'whole.dll': peImage(), 'cut.dll': peImage().subarray(0, 0x7e), 'main.o': coff() });
  const command = `x86_64-w64-mingw32-ld ${path('main.o')} ${path('cut.dll')}`.replaceAll('\\', '/');
  expect(await libscope('link', '--command', command)).toMatchObject({
    status: 3,
    out: expect.stringContaining('no table of symbols'),
  });
  expect((await libscope('diff', path('cut.dll'), path('whole.dll'))).out).toMatch(/^Verdict: cannot tell/);
});

test('--fail-on takes only "breaking", and a missing file ends with 2', async () => {
  const path = scratch(files);
  expect(await libscope('diff', path('library'), path('grown'), '--fail-on', 'any')).toMatchObject({
    status: 2,
    err: expect.stringContaining('--fail-on takes "breaking"'),
  });
  expect((await libscope('diff', path('library'), path('none'), '--fail-on', 'breaking')).status).toBe(2);
});

test('check --json prints one diagnostic a line, and nothing else', async () => {
  const path = scratch({ ...files, 'rules.ocl': 'context Till inv: open\n' });
  const { status, out } = await libscope('check', '--json', path('library'), path('cut'), path('rules.ocl'));
  const lines = out
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line) as object);
  expect(status).toBe(1);
  expect(Object.keys(lines[0]).toSorted()).toEqual([
    'code',
    'file',
    'length',
    'message',
    'offset',
    'severity',
  ]);
  expect(lines).toEqual(lines.map(() => expect.objectContaining({ file: path('cut'), severity: 'error' })));
});

describe('progress on a terminal', () => {
  test('appears after a second, and is wiped before any output', () => {
    let [now, screen] = [0, ''];
    const terminal = {
      isTerminal: true,
      write: (text: string) => void (screen += text),
      flush: () => undefined,
    };
    const progress = new ProgressLine('libscope diff', terminal, () => now);
    const out = progress.guard(terminal);
    progress.report(0.1);
    expect(screen).toBe('');
    now = 1500;
    progress.report(0.5);
    out.write('half a line');
    now = 3000;
    progress.report(0.9);
    progress.wipe();
    expect(screen).toBe('\r\x1b[Klibscope diff: 50% (Ctrl+C cancels)\r\r\x1b[Khalf a line');
  });
});
