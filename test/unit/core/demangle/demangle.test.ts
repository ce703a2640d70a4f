import { expect, test } from 'vitest';
import { createDemangle } from '../../../../src/core/demangle';
import { identifierOf } from '../../../../src/core/demangle/name-parts';
import { BUMP } from '../../builders/samples';

test('Rust and C++ names are demangled, and others left alone', async () => {
  const demangle = await createDemangle();
  const names = [BUMP, `_${BUMP}`, '_RNvC7counter5reset', '_ZN3BoxIiE3getEv', '_Znonsense', '_R_Swap'];
  expect(names.map(demangle)).toEqual([
    'counter::bump',
    'counter::bump',
    'counter::reset',
    'Box<int>::get()',
    '_Znonsense',
    '_R_Swap',
  ]);
  expect(
    identifierOf({ name: names[3], kind: '', record: { offset: 0, size: 0 } }, 'Box<a::b>::get(c::d)'),
  ).toBe('get');
});

test('a name that would spell terabytes is left raw, and the demangler lives on', async () => {
  const substitution = (index: number) => `S${index.toString(36).toUpperCase()}_`;
  const bomb = `_Z1f1AIiiE${Array.from({ length: 40 }, (_, index) => `S_I${substitution(index).repeat(2)}E`).join('')}`;
  const demangle = await createDemangle();
  expect([demangle(bomb), demangle(BUMP)]).toEqual([bomb, 'counter::bump']);
});

test.each([
  ['_Z3ptrIJicEEvDpPT_', 'void ptr<int, char>(int*, char*)'],
  ['_Z3fwdIJRiEEvDpOT_', 'void fwd<int&>(int&)'],
  ['_Z4noneIJEEviDpT_', 'void none<>(int)'],
  ['_Z3ptrIIicEEvDpPT_', 'void ptr<int, char>(int*, char*)'],
  ['_Z4noneIIEEviDpT_', 'void none<>(int)'],
  ['_ZN3BoxI1AE3putIIRKS0_EEEvDpOT_', 'void Box<A>::put<A const&>(A const&)'],
  ['_Z1nITnDaLi3EEiv', 'int n<3>()'],
  ['_Z2ciITkSt8integraliET_S0_QgtstS0_Li1E', 'int ci<int>(int) requires sizeof (T) > 1'],
  ['_Z2cpIXtl1PLi1ELb0EEEEiv', 'int cp<P{1, false}>()'],
  ['_Z2ddILd3ff8000000000000EEiv', 'int dd<1.5>()'],
  ['_Z1fPFPA3_ivEM1AKFviERKPVc', 'f(int (* (*)()) [3], void (A::*)(int) const, char volatile* const&)'],
  ['_ZNSsC1Ev', 'std::basic_string<char, std::char_traits<char>, std::allocator<char>>::basic_string()'],
  ['_ZNK1AcvT_IiEEv', 'A::operator int<int>() const'],
  ['_ZThn8_N1AD0Ev', 'non-virtual thunk to A::~A()'],
  ['_ZZ3usevENKUlOT_E0_clIRdEEDaS0_', "auto use()::'lambda0'(auto&&)::operator()<double&>(double&) const"],
  // The back-reference is to "T", which here is g's.
  ['_Z1gIZ1fIiEvT_E1XEvS1_', 'void g<void f<int>(int)::X>(void f<int>(int)::X)'],
  ['_Z1fIiEDTmlplfp_Li1Efp_ET_', 'decltype((fp + 1) * fp) f<int>(int)'],
  ['_Z4statv@@V2', 'stat()@@V2'],
])('%s is %s', async (name, readable) => {
  expect((await createDemangle())(name)).toBe(readable);
});

test('what is understood only in part stays mangled', async () => {
  const names = [
    '_Z1fT_',
    '_Z1fS3_',
    '_Z9f',
    '_Z1fIiEvT0_',
    '_Z1fiE',
    '_Z1fDq',
    `_Z1f${'P'.repeat(60_000)}i`,
  ];
  expect(names.map(await createDemangle())).toEqual(names);
});

test.each([
  ['_RINvCs1_1a1aKAo1_offffffffffffffffff_EKc22_Kxn5_EB2_', `a::a::<{[1, 0xffffffffffffffffff]}, '"', -5>`],
  ['_RINvC1a1pKVNtB2_1PS1xan3_1yTh1_EEE', 'a::p::<{a::P { x: -3, y: (1,) }}>'],
  ['_RINvC1a1sKRe6122270a01c3a9_E', String.raw`a::s::<"a\"'\n\u{1}é">`],
  [
    '_RINvC1a1tDG_INtC1a2FnTRL0_hEEp6OutputPhNtC1a4SendEL_E',
    "a::t::<dyn for<'a> a::Fn<(&'a u8,), Output = *const u8> + a::Send>",
  ],
  [
    '_RINvC1a1tFG0_UK8C_unwindRL1_hQL0_Alj3_ERL1_eE',
    `a::t::<for<'a, 'b> unsafe extern "C-unwind" fn(&'a u8, &'b mut [i32; 3]) -> &'a str>`,
  ],
  ['_RNCNvXC1aShNtC1b1T1fs_0.llvm.12AB', '<[u8] as b::T>::f::{closure#1}'],
  ['_RNvC1au22gre__wna1lm056e0ecl32k.0', 'a::größe_日本語.0'],
  ['_ZN30_$LT$$RF$T$u20$as$u20$a..D$GT$3fmt17h0123456789abcdefE', '<&T as a::D>::fmt'],
])('the Rust name %s is %s', async (name, readable) => {
  expect((await createDemangle())(name)).toBe(readable);
});

test('a Rust name that is cut, refers forward or would spell terabytes stays mangled', async () => {
  const base62 = (value: number) =>
    [Math.floor(value / 62), value % 62]
      .map((digit) => '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ'[digit])
      .join('');
  const pair = (level: number) => `T${`B${base62(3 + 10 * level)}_`.repeat(2)}E`;
  const doubling = (levels: number) =>
    `_RIC1aThhhhhhhhE${Array.from({ length: levels }, (_, level) => pair(level)).join('')}E`;
  const demangle = await createDemangle();
  expect(demangle(doubling(2)).match(/u8/g)).toHaveLength(8 + 16 + 32);
  const names = ['_RNvC1a5abc', '_RNvB5_1a', '_RNvB_1a', `_RIC1a${'S'.repeat(60_000)}hE`, doubling(40)];
  expect(names.map(demangle)).toEqual(names);
});
