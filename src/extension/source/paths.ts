// Matches the paths in debug information with the files of a workspace. Such a path was recorded on another machine,
// in the style of POSIX, Windows, RISC OS or the classic Mac OS.
import type { SourceFile } from '../../core/model/source-position';

/** RISC OS has no extensions, and keeps source files in folders of these names: its `c.main` is `main.c` elsewhere. */
const LANGUAGE_FOLDER = /^(c|h|s|cc|cpp|c\+\+|hh|hpp|hdr|p|f77)$/i;
/** Other systems keep the type of a RISC OS file at the end of its name. */
const FILE_TYPE = /,[\da-f]{3}$/i;
const ABSOLUTE = /^([\\/]|[a-z]:[\\/])/i;
/** The files of compilers and package managers have everyday names, such as `string.h` and `src/lib.rs`. */
const INSTALLED =
  /^\/(usr\/(local\/)?(include|lib)|rustc|rust\/deps|Library\/Developer)\/|\/(\.?cargo\/(registry|git)|\.rustup|Xcode[^/]*\.app|Program Files[^/]*)\//;
/** An installed file is taken for one of the workspace only if this many names at the end of their paths agree. */
const TAIL_OF_INSTALLED = 3;

/** One way in which a recorded path may be spelled on this machine. */
interface Spelling {
  names: string[];
  /** How many names at the end stand for the file itself: two for `c/main`, and otherwise one. */
  fileNames: number;
}

/** Drops "." and resolves "..", so that no name that is left can lead out of a folder. */
function folded(names: string[]): string[] {
  const kept: string[] = [];
  for (const name of names) {
    if (name === '..') kept.pop();
    else if (name !== '' && name !== '.') kept.push(name);
  }
  return kept;
}

function slashedNames(path: string): string[] {
  return folded(path.split(/[\\/]/.test(path) ? /[\\/]/ : ':'));
}

/** Dots separate the names, "^" is the parent, "@" the current folder, and a slash stands for a dot. */
function riscOsNames(path: string): string[] {
  const special: Record<string, string> = { '^': '..', '@': '.' };
  const names = path.split(/[.:]/);
  return folded(
    names.map((name) => (Object.hasOwn(special, name) ? special[name]! : name.replace(/[\\/]/g, '.'))),
  );
}

function isRiscOsName(name: string): boolean {
  return !/^[\\/]|\\/.test(name) && LANGUAGE_FOLDER.test(name.split(/[.:]/).at(-2) ?? '');
}

/** The whole path of a file on the machine that compiled it, as far as that was recorded. */
export function recordedPath({ name, compilationFolder }: SourceFile): string {
  if (!compilationFolder || ABSOLUTE.test(name) || name.includes(':')) return name;
  if (isRiscOsName(name) && !/[\\/]/.test(compilationFolder)) return `${compilationFolder}.${name}`;
  const separator = compilationFolder.includes('\\') ? '\\' : '/';
  return compilationFolder.replace(/[\\/]$/, '') + separator + name;
}

/** A recorded path with slashes and without "..", if it is an absolute path of POSIX or one with a drive. */
export function absolutePath(file: SourceFile): string | undefined {
  const path = recordedPath(file);
  if (!/^(\/|[a-z]:[\\/])/i.test(path)) return undefined;
  return (path.startsWith('/') ? '/' : '') + slashedNames(path).join('/');
}

/** Adds the spelling that keeps the extension as a folder. */
function withFolderSpelling(names: string[]): Spelling[] {
  const [, stem, extension = ''] = /^(.*[^.])\.([^.]+)$/s.exec(names.at(-1) ?? '') ?? [];
  const spellings = names.length > 0 ? [{ names, fileNames: 1 }] : [];
  if (!LANGUAGE_FOLDER.test(extension)) return spellings;
  return [...spellings, { names: [...names.slice(0, -1), extension, stem!], fileNames: 2 }];
}

