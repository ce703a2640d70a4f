// One object of a link, with the fate of each of its sections.
import { addTo } from '../base/sequence';
import type { Task } from '../base/task';
import { bytesSource } from '../bytes/source';
import type { ObjectSymbol, Section } from '../model/object';
import type { Relocation } from '../model/relocation';
import { splitFrames, tieFrames, type FrameEntry } from './frames';
import type { LinkRules } from './plan';
import type { GlobalSymbolTable } from './symbol-table';
import type { LinkObject } from './types';

/**
 * - "dropped" is a later copy of a COMDAT group, and "discarded" what a linker script throws away.
 * - "perhaps kept" is reached only from intermediate code, which may lose the reference when it is compiled.
 */
export type SectionFate = 'unused' | 'dropped' | 'discarded' | 'perhaps kept' | 'kept';

export interface SectionInLink {
  object: PlacedObject;
  position: number;
}

/** Why a section stays: either a clause that says so, or the section that refers to it. */
export type KeepReason = { root: string } | { from: SectionInLink; symbol?: string };

/** Stands for each table of symbols, relocations or the like. Those are most sections, and no part of the image. */
const TOOL_SECTION: Section = {
  name: '',
  kind: 'metadata',
  offset: 0,
  fileSize: 0,
  memorySize: 0,
  bytes: bytesSource(new Uint8Array(0)),
  relocations: [],
  record: { offset: 0, size: 0 },
};

/** A section whose name has no dot in front may be asked for by the symbols for its bounds. */
function isToolSection({ kind, relocations, name }: Section): boolean {
  return kind === 'metadata' && relocations.length === 0 && name.startsWith('.');
}

export function isLoaded({ kind }: Section): boolean {
  return kind !== 'debug' && kind !== 'metadata';
}

export class PlacedObject {
  readonly symbols: readonly ObjectSymbol[];
  readonly fates: SectionFate[];
  readonly reasons: (KeepReason | undefined)[] = [];
  /** The FDEs of each section of call frame information that the linker splits, by the section's position. */
  readonly frames = new Map<number, FrameEntry[]>();
  /** If all code stays, so do all FDEs, and their many relocations need not be read. */
  private readonly canLoseCode: boolean;

  private constructor(
    readonly owner: LinkObject,
    readonly sections: Section[],
    table: GlobalSymbolTable,
    rules: LinkRules,
  ) {
    this.symbols = table.symbolsOf(owner);
    const isDropped = (section: Section | undefined): boolean => table.isDropped(owner, section?.comdat);
    this.fates = sections.map((section) => {
      if (isDropped(section) || (section.describes !== undefined && isDropped(sections[section.describes])))
        return 'dropped';
      return rules.discards?.(owner, section) ? 'discarded' : 'unused';
    });
    this.canLoseCode =
      rules.removal !== undefined ||
      this.fates.some((fate, position) => fate !== 'unused' && sections[position]!.kind === 'code');
  }

  static async of(
    owner: LinkObject,
    table: GlobalSymbolTable,
    rules: LinkRules,
    task: Task,
  ): Promise<PlacedObject> {
    const { object } = owner;
    const sections: Section[] = [];
    await task.each(object.sections.length, (position) => {
      const section = object.sections.at(position)!;
      sections.push(isToolSection(section) ? TOOL_SECTION : section);
    });
    const placed = new PlacedObject(owner, sections, table, rules);
    for (const [position, section] of sections.entries()) {
      if (!rules.frameSections?.test(section.name) || placed.fates[position] !== 'unused') continue;
      const entries = splitFrames(section, object.architecture.littleEndian);
      if (!entries) continue;
      if (placed.canLoseCode) await tieFrames(entries, section, placed.symbols, task);
      placed.frames.set(
        position,
        entries.filter(({ cie }) => cie),
      );
    }
    return placed;
  }

  isFrameKept({ functionSection }: FrameEntry): boolean {
    return !this.canLoseCode || this.isKept(functionSection);
  }

  isKept(position: number | undefined): boolean {
    const fate = position === undefined ? undefined : this.fates[position];
    return fate === 'kept' || fate === 'perhaps kept';
  }

  /** For each section, the others that stay with it: the rest of its COMDAT group, and those that describe it. */
  companions(): Map<number, number[]> {
    const companions = new Map<number, number[]>();
    const firstOfGroup = new Map<string, number>();
    for (const [position, { comdat, describes }] of this.sections.entries()) {
      if (describes !== undefined) addTo(companions, describes, position);
      if (comdat === undefined) continue;
      const first = firstOfGroup.get(comdat);
      if (first === undefined) {
        firstOfGroup.set(comdat, position);
      } else {
        addTo(companions, first, position);
        addTo(companions, position, first);
      }
    }
    return companions;
  }

  /** Visits the relocations that the linker applies to a section, with the section whose fate decides that. */
  async eachRelocationOf(
    position: number,
    task: Task,
    visit: (relocation: Relocation, decidedBy: number) => void,
  ): Promise<void> {
    const entries = this.frames.get(position);
    if (!entries || !this.canLoseCode) {
      const { relocations } = this.sections[position]!;
      return task.inRuns(relocations.length, (start, end) => {
        for (let index = start; index < end; index++) visit(relocations.at(index)!, position);
      });
    }
    for (const { functionSection, relocations, cie } of entries)
      if (this.isKept(functionSection))
        for (const relocation of [...relocations, ...cie!.relocations]) visit(relocation, functionSection!);
  }
}
