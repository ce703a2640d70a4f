// Splits a section of call frame information into its entries, as the System V ABI lays out `.eh_frame`. A frame
// description entry (FDE) belongs to one function, and shares a common information entry (CIE) with others. A linker
// drops the FDEs of the code that it drops, so an FDE keeps nothing alive unless its function is.
import { partitionPoint } from '../base/binary-search';
import type { Task } from '../base/task';
import type { ObjectSymbol, Section } from '../model/object';
import type { Relocation } from '../model/relocation';

/** An entry starts with its length and then with 0 for a CIE, or else with the distance back to its CIE. */
const HEADER_BYTES = 8;
const LENGTH_BYTES = 4;

export interface FrameEntry {
  offset: number;
  size: number;
  relocations: Relocation[];
  /** For an FDE, its CIE. */
  cie?: FrameEntry;
  /** For an FDE, the position of the section that holds its function. */
  functionSection?: number;
}

/** Gives the CIEs and FDEs, or undefined if the section cannot be split and so must be kept whole. */
export function splitFrames(section: Section, littleEndian: boolean): FrameEntry[] | undefined {
  const bytes = section.bytes.read(0, section.bytes.size);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const entries: FrameEntry[] = [];
  const ciesByOffset = new Map<number, FrameEntry>();
  for (let offset = 0; offset + HEADER_BYTES <= bytes.length;) {
    const length = view.getUint32(offset, littleEndian);
    if (length === 0) break;
    const entry: FrameEntry = { offset, size: LENGTH_BYTES + length, relocations: [] };
    if (offset + entry.size > bytes.length) return undefined;
    const cieDistance = view.getUint32(offset + LENGTH_BYTES, littleEndian);
    if (cieDistance === 0) ciesByOffset.set(offset, entry);
    else entry.cie = ciesByOffset.get(offset + LENGTH_BYTES - cieDistance);
    if (cieDistance !== 0 && !entry.cie) return undefined;
    entries.push(entry);
    offset += entry.size;
  }
  return entries;
}

/** Gives each entry its relocations, and each FDE the section of its function. */
export function tieFrames(
  entries: FrameEntry[],
  section: Section,
  symbols: readonly ObjectSymbol[],
  task: Task,
): Promise<void> {
  return task.each(section.relocations.length, (position) => {
    const relocation = section.relocations.at(position)!;
    const { offset, target } = relocation;
    const entry = entries[partitionPoint(entries.length, (index) => entries[index]!.offset <= offset) - 1];
    if (!entry || !target) return;
    const isStartOfFunction = entry.cie !== undefined && offset === entry.offset + HEADER_BYTES;
    if (!isStartOfFunction) entry.relocations.push(relocation);
    else entry.functionSection ??= target.kind === 'section' ? target.index : symbols[target.index]?.section;
  });
}
