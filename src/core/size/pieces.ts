// Cuts one file into members and named pieces, so that every byte is counted exactly once. Where ranges overlap,
// members claim their bytes first, then symbols, sections and relocation tables, and last the nodes of the outline.
import type { Task } from '../base/task';
import type { ByteRange } from '../bytes/source';
import { fillGaps } from '../decode/gaps';
import { objectOf } from '../model/contents';
import { memberSource, type Library } from '../model/library';
import type { Region } from '../model/node';
import {
  isGlobal,
  isLabel,
  rangeInSection,
  type ObjectFile,
  type ObjectSymbol,
  type Section,
  type SectionKind,
} from '../model/object';
import type { SourceFile } from '../model/source-position';
import { inferSizes } from '../symbols/sizes';
import { UnclaimedBytes } from './unclaimed';

export type SizeKind = Exclude<SectionKind, 'debug'> | 'debug data' | 'headers' | 'padding' | 'other';

/** A symbol, a section or another part of a file that is no member. */
export interface SizePiece {
  name: string;
  kind: SizeKind;
  /** The bytes that the piece is charged for. This is less than its `range` where other pieces claimed some first. */
  size: number;
  memorySize: number;
  range: ByteRange;
  /** For a symbol, its position in the object's symbols. */
  symbol?: number;
  /** For a symbol, the file that defines it. Only the grouping by source file looks it up. */
  sourceFile?: SourceFile;
  isSection?: boolean;
}

export interface FileDivision {
  /** The number of bytes that each member is charged for, by its position. */
  memberSizes: number[];
  /** The pieces that account for all other bytes. */
  pieces: SizePiece[];
}

const REGION_PIECES: Record<Exclude<Region, 'content' | 'symbols'>, Pick<SizePiece, 'name' | 'kind'>> = {
  header: { name: '[headers]', kind: 'headers' },
  directory: { name: '[headers]', kind: 'headers' },
  members: { name: '[headers]', kind: 'headers' },
  padding: { name: '[padding]', kind: 'padding' },
  unexplained: { name: '[unexplained]', kind: 'other' },
  damaged: { name: '[damaged]', kind: 'other' },
};

/** The kinds whose bytes in the file are loaded into memory. */
const LOADED_KINDS: readonly SizeKind[] = ['code', 'data', 'read-only data'];

const sizeKindOf = ({ kind }: Section): SizeKind => (kind === 'debug' ? 'debug data' : kind);

function symbolSizeKind(
  { body, definition }: ObjectSymbol,
  section: Section | undefined,
): SizeKind | undefined {
  if (body) return 'code';
  if (definition === 'common') return 'zero-filled';
  return section && sizeKindOf(section);
}

/** Global symbols come first, so that they win over their local aliases. */
async function symbolPieces(object: ObjectFile, task: Task): Promise<SizePiece[]> {
  const inferred = await inferSizes(object, task, (symbol) => !isLabel(symbol, object.toolchain));
  const globals: SizePiece[] = [];
  const locals: SizePiece[] = [];
  const countedAddresses = new Set<string>();
  await task.each(object.symbols.length, (position) => {
    const symbol = object.symbols.at(position)!;
    const { name, body, record, sectionOffset = -1 } = symbol;
    const section = symbol.section === undefined ? undefined : object.sections.at(symbol.section);
    const inferredSize = inferred[position]!;
    const size = symbol.size ?? (Number.isNaN(inferredSize) ? 0 : inferredSize);
    const kind = symbolSizeKind(symbol, section);
    if (!kind || isLabel(symbol, object.toolchain) || name === section?.name) return;
    const range = body ?? rangeInSection(section, sectionOffset, size) ?? { offset: record.offset, size: 0 };
    // Claiming gives stored bytes to only one of several aliases. Zero-filled variables have no bytes to claim, so
    // their aliases are recognised by address.
    const address = section ? `${symbol.section}:${sectionOffset}` : name;
    const memorySize = kind === 'zero-filled' && !countedAddresses.has(address) ? size : 0;
    if (memorySize > 0) countedAddresses.add(address);
    (isGlobal(symbol) ? globals : locals).push({ name, kind, size: 0, memorySize, range, symbol: position });
  });
  return [...globals, ...locals];
}

