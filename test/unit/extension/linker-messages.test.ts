import { describe, expect, test } from 'vitest';
import { MESSAGE_WORDS } from '../../../src/extension/terminal/message-words';
import {
  lineOfInterest,
  MAX_LINE_LENGTH,
  queryFrom,
  symbolInMessage,
} from '../../../src/extension/terminal/linker-messages';

/** In each line, the symbol is between ⟦ and ⟧. */
const UNDEFINED = [
  "/usr/bin/ld: u.cc:(.text+0x3e): undefined reference to `⟦geo::Shape::Shape(int)⟧'",
  "u.cc:(.text._ZN1XC2Ev[_ZN1XC5Ev]+0xb): undefined reference to `⟦vtable for X⟧'",
  "/usr/bin/ld: s.o:s.c:(.text+0x3c): more undefined references to `⟦bar⟧' follow",
  "/usr/bin/ld: m.o: undefined reference to symbol '⟦cos@@GLIBC_2.2.5⟧'",
  "/usr/bin/ld.bfd: a.out: hidden symbol `⟦hid⟧' isn't defined",
  "i686-w64-mingw32-ld: w.o:w.cc:(.text+0x108): undefined reference to `⟦_imp__Imp@4⟧'",
  'main.c:(.text+0x5): undefined reference to ‘⟦f⟧’',
  'main.c:(.text+0x5): undefined reference to `⟦operator"" _km(long double)⟧\'',
  "v.o:v.c:function main: error: undefined reference to '⟦foo⟧', version 'V_2'",
  'main.c:(.text+0x5): undefined reference to "⟦f⟧"',
  'mold: error: undefined symbol: ⟦void num<3u>()⟧',
  'ld.lld: error: undefined hidden symbol: ⟦hid⟧',
  'ld.lld: error: undefined symbol: ⟦f(a<b<c<int>>> const&)⟧ >>> referenced by main.cc',
  'ld.lld: error: undefined reference: ⟦bar⟧',
  'ld.lld: error: libs.so: undefined reference to ⟦bar⟧ [--no-allow-shlib-undefined]',
  'lld-link: error: undefined symbol: ⟦__declspec(dllimport) int __cdecl impcpp(int)⟧',
  'ld64.lld: error: undefined symbol: ⟦__ZN3geo5ShapeD1Ev⟧',
  'wasm-ld: error: w.o: undefined symbol: ⟦geo::Shape::area() const⟧',
  './app: symbol lookup error: ./app: undefined symbol: ⟦foo⟧, version V_2',
  '  "⟦geo::area(int, char)⟧", referenced from:',
  '  ⟦_main⟧, referenced from:',
  '  ⟦geo::area(int, char) const⟧, referenced from:',
  'a.obj : error LNK2019: unresolved external symbol ⟦_f@4⟧ referenced in function "void __cdecl g(void)" (?g@@YAXXZ)',
  'a.obj : error LNK2001: unresolved external symbol ⟦__imp_f⟧ [C:\\work\\app.vcxproj]',
  'a.obj : error LNK2019: unresolved external symbol "⟦int __cdecl f(int)⟧" (?f@@YAHH@Z) referenced in function main',
  'a.obj : error LNK2001: unresolved external symbol "⟦public: int __cdecl A::f(void)const ⟧"',
  'a.obj : error LNK2019: 无法解析的外部符号 ⟦_f⟧，该符号在函数 _main 中被引用',
  "ARM Linker: (Error) Undefined symbol '⟦B::g(const char*, unsigned int) const⟧', referred to from c.o.",
  "ARM Linker: (Error) Undefined symbol '⟦foo⟧'.",
  'app.axf: Error: L6218E: Undefined symbol ⟦f(int, char)⟧ (referred from main.o).',
  'ARM Linker:     ⟦_Mod$Reloc$Off⟧, referred to from o.main.',
  "    '⟦plot⟧' referenced in 'o.main'",
];

