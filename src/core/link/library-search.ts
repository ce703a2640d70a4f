// Finds a library by its name in the linker's folders and, if it is not there, works out what the user meant.
import type { Task } from '../base/task';
import { quote } from '../base/text';
import { architectureText, linksTogether, type Architecture } from '../model/architecture';
import { objectOf } from '../model/contents';
import { memberSource } from '../model/library';
import { linkFaults } from '../model/link-faults';
import { inFolder, isAbsolutePath, tidyPath } from './paths';
import type { InputState, LibrarySearch } from './plan';
import { doubt, findingOnCommand, type LinkFile, type LinkFinding, type LinkHost } from './types';

/** Only this many entries of the link's folder are tried as places where a library might be. */
const MAX_SUBFOLDERS = 200;
/** An archive's target is that of its first object, which follows at most a few members of other kinds. */
const MEMBERS_TRIED = 4;

export class LibraryFinder {
  /** The link's target. Libraries for other targets may be passed over. */
  target?: Architecture;

  constructor(
    private readonly search: LibrarySearch,
    private readonly host: LinkHost,
    private readonly task: Task,
  ) {}

  /** Finds the file for a library's name, or gives the finding that says why there is none. */
  async byName(libraryName: string, state: InputState): Promise<LinkFile | LinkFinding> {
    const { search, host } = this;
    const fileNames = search.fileNamesOf(libraryName, state);
    let skipped: string | undefined;
    for (const path of this.pathsFor(fileNames)) {
      const file = await host.open(path);
      if (!file) continue;
      const otherTarget = search.skipsIncompatible ? this.otherTargetOf(file) : undefined;
      if (otherTarget === undefined) return file;
      skipped ??= `${quote(tidyPath(path))} is passed over, because it is for ${otherTarget}.`;
    }
    const named =
      (fileNames.length > 1 || state.isStatic ? search.argumentFor(fileNames.at(-1)!) : undefined) ??
      fileNames[0]!;
    const missing = `The library ${quote(named)} was not found in the folders that the linker searches.`;
    return this.notFound(missing, skipped ?? (await this.explainAbsence(libraryName, fileNames)));
  }

  async byPath(path: string): Promise<LinkFile | LinkFinding> {
    const { search, host } = this;
    const isSearched = search.findsPaths === true && !isAbsolutePath(path);
    for (const candidate of isSearched ? this.pathsFor([path]) : [path]) {
      const file = await host.open(candidate);
      if (file) return file;
    }
    const missing = `The file ${quote(path)} was not found.`;
    return isSearched && search.argumentFor(path) !== undefined
      ? this.notFound(missing, await this.findNearby([path]))
      : findingOnCommand(linkFaults.notFound, `${missing} Build it first, or check the link's folder.`);
  }

  /** Describes a library's target, if the link could not use it. */
  otherTargetOf({ library }: LinkFile): string | undefined {
    let architecture = objectOf(library)?.architecture;
    if (library.contents.kind === 'archive')
      for (let position = 0; position < Math.min(MEMBERS_TRIED, library.members.length); position++)
        architecture ??= this.host.decoder.registry.architectureOf(
          memberSource(library, library.members.at(position)!),
        );
    const isUsable = !architecture || !this.target || linksTogether(this.target, architecture);
    return isUsable ? undefined : architectureText(architecture!);
  }

  private pathsFor(fileNames: string[]): string[] {
    const { folders, findsPaths } = this.search;
    const inFolders = folders.flatMap((folder) => fileNames.map((name) => inFolder(folder, name)));
    return findsPaths ? [...fileNames, ...inFolders] : inFolders;
  }

  private notFound(missing: string, explanation: string | undefined): LinkFinding {
    const { unknownFolders } = this.search;
    if (unknownFolders !== undefined && explanation === undefined)
      return doubt(`${missing} ${unknownFolders}`);
    const remedy =
      explanation ?? `Install it, or add its folder with ${this.search.argumentForFolder('DIR')}.`;
    return findingOnCommand(linkFaults.notFound, `${missing} ${remedy}`);
  }

  private async explainAbsence(libraryName: string, fileNames: string[]): Promise<string | undefined> {
    const { search, host } = this;
    const nearby = await this.findNearby(fileNames);
    if (nearby !== undefined) return nearby;
    const ruledOut = search.fileNamesOf(libraryName, {}).filter((name) => !fileNames.includes(name));
    for (const folder of search.folders) {
      const names = (await host.list(folder)) ?? [];
      const pathOf = (name: string): string => quote(tidyPath(inFolder(folder, name)));
      const shared = names.find((name) => ruledOut.includes(name));
      if (shared)
        return `${pathOf(shared)} exists, but a static link cannot use it. Install its static library.`;
      const versioned = names.find((name) => fileNames.some((wanted) => name.startsWith(`${wanted}.`)));
      if (versioned)
        return `${pathOf(versioned)} exists, but the linker needs the name without a version, which comes with the library's development package.`;
      const inOtherCase = names.find((name) =>
        fileNames.some((wanted) => wanted.toLowerCase() === name.toLowerCase()),
      );
      if (inOtherCase) return `${pathOf(inOtherCase)} exists, but the case of its letters differs.`;
      // Users often give more of the file's name than the option takes.
      const meant = names.find((name) => name === libraryName || name.startsWith(`${libraryName}.`));
      const argument = meant && search.argumentFor(meant);
      if (argument) return `For ${pathOf(meant)}, write ${argument}.`;
    }
    return undefined;
  }

  /** Looks in the link's folder and in the folders directly inside it. */
  private async findNearby(fileNames: string[]): Promise<string | undefined> {
    const { search, host, task } = this;
    const entries = (await host.list('.')) ?? [];
    for (const folder of ['.', ...entries.filter((name) => !name.includes('.')).slice(0, MAX_SUBFOLDERS)]) {
      if (task.due) await task.pause();
      const found = (await host.list(folder))?.find((name) => fileNames.includes(name));
      if (found)
        return `${quote(inFolder(folder, found))} exists: add ${search.argumentForFolder(folder)} to the command.`;
    }
    return undefined;
  }
}

export function isFinding(outcome: LinkFile | LinkFinding): outcome is LinkFinding {
  return 'code' in outcome;
}
