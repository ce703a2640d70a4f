import type { Sequence } from '../base/sequence';
import { available, type ByteRange, type ByteSource } from '../bytes/source';
import type { Architecture } from './architecture';
import type { LibrarySymbol } from './symbol';

/** "metadata" is what only tools read: symbol tables, relocations, notes and the like. */
export type SectionKind = 'code' | 'data' | 'read-only data' | 'zero-filled' | 'debug' | 'metadata';

export interface Section {
  name: string;
  kind: SectionKind;
  /** Where its bytes start in the file. */
  offset: number;
  /** As declared. `bytes` has fewer if the file is cut short. */
  fileSize: number;
  /** 0 if it is not loaded. */
  memorySize: number;
  bytes: ByteSource;
  /** Those that patch this section. */
  relocations: Sequence<Relocation>;
  /** The header that describes it. */
  record: ByteRange;
}

export interface ObjectSymbol extends LibrarySymbol {
  definition: 'defined' | 'undefined' | 'common';
  binding: 'local' | 'global' | 'weak';
  /** The position of the defining section. An absolute symbol has none. */
  section?: number;
  /** As stored: an offset, an address or a constant. */
  value: bigint;
  /** Where in its section it starts. */
  sectionOffset?: number;
  /** Absent where the format records none. */
  size?: number;
}

export interface Relocation {
  section: number;
  /** Where in that section the patched field starts. */
  offset: number;
  /** The width of that field in bytes; 0 for a mere hint or dependency. */
  size: number;
  /** The name that the platform's ABI gives it. */
  type: string;
  /** A position in the object's symbols or sections. A damaged object may have nothing there. */
  target?: { kind: 'symbol' | 'section'; index: number };
  /** Absent where the patched field itself holds the addend. */
  addend?: bigint;
  record: ByteRange;
}

/** Compiled code in any format. Each part is made when it is asked for. */
export interface ObjectFile {
  architecture: Architecture;
  sections: Sequence<Section>;
  symbols: Sequence<ObjectSymbol>;
}

/** As nm means it: a common symbol is defined. */
export function isDefined({ definition }: Pick<ObjectSymbol, 'definition'>): boolean {
  return definition !== 'undefined';
}

/** As nm means it: a weak symbol is global. */
export function isGlobal({ binding }: Pick<ObjectSymbol, 'binding'>): boolean {
  return binding !== 'local';
}

/** Definition and binding in one word, as JSON and comparisons have it. */
export function scopeOf(symbol: ObjectSymbol): 'undefined' | 'global' | 'local' {
  if (!isDefined(symbol)) return 'undefined';
  return isGlobal(symbol) ? 'global' : 'local';
}

/** What the file has of `size` bytes at `offset` in a section, if any. */
export function rangeInSection(
  section: Section | undefined,
  offset: number,
  size: number,
): ByteRange | undefined {
  const stored = section && offset >= 0 ? available(section.bytes.size, offset, size) : 0;
  return stored > 0 ? { offset: section!.offset + offset, size: stored } : undefined;
}
