import type { Stats } from 'node:fs';
import { link, lstat, mkdir, open, rename, rm, type FileHandle } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Task } from '../core/base/task';
import type { ByteSource } from '../core/bytes/source';
import { DestinationFull, temporaryName, type Destination } from '../core/extract/destination';
import { codeOf, reasonOf } from './errors';

const BLOCK_BYTES = 1 << 20;

async function statOrNothing(path: string): Promise<Stats | undefined> {
  try {
    return await lstat(path);
  } catch (failure) {
    if (codeOf(failure) === 'ENOENT') return undefined;
    throw failure;
  }
}

/** A local folder. Each file is written under a temporary name, and gets its own only when it is whole. */
export class LocalFolder implements Destination {
  constructor(
    private readonly root: string,
    /** Lets reads block the thread, which is faster where nothing else needs it. */
    private readonly mayBlock = false,
  ) {}

  async hasFile(path: readonly string[]): Promise<boolean> {
    for (let depth = 1; depth <= path.length; depth++) {
      const stats = await statOrNothing(join(this.root, ...path.slice(0, depth)));
      if (!stats) return false;
      const name = `"${path.slice(0, depth).join('/')}"`;
      if (stats.isSymbolicLink()) throw new Error(`${name} is a link, and Libscope never writes through one`);
      if (depth < path.length ? !stats.isDirectory() : !stats.isFile()) {
        throw new Error(
          `${name} is in the way and is not ${depth < path.length ? 'a folder' : 'an ordinary file'}`,
        );
      }
    }
    return true;
  }

  async write(path: readonly string[], source: ByteSource, replace: boolean, task: Task): Promise<void> {
    const final = join(this.root, ...path);
    const temporary = join(dirname(final), temporaryName());
    let handle: FileHandle | undefined;
    try {
      await this.hasFile(path);
      await mkdir(dirname(final), { recursive: true });
      handle = await open(temporary, 'wx');
      await copy(source, handle, this.mayBlock, task);
      await handle.close();
      await (replace ? rename(temporary, final) : claim(temporary, final));
    } catch (failure) {
      const code = codeOf(failure);
      if (code === undefined) throw failure;
      throw new (code === 'ENOSPC' || code === 'EDQUOT' ? DestinationFull : Error)(reasonOf(failure), {
        cause: failure,
      });
    } finally {
      await handle?.close().catch(() => undefined);
      if (handle) await rm(temporary, { force: true });
    }
  }
}

/** Reads each block while the one before it is being written. Those writes can make a read wait for long. */
async function copy(source: ByteSource, handle: FileHandle, mayBlock: boolean, task: Task): Promise<void> {
  const buffers: Uint8Array[] = [];
  let writing: Promise<void> = Promise.resolve();
  try {
    for (let offset = 0, turn = 0; offset < source.size; offset += BLOCK_BYTES, turn ^= 1) {
      const length = Math.min(BLOCK_BYTES, source.size - offset);
      const buffer = (buffers[turn] ??= new Uint8Array(length));
      const reading = !mayBlock && source.size > BLOCK_BYTES && source.readAsync?.(offset, length, buffer);
      const [block] = await Promise.all([reading || source.read(offset, length, buffer), writing]);
      if (task.due) await task.pause(offset / source.size);
      writing = writeAll(handle, block);
    }
    await writing;
  } finally {
    await writing.catch(() => undefined);
  }
}

async function writeAll(handle: FileHandle, block: Uint8Array): Promise<void> {
  for (let written = 0; written < block.length;) written += (await handle.write(block, written)).bytesWritten;
}

/** Gives a file its name unless that is taken. A hard link does so atomically, where there are hard links. */
async function claim(temporary: string, final: string): Promise<void> {
  try {
    await link(temporary, final);
  } catch (failure) {
    if (await statOrNothing(final)) throw new Error('a file of that name exists', { cause: failure });
    await rename(temporary, final);
  }
}