async function sectionPieces(
  { sections }: ObjectFile,
  task: Task,
): Promise<{ contents: SizePiece[]; relocationTables: SizePiece[] }> {
  const contents: SizePiece[] = [];
  const relocationTables: SizePiece[] = [];
  await task.each(sections.length, (index) => {
    const section = sections.at(index)!;
    const { name, offset, bytes, memorySize, relocations, record } = section;
    const range = bytes.size > 0 ? { offset, size: bytes.size } : { offset: record.offset, size: 0 };
    contents.push({ name, kind: sizeKindOf(section), size: 0, memorySize, range, isSection: true });
    if (relocations.length === 0) return;
    const first = relocations.at(0)!.record;
    const last = relocations.at(relocations.length - 1)!.record;
    relocationTables.push({
      name: '[relocations]',
      kind: 'metadata',
      size: 0,
      memorySize: 0,
      range: { offset: first.offset, size: last.offset + last.size - first.offset },
    });
  });
  return { contents, relocationTables };
}

/** Makes a piece of each top-level node of the outline. Together they cover every byte. */
async function outlinePieces(library: Library, task: Task): Promise<SizePiece[]> {
  const nodes = await fillGaps(await library.root.children!(task), 0, library.source.size, library, task);
  const pieces: SizePiece[] = [];
  await task.each(nodes.length, (index) => {
    const { label, offset, size, region = 'content' } = nodes.at(index)!;
    const isCode = region === 'content' && objectOf(library)?.intermediateCode;
    const { name, kind }: Pick<SizePiece, 'name' | 'kind'> =
      region === 'content' || region === 'symbols'
        ? { name: `[${label}]`, kind: isCode ? 'code' : 'metadata' }
        : REGION_PIECES[region];
    pieces.push({ name, kind, size: 0, memorySize: 0, range: { offset, size } });
  });
  return pieces;
}

/**
 * Gives every byte of a file to exactly one member or piece. If the finest pieces are symbols, a section is charged
 * only for the bytes that its symbols leave.
 */
export async function divide(
  library: Library,
  finest: 'section' | 'symbol',
  task: Task,
): Promise<FileDivision> {
  const { members, source } = library;
  const object = objectOf(library);
  const unclaimed = new UnclaimedBytes(source.size);
  const ranges: ByteRange[] = [];
  await task.each(members.length, (position) => {
    const member = members.at(position)!;
    ranges.push({ offset: member.offset, size: memberSource(library, member).size });
  });
  const division: FileDivision = { memberSizes: await unclaimed.claim(ranges, task), pieces: [] };
  const bySymbol = finest === 'symbol';

  // Each tier claims what the tiers before it have left.
  const tiers: SizePiece[][] = [];
  if (object) {
    if (bySymbol) tiers.push(await symbolPieces(object, task));
    const { contents, relocationTables } = await sectionPieces(object, task);
    tiers.push(contents, relocationTables);
  }
  tiers.push(await outlinePieces(library, task));

  for (const tier of tiers) {
    const tierRanges = tier.map(({ range }) => range);
    const sizes = await unclaimed.claim(tierRanges, task);
    await task.each(tier.length, (index) => {
      const piece = tier[index]!;
      piece.size = sizes[index]!;
      // A section's memory is shared out like its bytes. Only a zero-filled symbol keeps the size that it came with.
      if (bySymbol && (piece.isSection || piece.kind !== 'zero-filled')) {
        const isLoaded = !object?.intermediateCode && LOADED_KINDS.includes(piece.kind);
        piece.memorySize = isLoaded ? piece.size : 0;
      }
      if (piece.size + piece.memorySize > 0) division.pieces.push(piece);
    });
  }
  return division;
}
