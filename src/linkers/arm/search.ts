// How ARM's and Acorn's linkers find libraries. The user names each by its path, so only those that objects ask for
// are searched for.
import type { LibrarySearch } from '../../core/link/plan';

/** The variants of ARM's C and C++ libraries, and the stubs of the shared C library of RISC OS. */
const RUNTIME_LIBRARY = /(^|[/\\])(arm(cpp)?lib\w*\.(32|16)[lb]|(o[/\\])?(stubs\w*|ansilib)(\.o|,ffd)?)$/i;

export function armLibrarySearch(folders: string[]): LibrarySearch {
  return {
    folders,
    fileNamesOf: (name) => [name],
    argumentFor: () => undefined,
    argumentForFolder: (folder) => `-libpath ${folder}`,
    wholeArchiveAdvice: 'with "(*)" after its name',
    likeliest: RUNTIME_LIBRARY,
    isSystemPath: (path) => RUNTIME_LIBRARY.test(path),
  };
}
