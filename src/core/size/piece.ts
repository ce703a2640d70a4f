// What a file is cut into, so that its bytes can be added up in any grouping.
import type { ByteRange } from '../bytes/source';
import type { SectionKind } from '../model/object';
import type { SourceFile } from '../model/source-position';

export type SizeKind = Exclude<SectionKind, 'debug'> | 'debug data' | 'headers' | 'padding' | 'other';

/** A symbol, a section or another part of a file that is no member. */
export interface SizePiece {
  name: string;
  kind: SizeKind;
  /** The bytes that the piece is charged for. This is less than its `range` where other pieces claimed some first. */
  size: number;
  memorySize: number;
  range: ByteRange;
  /** For a total of several pieces, the size of the largest one, whose `range` the total has. */
  largestSize?: number;
  /** For a symbol, its position in the object's symbols. */
  symbol?: number;
  /** For a symbol, the file that defines it. Only the grouping by source file looks it up. */
  sourceFile?: SourceFile;
  isSection?: boolean;
}

export type PieceHeading = Pick<SizePiece, 'name' | 'kind'>;

/** The kinds whose bytes in the file are loaded into memory. */
export function isLoadedKind(kind: SizeKind): boolean {
  return kind === 'code' || kind === 'data' || kind === 'read-only data';
}

export function sizeKindOf(kind: SectionKind): SizeKind {
  return kind === 'debug' ? 'debug data' : kind;
}

/** Names the total of the bytes of one kind that belong to no symbol. */
export function totalNameOf(kind: SizeKind): string {
  return isLoadedKind(kind) ? `[${kind} without a symbol]` : `[${kind}]`;
}

/** Adds up, by their kind, the bytes of one file that belong to no symbol. */
export class TotalsByKind {
  private readonly totals = new Map<SizeKind, SizePiece & { largestSize: number }>();

  add(kind: SizeKind, size: number, memorySize: number, range: ByteRange): void {
    let total = this.totals.get(kind);
    if (!total) {
      total = { name: totalNameOf(kind), kind, size: 0, memorySize: 0, range, largestSize: size };
      this.totals.set(kind, total);
    }
    total.size += size;
    total.memorySize += memorySize;
    if (size <= total.largestSize) return;
    total.largestSize = size;
    total.range = range;
  }

  get pieces(): SizePiece[] {
    return [...this.totals.values()];
  }
}
