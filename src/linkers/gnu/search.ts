// How GNU ld and the linkers that follow it find a library for -l.
import { tidyPath } from '../../core/link/paths';
import type { InputState, LibrarySearch } from '../../core/link/plan';

/** The folders of an operating system, and those inside a compiler's own tree wherever that is installed. */
const SYSTEM_PATH =
  /^\/(usr\/)?(lib(32|64|x32)?|[\w.]+-[\w.-]+\/lib\w*)\/|[/\\]lib[/\\](gcc(-cross)?|clang|rustlib)[/\\]|[/\\]sysroot[/\\]|[/\\][\w.]+-(none-eabi|elf|w64-mingw32)[/\\]lib[/\\]/;

const OFTEN_FORGOTTEN =
  /^lib(m|stdc\+\+|c\+\+(abi)?|pthread|dl|rt|z|atomic|util|resolv|gomp|nosys|ws2_32|winmm|ole(aut)?32|uuid|gdi32|bcrypt|crypt32|userenv|ntdll|shlwapi)\./;

function elfFileNames(name: string, { isStatic }: InputState): string[] {
  return isStatic ? [`lib${name}.a`] : [`lib${name}.so`, `lib${name}.a`];
}

function peFileNames(name: string, { isStatic }: InputState): string[] {
  const importLibraries = isStatic ? [] : [`lib${name}.dll.a`, `${name}.dll.a`];
  const dlls = isStatic ? [] : [`lib${name}.dll`, `${name}.dll`];
  return [...importLibraries, `lib${name}.a`, `${name}.lib`, `lib${name}.lib`, ...dlls];
}

export function gnuLibrarySearch(folders: string[], format: 'ELF' | 'PE' = 'ELF'): LibrarySearch {
  const fileNamesOf = format === 'PE' ? peFileNames : elfFileNames;
  return {
    folders: [...new Set(folders)],
    fileNamesOf: (name, state) => (name.startsWith(':') ? [name.slice(1)] : fileNamesOf(name, state)),
    argumentFor(fileName) {
      const name = /^lib(.+?)\.(so|dll\.a|a|dll)$/.exec(fileName)?.[1];
      return name === undefined ? undefined : `-l${name}`;
    },
    argumentForFolder: (folder) => `-L${folder}`,
    wholeArchiveAdvice: 'between -Wl,--whole-archive and -Wl,--no-whole-archive',
    likeliest: OFTEN_FORGOTTEN,
    isSystemPath: (path) => SYSTEM_PATH.test(path) || SYSTEM_PATH.test(tidyPath(path)),
  };
}
