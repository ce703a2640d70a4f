// Every verdict here is the one that GNU ld 2.40 or lld 19 gives for inputs of the same kind.
import { describe, expect, test } from 'vitest';
import { KeepReasons } from '../../../src/core/views/link-reasons';
import { ar } from '../builders/ar';
import { bitcode } from '../builders/bitcode';
import { ARM, armObject } from '../builders/build-marks';
import { integers, zeros } from '../builders/bytes';
import { CODE, coff, coffOf } from '../builders/coff';
import { libraryOf, objectWith, R_X86_64, sharedLibrary } from '../builders/link-inputs';
import { samples } from '../builders/samples';
import { checkCommand } from '../support/link-in-memory';

const work = { work: ['deeper'] };
const files = {
  '/usr/lib/crt1.o': objectWith({ _start: ['main'] }),
  '/usr/lib/libc.so': sharedLibrary({ defines: ['puts', 'naïve'] }),
  '/usr/lib/libm.so': sharedLibrary({ defines: ['cbrt'] }),
  'main.o': objectWith({ main: ['work', 'puts', 'naïve'] }),
  'alone.o': objectWith({ main: [] }),
  'work.o': objectWith(work),
  'deeper.o': objectWith({ deeper: [] }),
  'libwork.a': libraryOf({ 'work.o': work, 'spare.o': { spare: [] } }),
  'libdeep.a': libraryOf({ 'deeper.o': { deeper: [] } }),
  'unindexed.a': ar([{ name: 'work.o', data: objectWith({ work: [] }) }]),
  'dead.o': objectWith({ dead: ['absent'] }),
  'root.o': objectWith({ deeper: ['cbrt'] }),
  'spy.o': objectWith({ __wrap_work: ['__real_work'] }),
  'so/libwork.so': sharedLibrary({ defines: ['work'], uses: ['deeper'] }),
  'so/libtop.so': sharedLibrary({ defines: ['work'], uses: ['deeper'], needed: ['libdeep.so'] }),
  'so/libdeep.so': sharedLibrary({ defines: ['deeper'] }),
  'secret.o': objectWith({ deeper: { isHidden: true } }),
  'near.o': objectWith({ main: ['deeper'] }, ['deeper']),
  'fixed.o': objectWith({
    f: { uses: ['table'], relocationType: R_X86_64[32] },
    table: { section: '.data' },
  }),
  'pie.o': objectWith({ f: { uses: ['table'], relocationType: R_X86_64.PC32 }, table: { section: '.data' } }),
  'patched.o': objectWith({ f: { uses: ['f'], relocationType: R_X86_64[64] } }),
  'local.map': '{ global: f; local: *; };',
  'stale.map': 'V1 { global: f; gone; extern "C++" { ns::*; }; local: *; };',
  'weak.o': objectWith({ main: ['work'], work: { binding: 'weak' } }),
  'libplugin.a': libraryOf({
    'plugin.o': { run: { section: '.init_array', binding: 'local', uses: ['main'] } },
  }),
  'vtable.o': objectWith({ main: ['_ZTV4Pump'] }),
  'new.o': objectWith({ main: ['_Znwm'] }),
  'string.o': objectWith({ main: ['_Z5greetRKNSt7__cxx1112basic_stringIcSt11char_traitsIcESaIcEEE'] }),
  'old.o': objectWith({ _Z5greetRKSs: [] }),
  'libcxx.o': objectWith({ _Z5greetRKNSt3__112basic_stringIcNS_11char_traitsIcEENS_9allocatorIcEEEE: [] }),
  'code.bc': bitcode(),
  'hard.o': armObject([ARM.usesFloats, ARM.hardFloat], '_start'),
  'soft.o': armObject([ARM.usesFloats], 'printf'),
  'stubs.alf': samples['stubs.alf'],
};
const LLD = 'gcc -fuse-ld=lld';

type Case = [command: string, verdict: string, finding?: string];

function testCases(title: string, cases: Case[], inputs: Parameters<typeof checkCommand>[1] = files) {
  describe(title, () => {
    test.each(cases)('%s: %s', async (command, verdict, finding) => {
      const outcome = await checkCommand(command, inputs);
      expect(outcome).toMatchObject({
        verdict,
        findings: finding === undefined ? '' : expect.stringContaining(finding),
      });
    });
  });
}

