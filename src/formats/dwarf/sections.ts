// The debug sections of one object as DWARF's readers see them: whole, decompressed, and with their relocations at hand.
// Each object format makes these in its own way.
import type { Task } from '../../core/base/task';
import type { ByteRange } from '../../core/bytes/source';

/** An offset in one of the object's sections. In an object that is not linked yet, addresses mean nothing else. */
export interface Place {
  section: number;
  offset: number;
}

export interface DebugSection {
  /** The name that the DWARF standard gives it, such as ".debug_info". */
  name: string;
  /** The bytes after decompression. Offsets into other debug sections are already relocated. */
  bytes: Uint8Array;
  /** Gives the bytes of the object that hold a range of the section or, if it is compressed, all of it. */
  rangeInFile(offset: number, size: number): ByteRange;
  /**
   * Tells where the address in a field leads. `offset` is that of the field, and `stored` the number in it. Gives
   * undefined for an address in no section, such as that of code which a linker has dropped.
   */
  placeOf(offset: number, stored: number): Place | undefined;
  /** Whether the field at an offset refers to a symbol that only another object defines. */
  leadsOutside?(offset: number): boolean;
}

export interface DebugSections {
  littleEndian: boolean;
  /** Reads a section by its standard name. Several sections of one name are joined, as a linker would join them. */
  load(name: string, task: Task): Promise<DebugSection | undefined>;
}
