// Makes the debug sections of an object ready for reading: finds them under each format's names, decompresses them,
// joins those of one name, and relocates them.
import { partitionPoint } from '../../core/base/binary-search';
import { addTo } from '../../core/base/sequence';
import type { Task } from '../../core/base/task';
import { byteSize, quote } from '../../core/base/text';
import { available, type ByteRange } from '../../core/bytes/source';
import { diagnose, type DiagnosticList, type Fault } from '../../core/model/diagnostic';
import { limits } from '../../core/model/limits';
import type { ObjectFile, Section } from '../../core/model/object';
import { decompressSection, zdebugHeaderOf, type CompressionHeader } from './compressed';
import { dwarfFaults } from './faults';
import { ELSEWHERE, SectionRelocator, type AddressVisitor } from './relocate';
import type { DebugSection, DebugSections, Place } from './sections';

/** Matches ".debug_info", ".zdebug_info", Mach-O's "__DWARF,__debug_info" and ARM's ".debug_info$$$main.c". */
const DEBUG_SECTION_NAME = /^(?:\.z?|__DWARF,__z?)debug_(\w+(?:\.dwo)?)(?:\$.*)?$/;
/** A larger section is read without holding up the thread, where the file allows that. */
const SYNCHRONOUS_BYTES = 4 << 20;

/** What DWARF's readers need to know of an object's format. */
export interface DwarfContainer {
  object: ObjectFile;
  /**
   * Present where the debug sections hold true addresses and offsets, so that they need no relocation. Gives the address
   * of a section that has one.
   */
  addressOf?: (section: number) => number | undefined;
  /** Set where data has an address space of its own, which `addressOf` does not cover. */
  hasCodeAddressesOnly?: boolean;
  /** The size of the field for each type of relocation that stores an address, and whose kind the model does not know. */
  sizesOfUnknownRelocations?: ReadonlyMap<string, number>;
  /** Set if the sections cannot be relocated. It is a sentence that says why. */
  whyUnreadable?: string;
  /**
   * Visits a section's relocations many times faster than the model makes them. Gives false, having visited none, if it
   * cannot do that for this section.
   */
  eachAddress?: (section: number, visit: AddressVisitor, task: Task) => Promise<boolean>;
  compressionOf?: (section: number) => CompressionHeader | undefined;
}

/** One section of the object, and its place among those of its name. */
interface Part {
  position: number;
  section: Section;
  compression: CompressionHeader | undefined;
  base: number;
  size: number;
}

export function standardNameOf(sectionName: string): string | undefined {
  const name = DEBUG_SECTION_NAME.exec(sectionName)?.[1];
  // Mach-O cuts a section's name at sixteen characters.
  return name && `.debug_${name === 'str_offs' ? 'str_offsets' : name}`;
}

export class ObjectDebugSections implements DebugSections {
  readonly littleEndian: boolean;
  private readonly parts = new Map<string, Part[]>();
  private readonly bases = new Map<number, number>();
  /** The sections that have addresses, in order of those. */
  private readonly addressed: { position: number; start: number; end: number }[] = [];
  private totalBytes = 0;

  private constructor(
    private readonly container: DwarfContainer,
    private readonly diagnostics: DiagnosticList,
  ) {
    this.littleEndian = container.object.architecture.littleEndian;
  }

  static async of(
    container: DwarfContainer,
    diagnostics: DiagnosticList,
    task: Task,
  ): Promise<ObjectDebugSections> {
    const found = new ObjectDebugSections(container, diagnostics);
    const { sections } = container.object;
    await task.each(sections.length, (position) => found.note(position, sections.at(position)!));
    found.addressed.sort((a, b) => a.start - b.start);
    return found;
  }

  has(name: string): boolean {
    return this.parts.has(name);
  }