testCases('finding and searching libraries', [
  ['gcc main.o -L. -lwork -ldeep', 'links'],
  ['gcc main.o -L. -ldeep -lwork', 'fails', 'Put "./libdeep.a" after "./libwork.a"'],
  ['gcc main.o -L. -Wl,-\\( -ldeep -lwork -Wl,--end-group', 'links'],
  [`${LLD} main.o -L. -ldeep -lwork`, 'links', 'LIB3611'],
  ['gcc main.o -lwork', 'fails', 'add -L.'],
  ['gcc main.o -L. -llibwork', 'fails', 'write -lwork'],
  ['gcc main.o work.o root.o', 'fails', 'Add -lm'],
  ['gcc -lm main.o work.o root.o', 'fails', '--as-needed'],
  ['gcc -Wl,--push-state,--no-as-needed -lm -Wl,--pop-state main.o work.o root.o', 'links'],
  ['gcc main.o work.o root.o -Wl,-Bstatic -lm -Wl,-Bdynamic', 'fails', 'a static link cannot use it'],
  ['gcc main.o unindexed.a', 'fails', 'no symbol index'],
  [`${LLD} main.o unindexed.a`, 'links'],
  ['gcc main.o libwork.a -Wl,--whole-archive libwork.a -Wl,--no-whole-archive deeper.o', 'fails', 'LIB3608'],
  ['gcc alone.o -Wl,-u,work libwork.a', 'fails', '"deeper"'],
  ['gcc alone.o gone.o', 'fails', 'LIB3616'],
  ['gcc alone.o stubs.alf', 'fails', 'does not read such a file'],
]);

testCases('options', [
  ['gcc main.o work.o -Wl,--defsym=deeper=main+4', 'links'],
  ['gcc alone.o -Wl,--defsym=a=b', 'fails', '"b"'],
  ['gcc main.o work.o deeper.o -Wl,--wrap=work', 'fails', '__wrap_work'],
  ['gcc main.o work.o deeper.o spy.o -Wl,--wrap,work', 'links'],
  ['gcc alone.o alone.o -Wl,-z,muldefs', 'links'],
  ['gcc main.o -Wl,--unresolved-symbols=ignore-all', 'links'],
  ['gcc alone.o -Wl,-e,begin', 'links', 'LIB3626'],
  ['gcc alone.o -Wl,-e,begin,--fatal-warnings', 'fails', 'fatal'],
  ['gcc alone.o -Wl,--icf=all', 'fails', 'GNU ld does not have'],
  ['gcc alone.o -Wl,--frobnicate', 'unknown', '--frobnicate'],
  ['gcc alone.o -Wl,--end-group', 'fails', '--start-group'],
  ['ld -r main.o', 'links'],
  ['ld -m elf_i386 -r main.o', 'fails', 'links for x86'],
]);

testCases('removing unused sections', [
  ['gcc alone.o dead.o', 'fails', '"absent"'],
  ['gcc alone.o dead.o -Wl,--gc-sections', 'links'],
  ['gcc alone.o dead.o -Wl,--gc-sections,-u,dead', 'fails', '"absent"'],
  ['gcc alone.o dead.o -Wl,--gc-sections,-E', 'fails', '"absent"'],
  ['gcc -shared dead.o -Wl,--gc-sections,-z,defs', 'fails', '"absent"'],
  ['gcc -shared dead.o -Wl,--gc-sections,-z,defs,--version-script=local.map', 'links'],
]);

testCases('shared libraries', [
  ['gcc main.o -Lso -lwork', 'fails', '"deeper", needed by "so/libwork.so"'],
  ['gcc main.o -Lso -lwork libdeep.a', 'links'],
  ['gcc main.o -Lso -lwork -Wl,--allow-shlib-undefined', 'links'],
  ['gcc main.o -Lso -ltop', 'fails', '-rpath-link'],
  ['gcc main.o -Lso -ltop -Wl,-rpath-link,so', 'links'],
  [`${LLD} main.o -Lso -ltop`, 'links'],
  ['gcc main.o work.o -Wl,--no-as-needed -Lso -ltop -Wl,-rpath-link,so', 'fails', 'only because'],
  ['gcc main.o -Lso -lwork secret.o', 'fails', 'hidden symbol'],
  ['gcc near.o -Lso -ldeep', 'fails', 'the reference is hidden'],
  ['gcc -shared main.o', 'links'],
  ['gcc -shared near.o', 'fails', '"deeper"'],
  ['ld.lld-19 -shared pie.o --version-script stale.map', 'fails', '"gone"'],
  ['ld -shared pie.o --version-script stale.map', 'links'],
]);

