// Deals the kept sections of a link out to the output sections of a linker script, and bounds their sizes.
import { addTo } from '../../../core/base/sequence';
import type { KeptSection } from '../../../core/link/plan';
import type { SectionKind } from '../../../core/model/object';
import type { SectionPlacements } from './placement';
import { DISCARD, type InputSectionDescription, type LinkerScript, type OutputSection } from './syntax';

/** Libscope knows some sizes only roughly, so it lays the image out twice: as small and as large as it can be. */
export type Bound = 'smallest' | 'largest';

/** How much of a section of strings is sure to stay when the linker also merges the tails that strings share. */
const MERGED_SHARE = 0.75;
/** How much code is sure to stay when the linker shortens calls and addresses. */
const RELAXED_SHARE = 0.6;
/** The linker drops repeated entries from ARM's unwind index, and adds some that end it. */
const UNWIND_INDEX = /^\.ARM\.exidx/;
const ADDED_UNWIND_BYTES = 8;

/** An output section is of the first of these kinds that is among its input sections. */
const DOMINANT_KINDS: SectionKind[] = ['code', 'data', 'read-only data', 'zero-filled'];
/** Where an orphan section goes if the script has no output section of its own kind. */
const NEAREST_KINDS: Partial<Record<SectionKind, SectionKind>> = {
  'read-only data': 'code',
  code: 'read-only data',
  data: 'zero-filled',
  'zero-filled': 'data',
};

export function boundedSize({ section, size }: KeptSection, bound: Bound, relaxesCode: boolean): number {
  const isUnwindIndex = UNWIND_INDEX.test(section.name);
  if (bound === 'largest') return section.memorySize + (isUnwindIndex ? ADDED_UNWIND_BYTES : 0);
  if (isUnwindIndex) return 0;
  if (section.merging) return Math.floor(size * MERGED_SHARE);
  return relaxesCode && section.kind === 'code' ? Math.floor(size * RELAXED_SHARE) : size;
}

export class OutputContents {
  private readonly byDescription = new Map<InputSectionDescription, KeptSection[]>();
  private readonly byOutput = new Map<OutputSection, KeptSection[]>();
  private readonly orphansByOutput = new Map<OutputSection, KeptSection[]>();
  /** The sections that no statement of the script takes. */
  readonly orphans: KeptSection[] = [];
  /** Those among them whose place Libscope cannot foresee. */
  readonly unplaced: KeptSection[] = [];

  constructor(
    { outputSections }: LinkerScript,
    placements: SectionPlacements,
    sections: readonly KeptSection[],
  ) {
    const lastOfKind = new Map<SectionKind | undefined, OutputSection>();
    for (const kept of sections) {
      const placement = placements.of(kept.owner, kept.section.name);
      if (placement) addTo(this.byDescription, placement.description, kept);
      if (placement) addTo(this.byOutput, placement.output, kept);
      else if (kept.size > 0) this.orphans.push(kept);
    }
    for (const output of outputSections.filter(({ name }) => name !== DISCARD)) {
      const kinds = new Set(this.takenInto(output).map(({ section }) => section.kind));
      lastOfKind.set(
        DOMINANT_KINDS.find((kind) => kinds.has(kind)),
        output,
      );
    }
    for (const orphan of this.orphans) {
      const { name, kind } = orphan.section;
      const output =
        outputSections.find((candidate) => candidate.name === name) ??
        lastOfKind.get(kind) ??
        lastOfKind.get(NEAREST_KINDS[kind] ?? kind);
      if (output) addTo(this.orphansByOutput, output, orphan);
      else this.unplaced.push(orphan);
    }
  }

  takenBy(description: InputSectionDescription): KeptSection[] {
    return this.byDescription.get(description) ?? [];
  }

  takenInto(output: OutputSection): KeptSection[] {
    return this.byOutput.get(output) ?? [];
  }

  /** A linker puts an orphan behind the last output section that is like it. */
  orphansAfter(output: OutputSection): KeptSection[] {
    return this.orphansByOutput.get(output) ?? [];
  }
}
