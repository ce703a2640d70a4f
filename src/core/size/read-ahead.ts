// Holds back the files that have been read but not yet added up, so that a worker has the time to demangle their names.
import type { ReadableNames } from '../demangle/readable-names';
import type { FilePieces } from './file-walk';

const MOST_HELD_PIECES = 6144;
/** Early on only this share of what has been read is held back, so that a first picture has something to show. */
const LARGEST_HELD_SHARE = 0.25;
const NAMES_PER_PREFETCH = 1024;

export class ReadAhead {
  private readonly files: FilePieces[] = [];
  private readonly unannounced: string[] = [];
  private heldPieces = 0;
  private readPieces = 0;

  /** Without `names` there is nothing to wait for. */
  constructor(private readonly names: ReadableNames | undefined) {}

  /** Whether the oldest file is due. The newest never is, since it may be the only one and have a progress of its own. */
  get isTooLong(): boolean {
    const limit = this.names ? Math.min(MOST_HELD_PIECES, LARGEST_HELD_SHARE * this.readPieces) : 0;
    return this.files.length > 1 && this.heldPieces > limit;
  }

  push(file: FilePieces): void {
    this.files.push(file);
    this.heldPieces += file.pieces.length;
    this.readPieces += file.pieces.length;
    if (!this.names) return;
    for (const { name } of file.pieces) this.unannounced.push(name);
    if (this.unannounced.length >= NAMES_PER_PREFETCH) this.names.prefetch(this.unannounced.splice(0));
  }

  shift(): FilePieces | undefined {
    const file = this.files.shift();
    this.heldPieces -= file?.pieces.length ?? 0;
    return file;
  }
}