/** A name such as `c.h` could be of either style, so both readings are tried. */
function spellingsOf(path: string): Spelling[] {
  const spellings = withFolderSpelling(slashedNames(path));
  const names = isRiscOsName(path) ? riscOsNames(path) : [];
  if (names.length < 2) return spellings;
  return [...spellings, ...withFolderSpelling([...names.slice(0, -2), `${names.at(-1)}.${names.at(-2)}`])];
}

/** The form of a file's name under which it is looked up. */
export function lookupName(name: string): string {
  return name.replace(FILE_TYPE, '').toLowerCase();
}

/** How many names at the start of two paths agree. */
function sharedFolders(a: string, b: string): number {
  const others = b.split('/');
  const names = a.split('/');
  const firstDifferent = names.findIndex((name, index) => name !== others[index]);
  return firstDifferent < 0 ? names.length : firstDifferent;
}

/** A path from debug information, ready to be held against many files. */
export class RecordedPath {
  private readonly path: string;
  private readonly spellings: Spelling[];
  private readonly shortestTail: number;

  constructor(file: SourceFile) {
    this.path = recordedPath(file);
    this.spellings = spellingsOf(this.path);
    this.shortestTail = INSTALLED.test(absolutePath(file) ?? '') ? TAIL_OF_INSTALLED : 1;
  }

  /** A file can match only if its `lookupName` is one of these. */
  get lookupNames(): string[] {
    return [...new Set(this.spellings.map(({ names }) => lookupName(names.at(-1)!)))];
  }

  /** How many names at the end of `path` agree with this path. It is 0 for a file that cannot be the one meant. */
  tailLength(path: string): number {
    const others = path.replace(FILE_TYPE, '').split('/');
    const lengths = this.spellings.map(({ names, fileNames }) => {
      let count = 0;
      while (count < names.length && this.isSameName(names.at(-1 - count)!, others.at(-1 - count))) count++;
      return count - fileNames + 1;
    });
    const longest = Math.max(0, ...lengths);
    return longest >= this.shortestTail ? longest : 0;
  }

  /** The paths of the best matches: those with the longest tail and, of these, the nearest to the library. */
  bestOf(paths: readonly string[], libraryPath: string): string[] {
    const withHighest = (among: readonly string[], score: (path: string) => number): string[] => {
      const scores = among.map(score);
      const highest = scores.reduce((a, b) => Math.max(a, b), 1);
      return among.filter((_, index) => scores[index] === highest);
    };
    const longest = withHighest(paths, (path) => this.tailLength(path));
    return withHighest(longest, (path) => sharedFolders(path, libraryPath));
  }

  /**
   * The places to which a map of folders leads, as a value of the map and the names below it. The longest key comes
   * first.
   */
  mapped(map: Record<string, unknown>): { folder: string; names: string[] }[] {
    const places = Object.entries(map).flatMap(([key, folder]) => {
      if (typeof folder !== 'string') return [];
      return this.spellings.flatMap(({ names }) => {
        const prefix = [slashedNames(key), riscOsNames(key)].find(
          (each) => each.length < names.length && each.every((name, at) => this.isSameName(name, names[at])),
        );
        return prefix ? [{ folder, names: names.slice(prefix.length), depth: prefix.length }] : [];
      });
    });
    return places.sort((a, b) => b.depth - a.depth).map(({ folder, names }) => ({ folder, names }));
  }

  /** Only an absolute path of POSIX is known to come from a system that may tell upper from lower case. */
  private isSameName(name: string, other: string | undefined): boolean {
    const bare = name.replace(FILE_TYPE, '');
    return this.path.startsWith('/') ? bare === other : bare.toLowerCase() === other?.toLowerCase();
  }
}

/** The name of a source file or an object without folders and extensions: `main` for `o.main` and `src/main.c.o`. */
export function stemOf(path: string): string {
  const parts = lookupName(path.split(/[\\/]/).at(-1)!).split('.');
  return parts.length > 1 && parts.at(-2) === 'o' && parts.at(-1) !== 'o' ? parts.at(-1)! : parts[0]!;
}
