// Reads OBJ_AREA, in which each area's bytes are followed by its relocation directives. An area becomes a section.
import { sequence, type Sequence } from '../../core/base/sequence';
import { counted, hex, quote } from '../../core/base/text';
import { available, slice, type ByteRange } from '../../core/bytes/source';
import type { InputFile } from '../../core/decode/input-file';
import { relocationNode, sectionCode } from '../../core/decode/object-nodes';
import { PatchedFields } from '../../core/decode/patched-fields';
import { contiguousNodes, type Node, type NodeList } from '../../core/model/node';
import type { Section } from '../../core/model/object';
import type { Relocation } from '../../core/model/relocation';
import {
  AREA,
  areaFlags,
  areaKind,
  callingStandardOf,
  FIELD_SIZES,
  FIRST_VERSION_WITH_UPPER_BITS,
  isCommon,
  relocationType,
} from './attributes';
import { debugAreaChildren } from './debug-info';
import { faults } from './faults';
import { AREA_HEADER_SIZE, readRelocation, RELOCATION_SIZE, type AreaHeader } from './records';
import { interpretDirective } from './relocations';

export interface Area extends AreaHeader {
  name: string;
  headerOffset: number;
}

interface AreaInChunk extends Area {
  offset: number;
  /** How many bytes of contents the chunk has for the area, which is 0 for a zero-filled one. */
  storedSize: number;
}

/** Nothing records where the areas are, so their sizes are added up. An area with a bit of `unstoredMask` has no bytes. */
function layOut(areas: Area[], start: number, unstoredMask: number): { placed: AreaInChunk[]; size: number } {
  let size = 0;
  const placed = areas.map((area) => {
    const storedSize = area.attributes & unstoredMask ? 0 : area.size;
    const offset = start + size;
    size += storedSize + area.relocationCount * RELOCATION_SIZE;
    return { ...area, offset, storedSize };
  });
  return { placed, size };
}

/** The bytes and relocations of each area. If no chunk is given, the areas have neither. */
export class AreaChunk {
  private readonly placed: AreaInChunk[];
  private readonly totalSize: number;
  /** The end of the chunk, or of the file if that comes first. */
  private readonly end: number;
  private readonly fields: PatchedFields;

  constructor(
    private readonly file: InputFile,
    areas: Area[],
    private readonly version: number,
    private readonly chunk: ByteRange = { offset: 0, size: 0 },
  ) {
    // By the specification a common reference stores no bytes, but the SDT assembler stores them.
    let layout = layOut(areas, chunk.offset, AREA.zeroFilled);
    if (layout.size !== chunk.size) {
      const asSpecified = layOut(areas, chunk.offset, AREA.zeroFilled | AREA.commonReference);
      if (asSpecified.size === chunk.size) layout = asSpecified;
    }
    this.placed = layout.placed;
    this.totalSize = layout.size;
    this.end = Math.min(chunk.offset + chunk.size, file.size);
    this.fields = new PatchedFields(file.source, file.littleEndian);
  }

  get sections(): Sequence<Section> {
    return sequence(this.placed.length, (index): Section => {
      const { name, attributes, offset, storedSize, size, headerOffset } = this.placed[index]!;
      const kind = areaKind(attributes);
      return {
        name,
        kind,
        offset,
        fileSize: storedSize,
        memorySize: kind === 'debug' ? 0 : size,
        bytes: slice(this.file.source, offset, available(this.end, offset, storedSize)),
        relocations: this.relocationsOf(index),
        comdat: isCommon(attributes, this.version) ? name : undefined,
        alignment: 2 ** (attributes & AREA.alignmentMask),
        isThumb:
          kind === 'code' && (attributes & AREA.thumb) !== 0 && this.version >= FIRST_VERSION_WITH_UPPER_BITS,
        callingStandard: kind === 'code' ? callingStandardOf(attributes, this.version) : undefined,
        attributes: () => areaFlags(attributes, this.version),
        record: { offset: headerOffset, size: AREA_HEADER_SIZE },
      };
    });
  }

