// The folders in which a GNU-style linker looks without being told: for -l, and for the libraries that a shared
// library needs.
import { fileNameOf, folderOf, inFolder } from '../../core/link/paths';
import type { SharedLibraryRules } from '../../core/link/plan';
import { limits } from '../../core/model/limits';
import { readText } from '../command-files';
import { variableFor, type Command, type CommandHost } from '../host';
import { wildcardMatcher } from '../wildcards';
import type { GnuSettings } from './settings';

const LOADER_CONFIGURATION = '/etc/ld.so.conf';
const LINUX_TRIPLES: [RegExp, string][] = [
  [/^elf_i386/, 'i386-linux-gnu'],
  [/^elf_x86_64/, 'x86_64-linux-gnu'],
];

/** A linker without a target in its name is for this machine, whose folder of libraries tells what that is. */
async function tripleOf(settings: GnuSettings, host: CommandHost): Promise<string | undefined> {
  const emulated = LINUX_TRIPLES.find(([pattern]) => pattern.test(settings.valueOf('m') ?? ''))?.[1];
  const stated = settings.linker.target?.replace(/-(pc|unknown)-/, '-');
  if (stated !== undefined && !stated.includes('linux')) return stated;
  const installed = ((await host.list('/usr/lib')) ?? []).filter((name) => /^\w+-linux-\w+$/.test(name));
  return emulated ?? stated ?? installed.find((name) => name.startsWith('x86_64')) ?? installed[0];
}

/** lld and mold have none. */
export async function defaultFolders(settings: GnuSettings, host: CommandHost): Promise<string[]> {
  const { name } = settings.linker;
  if (name === 'lld' || name === 'mold' || settings.has('nostdlib')) return [];
  const triple = await tripleOf(settings, host);
  if (triple !== undefined && !triple.includes('linux'))
    return [`/usr/${triple}/lib`, `/usr/lib/${triple}/lib`];
  const roots = name === 'gold' ? ['/lib', '/usr/lib'] : ['/usr/local/lib', '/lib', '/usr/lib'];
  const forTarget = triple === undefined ? [] : roots.map((root) => `${root}/${triple}`);
  const wide = name === 'gold' ? [] : roots.map((root) => root + (triple?.startsWith('i386') ? '32' : '64'));
  const folders = [...forTarget, ...wide, ...roots, ...(triple === undefined ? [] : [`/usr/${triple}/lib`])];
  return folders.map((folder) => settings.inSysroot(`=${folder}`).replace('//', '/'));
}

async function loaderFolders(path: string, root: string, host: CommandHost, depth = 0): Promise<string[]> {
  const folders: string[] = [];
  for (const line of ((await readText(root + path, host)) ?? '').split('\n')) {
    const [first, pattern = ''] = line.replace(/#.*/, '').trim().split(/\s+/);
    if (first?.startsWith('/')) folders.push(root + first);
    if (first !== 'include' || depth >= limits.nesting) continue;
    const folder = folderOf(pattern.startsWith('/') ? pattern : inFolder(folderOf(path), pattern));
    for (const name of ((await host.list(root + folder)) ?? [])
      .filter(wildcardMatcher(fileNameOf(pattern)))
      .sort())
      folders.push(...(await loaderFolders(inFolder(folder, name), root, host, depth + 1)));
  }
  return folders;
}

/** GNU ld looks where the loader would, and not in the folders of -L. `lastResort` are those of its script. */
export function neededFolderSearch(
  settings: GnuSettings,
  command: Command,
  lastResort: string[],
  host: CommandHost,
): NonNullable<SharedLibraryRules['foldersForNeeded']> {
  const listed = (...lists: (string | undefined)[]): string[] =>
    lists.flatMap((list) => list?.split(':') ?? []).filter(Boolean);
  const fromOptions = listed(
    ...settings.valuesOf('rpath-link'),
    ...settings.valuesOf('rpath', 'just-symbols'),
  );
  const runPath = fromOptions.length === 0 ? variableFor(command, host, 'LD_RUN_PATH') : undefined;
  const given = [...fromOptions, ...listed(runPath, variableFor(command, host, 'LD_LIBRARY_PATH'))];
  let configured: Promise<string[]> | undefined;
  return async (runPaths, by) => {
    configured ??= loaderFolders(LOADER_CONFIGURATION, settings.inSysroot('=').replace(/\/$/, ''), host);
    const own = [...given, ...runPaths].map((folder) =>
      folder.replace(/\$\{?ORIGIN\}?/, () => folderOf(by.name)),
    );
    return [...own, ...(await configured), ...lastResort];
  };
}
