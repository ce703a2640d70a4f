// Where the sections of an object lie, as arrays. Compilers can give each function three sections of its own, so a
// large library has millions, and measuring them must not make an object and a name for each.
import type { ByteRange } from '../bytes/source';
import type { Node } from './node';

/** "metadata" is what only tools read: symbol tables, relocations, notes and the like. */
export type SectionKind = 'code' | 'data' | 'read-only data' | 'zero-filled' | 'debug' | 'metadata';

/** Each array of kinds or numbers has an entry for each of the object's `sections`, in the same order. */
export interface SectionColumns {
  kinds: SectionKind[];
  /** The file offset of each section's bytes, or of its header if it has none. */
  offsets: number[];
  /** How many of each section's bytes the file has. */
  storedSizes: number[];
  memorySizes: number[];
  nameOf(section: number): string;
  /** The relocation tables, unless they are sections themselves. */
  relocationTables: ByteRange[];
  /** Where a format can tell them apart: the top-level nodes of the outline that stand for no section. */
  otherNodes?: Node[];
}