  /** Checks the chunk's size against the area headers, and that each relocation's target exists. */
  async check(symbolCount: number): Promise<void> {
    const { file, chunk, placed, totalSize } = this;
    if (totalSize !== chunk.size) {
      const message = `The areas and relocations take ${counted(totalSize, 'byte')}, but OBJ_AREA at ${hex(chunk.offset)} has ${chunk.size}.`;
      file.report(
        totalSize > chunk.size ? faults.invalid : faults.areaSize,
        chunk.offset,
        chunk.size,
        message,
      );
    }
    if (totalSize > chunk.size) return;
    for (const area of placed) {
      const cursor = file.cursor(area.offset + area.storedSize);
      await file.task.each(this.storedRelocationCount(area), () => {
        const at = cursor.offset;
        const { target } = readRelocation(cursor).flags;
        const count = target?.kind === 'symbol' ? symbolCount : placed.length;
        if (!target || target.index < count) return;
        const message = `The relocation at ${hex(at)} in ${quote(area.name)} refers to ${target.kind} ${target.index}; the object has ${count}.`;
        file.report(faults.invalid, at, RELOCATION_SIZE, message);
      });
      if (file.task.due) await file.task.pause();
    }
  }

  nodes(): NodeList {
    const stored = [...this.placed.keys()].filter((index) => {
      const { offset, storedSize, relocationCount } = this.placed[index]!;
      return offset < this.end && storedSize + relocationCount > 0;
    });
    return contiguousNodes(stored.length, (position) => this.areaNode(stored[position]!));
  }

  private storedRelocationCount({ offset, storedSize, relocationCount }: AreaInChunk): number {
    return Math.floor(
      available(this.end, offset + storedSize, relocationCount * RELOCATION_SIZE) / RELOCATION_SIZE,
    );
  }

  private relocationsOf(section: number): Sequence<Relocation> {
    const area = this.placed[section]!;
    return sequence(this.storedRelocationCount(area), (index): Relocation => {
      const at = area.offset + area.storedSize + index * RELOCATION_SIZE;
      const directive = readRelocation(this.file.cursor(at));
      const { flags } = directive;
      const { target, field } = flags;
      // The low bit of the offset only marks the instruction as Thumb.
      const offset = field === 'Thumb instruction' ? directive.offset - 1 : directive.offset;
      return {
        section,
        offset,
        size: FIELD_SIZES[field],
        type: relocationType(flags),
        ...interpretDirective(this.fields, { offset: area.offset, size: area.storedSize }, offset, flags),
        target: { kind: target?.kind === 'symbol' ? 'symbol' : 'section', index: target?.index ?? section },
        record: { offset: at, size: RELOCATION_SIZE },
      };
    });
  }

  private areaNode(index: number): Node {
    const { name, attributes, offset, storedSize, relocationCount } = this.placed[index]!;
    const relocations = this.relocationsOf(index);
    const code = sectionCode(this.file, index);
    const children = debugAreaChildren(this.file, this.sections.at(index)!, index);
    const about = children ? "The area's debug tables." : "The area's code or data.";
    const parts: Node[] = [
      { label: 'Contents', about, offset, size: storedSize, code, children },
      {
        label: 'Relocations',
        about: 'The places in the area that the linker must patch.',
        region: 'directory',
        offset: offset + storedSize,
        size: relocationCount * RELOCATION_SIZE,
        meaning: counted(relocationCount, 'relocation'),
        children: () =>
          contiguousNodes(relocations.length, (position) =>
            relocationNode(this.file, relocations.at(position)!, readRelocation),
          ),
      },
    ];
    return {
      label: name,
      about: 'One area: a unit of code or data that the linker places whole.',
      offset,
      size: storedSize + relocationCount * RELOCATION_SIZE,
      meaning: areaFlags(attributes, this.version).join(', '),
      code,
      children: () => parts.filter((part) => part.size > 0),
    };
  }
}
