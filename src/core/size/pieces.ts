// Cuts one file into members and named pieces, so that every byte is counted exactly once. Where ranges overlap,
// members claim their bytes first, then symbols, sections and relocation tables, and last the nodes of the outline.
import type { Task } from '../base/task';
import { objectOf } from '../model/contents';
import { memberSource, type Library } from '../model/library';
import type { SectionColumns } from '../model/section-columns';
import { claimBetweenSections, claimForOutline } from './outline-pieces';
import { isLoadedKind, sizeKindOf, TotalsByKind, type SizePiece } from './piece';
import { sectionColumnsOf } from './section-columns';
import { symbolPieces } from './symbol-pieces';
import { UnclaimedBytes, type RangeColumns } from './unclaimed';

export interface FileDivision {
  /** The number of bytes that each member is charged for, by its position. */
  memberSizes: number[];
  /** The pieces that account for all other bytes. */
  pieces: SizePiece[];
}

const takesRoom = ({ size, memorySize }: SizePiece): boolean => size + memorySize > 0;

async function claimForMembers(library: Library, unclaimed: UnclaimedBytes, task: Task): Promise<number[]> {
  const ranges: RangeColumns = { offsets: [], sizes: [] };
  await task.each(library.members.length, (position) => {
    const member = library.members.at(position)!;
    ranges.offsets.push(member.offset);
    ranges.sizes.push(memberSource(library, member).size);
  });
  return unclaimed.claim(ranges, task);
}

function claimForSections(
  sections: SectionColumns,
  unclaimed: UnclaimedBytes,
  task: Task,
): Promise<number[]> {
  return unclaimed.claim({ offsets: sections.offsets, sizes: sections.storedSizes }, task);
}

/** Claims all bytes that members, symbols and sections have left. */
async function claimRest(
  library: Library,
  sections: SectionColumns | undefined,
  unclaimed: UnclaimedBytes,
  task: Task,
): Promise<SizePiece[]> {
  const tables = (sections?.relocationTables ?? []).map((range): SizePiece => ({
    name: '[relocations]',
    kind: 'metadata',
    size: 0,
    memorySize: 0,
    range,
  }));
  await unclaimed.claimFor(tables, task);
  const others = sections?.otherNodes
    ? await claimBetweenSections(library, sections.otherNodes, unclaimed, task)
    : await claimForOutline(library, unclaimed, task);
  return tables.concat(others).filter(takesRoom);
}

/** Gives every byte of a file to exactly one member, section or other piece. */
export async function divideBySection(library: Library, task: Task): Promise<FileDivision> {
  const object = objectOf(library);
  const unclaimed = new UnclaimedBytes(library.source.size);
  const memberSizes = await claimForMembers(library, unclaimed, task.part(0, 0.1));
  const sections = object && (await sectionColumnsOf(object, task.part(0.1, 0.3)));
  const pieces: SizePiece[] = [];
  if (sections) {
    const sizes = await claimForSections(sections, unclaimed, task.withoutProgress());
    await task.part(0.5, 0.8).each(sizes.length, (index) => {
      const size = sizes[index]!;
      const memorySize = sections.memorySizes[index]!;
      if (size + memorySize === 0) return;
      const kind = sizeKindOf(sections.kinds[index]!);
      const range = { offset: sections.offsets[index]!, size: sections.storedSizes[index]! };
      pieces.push({ name: sections.nameOf(index), kind, size, memorySize, range, isSection: true });
    });
  }
  const rest = await claimRest(library, sections, unclaimed, task.withoutProgress());
  return { memberSizes, pieces: pieces.concat(rest) };
}

/** Gives every byte of a file to exactly one member, to one symbol, or to the total of the other bytes of its kind. */
export async function divideBySymbol(library: Library, task: Task): Promise<FileDivision> {
  const object = objectOf(library);
  const quietTask = task.withoutProgress();
  const unclaimed = new UnclaimedBytes(library.source.size);
  const memberSizes = await claimForMembers(library, unclaimed, task.part(0, 0.1));
  const sections = object && (await sectionColumnsOf(object, task.part(0.1, 0.3)));
  const totals = new TotalsByKind();
  let symbols: SizePiece[] = [];
  if (object && sections) {
    symbols = await symbolPieces(object, sections, quietTask);
    task.report(0.6);
    await unclaimed.claimFor(symbols, quietTask);
    // A section's memory is shared out like its bytes. Only a zero-filled symbol keeps the size that it came with.
    const isMachineCode = !object.intermediateCode;
    for (const symbol of symbols)
      if (isMachineCode && isLoadedKind(symbol.kind)) symbol.memorySize = symbol.size;
    const sizes = await claimForSections(sections, unclaimed, quietTask);
    await task.part(0.8, 0.9).inRuns(sizes.length, (start, end) => {
      for (let index = start; index < end; index++) {
        const size = sizes[index]!;
        if (size === 0) continue;
        const kind = sizeKindOf(sections.kinds[index]!);
        const range = { offset: sections.offsets[index]!, size: sections.storedSizes[index]! };
        totals.add(kind, size, isMachineCode && isLoadedKind(kind) ? size : 0, range);
      }
    });
  }
  for (const { kind, size, range } of await claimRest(library, sections, unclaimed, quietTask))
    totals.add(kind, size, 0, range);
  return { memberSizes, pieces: symbols.filter(takesRoom).concat(totals.pieces) };
}
