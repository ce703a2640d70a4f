import { describe, expect, test } from 'vitest';
import { propertyOf } from '../../../../src/core/model/library';
import { objectOf } from '../../../../src/core/model/contents';
import { buildRowLines, buildRows } from '../../../../src/core/views/build';
import { decoder } from '../../../../src/formats';
import { ar, manifest } from '../../builders/ar';
import {
  ARM,
  armObject,
  attributes,
  buildSeeds,
  comment,
  flaggedElf,
  windowsObject,
} from '../../builders/build-marks';
import { bitcode } from '../../builders/bitcode';
import { bytes } from '../../builders/bytes';
import { aof } from '../../builders/chunk';
import { wholeProgramObject } from '../../builders/coff';
import { crel, elf, SHT_PROGBITS } from '../../builders/elf';
import { ltoObject } from '../../builders/lto';
import { fat, CPUS } from '../../builders/macho';
import { samples } from '../../builders/samples';
import { slib } from '../../builders/slib';
import { libscope, scratch } from '../../support/command-line';
import { buildOf, decode, deepDiagnostics, task } from '../../support/decode';

const archiveOf = (...objects: Buffer[]) => ar(objects.map((data, index) => ({ name: `${index}.o`, data })));
const constraintsOf = async (data: Buffer) => (await objectOf(await decode(data))!.linkConstraints?.()) ?? [];
const conflictsIn = async (data: Buffer) =>
  (await deepDiagnostics(await decode(data))).filter(({ code }) => code === 'LIB3614');

const HARD = armObject([ARM.cortexM4, ARM.usesFloats, ARM.hardFloat]);
const SOFT = armObject([ARM.cortexM4, ARM.usesFloats]);
const ASSEMBLED = armObject([ARM.cortexM4]);
const X86_64 = { ABS64: 1, PC32: 2, PLT32: 4, ABS32: 10, TPOFF32: 23 };
const PIC = elf({ relocationType: X86_64.PLT32 });
const NOT_PIC = elf({ relocationType: X86_64.ABS32 });

function gccLto(compiler: string) {
  const code = { name: '.gnu.lto_.opts', type: SHT_PROGBITS, flags: 0x80000000, data: bytes('-O2') };
  return elf({ moreSections: [code, comment(compiler)] });
}

