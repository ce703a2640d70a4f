import { expect, onTestFinished, test, vi } from 'vitest';
import { windowsArgumentsIn } from '../../../src/linkers/microsoft/options';
import { exportsIn } from '../../../src/linkers/module-definition';
import { ar } from '../builders/ar';
import { bytes, zeros } from '../builders/bytes';
import { CODE, coff, MACHINES, resourceFile, sectionSymbol, wholeProgramObject } from '../builders/coff';
import { checkCommand, CLEAN } from '../support/link-command';

const LINKER_DIRECTIVES = 0x100a00;
const COMDAT = 0x1000;
const SELECT_ANY = 2;

const object = (defines: string[], uses: string[] = [], directives = '', machine = MACHINES.x86_64) =>
  coff({
    defines,
    uses,
    machine,
    moreSections: directives ? [{ name: '.drectve', flags: LINKER_DIRECTIVES, data: bytes(directives) }] : [],
  });
const library = (members: Record<string, string[]>) =>
  ar(
    Object.entries(members).map(([name, uses]) => ({
      name: `${name}.obj`,
      data: object([name], uses),
      symbols: [name],
    })),
    'coff',
  );

const FILES = {
  'main.obj': object(
    ['main'],
    ['work'],
    '/DEFAULTLIB:"crt" /FAILIFMISMATCH:RuntimeLibrary=MD_DynamicRelease',
  ),
  'start.obj': object(['start'], ['work']),
  'work.obj': object(['work']),
  'mt.obj': object(['work'], [], '/FAILIFMISMATCH:RuntimeLibrary=MT_StaticRelease'),
  'gui.obj': object(['work'], [], '/subsystem:windows'),
  'entry.obj': object(['work'], [], '/entry:other'),
  'imports.obj': object(['start'], ['__imp_work']),
  'exports.obj': object(['?api@@YAHXZ'], [], '/EXPORT:work'),
  'inline.obj': coff({
    defines: [],
    uses: [],
    moreSections: [{ name: '.text$mn', flags: CODE | COMDAT, data: bytes(zeros(100)) }],
    moreSymbols: [sectionSymbol('.text$mn', 2, SELECT_ANY), { name: 'unused', section: 2 }],
  }),
  'x86.obj': object(['_start@0'], [], '', MACHINES.x86),
  'gl.obj': wholeProgramObject(),
  'gl.lib': ar([{ name: 'gl.obj', data: wholeProgramObject(), symbols: ['work'] }], 'coff'),
  'work.lib': library({ work: [], spare: ['nowhere'] }),
  'main.lib': library({ main: [] }),
  'libs/crt.lib': library({
    mainCRTStartup: ['main'],
    WinMainCRTStartup: ['WinMain'],
    _DllMainCRTStartup: [],
  }),
  'api.def': 'EXPORTS\n api\n nap=kernel32.Sleep',
  'one.res': resourceFile(1),
  'again.res': resourceFile(2, 1),
  'inputs.rsp': Buffer.from('\ufeff"MAIN.OBJ"\r\n/LIBPATH:".\\Libs\\\\" work.lib', 'utf16le'),
};
/** What these build tools pass in a release build, apart from the files. */
const USUAL_OPTIONS = {
  CMake:
    '/nologo /out:app.exe /implib:app.lib /pdb:app.pdb /version:0.0 /machine:x64 /INCREMENTAL:NO /subsystem:console /MANIFEST:EMBED,ID=1',
  MSBuild: `/ERRORREPORT:QUEUE /OUT:app.exe /NOLOGO /MANIFEST /MANIFESTUAC:"level='asInvoker' uiAccess='false'" /manifest:embed /DEBUG:FULL /PDB:app.pdb /SUBSYSTEM:CONSOLE /OPT:REF /OPT:ICF /LTCG:incremental /LTCGOUT:app.iobj /TLBID:1 /DYNAMICBASE /NXCOMPAT /IMPLIB:app.lib /MACHINE:X64 /ILK:app.ilk`,
  rustc:
    '/NOLOGO /defaultlib:crt /NXCOMPAT /LARGEADDRESSAWARE /OUT:app.exe /OPT:REF,NOICF /DEBUG /PDBALTPATH:%_PDB% /NATVIS:std.natvis',
};
const BARE = '/entry:start /subsystem:console';

