// Tells where the address fields of a debug area lead. In an object, only their relocations know.
import type { Task } from '../../core/base/task';
import type { ObjectFile, ObjectSymbol, Section } from '../../core/model/object';
import type { Relocation } from '../../core/model/relocation';
import type { AddressField } from './fields';

export interface Place {
  section: number;
  offset: number;
}

export class Addresses {
  private constructor(
    private readonly object: ObjectFile,
    /** The area's relocations, by the file offset of the field that each patches. */
    private readonly relocations: Map<number, Relocation>,
  ) {}

  static async of(object: ObjectFile, area: Section, task: Task): Promise<Addresses> {
    const relocations = new Map<number, Relocation>();
    await task.each(area.relocations.length, (position) => {
      const relocation = area.relocations.at(position)!;
      if (relocation.kind !== 'marker') relocations.set(area.offset + relocation.offset, relocation);
    });
    return new Addresses(object, relocations);
  }

  /** The symbol from which an address counts, unless it counts from an area. */
  symbolOf({ fileOffset }: AddressField): ObjectSymbol | undefined {
    const target = this.relocations.get(fileOffset)?.target;
    return target?.kind === 'symbol' ? this.object.symbols.at(target.index) : undefined;
  }

  /** Gives undefined for an address that is in no area of this object. The end of an area counts as in it. */
  placeOf(field: AddressField): Place | undefined {
    const { target, addend } = this.relocations.get(field.fileOffset) ?? {};
    if (!target || addend === undefined) return undefined;
    const symbol = this.symbolOf(field);
    const section = target.kind === 'section' ? target.index : symbol?.section;
    if (section === undefined) return undefined;
    const offset = (symbol?.sectionOffset ?? 0) + addend;
    return offset >= 0 && offset <= this.sizeOf(section) ? { section, offset } : undefined;
  }

  /** The size of an area, or -1 if the object has no such area. */
  sizeOf(section: number): number {
    return this.object.sections.at(section)?.memorySize ?? -1;
  }
}