describe('the facts of an object', () => {
  test.each([
    [
      'arm.built',
      { compiler: 'GCC: (Example) 12.2.1', floatAbi: 'hard', processor: 'ARMv7E-M', features: 'VFPv4-D16' },
    ],
    ['riscv.built', { floatAbi: 'hard', features: 'rv32im' }],
    [
      'notes.built',
      { minimumOs: '3.2.0', processor: 'x86-64-v3', features: 'IBT SHSTK', cxxLibrary: 'libstdc++-old' },
    ],
    [
      'windows.built',
      { compiler: 'Example Compiler 19.38.33130', crt: 'MD', debugInfo: 'none', lto: 'none' },
    ],
  ] as const)('%s', async (name, facts) => {
    expect(await buildOf(buildSeeds()[name])).toMatchObject(facts);
  });

  test('each format has its own', async () => {
    expect(await buildOf(aof())).toMatchObject({
      callingStandard: expect.stringContaining('APCS'),
      lto: 'none',
    });
    expect(await buildOf(samples['mac.o'])).toMatchObject({ minimumOs: expect.stringMatching(/^\d+\.\d+$/) });
    expect(await buildOf(samples['module.bc'])).toMatchObject({ lto: 'llvm', debugInfo: 'none' });
    expect(await buildOf(samples['tides.slib'])).toMatchObject({ lto: 'llvm' });
    expect(await buildOf(samples['libcounter.rlib'])).toMatchObject({
      requiredCompiler: expect.stringMatching(/^rustc/),
    });
    expect(await buildOf(wholeProgramObject())).toEqual({ lto: 'msvc' });
    expect(await buildOf(ltoObject([[{ name: 'f' }]]))).toEqual({ lto: 'gcc', debugInfo: 'none' });
    expect((await buildOf(windowsObject('/DEFAULTLIB:libcmtd.lib'))).crt).toBe('MTd');
  });

  test.each([
    ['.debug_info$$$sprite.c', 'dwarf'],
    ['.debug_frame$$$sprite.c', 'none'],
  ])('the AOF debug area %s counts as %s', async (codeName, debugInfo) => {
    expect(await buildOf(aof({ codeName, codeAttributes: 0xa002 }))).toMatchObject({ debugInfo });
  });

  test('assembled code, and code without floating-point arguments, has no float ABI', async () => {
    expect((await buildOf(SOFT)).floatAbi).toBe('soft');
    for (const data of [ASSEMBLED, armObject([ARM.usesFloats, ARM.eitherFloat])]) {
      expect(await buildOf(data)).not.toHaveProperty('floatAbi');
      expect((await constraintsOf(data)).map(({ subject }) => subject)).not.toContain('float ABI');
    }
  });

  test('attributes that are cut short are not taken for soft float', async () => {
    const section = attributes('aeabi', [...ARM.usesFloats, ...ARM.hardFloat]);
    const moreSections = [{ ...section, data: section.data.subarray(0, -2) }];
    expect(await buildOf(flaggedElf(0, { machine: 40, moreSections }))).not.toHaveProperty('floatAbi');
  });

  const global = { name: 'x', info: 0x11, section: 1 };
  test.each([
    ['a call through the PLT', { relocationType: X86_64.PLT32 }, true],
    ['a distance to an undefined symbol', {}, false],
    ['a distance to a global definition', { moreSymbols: [global] }, false],
    ['a distance to a hidden symbol', { moreSymbols: [{ ...global, other: 2 }] }, true],
    ['a distance to a local symbol', { moreSymbols: [{ ...global, info: 1 }] }, true],
    ['a 32-bit address', { relocationType: X86_64.ABS32 }, false],
    ['a constant', { relocationType: X86_64.ABS32, moreSymbols: [{ ...global, section: 0xfff1 }] }, true],
    ['an address in code', { relocationType: X86_64.ABS64 }, false],
    ["the main program's thread-local variable", { relocationType: X86_64.TPOFF32 }, false],
    ['a section that is not loaded', { relocationType: X86_64.ABS32, relocationSection: { info: 4 } }, true],
    [
      'a compact relocation',
      { relocationSection: crel([{ offset: 0, symbol: 3, type: X86_64.ABS32 }]) },
      false,
    ],
    ['a big-endian address', { machine: 183, bigEndian: true, relocationType: 258 }, false],
    ['an unknown type', { relocationType: 200 }, undefined],
    ['an unknown processor', { machine: 20 }, undefined],
  ])('position independence with %s', async (_, options, expected) => {
    expect((await buildOf(elf(options))).positionIndependent).toBe(expected);
  });

  test.each([
    ['_Z6lengthRKSs', 'libstdc++-old'],
    ['_ZNSs6appendEPKc', 'libstdc++-old'],
    ['_Z6lengthRKNSt7__cxx1112basic_stringIcSt11char_traitsIcESaIcEEE', 'libstdc++'],
    ['_Z4nameB5cxx11v', 'libstdc++'],
    ['_ZSt4cout', 'libstdc++'],
    ['_ZNSt3__14coutE', 'libc++'],
    ['?take@@YAXAEAV?$vector@H@std@@@Z', 'msvc'],
    ['_ZN9SsaSbInfo3useEv', undefined],
    ['_Z1fIL4Mode1EEv9abcdSsefg', undefined],
    ['_ZSt9terminatev', undefined],
    ['_ZSt17__throw_bad_allocv', undefined],
  ])('the C++ library of %s is %s', async (name, expected) => {
    expect((await buildOf(elf({ uses: [name] }))).cxxLibrary).toBe(expected);
  });
});

