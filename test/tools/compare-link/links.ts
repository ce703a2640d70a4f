import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE, CLI, writeFiles } from '../../harness/files';
import { capture, difference, findLlvm, lines, llvm } from '../compare-llvm/tools';
import { FREESTANDING, PROGRAMS } from './programs';

interface Link {
  loaded: string[];
  undefined: string[];
  duplicates: string[];
}

const FOLDER = join(CACHE, 'compare-link');
const distinct = (names: string[]) => [...new Set(names)].sort();
const matches = (text: string, pattern: RegExp) =>
  distinct(Array.from(text.matchAll(pattern), (match) => match[1]));
const shortPlace = (place: string) => place.replace(/^[^(]*\//, '');

function ours(...args: string[]): Link {
  const result = JSON.parse(capture(process.execPath, CLI, 'link', '--json', ...args).stdout);
  const symbols = (list: { symbol: string }[]) => distinct(list.map(({ symbol }) => symbol));
  return {
    loaded: result.loaded.map(({ place }: { place: string }) => shortPlace(place)).sort(),
    undefined: symbols(result.undefined),
    duplicates: symbols(result.duplicates),
  };
}

function* differences(linker: string, here: Link, there: Partial<Link>) {
  for (const [key, list] of Object.entries(there))
    yield* difference(`${key} (${linker})`, here[key as keyof Link], list);
}

function compile(folder: string, sources: Record<string, string>, compiler: string, ...flags: string[]) {
  writeFiles(folder, sources);
  return Object.keys(sources).map((name) => {
    const object = join(folder, name.replace(/\.\w+$/, '.o'));
    execFileSync(compiler, ['-c', '-w', ...flags, join(folder, name), '-o', object]);
    return object;
  });
}

/** The arguments that g++ gives the linker for a static program, and the files among them. */
export function staticLink(objects: string[], driver = 'g++') {
  const line = lines(capture(driver, '-###', '-static', '-fno-use-linker-plugin', ...objects).stderr).find(
    (each) => each.includes('collect2'),
  )!;
  const args = line
    .trim()
    .split(' ')
    .slice(1)
    .map((arg) => arg.replaceAll('"', ''));
  const pathOf = (library: string) => capture(driver, `-print-file-name=lib${library}.a`).stdout.trim();
  const files = args.flatMap((arg) =>
    arg.startsWith('-l') ? pathOf(arg.slice(2)) : arg.endsWith('.o') ? arg : [],
  );
  return { args, files };
}

/** Programs against the system's libc.a, libm.a and libstdc++.a. */
export function* gnuDifferences() {
  for (const [name, sources] of Object.entries(PROGRAMS)) {
    const folder = join(FOLDER, name);
    const { args, files } = staticLink(compile(folder, sources, 'gcc', '-fno-builtin'));
    const [map, output] = [join(folder, 'map'), join(folder, 'program')];
    const { stderr } = capture(
      'ld',
      ...args,
      '--no-demangle',
      '--noinhibit-exec',
      `-Map=${map}`,
      '-o',
      output,
    );
    const members = /^Archive member included[^\n]*\n\n([^]*?)\n\n/.exec(readFileSync(map, 'utf8'))![1];
    const there = {
      loaded: Array.from(members.matchAll(/^\S+/gm), ([place]) => shortPlace(place)).sort(),
      undefined: matches(stderr, /undefined reference to `(.*)'/g),
      duplicates: matches(stderr, /multiple definition of `(.*?)'/g),
    };
    for (const text of differences('GNU ld', ours(...files), there)) yield `${name}: ${text}`;
  }
}

const TARGETS: [triple: string, linker: string, ...flags: string[]][] = [
  ['aarch64-linux-gnu', 'ld.lld', '-e', 'start', '--no-demangle', '--error-limit=0'],
  [
    'arm64-apple-macos11',
    'ld64.lld',
    '-arch',
    'arm64',
    '-platform_version',
    'macos',
    '11',
    '11',
    '-e',
    '_start',
  ],
  [
    'x86_64-pc-windows-msvc',
    'lld-link',
    '/entry:start',
    '/subsystem:console',
    '/nodefaultlib',
    '/demangle:no',
  ],
  ['i686-pc-windows-msvc', 'lld-link', '/entry:start', '/subsystem:console', '/nodefaultlib', '/demangle:no'],
  ['wasm32', 'wasm-ld', '--entry=start', '--no-demangle', '--no-gc-sections'],
];

/** lld stops at the first sort of fault, so each is provoked alone. */
export function* lldDifferences() {
  for (const [triple, linker, ...flags] of TARGETS) {
    for (const options of [[], ['-flto']]) {
      for (const fault of ['undefined', 'duplicates'] as const) {
        const folder = join(FOLDER, triple + options.join(''), fault);
        const build = (sources: Record<string, string>, ...more: string[]) =>
          compile(folder, sources, findLlvm('clang')!, `--target=${triple}`, ...options, ...more);
        const objects = build(FREESTANDING.objects, ...(fault === 'undefined' ? ['-Dclash=apart'] : []));
        const library = join(folder, 'library.a');
        llvm('llvm-ar', 'rcs', library, ...build(FREESTANDING.members));
        const output =
          linker === 'lld-link' ? [`/out:${join(folder, 'program')}`] : ['-o', join(folder, 'program')];
        const { stderr } = llvm(linker, ...flags, ...objects, library, ...output);
        const there = {
          [fault]: matches(
            stderr,
            fault === 'undefined' ? /undefined symbol: (\S+)/g : /duplicate symbol: (\S+)/g,
          ),
        };
        if (there[fault].length === 0) yield `${triple}: ${linker} found no fault: ${stderr}`;
        for (const text of differences(linker, ours(...objects, library), there))
          yield `${triple} ${options.join('')}: ${text}`;
      }
    }
  }
}