testCases('position independence', [
  ['gcc -shared fixed.o', 'fails', '-fPIC'],
  ['gcc alone.o fixed.o', 'fails', '-no-pie'],
  ['gcc alone.o fixed.o -Wl,--gc-sections', 'links'],
  ['gcc alone.o pie.o', 'links'],
  ['gcc -shared pie.o', 'fails', 'R_X86_64_PC32'],
  ['gcc -shared pie.o -Wl,-Bsymbolic', 'links'],
  ['gcc -shared pie.o -Wl,--version-script=local.map', 'links'],
  ['gcc -shared patched.o', 'links', 'LIB3618'],
  [`${LLD} -shared patched.o`, 'fails', '-fPIC'],
]);

testCases('causes and traps', [
  ['gcc deeper.o', 'fails', 'No input defines "main"'],
  ['gcc vtable.o', 'fails', 'key function'],
  ['gcc new.o', 'fails', 'Link with g++'],
  ['gcc string.o old.o', 'fails', '_GLIBCXX_USE_CXX11_ABI'],
  ['gcc string.o libcxx.o', 'fails', 'libc++'],
  ['gcc alone.o code.bc', 'fails', 'LIB3620'],
  ['arm-none-eabi-ld hard.o soft.o', 'fails', '-mfloat-abi'],
  ['gcc weak.o libwork.a', 'links', 'LIB3623'],
  ['gcc alone.o libplugin.a', 'links', '--whole-archive'],
  ['gcc alone.o -Wl,--whole-archive libplugin.a -Wl,--no-whole-archive', 'links'],
]);

testCases(
  'MinGW',
  [
    ['ld -m i386pep -e start plain.obj pointer.obj runtime.obj', 'links'],
    ['ld -m i386pep -e start plain.obj pointer.obj --disable-auto-import', 'fails', '"level"'],
    ['ld -m i386pep -e start importing.obj static.obj', 'fails', 'dllimport'],
    ['ld.lld -m i386pep -e start importing.obj static.obj', 'links'],
    ['ld -m i386pep -e start plain.obj weak.obj', 'fails', '"level"'],
    ['ld.lld -m i386pep -e start plain.obj weak.obj', 'links'],
  ],
  {
    'plain.obj': coff({ defines: ['start'], uses: ['level'] }),
    'importing.obj': coff({ defines: ['start'], uses: ['__imp_level'] }),
    'pointer.obj': coff({ defines: ['__imp_level'], uses: [] }),
    'static.obj': coff({ defines: ['level'], uses: [] }),
    'weak.obj': coffOf(
      [{ name: '.text', flags: CODE, data: zeros(16) }],
      [
        { name: 'default', section: 1 },
        { name: 'level', storage: 105, auxiliary: integers().u32(0, 1) },
      ],
    ),
    'runtime.obj': coff({ defines: ['_pei386_runtime_relocator'], uses: [] }),
  },
);

describe('what the program weighs', () => {
  const inputs = {
    ...files,
    'libbig.a': libraryOf({
      'big.o': {
        work: { uses: ['table'], size: 100 },
        table: { section: '.bss.table', size: 1000 },
        unused: { size: 7 },
      },
    }),
  };

  test('only kept sections count', async () => {
    const expected = { '/usr/lib/crt1.o': 16, 'main.o': 16, 'libbig.a(big.o)': 1107 };
    expect((await checkCommand('gcc main.o libbig.a', inputs)).kept).toEqual(expected);
    const { kept } = await checkCommand('gcc main.o libbig.a -Wl,--gc-sections', inputs);
    expect(kept).toEqual({ ...expected, 'libbig.a(big.o)': 1100 });
  });

  test('a symbol is explained by the references that lead to it', async () => {
    const reasons = await KeepReasons.of(
      (await checkCommand('gcc main.o libbig.a -Wl,--gc-sections', inputs)).result,
    );
    const explain = (name: string) => reasons.explainName(name)[0].steps.map(({ text }) => text);
    expect(explain('table')).toEqual([
      'It is in ".bss.table" of "libbig.a(big.o)".',
      '"work" in "libbig.a(big.o)" needs "table".',
      '"main" in "main.o" needs "work".',
      '"_start" in "/usr/lib/crt1.o" needs "main".',
      '"_start" in "/usr/lib/crt1.o" stays because it is the entry point.',
    ]);
    expect(explain('unused')[0]).toContain('removes as unused');
    expect(explain('puts')[0]).toContain('libc.so');
  });
});
