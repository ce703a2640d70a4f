// A relocation, in terms that are the same for every object format. Each format maps its own records onto these once,
// so that nothing in the core interprets a type's name or reads an addend out of a section.
import type { ByteRange } from '../bytes/source';

export type RelocationKind =
  /** A call or another branch goes to the target, perhaps through a stub. */
  | 'call'
  /** The field gets the distance to the target from the code or from the field itself, or some bits of it. */
  | 'pc-relative'
  /** The field gets the target's address, or some bits of it. */
  | 'absolute'
  /** The field leads to the entry of the global offset table that holds the target's address. */
  | 'got'
  /** The field is part of an access to a thread-local variable. */
  | 'thread-local'
  /** The field gets the target's offset from a base, such as the image, its section or a static base register. */
  | 'base-relative'
  /** The field gets the difference of two addresses, of which the target is one. */
  | 'difference'
  /** The field gets a number that belongs to the target and is no address, such as its index or its size. */
  | 'number'
  /** The dynamic linker fills the field when it loads the image. */
  | 'dynamic'
  /** Nothing is patched. The record is a hint, a dependency, or an operand of the record beside it. */
  | 'marker'
  | 'unknown';

/** What a relocation assumes of the image, beyond what position-independent code may assume. */
export type RelocationDemand =
  /** The image has a fixed address, since the loader cannot patch such a field. */
  | 'fixed address'
  /** The target is in the same image, and no other image's definition takes its place. */
  | 'local target'
  /** The image is the main program, whose thread-local variables lie at fixed offsets. */
  | 'main program'
  /** The image has a fixed address, or else the loader may write to the field. */
  | 'loader';

export interface Relocation {
  /** The position of the patched section. */
  section: number;
  /** Where in that section the patched field starts. */
  offset: number;
  /** The width of the field in bytes, which is 0 if nothing is patched. */
  size: number;
  /** The name that the platform's ABI gives the type. It is for people: code asks `kind`. */
  type: string;
  kind: RelocationKind;
  /** Absent if the relocation works in any image, and in the formats whose images are all alike. */
  demand?: RelocationDemand;
  /** A position in the object's symbols or sections. In a damaged object there may be nothing at that position. */
  target?: { kind: 'symbol' | 'section'; index: number };
  /**
   * The start of the target plus the addend is the place meant, so a plain call has the addend 0 in every format.
   * It is absent where the file does not tell, or keeps it in an encoding that Libscope does not read.
   */
  addend?: number;
  /**
   * For a field that holds a distance: the offset in its section from which `addend` takes that distance to count.
   * A record cannot always tell this. On x86 the distance counts from the end of the instruction, and the record does
   * not say whether an immediate follows the field. Code that knows the true origin calls `addendCountingFrom`.
   */
  origin?: number;
  /** The addend as the record itself stores it, where it has one. The outline shows this. */
  storedAddend?: bigint;
  /** Set where the type itself says that the field is part of an instruction, and the section does not. */
  patchesInstruction?: boolean;
  record: ByteRange;
}

/** The addend of a relocation whose distance is known to count from `trueOrigin` in its section. */
export function addendCountingFrom(
  { addend, origin }: Pick<Relocation, 'addend' | 'origin'>,
  trueOrigin: number,
): number | undefined {
  return addend === undefined || origin === undefined ? addend : addend + trueOrigin - origin;
}
