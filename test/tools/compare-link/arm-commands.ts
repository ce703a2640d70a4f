// Compares `link --command` with armlink of SDT 2.51, which comes with the 3DO devkit: on small programs of our own,
// and on the commands in the devkit's `make.log`, if it has one.
import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { CACHE, writeFiles } from '../../harness/files';
import { askLibscope, build, findingsOf, keptBytes, mutations, run, Tally } from './differential';

const FOLDER = join(CACHE, 'compare-link', 'armlink');
const RANDOM_COMMANDS = 3000;

const code = (area: string, ...lines: string[]) => [` AREA ${area},CODE,READONLY`, ...lines];
const routine = (name: string, ...callees: string[]) =>
  code(
    `|${name}_code|`,
    ` EXPORT |${name}|`,
    ...callees.map((callee) => ` IMPORT |${callee}|`),
    `|${name}|`,
    ...callees.map((callee) => ` BL |${callee}|`),
    ' MOV pc,lr',
  );
const pointer = (name: string) => [' AREA Pointers,DATA', ` IMPORT |${name}|`, ` DCD |${name}|`];
const common = (kind: string, content: string) => [
  ` AREA Shared,${kind}`,
  ' EXPORT shared',
  `shared ${content}`,
];

const ASSEMBLY: Record<string, string[]> = {
  start: code(
    'Start',
    ' IMPORT main',
    ' EXPORT __main',
    ' EXPORT _main',
    ' ENTRY',
    '__main',
    '_main BL main',
  ),
  boot: code('Boot', ' IMPORT work', ' ENTRY', ' BL work'),
  work: routine('work', 'helper'),
  helper: routine('helper', 'leaf'),
  leaf: routine('leaf'),
  rival: [...routine('leaf'), ...routine('spare')],
  spare: routine('spare'),
  dead: routine('dead', 'nowhere'),
  matched: routine('matched', '_leaf', 'under'),
  under: routine('_under'),
  dotted: routine('Module.go'),
  modular: routine('modular', 'Module_go'),
  typed: routine('typed', 'leaf__Fv'),
  weak: code('Weak', ' IMPORT spare,WEAK', ' BL spare'),
  data: [' AREA Data,DATA', ' DCD 1,2', ' AREA Zero,DATA,NOINIT', ' % 64'],
  table: [' AREA Table,DATA,READONLY', ' DCD 1'],
  bounds: pointer('Table$$Limit'),
  image: pointer('Image$$ZI$$Limit'),
  region: pointer('Image$$ROM$$Base'),
  reloc: pointer('__RelocCode'),
  request: code('Request', ' IMPORT |Lib$$Request$$extra$$_h.32l|,WEAK', ' MOV pc,lr'),
  thumb: code('Thumb', ' CODE16', ' EXPORT leaf', 'leaf BX lr'),
  common1: common('COMDEF', 'DCD 1'),
  common2: common('COMDEF', 'DCD 2'),
  common3: common('COMDEF', 'DCD 1'),
};
const C_SOURCES: Record<string, [options: string, source: string]> = {
  main: ['-li', 'int work(void); int main(void) { return work(); }'],
  split: ['-li -zo', 'int absent(void); int unused(void) { return absent(); } int main(void) { return 0; }'],
  debug: ['-li -g', 'extern int level; int get(void) { return level; }'],
  level: ['-li', 'int level = 3;'],
  big: ['-bi', 'int other(void) { return 1; }'],
};
const LIBRARIES = {
  'all.lib': 'work.o helper.o leaf.o spare.o level.o',
  'top.lib': 'work.o leaf.o',
  'middle.lib': 'helper.o',
  'rival.lib': 'rival.o',
  'start.lib': 'start.o',
  'big.lib': 'big.o',
  'libs/extra_h.32l': 'work.o helper.o leaf.o',
};

const COMMANDS = [
  'start.o|main.o|all.lib',
  'start.o|main.o|top.lib|middle.lib|-remove',
  'main.o|start.lib|all.lib|-aif|-dupok',
  'start.o|split.o|-remove|-nodebug',
  'boot.o|work.o|helper.o|leaf.o|dead.o|-remove',
  'boot.o|request.o|-libpath libs',
  'boot.o|all.lib|matched.o|under.o|-match 3',
  'boot.o|all.lib|modular.o|dotted.o|typed.o|-match 12',
  'boot.o|all.lib|table.o|bounds.o|data.o|image.o',
  'boot.o|all.lib|debug.o|-remove',
  'boot.o|all.lib|common1.o|common3.o',
  'boot.o|all.lib|dead.o|-u spare',
  'work.o|all.lib|-entry 0+work.o(work_code)|-remove|-aif',
  'leaf.o|-bin|-entry 0',
  'boot.o|all.lib|reloc.o|-rmf',
  'main.o|top.lib|-aof',
  '-via inputs.via',
].map((command) => command.split('|'));
const ADDITIONS = [
  ...[...Object.keys(ASSEMBLY), ...Object.keys(C_SOURCES)].map((name) => `${name}.o`),
  ...Object.keys(LIBRARIES),
  ...`./leaf.o|absent.o|main.c|all.lib(*)|all.lib(leaf.o,SP*)|rival.lib(rival.o)|-via inputs.via|-via absent.via
    |-remove|-remove|-REMOVE|-noremove|-dupok|-dupok|-nodupok|-nodebug|-debug|-noscanlib|-libpath libs|-nocase|-rem|-nozeropad
    |-aif|-aof|-bin|-elf|-rmf|-reloc|-split|-match 1|-match 0x2|-match x|-u leaf|-unresolved nowhere|-info totals
    |-entry 0x8000|-entry 0x8080|-entry 0|-entry 0+leaf.o|-entry 0+boot.o(Boot)|-entry 0+work.o(None)|-entry main
    |-first leaf.o|-first data.o(Data)|-first data.o|-last table.o(Table)|-last data.o(Zero)|-last work.o
    |-ro-base 0|-ro 32k|-rw-base 0x100000|-rw 0x8008|-rw 0|-workspace 4k|-symbols out.txt`.split(/\s*\|/),
];

