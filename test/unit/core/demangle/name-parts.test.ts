import { expect, test } from 'vitest';
import { createDemangle } from '../../../../src/core/demangle';
import {
  identifierOf,
  namespaceOf,
  qualifiedNameOf,
  scopesOf,
} from '../../../../src/core/demangle/name-parts';
import { BUMP } from '../../builders/samples';

test.each([
  ['tally::Counter::bump', 'tally'],
  ['<tally::Counter as core::fmt::Display>::fmt', 'tally'],
  ['<alloc::vec::Vec<u8> as tally::Weigh>::weigh', 'tally'],
  ['<&T as core::fmt::Debug>::fmt', 'core'],
  ['core::ptr::drop_in_place::<alloc::string::String>', 'core'],
  ['std::string geo::name<int>(std::string const&)', 'geo'],
  ['std::vector<int>* make<std::string>(int)', ''],
  ['std::operator>><float>(std::istream&)', 'std'],
  ['operator<<(std::ostream&, geo::Shape const&)', ''],
  ['geo::Shape::operator bool() const', 'geo'],
  ['(anonymous namespace)::helper(int)', 'anonymous'],
  ['vtable for geo::Shape', 'geo'],
  ['typeinfo name for geo::Shape', 'geo'],
  ['virtual thunk to std::istrstream::~istrstream()', 'std'],
  ['plain(geo::Shape)', ''],
  ['typeinfo for void (geo::Shape)', ''],
])('%s is in the namespace "%s"', (name, namespace) => expect(namespaceOf(name, 'tally')).toBe(namespace));

test.each([
  ['main', []],
  ['geo::Shape::area() const', ['geo', 'Shape']],
  ['std::vector<geo::Point>::push_back(geo::Point const&)', ['std', 'vector']],
  ['void geo::draw<int>(int)', ['geo']],
  ['<std::io::Stdout as core::fmt::Debug>::fmt', ['std', 'io', 'Stdout']],
  ['<alloc::vec::Vec<u8>>::push', ['alloc', 'vec', 'Vec']],
  ['std::rt::cleanup::{closure#0}', ['std', 'rt', 'cleanup']],
])('the scopes of %s', (name, scopes) => {
  expect(scopesOf(name)).toEqual(scopes);
});

test.each([
  ['_Z8greetingB5cxx11v', 'greeting'],
  ['_ZNK3geo5Shape4nameB5cxx11Ev', 'name'],
  ['_ZN3geo5labelB5cxx11E', 'label'],
  ['_ZN3BoxIiE3getEv', 'get'],
  ['_ZN12_GLOBAL__N_16helperEi', 'helper'],
  ['_Z4pickIiEPFviEv', 'pick'],
  ['_Z3addIiEDTplfp_fp_ET_', 'add'],
  ['_ZNKR3geo5Shape4areaEv', 'area'],
  ['_Z4slowv.cold', 'slow'],
  ['_ZTIi', 'typeinfo for int'],
  [BUMP, 'bump'],
])('source code knows %s as %s', async (name, identifier) => {
  expect(
    identifierOf({ name, kind: '', record: { offset: 0, size: 0 } }, (await createDemangle())(name)),
  ).toBe(identifier);
});

test.each([
  ['main', 'main'],
  ['public: int __cdecl Box::area(int) const', 'Box::area'],
  ['public: static int Box::made', 'Box::made'],
  ['static Box::count(int)', 'Box::count'],
  ['std::vector<int>* geo::make<std::pair<int, char>>(int)', 'geo::make<std::pair<int, char>>'],
  ['void (*pick<int>())(int)', 'pick<int>'],
  ['int (__cdecl * __cdecl pick(int))(char)', 'pick'],
  ['int (__cdecl *handler)(char)', 'handler'],
  ['int (*rows)[3]', 'rows'],
  ['char const *const label', 'label'],
  ['decltype(fp + fp) add<int>(int)', 'add<int>'],
  ['enable_if<N < 3, int>::type small<2>()', 'small<2>'],
  ['<auto> __cdecl geo::guess(void)', 'geo::guess'],
  ['bool operator<<int>(V<int>, V<int>)', 'operator<<int>'],
  ['V<int>& operator<<<int>(V<int>&, int)', 'operator<<<int>'],
  ['public: void __cdecl Box::operator()(int)', 'Box::operator()'],
  ['public: char const * __cdecl Box::operator char const *(void)', 'Box::operator char const *'],
  ['public: int __cdecl Box::operator<int> int(void)', 'Box::operator<int> int'],
  ['Box::operator void (*)(int)() const', 'Box::operator void (*)(int)'],
  ['static Box::operator new[](unsigned int)', 'Box::operator new[]'],
  ['(anonymous namespace)::helper(int) (.cold)', '(anonymous namespace)::helper'],
  ['Box::area(int) const::calls', 'Box::area(int) const::calls'],
  ["int `int __cdecl next(void)'::`2'::calls", "`int __cdecl next(void)'::`2'::calls"],
  ["void __cdecl `dynamic initializer for 'box''(void)", "`dynamic initializer for 'box''"],
  ["[thunk]: public: virtual void __cdecl D::g`adjustor{8}'(void)", "D::g`adjustor{8}'"],
  ['non-virtual thunk to D::g()', 'non-virtual thunk to D::g'],
  ['<tally::Counter as core::fmt::Display>::fmt', '<tally::Counter as core::fmt::Display>::fmt'],
  ['"one (or) two"', '"one (or) two"'],
])('the qualified name of %s is %s', (name, qualified) => expect(qualifiedNameOf(name)).toBe(qualified));

// In quadratic time, each of these would take minutes.
test.each(['f', 'f>'])('a name of very many "operator<" that ends in %s is read', (last) => {
  const name = 'operator<::'.repeat(100_000) + last;
  expect(qualifiedNameOf(`bool ${name}(int)`)).toHaveLength(name.length);
});

test.each([
  ['public: virtual class std::string __cdecl geo::Shape::name(void) const', ['geo', 'Shape']],
  ['__declspec(dllimport) public: __cdecl geo::Shape::Shape(void)', ['geo', 'Shape']],
  ["const geo::Shape::`vftable'{for `geo::Base'}", ['geo', 'Shape']],
  ["void __cdecl `anonymous namespace'::helper(int)", ['anonymous']],
  [
    "public: __cdecl `void __cdecl geo::f(void)'::`1'::<lambda_1>::operator()(void)",
    ['geo', 'f', '<lambda_1>'],
  ],
  ['<auto> __cdecl geo::guess(void)', ['geo']],
  ['"std::string"', []],
])("the scopes of %s, in Microsoft's spelling", (name, scopes) => expect(scopesOf(name)).toEqual(scopes));
