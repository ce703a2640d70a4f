// Works out how many bytes each object adds to the image in memory. Padding between sections and the tables that the
// linker makes itself belong to no object, and are not counted.
import type { Task } from '../base/task';
import { latin1 } from '../bytes/encodings';
import { bytesSource } from '../bytes/source';
import { limits } from '../model/limits';
import type { ObjectSymbol, Section } from '../model/object';
import type { FrameEntry } from './frames';
import type { KeptSections } from './kept-sections';
import { isLoaded, type PlacedObject } from './placed-object';
import type { KeptSection } from './plan';
import type { GlobalSymbolTable } from './symbol-table';
import type { LinkObject } from './types';

/** Linker scripts and maps use this name for the space of common symbols. */
const COMMON_SECTION = 'COMMON';

export interface ObjectWeight {
  owner: LinkObject;
  size: number;
  /** Each common symbol has a section of its own here, whose `position` is that of the symbol. */
  sections: (KeptSection & { common?: ObjectSymbol })[];
}

export interface LinkWeight {
  /** The objects with machine code, in the order of the link. */
  objects: ObjectWeight[];
  /** The objects whose code is compiled during the link, so that its size is unknown. */
  unknown: LinkObject[];
}

function roundUp(size: number, alignment: number): number {
  return Math.ceil(size / alignment) * alignment;
}

function commonSection({ size = 0, record }: ObjectSymbol): Section {
  return {
    name: COMMON_SECTION,
    kind: 'zero-filled',
    offset: 0,
    fileSize: 0,
    memorySize: size,
    // A variable's size is a multiple of its alignment, so the lowest set bit bounds that.
    alignment: Math.min(16, size & -size),
    bytes: bytesSource(new Uint8Array(0)),
    relocations: [],
    record,
  };
}

/** Remembers the strings, constants and CIEs so far. A linker stores each once, and counts it for the first object. */
class SharedContents {
  private readonly pools = new Map<string, Set<string>>();

  mergedSize({ bytes, merging, alignment = 1 }: Section): number {
    const { unitSize, holdsStrings } = merging!;
    const pool = this.pool(`${unitSize} ${holdsStrings} ${alignment}`);
    const text = latin1(bytes.read(0, bytes.size));
    const terminator = '\0'.repeat(Math.min(unitSize, text.length));
    let size = 0;
    for (let start = 0; start < text.length;) {
      let end = start + unitSize;
      if (holdsStrings && unitSize === 1) end = text.indexOf(terminator, start) + 1 || text.length;
      else if (holdsStrings)
        while (end < text.length && !text.startsWith(terminator, end - unitSize)) end += unitSize;
      if (isNew(pool, text.slice(start, end))) size = roundUp(size, alignment || 1) + end - start;
      start = end;
    }
    return size;
  }

  framesSize(object: PlacedObject, section: Section, entries: FrameEntry[]): number {
    const live = entries.filter((entry) => object.isFrameKept(entry));
    let size = live.reduce((sum, entry) => sum + entry.size, 0);
    for (const cie of new Set(live.map((entry) => entry.cie!))) {
      const personalities = cie.relocations.map(({ target }) => object.symbols[target!.index]?.name);
      const key = latin1(section.bytes.read(cie.offset, cie.size)) + personalities.join();
      if (isNew(this.pool('CIE'), key)) size += cie.size;
    }
    return size;
  }

  private pool(kind: string): Set<string> {
    const pool = this.pools.get(kind) ?? new Set();
    this.pools.set(kind, pool);
    return pool;
  }
}

function isNew(pool: Set<string>, content: string): boolean {
  const before = pool.size;
  return pool.add(content).size > before;
}

export async function weigh(table: GlobalSymbolTable, kept: KeptSections, task: Task): Promise<LinkWeight> {
  const weight: LinkWeight = { objects: [], unknown: [] };
  const shared = new SharedContents();
  for (const [owner, object] of kept.objects) {
    if (task.due) await task.pause();
    if (table.isCompiledLate(owner) && !table.linkTimeCode.get(owner)!.code.hasMachineCode) {
      weight.unknown.push(owner);
      continue;
    }
    const sections: ObjectWeight['sections'] = [];
    for (const [position, section] of object.sections.entries()) {
      if (!isLoaded(section) || !object.isKept(position)) continue;
      const frames = object.frames.get(position);
      const isMerged =
        section.merging && section.relocations.length === 0 && section.fileSize <= limits.tableBytes;
      let size = section.memorySize;
      if (frames) size = shared.framesSize(object, section, frames);
      else if (isMerged) size = shared.mergedSize(section);
      sections.push({ owner, section, position, size });
    }
    for (const [position, symbol] of object.symbols.entries()) {
      const entry = symbol.definition === 'common' ? table.byName.get(symbol.name) : undefined;
      if (entry?.definition?.symbol === symbol && kept.isCommonKept(entry))
        sections.push({
          owner,
          section: commonSection(symbol),
          position,
          size: symbol.size ?? 0,
          common: symbol,
        });
    }
    weight.objects.push({ owner, sections, size: sections.reduce((sum, { size }) => sum + size, 0) });
  }
  return weight;
}