test.each([
  ['lld-link work.lib main.obj /libpath:libs one.res /nologo', 'links', CLEAN],
  ["LIB='none;libs' lld-link main.obj work.lib", 'links', CLEAN],
  ['lld-link main.obj work.lib libs/crt.lib', 'links', CLEAN],
  ['lld-link main.obj work.lib', 'fails', /add \/LIBPATH:libs/],
  [
    'lld-link main.obj work.lib /libpath:libs /nodefaultlib:CRT',
    'fails',
    /undefined mainCRTStartup .*C runtime/,
  ],
  ['lld-link main.obj mt.obj /libpath:libs', 'fails', /\/MD/],
  ['lld-link main.obj gui.obj /libpath:libs', 'fails', /undefined WinMain .*CONSOLE/],
  ['lld-link start.obj work.obj /entry:start', 'fails', /subsystem/],
  [`lld-link start.obj work.obj work.obj ${BARE}`, 'links', CLEAN],
  [`lld-link start.obj work.lib work.obj ${BARE}`, 'fails', /duplicate work/],
  [`link start.obj work.lib work.obj ${BARE}`, 'links', CLEAN],
  [`lld-link start.obj work.lib work.obj ${BARE} /force:multiple`, 'links', CLEAN],
  [`lld-link start.obj work.lib ${BARE} /include:spare`, 'fails', /undefined nowhere/],
  [`lld-link start.obj /wholearchive:work.lib ${BARE} /opt:ref`, 'fails', /undefined nowhere/],
  [`lld-link start.obj ${BARE} /force:unresolved`, 'links', CLEAN],
  [`lld-link start.obj main.lib ${BARE} /alternatename:work=main`, 'links', CLEAN],
  [`lld-link imports.obj work.lib ${BARE}`, 'fails', /dllimport/],
  [`lld-link imports.obj work.obj ${BARE}`, 'links', CLEAN],
  [`lld-link imports.obj work.obj ${BARE} /WX`, 'fails', /dllimport .*\/WX/],
  [`lld-link start.obj work.obj ${BARE} /machine:x86`, 'fails', /links for x86/],
  [`lld-link x86.obj ${BARE}`, 'fails', /SAFESEH:NO/],
  [`lld-link x86.obj ${BARE} /safeseh:no`, 'links', CLEAN],
  ['lld-link exports.obj work.lib /dll /def:api.def /defaultlib:crt /libpath:libs', 'links', CLEAN],
  ['lld-link exports.obj /dll /noentry', 'fails', /undefined work/],
  ['lld-link work.obj /dll', 'fails', /undefined _DllMainCRTStartup/],
  ['lld-link work.obj /dll /noentry one.res again.res', 'fails', /same type, name and language/],
  ['lld-link work.obj /dll /noentry /unknown', 'fails', /"\/unknown" was not found/],
  ['lld-link work.obj /dll /noentry -unknown', 'links', CLEAN],
  ['lld-link work.obj /dll /noentry /lldmingw', 'unknown', /lldmingw/],
  ['lld-link work.obj /dll /noentry /debug /pdb:none/a.pdb', 'fails', /folder "none" does not exist/],
  ['lld-link work.obj /dll /noentry /align:3', 'unknown', /align/],
  [`lld-link start.obj entry.obj ${BARE}`, 'fails', /undefined other/],
  ['rust-lld -flavor link work.obj /dll /noentry', 'links', CLEAN],
  [`lld-link start.obj gl.obj ${BARE}`, 'fails', /\/GL/],
  [`link.exe start.obj gl.obj ${BARE}`, 'unknown', /\/GL/],
  [`link.exe start.obj gl.lib ${BARE} /LTCG`, 'unknown', /\/GL/],
  ['link.exe @inputs.rsp /OUT:libs\\app.exe /MACHINE:X64 /TLBID:1 /MANIFEST /MANIFESTUAC:NO', 'links', CLEAN],
  ['link.exe main.obj work.lib /LIBPATH:libs kernel32.lib', 'unknown', /LIB is not set/],
  ['LIB=libs link.exe main.obj work.lib kernel32.lib', 'fails', /kernel32\.lib/],
  ['link.exe work.obj main.lib libs/crt.lib', 'unknown', /Only a library defines "main"/],
  ['link.exe work.obj /DLL /NOENTRY /WINMD', 'unknown', /WINMD/],
  ['cl /nologo /MD /D X main.obj work.lib /Fe:app.exe /link /LIBPATH:libs', 'links', CLEAN],
  ['clang-cl -fuse-ld=lld /LD exports.obj api.def /link /noentry', 'fails', /undefined work/],
  ['cl main.c work.lib', 'unknown', /main\.c/],
])('%s: %s', async (command, verdict, findings) => {
  // A developer's own LIB must not decide the outcome.
  vi.stubEnv('LIB', undefined);
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(await checkCommand(FILES, command)).toMatchObject({
    verdict,
    findings: expect.stringMatching(findings),
  });
});

test.each(Object.entries(USUAL_OPTIONS))('the usual options of %s are modelled', async (_, options) => {
  for (const linker of ['link.exe', 'lld-link'])
    expect(await checkCommand(FILES, `${linker} ${options} main.obj work.lib /libpath:libs`)).toMatchObject({
      verdict: 'links',
      findings: '',
    });
});

test.each([
  ['', 16],
  ['/debug', 116],
  ['/debug /opt:ref', 16],
  ['/include:unused', 116],
])('an unused COMDAT with "%s" leaves %i bytes', async (options, size) => {
  const { kept } = await checkCommand(FILES, `lld-link inline.obj /dll /noentry ${options}`);
  expect(kept).toEqual({ 'inline.obj': size });
});

test('a backslash is special only before a quotation mark', () => {
  expect(windowsArgumentsIn(String.raw`a\b "c d\\" /x:"e \"f\"" \\host\g`)).toEqual([
    'a\\b',
    'c d\\',
    '/x:e "f"',
    '\\\\host\\g',
  ]);
});

test('a module-definition file needs the symbols behind its exports', () => {
  const text =
    'LIBRARY x.dll\nEXPORTS a @1 NONAME\n b=c DATA ; d\n e = other.f\n "g" @ 3\n @h@8\n i==j\nHEAPSIZE 1,2';
  expect(exportsIn(text)).toEqual(['a', 'c', 'g', '@h@8', 'i']);
});
