import type { Sequence } from '../base/sequence';
import type { ByteSource } from '../bytes/source';
import type { Diagnostic, Fault } from './diagnostic';
import type { MemberList } from './packed-members';

/** What a run of bytes is for. It colours the file map and the hex view. */
export type Region =
  'header' | 'directory' | 'symbols' | 'members' | 'content' | 'padding' | 'unexplained' | 'damaged';

/** What a value means, beyond its digits. */
export interface Detail {
  /** Replaces the plain rendering of the value. */
  value?: string;
  meaning?: string;
  /** The set flags, one by one. */
  flags?: string[];
  /** The offset of the bytes that the value points at. */
  link?: number;
  /** Their size, where several nested nodes start at that offset. */
  linkSize?: number;
}

/** A named range of bytes in the outline. */
export interface Node extends Detail {
  label: string;
  offset: number;
  size: number;
  /** One sentence on what the bytes are for. */
  about: string;
  /** Inherited from the parent when absent. */
  region?: Region;
  /** The member that this node stands for. Without children, the node is that member's bytes. */
  member?: number;
  children?: () => NodeList;
}

export interface NodeList extends Sequence<Node> {
  /** Promises that each node starts where the last ended, which spares a pass over a long list. */
  readonly contiguous?: boolean;
}

/** A file inside a library. Names repeat, so a member is identified by its position. */
export interface Member {
  name: string;
  /** Where its bytes start or, for a member without bytes, where its header does. */
  offset: number;
  /** The size that the library declares, or null if it declares none. */
  size: number | null;
  /** Unix milliseconds. */
  time?: number;
  /** Why the library holds no bytes for it, where it holds none. */
  absent?: string;
}

export interface LibrarySymbol {
  name: string;
  kind: string;
  offset: number;
  size: number;
  signature?: string;
  documentation?: string;
  /** The position of the defining member. */
  member?: number;
  /** In an object: visible to other objects, private to this one, or only referred to. */
  binding?: 'global' | 'local' | 'undefined';
  /** The name as source code spells it, where the stored one is decorated. */
  sourceName?: string;
}

export interface Property {
  key: string;
  label: string;
  value: string | number | boolean;
  /** Differs from build to build without meaning anything, so comparisons leave it out. */
  incidental?: boolean;
}

/** A language whose source files use a kind of library. */
export interface SourceLanguage {
  ids: readonly string[];
  /** For an editor that does not know the language. */
  extensions: readonly string[];
  /** RISC OS has no extensions, and keeps such files in folders of these names. */
  folders?: readonly string[];
}

/** What a decoder finds in a file. */
export interface Contents {
  format: string;
  /** The format's name for people. */
  title: string;
  properties: Property[];
  members: MemberList;
  symbols: Sequence<LibrarySymbol>;
  /** Present when the symbols are source-level declarations: the keywords of their signatures. */
  keywords?: readonly string[];
  languages: readonly SourceLanguage[];
  /** Set when the symbols are an index of exactly the global symbols of the members in one format. */
  indexRule?: { memberFormat: string; fault: Fault };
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
