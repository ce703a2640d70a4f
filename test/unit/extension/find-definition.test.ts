import { describe, expect, test } from 'vitest';
import { Task } from '../../../src/core/base/task';
import { bytesSource } from '../../../src/core/bytes/source';
import { createDemangle } from '../../../src/core/demangle';
import { nobodyDefines, summaryOf } from '../../../src/extension/terminal/answer';
import { LibrarySearch } from '../../../src/extension/terminal/library-search';
import { queryFrom } from '../../../src/extension/terminal/linker-messages';
import { NameMatcher } from '../../../src/extension/terminal/name-matcher';
import { decoder } from '../../../src/formats';
import { acornLibrary, archive, unit } from '../builders/linking';

const demangle = await createDemangle();
const matcherFor = (text: string) => new NameMatcher(queryFrom(text)!, demangle);

const gnu = (name: string) => `undefined reference to \`${name}'`;
const lld = (name: string) => `ld.lld: error: undefined symbol: ${name}`;
const lldLink = (name: string) => `lld-link: error: undefined symbol: ${name}`;
const link = (name: string) => `error LNK2001: unresolved external symbol ${name}`;
const apple = (name: string) => `  "${name}", referenced from:`;
const armlink = (name: string) => `ARM Linker: (Error) Undefined symbol '${name}'.`;

const NEW_STRING = 'std::__cxx11::basic_string<char, std::char_traits<char>, std::allocator<char> >';
const TAKES_NEW_STRING = '_Z1fNSt7__cxx1112basic_stringIcSt11char_traitsIcESaIcEEE';
const RUST_BUMP = '_ZN5tally4bump17h0123456789abcdefE';

describe('names', () => {
  // Each row has the text, the stored name, how the two differ, and the platform's prefix if it has one.
  test.each([
    [gnu('f'), 'f', ''],
    [gnu('f'), 'fg', 'unrelated'],
    [gnu('f'), '_f', 'extraUnderscore'],
    [gnu('_f'), 'f', 'missingUnderscore'],
    [gnu('plot'), 'Plot', 'letterCase'],
    [gnu('f'), '_f', '', '_'],
    [gnu('f'), 'f', 'missingUnderscore', '_'],
    [apple('_f'), '_f', '', '_'],
    [apple('_f'), '__f', 'extraUnderscore', '_'],
    [apple('_f'), '__Z1fi', 'cppLinkage', '_'],
    [apple('f(int)'), '_f', 'cLinkage', '_'],
    [apple('f(int)'), '__Z1fi', '', '_'],
    [lld('f'), '_f', '', '_'],
    [gnu('Std@8'), '_Std@8', '', '_'],
    [gnu('Std@8'), '_Std@4', 'callingConvention', '_'],
    [link('_Fast'), '@Fast@4', 'callingConvention', '_'],
    [gnu('@Fast@4'), '@Fast@4', '', '_'],
    [gnu('_imp__Imp@4'), '__imp__Imp@4', '', '_'],
    [gnu('_imp___Z1fi'), '__Z1fi', 'notImport', '_'],
    [lldLink('__declspec(dllimport) _Imp@4'), '__imp__Imp@4', '', '_'],
    [link('__imp_f'), 'f', 'notImport'],
    [link('f'), '__imp_f', 'onlyImport'],
    [link('"__declspec(dllimport) int __cdecl f(int)" (__imp_?f@@YAHH@Z)'), '?f@@YAHH@Z', 'notImport'],
    [link('"public: int __cdecl A::f(void)const __ptr64"'), '?f@A@@QEBAHXZ', ''],
    [link('"void __cdecl f(class A)"'), '?f@@YAXUA@@@Z', 'signature'],
    [link('"int __cdecl f(int)" (?f@@YAHH@Z)'), '_Z1fi', 'mangling'],
    [lldLink('int var'), '?var@@3HA', ''],
    [lldLink('int var'), '?var@@3NA', 'declaration'],
    [lldLink('int var'), '_var', 'cLinkage', '_'],
    [gnu('f@V2'), 'f@@V2', ''],
    [gnu('f@V2'), 'f@V1', 'otherVersion'],
    [gnu('f@V2'), 'f', 'noVersion'],
    [gnu('f'), 'f@V1', 'oldVersion'],
    [gnu('f(int)'), '_Z1fl', 'signature'],
    [gnu('A::f() const'), '_ZN1A1fEv', 'signature'],
    [gnu('A::f(int)'), '_Z1fi', 'scope'],
    [gnu('A::f(int)'), '_ZN1B1fEi', 'unrelated'],
    [gnu('A::operator<(A const&) const'), '_ZNK1AltERKS_', ''],
    [gnu('A::operator<(A const&) const'), '_ZNK1AgtERKS_', 'unrelated'],
    [gnu('int twice<int>(int)'), '_Z5twiceIdET_S0_', 'templateArguments'],
    [gnu('vtable for X'), '_ZTV1X', ''],
    [gnu(`f(${NEW_STRING} const&)`), '_Z1fRKSs', 'oldString'],
    [gnu('vtable for X'), '_ZTI1X', 'unrelated'],
    [gnu('os(std::ostream&, decltype(nullptr))'), '_Z2osRSoDn', ''],
    [armlink('B::g(const char*, unsigned int) const'), 'g__1BCFPCcUi', ''],
    [armlink('f(const A<const int>&)'), '_Z1fRK1AIKiE', ''],
    [gnu('f(char const*)'), '_Z1fPc', 'signature'],
    [gnu(`f(${NEW_STRING})`), TAKES_NEW_STRING, ''],
    [gnu(`f(${NEW_STRING})`), '_Z1fSs', 'oldString'],
    [gnu('f(std::string)'), TAKES_NEW_STRING, 'newString'],
    [gnu('name[abi:cxx11]()'), '_Z4namev', 'oldString'],
    [
      gnu(`f(${NEW_STRING})`),
      '_Z1fNSt3__112basic_stringIcNS_11char_traitsIcEENS_9allocatorIcEEEE',
      'cppLibrary',
    ],
    [gnu('tally::bump'), RUST_BUMP, ''],
    [lld('tally::bump::h0123456789abcdef'), RUST_BUMP, ''],
    [lld('tally::bump::hffffffffffffffff'), RUST_BUMP, 'rustHash'],
    [lld('_$LT$a..B$GT$::f::h0123456789abcdef'), '_ZN13_$LT$a..B$GT$1f17h0123456789abcdefE', ''],
    [gnu('bump'), RUST_BUMP, 'rustLinkage'],
    // A typed name may leave out whatever source code leaves out.
    ['geo::area', '_ZN3geo4areaEi', ''],
    ['area', '_ZN3geo4areaEi', 'scope'],
    ['f(const char *)', '?f@@YAHPEBD@Z', ''],
    ['f(std::string)', TAKES_NEW_STRING, ''],
    ['Std', '_Std@8', '', '_'],
    ['_ZN1AC1Ev', '_ZN1AC2Ev', 'variant'],
  ])('%s against %s: %s', (text, name, expected, prefix = '') => {
    expect(matcherFor(text).compare({ name }, prefix)?.join() ?? 'unrelated').toBe(expected);
  });
});

