// Finds the relocation that applies to an instruction or to a word of data.
import { partitionPoint } from '../base/binary-search';
import type { Task } from '../base/task';
import type { Section } from '../model/object';
import type { Relocation } from '../model/relocation';

/** The relocations of one section that patch a field and have a target, in order of offset. */
export class SectionRelocations {
  private constructor(readonly sorted: Relocation[]) {}

  static async of({ relocations }: Section, task: Task): Promise<SectionRelocations> {
    const kept: Relocation[] = [];
    await task.each(relocations.length, (index) => {
      const relocation = relocations.at(index)!;
      if (relocation.size > 0 && relocation.target) kept.push(relocation);
    });
    const order = await task.sortedIndexes(kept.length, (a, b) => kept[a]!.offset - kept[b]!.offset);
    return new SectionRelocations(Array.from(order, (index) => kept[index]!));
  }

  /** The first relocation whose field starts within `size` bytes from `offset`. */
  within(offset: number, size: number): Relocation | undefined {
    const relocation = this.sorted[this.countBefore(offset)];
    return relocation && relocation.offset < offset + size ? relocation : undefined;
  }

  /** The relocations whose fields start from `start` up to, but not including, `end`. */
  between(start: number, end: number): Relocation[] {
    return this.sorted.slice(this.countBefore(start), this.countBefore(end));
  }

  private countBefore(offset: number): number {
    return partitionPoint(this.sorted.length, (index) => this.sorted[index]!.offset < offset);
  }
}
