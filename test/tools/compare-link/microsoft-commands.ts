// Compares `link --command` with lld-link, on small programs of our own and a stand-in for the C runtime.
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { CACHE, writeFiles } from '../../harness/files';
import { resourceFile, wholeProgramObject } from '../../unit/builders/coff';
import { findLlvm } from '../compare-llvm/tools';
import { askLibscope, build, findingsOf, keptBytes, mutations, run, Tally } from './differential';

const RANDOM_COMMANDS = 1500;
const TARGETS = ['x86_64', 'i686'];

const calls = (name: string, ...callees: string[]) =>
  `${callees.map((callee) => `int ${callee}(void);`).join('')} int ${name}(void) { return ${[...callees.map((callee) => `${callee}()`), name.length].join('+')}; }`;
const pragma = (text: string) => `#pragma ${text}\n`;
const runtime = (value: string) => pragma(`detect_mismatch("RuntimeLibrary", "${value}")`);
const winMain = (name: string) => `int __stdcall ${name}(void *a, void *b, void *c, int d)`;
const inline = 'inline int twice(int n) { static int calls; return 2 * n + calls++; }';

const SOURCES: Record<string, string> = {
  'main.c': pragma('comment(lib, "crt")') + calls('main', 'work'),
  'wmain.c': pragma('comment(lib, "crt.lib")') + calls('wmain'),
  'winmain.c': `${pragma('comment(lib, "crt")')}${winMain('WinMain')} { return 0; }`,
  'start.c': calls('start', 'work'),
  'work.c': calls('work', 'helper'),
  'helper.c': calls('helper', 'leaf'),
  'leaf.c': calls('leaf'),
  'rival.c': calls('leaf') + calls('extra'),
  'both.c': calls('both', 'extra', 'leaf'),
  'spare.c': `${calls('spare')} int table[500] = {1}; int zeros[100];`,
  'dead.c': calls('dead', 'nowhere'),
  'weak.c': `__attribute__((weak)) ${calls('leaf')}`,
  'weaker.c': `__attribute__((weak)) ${calls('leaf')} ${calls('weaker')}`,
  'optional.c': `__attribute__((weak)) ${calls('optional', 'spare')}`,
  'imports.c':
    '__declspec(dllimport) int beep(void); __declspec(dllimport) int level; int ring(void) { return beep() + level; }',
  'local.c': `__declspec(dllimport) ${calls('local', 'leaf')}`,
  'exports.c':
    '__declspec(dllexport) int api(void) { return 1; } int __stdcall std(int n) { return n; } int __fastcall fast(int n) { return n; }',
  'md.c': runtime('MD_DynamicRelease') + calls('md'),
  'mt.c': runtime('MT_StaticRelease') + calls('leaf'),
  'wants.c': pragma('comment(lib, "all")') + calls('wants'),
  'absent.c': pragma('comment(lib, "absent")') + calls('absent'),
  'refuses.c': pragma('comment(linker, "/nodefaultlib:absent")') + calls('refuses'),
  'gui.c': pragma('comment(linker, "/subsystem:windows")') + calls('gui'),
  'entry.c': pragma('comment(linker, "/entry:mainCRTStartup")') + calls('entry'),
  'unexported.c': pragma('comment(linker, "/export:nowhere")') + calls('unexported'),
  'one.cpp': `${inline} int one() { return twice(1); }`,
  'two.cpp': `${inline} int two() { return twice(2); }`,
  'assembly.s': '.text\nret',
  'crt0.c': calls('mainCRTStartup', 'main'),
  'wcrt0.c': calls('wmainCRTStartup', 'wmain'),
  'wincrt0.c': `${winMain('WinMain')}; int WinMainCRTStartup(void) { return WinMain(0, 0, 0, 0); }`,
  'dllcrt0.c': 'int __stdcall _DllMainCRTStartup(void *a, int b, void *c) { return 1; }',
  'memory.c': 'int _fltused; void memcpy(void) {} void memmove(void) {} void memset(void) {}',
};
const LIBRARIES = {
  'libs/crt.lib': 'crt0 wcrt0 wincrt0 dllcrt0 memory',
  'all.lib': 'work helper leaf spare',
  'top.lib': 'work leaf',
  'middle.lib': 'helper',
  'rival.lib': 'rival',
  'mixed.lib': 'leaf rival',
  'mt.lib': 'mt',
  'main.lib': 'main',
  'lto.lib': 'work-lto helper-lto leaf-lto',
};

