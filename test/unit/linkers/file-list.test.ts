import { describe, expect, test } from 'vitest';
import { createDemangle } from '../../../src/core/demangle';
import { elfToolchain } from '../../../src/formats/elf/toolchain';
import { machOToolchain } from '../../../src/formats/macho/toolchain';
import { runtimeOf } from '../../../src/linkers/runtime';
import { ar, rmeta } from '../builders/ar';
import { bitcode } from '../builders/bitcode';
import { libraryOf, objectWith } from '../builders/link-inputs';
import { slib } from '../builders/slib';
import { libscope, scratch } from '../support/command-line';

const files = {
  'main.o': objectWith({ main: ['work', 'puts', '_Znwm'] }),
  'lib/libwork.a': libraryOf({ 'work.o': { work: [] } }),
};

describe('link FILE...', () => {
  test('-l and -L find a library, and the runtime takes one line but still fails the link', async () => {
    const path = scratch(files);
    const { status, out } = await libscope('link', path('main.o'), '-lwork', '-L', path('lib'));
    expect(status).toBe(1);
    expect(out).toContain('1 member pulled in');
    expect(out.match(/LIB3607.*/g)).toEqual([
      'LIB3607: The C and C++ runtimes would supply 2 symbols: puts, operator new(unsigned long).',
    ]);
  });

  test('JSON keeps every undefined symbol, and adds the verdict, the weights and the reasons', async () => {
    const path = scratch(files);
    const { out } = await libscope('link', '--json', path('main.o'), path('lib/libwork.a'), '--why', 'work');
    expect(JSON.parse(out)).toMatchObject({
      verdict: 'fails',
      undefined: [
        { symbol: 'puts', runtime: 'C' },
        { symbol: '_Znwm', runtime: 'C++' },
      ],
      kept: [{ place: path('main.o'), size: 16 }, { size: 16 }],
      why: [{ symbol: 'work', kept: true }],
    });
  });

  test('a Sushi library gives its bitcode, and one of source alone is not passed over', async () => {
    const path = scratch({
      'code.slib': slib({ code: bitcode({ defines: ['work'], uses: [] }) }),
      'source.slib': slib({ version: 4, units: { main: 'fn work() ~:' }, code: Buffer.alloc(0) }),
    });
    const check = async (name: string) =>
      JSON.parse((await libscope('link', '--json', '--require', 'work', path(name))).out);
    expect(await check('code.slib')).toMatchObject({ verdict: 'links', loaded: [{ symbol: 'work' }] });
    expect(await check('source.slib')).toMatchObject({
      diagnostics: [{ code: 'LIB3629' }],
      unused: [path('source.slib')],
    });
  });

  test('rlibs from two versions of rustc are told', async () => {
    const crate = (compiler: string) => ar([{ name: 'lib.rmeta', data: rmeta({ compiler }) }]);
    const path = scratch({ 'liba.rlib': crate('rustc 1.80.0 (a)'), 'libb.rlib': crate('rustc 1.90.0 (b)') });
    expect((await libscope('link', path('liba.rlib'), path('libb.rlib'))).out).toMatch(
      /LIB3621.*1\.90.*1\.80.*E0514/,
    );
  });

  test.each([
    [[], 'expected libscope link'],
    [['a.o', '-Wl,-z'], 'has no option "-Wl,-z"'],
    [['a.o', '-l'], '-l needs a value'],
    [['--command'], '--command needs a value'],
    [['--command', 'cc', 'a.o'], 'put it in quotes'],
    [['a.o', '--json=1'], '--json takes no value'],
  ])('%j is wrong usage', async (args, message) => {
    expect(await libscope('link', ...args)).toMatchObject({
      status: 2,
      err: expect.stringContaining(message),
    });
  });
});

test.each([
  ['__isoc99_sscanf', 'C'],
  ['__printf_chk', 'C'],
  ['fstat64', 'C'],
  ['__udivti3', 'C'],
  ['x$stack_overflow', 'C'],
  ['cbrtf', 'C maths'],
  ['_ZSt4cout', 'C++'],
  ['_ZTVN10__cxxabiv117__class_type_infoE', 'C++'],
  ['_ZNKSt7__cxx1112basic_stringIcSt11char_traitsIcESaIcEE4sizeEv', 'C++'],
  ['_ZN4core9panicking5panic17h0123456789abcdefE', 'Rust'],
  ['__rust_alloc', 'Rust'],
  ['_ZN5serde2de5parse17h0123456789abcdefE', undefined],
  ['_Z5greetRKSs', undefined],
  ['_Z4nameB5cxx11v', undefined],
  ['_Z4makeIiESt6vectorIT_SaIS1_EEv', undefined],
  ['_ZN3BoxnwEm', undefined],
  ['error', undefined],
  ['open_door', undefined],
])('%s belongs to the runtime %s', async (name, runtime) => {
  const readable = (await createDemangle())(name);
  expect(runtimeOf(name, readable, elfToolchain)).toBe(runtime);
  if (readable === name) expect(runtimeOf(`_${name}`, `_${name}`, machOToolchain)).toBe(runtime);
});