const DUPLICATE = [
  "d.cc:(.text+0xb): multiple definition of `⟦dup(int)⟧'; u.o:u.cc:(.text+0xb): first defined here",
  "/usr/bin/ld.gold: error: d.o: multiple definition of '⟦dup_c⟧'",
  'mold: error: duplicate symbol: d.o: libu.a(u.o): ⟦geo::dup(int)⟧',
  'ld.lld: error: duplicate symbol: ⟦geo::dup(int)⟧',
  'lld-link: error: duplicate symbol: ⟦public: int __cdecl A::dup(int)⟧',
  "duplicate symbol '⟦_OBJC_IVAR_$_Box._side⟧' in:",
  'duplicate symbol ⟦_dup⟧ in:',
  'ld: duplicate symbol ⟦_dup⟧ in a.o and b.o',
  'b.obj : error LNK2005: ⟦_dup⟧ already defined in a.obj',
  'b.obj : error LNK2005: "⟦int const x⟧" already defined in a.obj',
  'b.obj : error LNK2005: "⟦int __cdecl dup(int)⟧" (?dup@@YAHH@Z) already defined in a.obj',
  'ARM Linker: (Error) Global ⟦k__Fv⟧ multiply defined (in c.o and c2.o).',
  'Error: L6200E: Symbol ⟦SVC_Handler⟧ multiply defined (by port.o and it.o).',
  "Error: '⟦plot⟧' in 'o.b' duplicates a symbol already read in 'o.a'",
];

const PREFIXES = ['', '  = note: ', '[build] ', '1>  '];

describe.each([
  ['undefined', UNDEFINED],
  ['duplicate', DUPLICATE],
])('%s symbols', (fault, lines) => {
  test.each(lines)('%s', (marked) => {
    for (const prefix of PREFIXES) {
      const [before, name, after] = (prefix + marked).split(/[⟦⟧]/);
      const line = `${before}${name}${after}  `;
      expect(symbolInMessage(line)).toMatchObject({ name, start: before.length, fault });
      expect(line).toMatch(MESSAGE_WORDS);
    }
  });
});

test('a decorated name and a version are taken from beside the name', () => {
  const line =
    'error LNK2019: unresolved external symbol "int x" (?x@@3HA) referenced in function "void g()" (?g@@YAXXZ)';
  expect(symbolInMessage(line)?.storedName).toBe('?x@@3HA');
  expect(symbolInMessage("error: undefined reference to 'foo', version 'V_2'")?.version).toBe('V_2');
});

test.each([
  'Undefined symbols for architecture arm64:',
  'ld: 2 duplicate symbols for architecture arm64',
  'ARM Linker: (Error) Undefined symbol(s).',
  '>>> referenced by main.c',
  'ld.gold: the vtable symbol may be undefined because the class is missing its key function',
  'fatal error LNK1169: one or more multiply defined symbols found',
  "TypeError: undefined is not a function 'f'",
  "undefined reference to `'",
])('no symbol in: %s', (line) => expect(symbolInMessage(line)).toBeUndefined());

test('a long line of near misses takes little time', () => {
  const pieces = [' ', '"', "' in '", ' in a', '" (', 'mold: a: duplicate symbol: ', ", version '", '.', 'a'];
  const start = performance.now();
  for (const marked of [...UNDEFINED, ...DUPLICATE])
    for (const piece of pieces) symbolInMessage(`${marked.split('⟦')[0]}${piece.repeat(MAX_LINE_LENGTH)}x`);
  expect(performance.now() - start).toBeLessThan(5000);
});

test('typed text is a name, or has a message in one of its lines', () => {
  expect(queryFrom(" `geo::area()' ")).toEqual({ name: 'geo::area()' });
  expect(queryFrom(' \n')).toBeUndefined();
  expect(lineOfInterest("m.o: in function `main':\r\nm.c: undefined reference to `cos'\r\n")).toBe(
    "m.c: undefined reference to `cos'",
  );
});