const COMMANDS = [
  'main.obj all.lib /libpath:libs',
  'main.obj middle.lib top.lib -LIBPATH:libs /opt:noicf',
  'main.lib all.lib libs/crt.lib /subsystem:console /debug',
  'wmain.obj imports.obj beep.lib /libpath:libs /WX',
  'winmain.obj /libpath:libs one.obj two.obj one.res /opt:ref,noicf',
  'start.obj all.lib /entry:start /subsystem:console /nodefaultlib /opt:noref',
  'start.obj work.obj helper.obj leaf.obj local.obj md.obj /entry:start /subsystem:windows',
  'start.obj wants.obj weak.obj /entry:start /subsystem:console',
  'both.obj mixed.lib /entry:both /subsystem:console',
  'exports.obj all.lib one.obj /dll /noentry /def:api.def /opt:noicf',
  'exports.obj /dll /defaultlib:crt /libpath:libs /export:std /export:fast',
  'main.obj lto.lib /libpath:libs',
  'main-lto.obj all.lib /libpath:libs',
  '@inputs.rsp',
].map((command) => command.split(' '));
const ADDITIONS = [
  ...Object.keys(SOURCES).map((name) => name.replace(/\.\w+$/, '.obj')),
  ...Object.keys(LIBRARIES),
  ...`beep.lib one.res two.res again.res leaf missing.obj missing.lib crt.lib main.c whole.obj other.obj leaf-lto.obj gui-lto.obj @inputs.rsp @missing.rsp
    /libpath:libs /defaultlib:all /defaultlib:missing /nodefaultlib /nodefaultlib:crt /NODEFAULTLIB:absent.lib /nodefaultlib:all
    /entry:start /entry:one /entry:std /entry:missing /subsystem:console /SUBSYSTEM:WINDOWS,6.0 /subsystem:native /dll /noentry
    /def:api.def /def:missing.def /export:spare /export:two /export:other=leaf,@7 /export:nowhere /export:nap=kernel32.Sleep
    /include:SPARE /include:NOWHERE /includeoptional:SPARE /alternatename:NOWHERE=SPARE /alternatename:LEAF=SPARE
    /wholearchive /wholearchive:all.lib /wholearchive:rival.lib /wholearchive:beep.lib /force /force:multiple /force:unresolved
    /opt:ref /opt:noref /opt:noicf /debug /debug:none /machine:x64 /machine:x86 /machine:arm64 /WX /WX /wx:no /ignore:4217
    /failifmismatch:RuntimeLibrary=MT_StaticRelease /safeseh /safeseh:no /delayload:beep.dll /fixed /dynamicbase
    /unknown -unknown /nologo /incremental:no /manifest:no /stack:0x100000 /ltcg /tlbid:1 /errorreport:queue /guard:cf`.split(
    /\s+/,
  ),
];

