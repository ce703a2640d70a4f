// The tree of sizes, which the command line prints and the Size tab draws.
import type { Task } from '../base/task';
import type { ByteRange } from '../bytes/source';
import type { DebugNotes } from '../debug/notes';
import type { SymbolAddress } from '../model/symbol';
import type { SizeKind, SizePiece } from './piece';
import { sortedBy } from './sorting';

/** Where a click on a part goes. */
export type SizeLocation =
  ({ kind: 'bytes' } & ByteRange) | { kind: 'member'; member: number } | ({ kind: 'symbol' } & SymbolAddress);

type Share = Pick<SizePiece, 'size' | 'memorySize'> & Partial<SizePiece>;

export function largestFirst(a: SizePart, b: SizePart): number {
  return b.size - a.size || b.memorySize - a.memorySize;
}

/** A node in the tree of sizes. The sizes of its parts add up to its own. */
export class SizePart {
  size = 0;
  memorySize = 0;
  /** The kind of the part's largest piece. A member has no kind. */
  kind?: SizeKind;
  /** Where the part's largest piece is. A part that only groups others has no location. */
  location?: SizeLocation;
  /** Set for a member, which is decoded and divided only when its parts are asked for. */
  contents?: { isDivisible(): boolean; divide(task: Task): Promise<SizePart> };
  /** On the root of a grouping by source file: the debug information that was missing or damaged. */
  debugNotes?: DebugNotes;
  private byKey?: Map<string, SizePart>;
  private largestPieceSize = -1;

  constructor(
    readonly name: string,
    /** Identifies the part among its siblings, and stays the same in other versions of the file. */
    readonly key = name,
    readonly parent?: SizePart,
  ) {}

  get hasParts(): boolean {
    return this.contents?.isDivisible() ?? this.byKey !== undefined;
  }

  /** Lists the parts in the order in which they were made. */
  async unsortedParts(task: Task): Promise<SizePart[]> {
    return [...((await this.withParts(task)).byKey?.values() ?? [])];
  }

  /** Lists the parts, largest first. */
  async parts(task: Task): Promise<SizePart[]> {
    return sortedBy(await this.unsortedParts(task), largestFirst, task);
  }

  async find(key: string, task: Task): Promise<SizePart | undefined> {
    return (await this.withParts(task)).byKey?.get(key);
  }

  has(key: string): boolean {
    return this.byKey?.has(key) === true;
  }

  /** Gives the part with that key, and makes it first if there is none. */
  part(name: string, key = name): SizePart {
    this.byKey ??= new Map();
    let part = this.byKey.get(key);
    if (!part) {
      part = new SizePart(name, key, this);
      this.byKey.set(key, part);
    }
    return part;
  }

  /** Counts a piece towards this part alone. */
  add({ size, memorySize, kind, largestSize = size }: Share, location?: SizeLocation): this {
    this.size += size;
    this.memorySize += memorySize;
    if (largestSize > this.largestPieceSize) {
      this.largestPieceSize = largestSize;
      this.kind = kind;
      this.location = location;
    }
    return this;
  }

  /** Counts a piece towards this part and all that enclose it. */
  addUpwards(piece: Share, location?: SizeLocation): this {
    for (let group = this.parent; group; group = group.parent) group.add(piece);
    return this.add(piece, location);
  }

  private withParts(task: Task): Promise<SizePart> | SizePart {
    return this.contents?.isDivisible() ? this.contents.divide(task) : this;
  }
}

/** The leaves of the tree below `part`, going at most `depth` levels down. A member counts as a leaf. */
export async function finestParts(part: SizePart, task: Task, depth = Infinity): Promise<SizePart[]> {
  const found: SizePart[] = [];
  const isLeaf = (candidate: SizePart, level: number): boolean =>
    candidate.contents !== undefined || !candidate.hasParts || level === depth;
  async function collect(group: SizePart, level: number): Promise<void> {
    for (const child of await group.parts(task)) {
      if (isLeaf(child, level + 1)) found.push(child);
      else await collect(child, level + 1);
    }
  }
  if (isLeaf(part, 0)) return [part];
  await collect(part, 0);
  return found;
}
