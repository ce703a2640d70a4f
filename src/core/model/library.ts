import type { Sequence } from '../base/sequence';
import { counted, grouped } from '../base/text';
import { available, slice, type ByteRange, type ByteSource } from '../bytes/source';
import type { Diagnostic, Fault } from './diagnostic';
import type { SourceLanguage } from './language';
import type { Member } from './member';
import type { Node } from './node';
import type { ObjectFile } from './object';
import type { PackedMembers } from './packed-members';
import type { LibrarySymbol } from './symbol';

export interface Property {
  key: string;
  label: string;
  value: string | number | boolean;
  /** Differs from build to build without meaning anything, so comparisons leave it out. */
  incidental?: boolean;
}

/** What a library's index must be, for a linker to find its members. */
export interface IndexRule {
  /** False if the library lacks an index. */
  isPresent: boolean;
  /** A sentence on how to make a new index. */
  remedy: string;
  stale: Fault;
  /** These two are absent where the format's tools write such libraries as a matter of course. */
  missing?: Fault;
  memberTwice?: Fault;
}

/** What a decoder finds in a file. */
export interface Contents {
  format: string;
  /** The format's name for people. */
  title: string;
  properties: Property[];
  members: PackedMembers;
  symbols: Sequence<LibrarySymbol>;
  /** Present in an object, whose `symbols` are the same list. */
  object?: ObjectFile;
  /** Set when some of the symbols have a `dll`. */
  importsFromDlls?: boolean;
  /** Set when the members are one library or program, built for several processors. */
  universal?: boolean;
  /** The namespace of what the library itself declares, as against what it instantiates from others. */
  namespace?: string;
  /** Present when the symbols are source-level declarations: the keywords of their signatures. */
  keywords?: readonly string[];
  languages: readonly SourceLanguage[];
  /** Set when linkers find the members by an index, which the symbols are. armlink does without one. */
  indexRule?: IndexRule;
  /** Set when the names of the members are paths to files of their own. */
  namesFiles?: boolean;
  /** By position, the members of a thin archive that lie inside other archives. */
  nestedMembers?: Map<number, { path: string; headerOffset: number }>;
  /** Present in a linker script: the GROUP command that names each member, if one does. */
  scriptGroups?: readonly (number | undefined)[];
  /** The lines of the report that the format's own tool prints, where it has one. */
  report?: () => Iterable<string>;
  /** Structured metadata as pieces of JSON text. */
  metadataJson?: () => Iterable<string>;
  /** Finds a declaration in the source code that the library embeds. Line and column count from 0. */
  findInSource?: (symbol: LibrarySymbol) => { member: number; line: number; column: number } | undefined;
}

/** A decoded file: the one model behind every view. */
export interface Library extends Readonly<Contents> {
  /** The bytes that all offsets refer to: the decompressed ones, if the file is compressed. */
  readonly source: ByteSource;
  readonly compression: string | null;
  /** The error, also among the diagnostics, that kept decompression from finishing. */
  readonly compressionFault?: Diagnostic;
  /** Bytes from here on came out of a damaged compressed stream, and may be wrong. */
  readonly trustedSize: number;
  readonly root: Node;
  readonly diagnostics: readonly Diagnostic[];
  /** How many libraries enclose this one. */
  readonly depth: number;
  /** Bytes decompressed for this library and those that enclose it. */
  readonly decompressedBytes: number;
}

export function propertyOf(
  contents: Pick<Contents, 'properties'>,
  key: string,
): Property['value'] | undefined {
  return contents.properties.find((property) => property.key === key)?.value;
}

/** The bytes that the library holds of a member: fewer than its size if it is cut short. */
export function memberSource(library: Library, member: Member): ByteSource {
  return slice(library.source, member.offset, member.absent ? 0 : (member.size ?? 0));
}

/** Why a member's bytes cannot be taken for the whole member, if they cannot. */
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

/** Where a range of a decoded member lies in its library. Decompressed bytes lie nowhere, so the member's start stands in. */
export function rangeInParent(member: Member, inner: Library, { offset, size }: ByteRange): ByteRange {
  return inner.compression ? { offset: member.offset, size: 1 } : { offset: member.offset + offset, size };
}