function buildInputs(folder: string, target: string) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(join(folder, 'libs'), { recursive: true });
  writeFiles(folder, {
    ...Object.fromEntries(Object.entries(SOURCES).map(([name, text]) => [name, `${text}\n`])),
    'api.def': 'LIBRARY api\nEXPORTS\n  std @1\n  go=work PRIVATE ; a comment\n  one\n  nap=kernel32.Sleep\n',
    'beep.def': 'LIBRARY beep.dll\nEXPORTS\n  beep\n  level DATA\n',
    'inputs.rsp': '"main.obj"\r\n/LIBPATH:"libs" all.lib',
    'one.res': resourceFile(1),
    'two.res': resourceFile(2),
    'again.res': resourceFile(3, 1),
    'whole.obj': wholeProgramObject(),
  });
  const clang = (processor: string, ...args: string[]) =>
    build(
      folder,
      findLlvm('clang')!,
      `--target=${processor}-pc-windows-msvc`,
      '-c',
      '-w',
      '-fno-builtin',
      ...args,
    );
  for (const name of Object.keys(SOURCES))
    clang(target, '-ffunction-sections', '-fdata-sections', name, '-o', name.replace(/\.\w+$/, '.obj'));
  for (const name of ['main', 'work', 'helper', 'leaf', 'gui'])
    clang(target, '-flto', `${name}.c`, '-o', `${name}-lto.obj`);
  clang('aarch64', 'dead.c', '-Dnowhere=dead', '-o', 'other.obj');
  for (const [name, members] of Object.entries(LIBRARIES))
    build(
      folder,
      findLlvm('llvm-lib')!,
      `/out:${name}`,
      ...members.split(' ').map((member) => `${member}.obj`),
    );
  build(
    folder,
    findLlvm('llvm-dlltool')!,
    '-m',
    target === 'i686' ? 'i386' : 'i386:x86-64',
    '-d',
    'beep.def',
    '-l',
    'beep.lib',
  );
}

async function compare(tally: Tally, folder: string, args: string[]) {
  const words = [findLlvm('lld-link')!, '/out:image.exe', '/lldmap:image.map', '/threads:1', ...args];
  const { result, verdict } = await askLibscope(folder, words);
  if (verdict === 'unknown') return tally.count('cannot tell');
  const { status, output } = run(folder, words);
  if (status === null) return tally.count('crash lld-link');
  const findings = findingsOf(result);
  tally.count(verdict === 'links' ? 'link' : 'fail');
  if ((status === 0) !== (verdict === 'links'))
    return tally.differ(args, `${verdict}: ${findings.join('; ')} / ${output}`);
  if (status !== 0) return;

  const unexpected = output === '' && findings.find((finding) => !finding.startsWith('The weak '));
  if (unexpected) tally.differ(args, `a false finding: ${unexpected}`);
  const { shrinksCode, weight } = result.image!;
  if (shrinksCode !== undefined || weight.unknown.length > 0) return;
  const sections = readFileSync(join(folder, 'image.map'), 'utf8').matchAll(
    /^[\da-f]+ ([\da-f]+) +\d+ +\S+:\(.*\)$/gm,
  );
  const mapped = Array.from(sections).reduce(
    (sum, [line, size]) => sum + (line.includes('(.rsrc') ? 0 : parseInt(size, 16)),
    0,
  );
  tally.count(keptBytes(result) === mapped ? 'weigh the same' : 'weigh otherwise');
  if (Math.abs(keptBytes(result) - mapped) > mapped * 0.02)
    tally.differ(args, `${keptBytes(result)} bytes are kept, but the map has ${mapped}`);
}

export async function microsoftCommandDifferences(): Promise<number> {
  if (!['clang', 'lld-link', 'llvm-lib', 'llvm-dlltool'].every(findLlvm)) {
    console.log('Skipped lld-link, which needs clang, lld and the tools of LLVM.');
    return 0;
  }
  let differences = 0;
  for (const [seed, target] of TARGETS.entries()) {
    const folder = join(CACHE, 'compare-link', `lld-link-${target}`);
    buildInputs(folder, target);
    // Some options take a symbol as the object spells it. Those stand in capitals.
    const decorate = (part: string) =>
      part.replace(
        /\b(SPARE|NOWHERE|LEAF)\b/g,
        (name) => (target === 'i686' ? '_' : '') + name.toLowerCase(),
      );
    const tally = new Tally();
    for (const parts of [...COMMANDS, ...mutations(COMMANDS, ADDITIONS, RANDOM_COMMANDS, seed + 1)])
      await compare(tally, folder, parts.map(decorate));
    tally.print(`${basename(findLlvm('lld-link')!)}, ${target}`);
    differences += tally.differences;
  }
  return differences;
}