  async load(name: string, task: Task): Promise<DebugSection | undefined> {
    const parts = this.parts.get(name);
    const { object, addressOf, sizesOfUnknownRelocations, whyUnreadable } = this.container;
    if (!parts || whyUnreadable !== undefined) return undefined;
    const last = parts.at(-1)!;
    this.totalBytes += last.base + last.size;
    if (this.totalBytes > limits.decompressedBytes)
      return this.warn(
        dwarfFaults.limit,
        last,
        `takes the debug information past ${byteSize(limits.decompressedBytes)}`,
      );
    const contents: Uint8Array[] = [];
    for (const part of parts) {
      const content = await this.contentOf(part, task);
      if (!content) return this.warn(dwarfFaults.invalid, part, 'cannot be decompressed');
      contents.push(content);
    }
    // Relocating writes to the bytes, which may be a view of the file's own.
    const bytes = new Uint8Array(last.base + last.size);
    const relocator = new SectionRelocator(
      object,
      bytes,
      (section) => this.bases.get(section),
      sizesOfUnknownRelocations,
    );
    for (const [index, { position, section, base, size }] of parts.entries()) {
      bytes.set(contents[index]!, base);
      const store: AddressVisitor = (field, fieldSize, target, offset) => {
        if (field + fieldSize <= size) relocator.store(base + field, fieldSize, target, offset);
      };
      const isDone = addressOf !== undefined || (await this.container.eachAddress?.(position, store, task));
      if (!isDone) await relocator.apply(section.relocations, base, size, task);
    }
    const { targetSections } = relocator;
    return {
      name,
      bytes,
      rangeInFile: (offset, size) => rangeInFile(parts, offset, size),
      leadsOutside: (offset) => targetSections.get(offset) === ELSEWHERE,
      placeOf: (offset, stored) => {
        if (addressOf) return this.placeOfAddress(stored);
        const section = targetSections.get(offset) ?? ELSEWHERE;
        return section === ELSEWHERE ? undefined : { section, offset: stored };
      },
    };
  }

  private note(position: number, section: Section): void {
    const name = standardNameOf(section.name);
    if (name === undefined) {
      const start = this.container.addressOf?.(position);
      const size = section.memorySize || section.fileSize;
      if (start !== undefined && size > 0) this.addressed.push({ position, start, end: start + size });
      return;
    }
    const isRenamed = /^(\.|__DWARF,__)z/.test(section.name);
    const compression = isRenamed ? zdebugHeaderOf(section.bytes) : this.container.compressionOf?.(position);
    const previous = this.parts.get(name)?.at(-1);
    const base = previous ? previous.base + previous.size : 0;
    const size = compression?.size ?? section.bytes.size;
    if (size > 0) addTo(this.parts, name, { position, section, compression, base, size });
    this.bases.set(position, base);
  }

  private async contentOf(
    { section: { bytes }, compression }: Part,
    task: Task,
  ): Promise<Uint8Array | undefined> {
    if (compression) return decompressSection(bytes, compression, task);
    const isLarge = bytes.size > SYNCHRONOUS_BYTES;
    return isLarge && bytes.readAsync
      ? bytes.readAsync(0, bytes.size, new Uint8Array(bytes.size))
      : bytes.read(0, bytes.size);
  }

  private placeOfAddress(address: number): Place | undefined {
    const { addressed } = this;
    const found =
      addressed[partitionPoint(addressed.length, (index) => addressed[index]!.start <= address) - 1];
    return found && address < found.end
      ? { section: found.position, offset: address - found.start }
      : undefined;
  }

  private warn(fault: Fault, { section: { name, record } }: Part, problem: string): undefined {
    this.diagnostics.add(
      diagnose(fault, record.offset, record.size, `The section ${quote(name)} ${problem}.`),
    );
    return undefined;
  }
}

function rangeInFile(parts: Part[], offset: number, size: number): ByteRange {
  const { section, compression, base } =
    parts[Math.max(0, partitionPoint(parts.length, (index) => parts[index]!.base <= offset) - 1)]!;
  if (compression) return { offset: section.offset, size: section.bytes.size };
  const start = Math.min(offset - base, section.bytes.size - 1);
  return { offset: section.offset + start, size: available(section.bytes.size, start, size) };
}
