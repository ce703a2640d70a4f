import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import nativePaths, { posix, type PlatformPath } from 'node:path';
import { SourceError } from '../core/bytes/source';
import { limits } from '../core/model/limits';
import { byteSize } from '../core/base/text';

const SYMBOLIC_LINK = '120000';
const MAX_LINKS = 16;

interface Entry {
  path: string;
  id: string;
  isLink: boolean;
}

/** Where to run git for a file, whose folder may be gone, and the file's path from there in git's spelling. */
export function placeForGit(
  file: string,
  exists: (folder: string) => boolean = existsSync,
  paths: PlatformPath = nativePaths,
): { folder: string; path: string } {
  let folder = paths.dirname(file);
  while (!exists(folder) && paths.dirname(folder) !== folder) folder = paths.dirname(folder);
  return { folder, path: paths.relative(folder, file).split(paths.sep).join('/') };
}

/** A file in a commit or in the index. */
export class Revision {
  private readonly folder: string;
  private readonly path: string;
  /** Set for the index. */
  private readonly stage?: string;

  /** As `ref`, "" and "~" stand for the index, and "~N" for a merge stage. */
  constructor(
    private readonly git: string,
    file: string,
    private readonly ref: string,
  ) {
    ({ folder: this.folder, path: this.path } = placeForGit(file));
    if (/^(~\d?)?$/.test(ref)) this.stage = ref.slice(1) || '0';
  }

  /** Differs between any two contents. Undefined if the revision has no such file. */
  async id(): Promise<string | undefined> {
    return (await this.resolve())?.id;
  }

  /** The bytes that a checkout would write, which for Git LFS are not those stored. */
  async read(): Promise<Uint8Array | undefined> {
    const blob = await this.resolve();
    if (!blob) return undefined;
    if (blob.isLink)
      throw new SourceError(
        'In this revision the file is a symbolic link that leads to no file of the repository.',
      );
    const name = `${this.stage === undefined ? this.ref : `:${this.stage}`}:./${blob.path}`;
    // If a filter fails, the decoder explains the pointer that is stored.
    return (await this.run('cat-file', '--filters', name)) ?? this.run('cat-file', 'blob', blob.id);
  }

  /** Follows symbolic links within the revision, as far as they go. */
  private async resolve(): Promise<Entry | undefined> {
    let entry = await this.entryAt(this.path);
    for (let links = 0; entry?.isLink && links < MAX_LINKS; links++) {
      const target = (await this.run('cat-file', 'blob', entry.id))?.toString();
      const next =
        target &&
        !posix.isAbsolute(target) &&
        (await this.entryAt(posix.join(posix.dirname(entry.path), target)));
      if (!next) break;
      entry = next;
    }
    return entry;
  }

  private async entryAt(path: string): Promise<Entry | undefined> {
    const { ref, stage } = this;
    if (ref.startsWith('-')) return undefined;
    const listing = await this.run(
      ...(stage === undefined ? ['ls-tree', '-z', ref] : ['ls-files', '-z', '--stage']),
      '--',
      path,
    );
    const pattern =
      stage === undefined ? /^(\d+) blob (\w+)\t/ : new RegExp(`(?:^|\0)(\\d+) (\\w+) ${stage}\t`);
    const [, mode, id] = pattern.exec(listing?.toString() ?? '') ?? [];
    return id === undefined ? undefined : { path, id, isLink: mode === SYMBOLIC_LINK };
  }

  private run(...args: string[]): Promise<Buffer | undefined> {
    const options = {
      cwd: this.folder,
      encoding: 'buffer',
      maxBuffer: limits.wholeFileBytes,
      windowsHide: true,
    } as const;
    return new Promise((resolve, reject) => {
      execFile(this.git, ['--literal-pathspecs', ...args], options, (failure, bytes) => {
        if (failure?.code !== 'ERR_CHILD_PROCESS_STDIO_MAXBUFFER') resolve(failure ? undefined : bytes);
        else
          reject(
            new SourceError(
              `A revision must be read whole, which Libscope does up to ${byteSize(limits.wholeFileBytes)}. Check it out.`,
            ),
          );
      });
    });
  }
}
