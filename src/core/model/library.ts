// The model: what Libscope knows about a file, in terms that are the same for every format. Decoders fill it in, and
// every view and command reads it. Begin with `Library`, below.
//
// - `contents.ts` says what kind of file it is, and so whether it has members, symbols or compiled code.
// - `member.ts`, `packed-members.ts` and `symbol.ts` describe the files and the names in a library.
// - `node.ts` describes the outline, which accounts for every byte.
// - `object.ts`, `relocation.ts` and `code.ts` describe compiled code. `architecture.ts`, `processor.ts` and
//   `toolchain.ts` describe what it was built for and with, and `build.ts` and `build-trace.ts` how.
// - `debug-info.ts`, `debug-types.ts` and `source-position.ts` describe the source that it was compiled from.
// - `diagnostic.ts` describes what is wrong with a file, and `limits.ts` bounds the work that a file can cause.
import type { Sequence } from '../base/sequence';
import { counted, grouped } from '../base/text';
import { available, slice, type ByteRange, type ByteSource } from '../bytes/source';
import type { BuildFactReader } from './build';
import type { BuildTraceReader } from './build-trace';
import type { Contents } from './contents';
import type { Diagnostic } from './diagnostic';
import type { Member } from './member';
import type { Node } from './node';
import type { PackedMembers } from './packed-members';
import type { LibrarySymbol } from './symbol';

/** A fact about a whole file, such as its version or byte order. */
export interface LibraryProperty {
  /** The property's name in JSON. */
  key: string;
  /** The property's name for people. */
  label: string;
  value: string | number | boolean;
  /** Whether the value can differ between two builds of the same library. Comparisons leave such properties out. */
  incidental?: boolean;
  /** Whether the value lists, with commas, the platforms on which the library can be used. */
  listsPlatforms?: boolean;
}

/**
 * A decoded file of any kind: an archive, a module, an object, or even a file that could not be recognised.
 * A member that is opened becomes a `Library` of its own.
 */
export interface Library {
  /** The format's name in JSON. */
  readonly format: string;
  /** The format's name for people. */
  readonly title: string;
  readonly properties: readonly LibraryProperty[];
  readonly contents: Contents;
  /** Reads what the file itself shows of how it was built. The facts of its members are not among these. */
  readonly buildFacts?: BuildFactReader;
  readonly buildTraces?: BuildTraceReader;
  /** The members in `contents`, for the views that list them for every kind of file. Most kinds have none. */
  readonly members: PackedMembers;
  /** The symbols in `contents`: an archive's index, an object's symbol table or a module's declarations. */
  readonly symbols: Sequence<LibrarySymbol>;
  /** The bytes that all offsets refer to. If the file is compressed, these are the decompressed bytes. */
  readonly source: ByteSource;
  /** The bytes as they are stored, which differ from `source` only if they are compressed. */
  readonly storedSource: ByteSource;
  /** The id of the compression method, or null if the file is not compressed. */
  readonly compression: string | null;
  /** The error that kept decompression from finishing. It is also listed in `diagnostics`. */
  readonly compressionFault?: Diagnostic;
  /** The bytes from this offset on came out of a damaged compressed stream, and may be wrong. */
  readonly trustedSize: number;
  /** The node for the whole file, whose children are the top level of the outline. */
  readonly root: Node;
  /** The faults found while decoding, errors first. Faults inside members show only when those are opened. */
  readonly diagnostics: readonly Diagnostic[];
  /** How many libraries enclose this one. */
  readonly depth: number;
  /** How many bytes were decompressed for this library and those that enclose it. They count against one limit. */
  readonly decompressedBytes: number;
}

export function propertyOf(
  { properties }: Pick<Library, 'properties'>,
  key: string,
): LibraryProperty['value'] | undefined {
  return properties.find((property) => property.key === key)?.value;
}

/** The bytes of a member. There are fewer than its declared size if the library is cut short. */
export function memberSource(library: Library, member: Member): ByteSource {
  return slice(library.source, member.offset, member.absent ? 0 : (member.size ?? 0));
}

/** A clause that says why a member's bytes are missing, incomplete or unverified. A sound member has none. */
export function memberDefect(library: Library, member: Member): string | undefined {
  if (member.absent) return member.absent;
  const size = member.size ?? 0;
  const stored = available(library.source.size, member.offset, size);
  if (stored < size) return `it is cut short (${grouped(stored)} of ${counted(size, 'byte')})`;
  if (size > 0 && member.offset + size > library.trustedSize) {
    return 'it comes from an unfinished compressed stream, so its bytes are unverified';
  }
  return undefined;
}

/**
 * Translates a range in `inner`, the decoded member, to the offsets of the library that holds the member.
 * Decompressed bytes have no offset there, so the member's first byte stands in for them.
 */
export function rangeInParent(member: Member, inner: Library, { offset, size }: ByteRange): ByteRange {
  return inner.compression ? { offset: member.offset, size: 1 } : { offset: member.offset + offset, size };
}