async function search(text: string, bytes: Uint8Array) {
  const task = new Task();
  const found: string[] = [];
  const isWhole = await new LibrarySearch(matcherFor(text), decoder, task).search(
    await decoder.open(bytesSource(bytes), 'file', task),
    ({ member, readableName, differences }) =>
      found.push([member, readableName, ...differences].join(' ').trim()),
  );
  return { found, isWhole };
}

describe('files', () => {
  test('every member is searched, for local symbols too, and a reference is no definition', async () => {
    const library = archive({
      'a.o': { defines: ['plot'] },
      'b.o': { uses: ['plot'] },
      'c.o': { moreSymbols: [{ name: 'plot', info: 0x02, section: 1 }] },
    });
    expect(await search(gnu('plot'), library)).toEqual({
      found: ['a.o plot', 'c.o plot local'],
      isWhole: true,
    });
    expect((await search(armlink('plot'), acornLibrary({ plot: [] }))).found).toEqual(['o.plot plot']);
  });

  test('the variants of a constructor, and the two halves of an import, are listed once', async () => {
    const object = unit({ defines: ['_ZN1AC1Ev', '_ZN1AC2Ev', 'f', '__imp_f'] });
    expect((await search(gnu('A::A()'), object)).found).toEqual(['A::A()']);
    expect((await search(gnu('f'), object)).found).toEqual(['f']);
  });

  test("a thin archive's index answers for its members", async () => {
    const { found } = await search(gnu('plot'), archive({ 'a.o': { defines: ['plot'] } }, 'thin'));
    expect(found).toEqual(['a.o plot']);
  });

  test('a file that is cut short does not count as searched', async () => {
    const library = archive({ 'a.o': { defines: ['plot'] } });
    expect((await search(gnu('other'), library.subarray(0, -100))).isWhole).toBe(false);
  });
});

test('the answer says how many files were searched, and what was left out', () => {
  const outcome = {
    exactCount: 0,
    nearCount: 0,
    fileCount: 3,
    unreadFiles: [],
    discoveryState: 'done',
    closedBuildFolders: [],
  };
  expect(summaryOf(outcome)).toBe('No definition. Searched 3 files, which is the whole workspace.');
  expect(nobodyDefines('"f"', { ...outcome, unreadFiles: ['a.o'], closedBuildFolders: ['target'] })).toBe(
    'No definition of "f" was found. Libscope searched 3 files, which is not the whole workspace. ' +
      "Cargo's build folders were not searched: target. 1 file could not be read in full: a.o.",
  );
});
