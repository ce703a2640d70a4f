import type { ByteRange } from '../bytes/source';

export interface LibrarySymbol {
  name: string;
  kind: string;
  /** The bytes that declare it. */
  record: ByteRange;
  signature?: string;
  documentation?: string;
  /** The position of the defining member. */
  member?: number;
  /** In an import library: the DLL that has the function or variable. */
  dll?: string;
  /** For a declaration: the member that has its code, and the stored name there. */
  implementation?: { member: number; symbol: string };
  /** The name as source code spells it, where the stored one is decorated. */
  sourceName?: string;
}

/** A position in a library's symbols or, with `inMember`, in those of one of its members. */
export interface SymbolAddress {
  symbol: number;
  inMember?: number;
}

/** The source name on a platform whose compilers put an underscore before every name. */
export function withoutUnderscore(name: string): string | undefined {
  return name.startsWith('_') ? name.slice(1) : undefined;
}

/** Starts the name of the pointer through which a Windows program reaches an import. */
export const IMPORT_POINTER_PREFIX = '__imp_';
