import { chmodSync, existsSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { limits } from '../../../src/core/model/limits';
import { runDriver } from '../../../src/node/driver';
import { objectWith, sharedLibrary } from '../builders/link-inputs';
import { libscope, scratch } from '../support/command-line';
import { checkCommand } from '../support/link-in-memory';

const files = {
  'main.o': objectWith({ main: ['puts'] }),
  'flags.rsp': '-fplugin=evil.so -lc',
  '/usr/lib/crt1.o': objectWith({ _start: ['main'] }),
  '/usr/lib/libc.so': sharedLibrary({ defines: ['puts'] }),
};

describe('asking the driver', () => {
  test('hello world links with what the driver adds, and has no finding', async () => {
    expect(await checkCommand('cc main.o -o app', files)).toMatchObject({ verdict: 'links', findings: '' });
  });

  test.each([
    'gcc-12',
    '/opt/bin/arm-none-eabi-g++',
    'clang++-19',
    'x86_64-w64-mingw32-gcc-posix',
    'GCC.EXE',
  ])('%s is a driver', async (name) => {
    expect((await checkCommand(`${name} main.o`, files)).questions).toMatchObject([{ program: name }]);
  });

  test.each([
    'make app',
    'gcc.sh main.o',
    'notgcc main.o',
    'ld main.o',
    'sh build.sh',
    'gcc main.c',
    'gcc -wrapper evil main.o',
    'clang --config=evil main.o',
    'clang -fopenmp-targets=x main.o',
  ])('nothing is run for %s', async (command) =>
    expect((await checkCommand(command, files)).questions).toEqual([]),
  );

  test('it is shown no file, no linker option, and nothing that writes or loads', async () => {
    const command =
      'LD_PRELOAD=evil.so PATH=/opt gcc -O2 main.o -Wl,-Map=x @flags.rsp -save-temps -MJ x -Xclang -load -fuse-ld=lld -flto -o app';
    const [{ args, variables }] = (await checkCommand(command, files)).questions;
    expect(args).toEqual(['-###', '-fno-lto', '-O2', '-Wl,--libscope-arguments-0', '-lc']);
    expect(variables).toMatchObject({ PATH: '/opt' });
    expect(variables).not.toHaveProperty('LD_PRELOAD');
  });

  test.each([
    ['gcc main.o util.c', undefined, 'unknown', '"util.c"'],
    ['gcc -x c main.o', undefined, 'unknown', 'not compiled'],
    ['gcc -c main.o', undefined, 'unknown', 'does not link'],
    ['gcc main.o --frobnicate', undefined, 'unknown', '--frobnicate'],
    ['gcc main.o -o', undefined, 'fails', 'lacks its value'],
    ['gcc -O2', undefined, 'fails', 'no input files'],
    ['gcc main.o -o missing/app', undefined, 'fails', '"missing" does not exist'],
    ['gcc main.o', { problem: 'is not installed' }, 'unknown', '"gcc" is not installed'],
    [
      'gcc -mnope main.o',
      { status: 1, output: "gcc: error: unrecognized option '-mnope'" },
      'fails',
      '-mnope',
    ],
    ['gcc main.o', { status: 0, output: 'something else' }, 'unknown', 'did not answer'],
    [
      'clang main.o',
      { status: 0, output: 'Apple clang version 15.0\nTarget: arm64-apple-darwin\n "ld" "a"' },
      'unknown',
      'darwin',
    ],
    ['rustc main.rs', undefined, 'unknown', 'link-args'],
  ])('%s', async (command, answer, verdict, message) => {
    const outcome = await checkCommand(command, files, answer && { answer: () => answer });
    expect(outcome.verdict).toBe(verdict);
    expect(outcome.findings).toContain(message);
  });
});

describe.skipIf(process.platform === 'win32')('running the driver', () => {
  function fakeDriver(body: string) {
    const path = scratch({ 'bin/gcc': `#!/bin/sh\n${body}\n`, 'main.o': objectWith({ _start: [] }) });
    chmodSync(path('bin/gcc'), 0o755);
    return path;
  }

  test('its arguments pass through no shell', async () => {
    const path = fakeDriver('printf "%s" "$1" >&2');
    const question = { program: 'gcc', args: ['$(touch made); *'], variables: { PATH: path('bin') } };
    expect(await runDriver(question, path())).toEqual({ status: 0, output: '$(touch made); *' });
    expect(existsSync(path('made'))).toBe(false);
  });

  test("a file in the link's folder is not found through a relative PATH", async () => {
    const path = fakeDriver('');
    const answer = await runDriver({ program: 'gcc', args: [], variables: { PATH: ':.' } }, path('bin'));
    expect(answer).toHaveProperty('problem', expect.stringContaining('not installed'));
  });

  test('one that hangs is ended', async () => {
    const limit = vi.spyOn(limits, 'driverSeconds', 'get').mockReturnValue(0.1 as never);
    onTestFinished(() => limit.mockRestore());
    const path = fakeDriver('exec sleep 30');
    const answer = await runDriver({ program: path('bin/gcc'), args: [], variables: {} }, path());
    expect(answer).toHaveProperty('problem', expect.stringContaining('no answer'));
  });

  test('the exit status is 0, 1 or 3', async () => {
    const path = fakeDriver('echo "gcc version 12.2.0\n ld --libscope-arguments-0" >&2');
    const statusOf = async (command: string) =>
      (await libscope('link', '--command', `cd ${path()} && ${command}`)).status;
    expect(await statusOf('bin/gcc main.o')).toBe(0);
    expect(await statusOf('bin/gcc main.o main.o')).toBe(1);
    expect(await statusOf('bin/cc main.o')).toBe(3);
  });
});
