// The checks that armlink makes when it lays an image out: of the entry point, of the areas to place first and last,
// and of the base addresses.
import { hex, quote } from '../../core/base/text';
import type { KeptSection, LinkedImage } from '../../core/link/plan';
import { findingOnCommand, risk, type LinkFinding } from '../../core/link/types';
import { linkFaults } from '../../core/model/link-faults';
import {
  AreaSelector,
  entryAreasOf,
  hasAttribute,
  hasThumbCode,
  rivalEntryFindings,
  type AreaInLink,
} from './areas';

export interface ImageFormat {
  defaultBase: number;
  /** The bytes that come before the first area. */
  headerSize: number;
  entryPoint: 'required' | 'expected' | 'optional';
  /** Set for an object that is linked again later, whose areas get no addresses. */
  isPartial?: boolean;
}

export interface Layout {
  format: ImageFormat;
  readOnlyBase?: number;
  writableBase?: number;
  /** An address, or an offset into an area. */
  entry?: { offset: number; area?: AreaSelector };
  first?: string;
  last?: string;
}

/** Libscope does not place the areas, so it knows the padding between them only within bounds. */
interface Extent {
  least: number;
  most: number;
}

const WORD = 4;
/** A call between ARM and Thumb code may add a veneer of this many bytes. */
const VENEER = 12;

function extentOf(areas: readonly KeptSection[], hasVeneers: boolean): Extent {
  const extent = { least: 0, most: 0 };
  for (const { size, section } of areas) {
    extent.least += size;
    extent.most += Math.ceil(size / WORD) * WORD + Math.max(0, (section.alignment ?? WORD) - WORD);
    if (hasVeneers) extent.most += section.relocations.length * VENEER;
  }
  return extent;
}

function isReadOnly({ section }: Pick<KeptSection, 'section'>): boolean {
  return hasAttribute(section, 'read-only');
}

function rejection(message: string): LinkFinding[] {
  return [findingOnCommand(linkFaults.rejected, message)];
}

export class LayoutChecks {
  private readonly base: number;
  private readonly hasVeneers: boolean;

  constructor(
    private readonly layout: Layout,
    private readonly image: LinkedImage,
  ) {
    this.base = layout.readOnlyBase ?? layout.format.defaultBase;
    this.hasVeneers = hasThumbCode(image.objects);
  }

  findings(): LinkFinding[] {
    const marked = entryAreasOf(this.image.objects);
    return [
      ...rivalEntryFindings(marked),
      ...this.checkEntry(marked[0]),
      ...this.checkPlacement('first'),
      ...this.checkPlacement('last'),
      ...this.checkBases(),
    ];
  }

  private checkEntry(marked: AreaInLink | undefined): LinkFinding[] {
    const { entry, format } = this.layout;
    if (entry?.area) {
      const found = entry.area.findAmong(this.image.objects);
      if (typeof found === 'string') return rejection(`-entry names no area: ${found}.`);
      if (format.isPartial || entry.offset < found.section.memorySize) return [];
      const message = `The offset of -entry lies beyond the area ${quote(found.section.name)}.`;
      const isBeyondImage = entry.offset >= extentOf(this.image.sections, this.hasVeneers).most;
      return isBeyondImage
        ? rejection(message)
        : [risk(`${message} The link fails unless another area is there.`)];
    }
    if (format.isPartial) return [];
    if (entry && marked)
      return [
        risk(
          `${quote(marked.owner.displayName)} has an ENTRY, and the link fails unless -entry gives that very address. Drop the option.`,
        ),
      ];
    if (entry) return this.checkEntryAddress(entry.offset);
    if (marked || format.entryPoint === 'optional') return [];
    const message = 'No object has an ENTRY. Add the start-up object or the C library, or give -entry.';
    return format.entryPoint === 'required'
      ? rejection(`The image has no entry point. ${message}`)
      : [
          findingOnCommand(
            linkFaults.noEntryPoint,
            `The link succeeds, but the image has no entry point. ${message}`,
          ),
        ];
  }

  private checkEntryAddress(address: number): LinkFinding[] {
    const { sections } = this.image;
    const { format, writableBase } = this.layout;
    const offset = address - this.base - format.headerSize;
    const loaded = sections.filter((area) =>
      writableBase === undefined ? area.section.kind !== 'zero-filled' : isReadOnly(area),
    );
    if (offset >= 0 && offset < extentOf(loaded, false).least) return [];
    const isOutside =
      writableBase === undefined && (offset < 0 || offset >= extentOf(sections, this.hasVeneers).most);
    const start = `The image's first area is at ${hex(this.base + format.headerSize)}.`;
    return isOutside
      ? rejection(`The entry point ${hex(address)} is not in the image. ${start}`)
      : [risk(`Libscope cannot tell whether the entry point ${hex(address)} lies in an area. ${start}`)];
  }

  /** Read-only areas come before writable ones, and neither option may break that order. */
  private checkPlacement(end: 'first' | 'last'): LinkFinding[] {
    const { objects, sections } = this.image;
    const selector = this.layout[end];
    if (selector === undefined) return [];
    const found = new AreaSelector(selector).findAmong(objects);
    if (typeof found === 'string') return rejection(`-${end} names no area: ${found}.`);
    const placed = sections.filter(({ section }) => section.kind !== 'zero-filled');
    const isPlaced = placed.some(
      ({ owner, position }) => owner === found.owner && position === found.position,
    );
    const belongsFirst = isReadOnly(found);
    if (!isPlaced || belongsFirst === (end === 'first')) return [];
    const other = placed.find((area) => isReadOnly(area) !== belongsFirst);
    if (!other) return [];
    return rejection(
      `-${end} cannot move ${quote(selector)} past the area ${quote(other.section.name)} of ${quote(other.owner.displayName)}, since read-only areas must come before writable ones.`,
    );
  }

  private checkBases(): LinkFinding[] {
    const { format, writableBase } = this.layout;
    if (writableBase === undefined || format.isPartial) return [];
    const { sections } = this.image;
    const code = extentOf(sections.filter(isReadOnly), this.hasVeneers);
    const data = extentOf(
      sections.filter((area) => !isReadOnly(area)),
      false,
    );
    const start = this.base + format.headerSize;
    const overlaps = (bound: keyof Extent): boolean =>
      writableBase < start + code[bound] && start < writableBase + Math.max(1, data[bound]);
    const subject = `The data at ${hex(writableBase)} and the code at ${hex(start)}`;
    if (overlaps('least')) return rejection(`${subject} overlap. Move -rw-base or -ro-base.`);
    return overlaps('most')
      ? [risk(`${subject} may overlap, depending on the padding between the areas.`)]
      : [];
  }
}
