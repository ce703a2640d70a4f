// A symbol of an object, in terms that are the same for every object format.
import type { ByteRange } from '../bytes/source';
import type { LibrarySymbol } from './symbol';

export type Visibility = 'hidden' | 'protected' | 'internal';

export interface ObjectSymbol extends LibrarySymbol {
  definition: 'defined' | 'undefined' | 'common';
  binding: 'local' | 'global' | 'weak';
  /**
   * Absent for default visibility, with which the symbol can be seen and overridden from outside the linked image.
   */
  visibility?: Visibility;
  /** The symbol's version in a shared library or program. New links bind only to a default version. */
  version?: { name: string; isDefault: boolean };
  /** The position of the defining section. An absolute symbol has none. */
  section?: number;
  /** The value as the file stores it, which may be an offset, an address or a constant. */
  value: bigint;
  /** The distance from the start of the defining section. */
  sectionOffset?: number;
  /** The size in bytes. It is absent where the format records none. */
  size?: number;
  /** On ARM, whether the symbol names Thumb code. */
  isThumb?: boolean;
  /** Whether `value` is a constant. */
  isAbsolute?: boolean;
  /** The COMDAT group that defines the symbol. A linker keeps the first group of each name. */
  comdat?: string;
  /** Whether this definition wins over an ordinary global one without a clash, as AOF's strong definitions do. */
  overrides?: boolean;
  /** Whether this reference matches a definition in any letter case. */
  ignoresCase?: boolean;
  /** Whether this reference must be resolved although it is weak, as a call from ARM64EC code must. */
  mustResolve?: boolean;
  /** For a weak reference, the symbol of the same object that stands in if no other object defines the name. */
  fallback?: string;
  /** Whether the symbol is a thread-local variable. It is absent where the symbol does not tell. */
  isThreadLocal?: boolean;
  /** Whether this reference is left for the loader to resolve. */
  isImported?: boolean;
  /** Whether the function takes floating-point arguments in floating-point registers, where the format tells. */
  usesFloatRegisters?: boolean;
  /** The bytes of a function that is in no section. */
  body?: ByteRange;
}
