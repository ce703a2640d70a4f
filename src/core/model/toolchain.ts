// The conventions of the compilers, assembler, librarian and linker that go with an object format. Each format states
// its own in a `toolchain.ts`. The core asks an object's toolchain, and never which format the object has.
import type { AssemblySyntax } from './code';

export interface Toolchain {
  /** The format's name in messages. Objects of different formats cannot be linked together. */
  readonly objectFormat: string;
  /** The format's word for a section, in messages. */
  readonly sectionTerm: 'section' | 'area';

  /** What compilers put before a C name to make its symbol. */
  readonly symbolPrefix: '' | '_';
  /** Removes what marks an import or a calling convention from a symbol's name, where the platform marks those. */
  readonly undecorate?: (name: string) => string;
  /** Matches the names that compilers make up for places inside a function, and for constants. */
  readonly temporaryLabels?: RegExp;
  /** The mapping symbols, by which the assembler marks where instructions and data start within a code section. */
  readonly mappingSymbols?: readonly { names: RegExp; marks: CodeContent }[];

  /** The syntax in which the platform's programmers read machine code. Absent where Libscope has no disassembler. */
  readonly assemblySyntax?: AssemblySyntax;
  /** Whether all 32-bit ARM code is Thumb, so that no symbol needs to say so. */
  readonly armCodeIsThumb?: boolean;
  /** Matches the names of the sections that hold unwind tables. */
  readonly unwindSections?: RegExp;
  /** Matches the names of the sections that hold nothing but C strings. */
  readonly stringSections?: RegExp;
  /** The names of the sections in which compilers embed an object's bitcode. */
  readonly bitcodeSections: readonly string[];
  /**
   * Matches the names of the sections that a comparison passes over: the tables from which symbols and relocations
   * are read, and those that only say who made the object.
   */
  readonly bookkeepingSections?: RegExp;
  /** Whether the format has no COMDAT groups, so that inline functions and template instances are only weak. */
  readonly marksInlineAsWeak?: boolean;
  /** A sentence on how to keep the folder of a build out of an object. */
  readonly buildPathRemedy: string;

  /** Whether librarians differ on listing weak definitions and references in an index, so that either is correct. */
  readonly weakSymbolsOptionalInIndex?: boolean;
  readonly linker: Linker;
}

/**
 * What a run of bytes in a code section is. "code" is in the processor's main instruction set, and "default" is in the
 * set that the function's symbol calls for.
 */
export type CodeContent = 'code' | 'thumb' | 'default' | 'data';

/**
 * How a linker goes through its inputs:
 * - "in order" takes each input as it comes, and a symbol from the first library so far that defines it.
 * - "objects first" reads all objects, and then takes each symbol from the first library that defines it.
 * - "in turn" reads all objects, and then exhausts one library after another, in as many rounds as it takes.
 */
export type LibrarySearchOrder = 'in order' | 'objects first' | 'in turn';

export interface Linker {
  readonly searchOrder: LibrarySearchOrder;
  /** The name of another linker in common use on the platform that never returns to a library it has passed. */
  readonly onePassAlternative?: string;
  /** Whether it pulls in a member that initialises a variable which is so far only a common symbol. */
  readonly searchesForCommonSymbols?: boolean;
  /** Whether an undefined symbol is harmless when no relocation refers to it. */
  readonly ignoresUnusedReferences?: boolean;
  /** Whether it skips an object that is named a second time, instead of reporting its symbols as duplicates. */
  readonly skipsRepeatedObjects?: boolean;
  /** Whether it compares the calling standards that sections and symbols declare. */
  readonly checksCallingStandards?: boolean;
  /** Matches the symbols that the linker defines itself. */
  readonly suppliedSymbols: RegExp;
  /** Matches the symbols that it defines for the bounds of a section, if there is one. Group 1 is the section's name. */
  readonly sectionBoundSymbols?: RegExp;
  /** Matches the names of the sections that list the functions to run before the program starts. */
  readonly initialiserSections?: RegExp;
  /** Starts the name of the pointer to an import. The linker makes the pointer itself for a symbol that is linked in. */
  readonly importPointerPrefix?: string;
  /** Gives the name under which a symbol resolves references, where a stored name can carry a version. */
  readonly unversionedName?: (name: string) => string;
  /** Gives a second name that a symbol answers to, if nothing defines that name itself. */
  readonly secondNameOf?: (name: string) => string | undefined;
}

/** A pattern for whole names that match one of `alternatives`, which are patterns separated by white space. */
export function anyNameOf(alternatives: string): RegExp {
  return new RegExp(`^(?:${alternatives.trim().split(/\s+/).join('|')})$`);
}

/** The name in the source code of a symbol that has the platform's prefix. */
export function withoutSymbolPrefix({ symbolPrefix }: Toolchain, name: string): string | undefined {
  return name.startsWith(symbolPrefix) ? name.slice(symbolPrefix.length) : undefined;
}
