// Gives the link check its files from the local disk, and its answers from the compiler drivers on this machine.
import { readdirSync, readFileSync, realpathSync, statSync, type Stats } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import type { Task } from '../core/base/task';
import { inFolder } from '../core/link/paths';
import type { LinkFile } from '../core/link/types';
import { limits } from '../core/model/limits';
import { decoder } from '../formats';
import type { CommandHost, DriverAnswer, DriverQuestion } from '../linkers/host';
import type { FileSource } from '../node/file-source';
import { openLibrary, withLibrary } from './command';

const LIBRARY_NAME = /\.(a|lib|alf|rlib|(32|16)[lb])$|,ffd$/i;
/** RISC OS has no file name extensions, and keeps objects and libraries in a folder of this name. */
const OBJECT_FOLDER = 'o';
const MAX_OPEN_FILES = 64;

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function statOf(path: string): Stats | undefined {
  return attempt(() => statSync(path, { throwIfNoEntry: false }));
}

export class LocalLinkHost implements CommandHost {
  readonly decoder = decoder;
  readonly isWindows = process.platform === 'win32';
  private folder = '.';
  private readonly sources: FileSource[] = [];
  /** The files that are open, by their real paths. Link commands name the same libraries again and again. */
  private readonly opened = new Map<string, LinkFile>();
  private readonly inputFolders = new Set<string>();

  /** `isSystemPath` tells the folders that are not worth a search for libraries that the user may have forgotten. */
  constructor(
    private readonly task: Task,
    public isSystemPath: (path: string) => boolean = () => false,
  ) {}

  /** Opens a file that the user names. If it cannot be read, its library says why. */
  async openOperand(name: string): Promise<LinkFile> {
    const path = this.locate(name);
    const address = attempt(() => realpathSync.native(path)) ?? path;
    this.inputFolders.add(dirname(name));
    const known = this.opened.get(address);
    if (known) return { ...known, name };
    const { library, source } = await openLibrary(path, this.task);
    // A link may have more inputs than the process has file handles. A closed source reopens its file when it is read.
    if (source) this.sources.push(source);
    this.sources.at(-MAX_OPEN_FILES)?.close();
    this.opened.set(address, { name, address, library });
    return { name, address, library };
  }

  async open(name: string): Promise<LinkFile | undefined> {
    return this.isFile(name) ? this.openOperand(name) : undefined;
  }

  async peek(name: string, visit: (file: LinkFile) => Promise<void>): Promise<void> {
    if (!this.isFile(name)) return;
    const address = realpathSync.native(this.locate(name));
    const known = this.opened.get(address);
    if (known) await visit({ ...known, name });
    else await withLibrary(this.locate(name), this.task, (library) => visit({ name, address, library }));
  }

  list(folder: string): Promise<string[] | undefined> {
    return Promise.resolve(attempt(() => readdirSync(this.locate(folder))));
  }

  async openNamed(path: string, by: LinkFile): Promise<LinkFile | undefined> {
    const isScript = by.library.contents.kind === 'linker script';
    const folders = isScript ? [dirname(by.name), '.', ...this.inputFolders] : [dirname(by.name)];
    const pathIn = (folder: string): string =>
      folder.includes('..') ? inFolder(folder, path) : join(folder, path);
    const found = (isAbsolute(path) ? [path] : folders.map(pathIn)).find((candidate) =>
      this.isFile(candidate),
    );
    return found === undefined ? undefined : this.openOperand(found);
  }

  /** Visits the libraries in the folders of the inputs. */
  async eachNearby(visit: (file: LinkFile) => Promise<void>): Promise<void> {
    this.close();
    for (const folder of this.inputFolders) {
      if (this.isSystemPath(inFolder(folder, ''))) continue;
      for (const name of ((await this.list(folder)) ?? []).sort())
        if (LIBRARY_NAME.test(name) || basename(folder) === OBJECT_FOLDER)
          await this.peek(join(folder, name), visit);
    }
  }

  variable(name: string): string | undefined {
    return Object.hasOwn(process.env, name) ? process.env[name] : undefined;
  }

  enter(folder: string): Promise<boolean> {
    const exists = statOf(this.locate(folder))?.isDirectory() === true;
    if (exists) this.folder = this.locate(folder);
    return Promise.resolve(exists);
  }

  read(name: string): Promise<Uint8Array | undefined> {
    const path = this.locate(name);
    const isReadable = this.isFile(name) && statOf(path)!.size <= limits.commandFileBytes;
    return Promise.resolve(isReadable ? attempt(() => readFileSync(path)) : undefined);
  }

  async askDriver(question: DriverQuestion): Promise<DriverAnswer> {
    return (await import('../node/driver')).runDriver(question, this.folder);
  }

  close(): void {
    for (const source of this.sources) source.close();
  }

  private locate(name: string): string {
    return isAbsolute(name) || this.folder === '.' ? name : inFolder(this.folder, name);
  }

  private isFile(name: string): boolean {
    return statOf(this.locate(name))?.isFile() === true;
  }
}