function buildInputs(tools: string) {
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(join(FOLDER, 'libs'), { recursive: true });
  writeFiles(FOLDER, { 'inputs.via': 'boot.o\r\n-remove all.lib(work.o, helper.o)\nall.lib\n' });
  for (const [name, lines] of Object.entries(ASSEMBLY)) {
    writeFiles(FOLDER, { [`${name}.s`]: [...lines, ' END', ''].join('\n') });
    build(FOLDER, join(tools, 'armasm'), '-li', `${name}.s`, '-o', `${name}.o`);
  }
  for (const [name, [options, source]] of Object.entries(C_SOURCES)) {
    writeFiles(FOLDER, { [`${name}.c`]: `${source}\n` });
    build(FOLDER, join(tools, 'armcc'), '-c', ...options.split(' '), `${name}.c`);
  }
  for (const [name, members] of Object.entries(LIBRARIES))
    build(FOLDER, join(tools, 'armlib'), '-c', name, ...members.split(' '));
}

/** The warnings that the traps of a sound link get, which armlink does not give. */
const OWN_WARNINGS = /static initialiser/;

async function compare(tally: Tally, folder: string, armlink: string, args: string[]) {
  const words = ['armlink', '-o', join(FOLDER, 'image'), '-verbose', '-map', ...args];
  const { result, verdict } = await askLibscope(folder, words);
  if (verdict === 'unknown') return tally.count('cannot tell');
  const { status, output } = run(folder, [armlink, ...words.slice(1)]);
  const complaints = output.match(/\((Warning|Error|Fatal)\)(?!.*future releases).*|Internal error/g) ?? [];
  if (status === null) return tally.count('crash armlink');
  const findings = findingsOf(result);
  tally.count(verdict === 'links' ? 'link' : 'fail');
  if ((status === 0) !== (verdict === 'links'))
    return tally.differ(
      args,
      `${verdict}: ${findings.join('; ')} / armlink: ${complaints.slice(-3).join('; ')}`,
    );
  if (status !== 0) return;

  const unexpected = complaints.length === 0 && findings.find((finding) => !OWN_WARNINGS.test(finding));
  if (unexpected) tally.differ(args, `a false finding: ${unexpected}`);
  const theirs = Array.from(output.matchAll(/Loading (\S+) to resolve/g), ([, name]) => name).sort();
  const ours = result.loaded.map(({ member }) => member.path.at(-1)!.member.name).sort();
  if (ours.join() !== theirs.join()) {
    const only = (these: string[], those: string[]) => these.filter((name) => !those.includes(name)).join();
    tally.differ(args, `members only here: ${only(ours, theirs)}; only in armlink: ${only(theirs, ours)}`);
  }
  const areas = Array.from(output.matchAll(/^[\da-f]+ +([\da-f]+) +(?:CODE|DATA|ZERO) +R[OW] +(.*)/gm));
  const mapped = areas.reduce(
    (sum, [, size, name]) => sum + (/^\S*!!!/.test(name) ? 0 : parseInt(size, 16)),
    0,
  );
  if (areas.length === 0 || args.includes('-aof')) return;
  tally.count(keptBytes(result) === mapped ? 'weigh the same' : 'weigh otherwise');
  // An area's size in the map is a whole number of words.
  if (Math.abs(keptBytes(result) - mapped) > Math.max(2, mapped * 0.02))
    tally.differ(args, `${keptBytes(result)} bytes are kept, but the map has ${mapped}`);
}

/** Each command as it is, without each library, and without each option that forgives a fault. */
function* devkitCommands(log: string) {
  for (const line of new Set(log.match(/^armlink .*\S/gm))) {
    const args = line
      .replace(/ -o \S+/, '')
      .split(/\s+/)
      .slice(1);
    yield args;
    for (const dropped of args.filter((argument) => /\.lib$|^-(dupok|remove)$/.test(basename(argument))))
      yield args.filter((argument) => argument !== dropped);
  }
}

export async function armCommandDifferences(devkit: string | undefined): Promise<number> {
  const tools = resolve(devkit ?? '', 'bin', 'compiler', 'linux');
  const armlink = join(tools, 'armlink');
  if (devkit === undefined || !existsSync(armlink)) {
    console.log("Skipped armlink, which needs the 3DO devkit's folder.");
    return 0;
  }
  buildInputs(tools);
  const own = new Tally();
  for (const parts of [...COMMANDS, ...mutations(COMMANDS, ADDITIONS, RANDOM_COMMANDS)])
    await compare(own, FOLDER, armlink, parts.join(' ').split(' '));
  own.print('armlink, small programs');

  const log = join(devkit, 'make.log');
  const real = new Tally();
  for (const args of existsSync(log) ? devkitCommands(readFileSync(log, 'utf8')) : [])
    await compare(real, resolve(devkit), armlink, args);
  real.print("armlink, the devkit's programs");
  return own.differences + real.differences;
}