describe('the facts of a library', () => {
  test('a member that lacks a fact does not disagree, and one with another value does', async () => {
    expect((await buildOf(archiveOf(HARD, ASSEMBLED))).floatAbi).toBe('hard');
    expect(await buildOf(archiveOf(HARD, SOFT))).not.toHaveProperty('floatAbi');
    expect(await buildOf(archiveOf(PIC, PIC, NOT_PIC))).not.toHaveProperty('positionIndependent');
  });

  test('a member that names no std::string fits either kind', async () => {
    const members = ['_ZSt4cout', '_Z6lengthRKSs'].map((name) => elf({ uses: [name] }));
    expect((await buildOf(archiveOf(...members))).cxxLibrary).toBe('libstdc++-old');
  });

  test('a protection of control flow counts only if every member has it', async () => {
    const guarded = buildSeeds()['notes.built'];
    expect((await buildOf(archiveOf(guarded, guarded))).features).toBe('IBT SHSTK');
    expect(await buildOf(archiveOf(guarded, PIC))).not.toHaveProperty('features');
  });

  test('a library that is cut short claims nothing of what it may have lost', async () => {
    expect(await buildOf(archiveOf(PIC, PIC))).toHaveProperty('positionIndependent', true);
    expect(await buildOf(archiveOf(PIC, PIC).subarray(0, -100))).toEqual({});
  });

  test('the odd one out is named, with its evidence at the offsets of the library', async () => {
    const data = fat([{ cpu: CPUS.arm64, data: archiveOf(SOFT, HARD, SOFT) }]);
    const row = (await buildRows(await decode(data), decoder, task)).find(
      ({ label }) => label === 'Float ABI',
    )!;
    expect(buildRowLines(row)).toEqual(['Float ABI: soft in 2 objects', '  but hard in arm64/1.o']);
    const [{ offset, size }] = row.values[1].witnesses;
    expect([...data.subarray(offset, offset + size)]).toEqual(ARM.hardFloat);
  });

  test("a Sushi library's compiler is Sushi's, and not the LLVM that wrote its bitcode", async () => {
    const data = samples['tides.slib'];
    const [compiler] = await buildRows(await decode(data), decoder, task);
    expect(compiler).toMatchObject({ restates: 'compiler', values: [{ text: 'Sushi 0.15.0' }] });
    const [{ offset, size }] = compiler.values[0].witnesses;
    expect(data.toString('latin1', offset + 1, offset + size)).toBe('0.15.0');
    expect(await buildOf(data)).toMatchObject({ compiler: '0.15.0', lto: 'llvm' });
  });

  test('a Sushi library has the compilers that accept it, unless their text is cut short', async () => {
    const data = slib({ version: 4, metadata: { requires_compiler: '~0.15' } });
    expect((await buildOf(data)).requiredCompiler).toBe('~0.15');
    expect(await buildOf(data.subarray(0, data.indexOf('~0.15') + 4))).not.toHaveProperty('requiredCompiler');
  });

  test("an LCCC manifest gives its rlib's compiler, which is shown once", async () => {
    const library = await decode(ar([{ name: '.rmanifest', data: manifest() }]));
    const text = propertyOf(library, 'compiler');
    expect(text).toMatch(/\w/);
    expect(await buildRows(library, decoder, task)).toMatchObject([
      { restates: 'compiler', values: [{ text }] },
    ]);
  });

  test('inspect and info have them, with and without --recursive', async () => {
    const path = scratch({ 'libm4.a': archiveOf(HARD, ASSEMBLED) })('libm4.a');
    const plain = JSON.parse((await libscope('inspect', path)).out);
    const recursive = JSON.parse((await libscope('inspect', '--recursive', path)).out);
    expect(plain.build).toMatchObject({ floatAbi: 'hard', lto: 'none' });
    expect(recursive.build).toEqual(plain.build);
    expect(recursive.members[1].inner.build).not.toHaveProperty('floatAbi');
    expect((await libscope('info', path)).out).toMatch(
      /^Summary\n {2}Format: .*\n {2}Target: ARM\n {2}Compiler: GCC/,
    );
  });
});

describe('members that would break a link', () => {
  test('lld does not compare a float ABI that is not stated', async () => {
    expect((await constraintsOf(SOFT))[0]).toMatchObject({ value: 'soft float', isImplied: true });
    expect((await constraintsOf(HARD))[0]).toMatchObject({ value: 'hard float', isImplied: false });
  });

  const runtime = (name: string) => windowsObject(`/FAILIFMISMATCH:"RuntimeLibrary=${name}"`);
  test.each([
    [[HARD, HARD, SOFT], /float ABI: soft float in "2.o"; hard float in 2 objects.*-mfloat-abi/],
    [[ASSEMBLED, armObject([ARM.cortexA9])], /architecture profile: A .* M /],
    [[0, 4].map((flags) => flaggedElf(flags, { machine: 243 })), /float ABI.*-mabi=ilp32d/],
    [[runtime('MD_DynamicRelease'), runtime('MT_StaticRelease')], /C runtime: \/MT .*\/MD /],
    [[gccLto('GCC: (A (b)) 12.2.0'), gccLto('GCC: (C) 11.3.0 20220101')], /GCC 11 in .*GCC 12 in/],
    [[ltoObject([[{ name: 'f' }]]), bitcode()], /kind of LTO code: LLVM .* GCC /],
  ])('get a warning (%#)', async (members, message) => {
    expect((await conflictsIn(archiveOf(...members))).map((found) => found.message)).toEqual([
      expect.stringMatching(message),
    ]);
  });

  test.each([
    [[HARD, ASSEMBLED]],
    [[PIC, NOT_PIC]],
    [[gccLto('GCC: (A) 12.2.0'), gccLto('GCC: (A) 12.3.0'), PIC]],
    [[windowsObject('/DEFAULTLIB:MSVCRT'), windowsObject('/DEFAULTLIB:LIBCMT')]],
    [[SOFT, flaggedElf(4, { machine: 243 })]],
  ])('other differences get none (%#)', async (members) => {
    expect(await conflictsIn(archiveOf(...members))).toEqual([]);
  });
});
