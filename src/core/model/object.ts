// Compiled code, in terms that are the same for every object format: sections, symbols and what the linker is told.
// Each format keeps its raw records to itself and maps them onto these types.
import type { Sequence } from '../base/sequence';
import type { Task } from '../base/task';
import { available, type ByteRange, type ByteSource } from '../bytes/source';
import type { Architecture } from './architecture';
import type { LinkConstraint, LinkTimeCode } from './build';
import type { Code, CodeOptions } from './code';
import type { DebugInfoReader } from './debug-info';
import type { ObjectSymbol } from './object-symbol';
import type { Relocation } from './relocation';
import type { SectionColumns, SectionKind } from './section-columns';
import type { SymbolColumns } from './symbol-columns';
import type { Toolchain } from './toolchain';

export type { ObjectSymbol, Visibility } from './object-symbol';
export type { SectionKind } from './section-columns';

export interface Section {
  name: string;
  kind: SectionKind;
  /** The file offset of the section's bytes. */
  offset: number;
  /** The size in the file that the header declares. `bytes` is shorter if the file is cut short. */
  fileSize: number;
  /** The size when loaded, which is 0 for a section that is not loaded. */
  memorySize: number;
  bytes: ByteSource;
  /** The relocations that patch this section. */
  relocations: Sequence<Relocation>;
  /** On ARM, whether the section's code is Thumb wherever no symbol says otherwise. */
  isThumb?: boolean;
  /** The ranges of a code section that hold data, where a table lists them and no mapping symbols do. */
  dataInCode?: readonly ByteRange[];
  /** The COMDAT group with which the linker keeps or drops the section. */
  comdat?: string;
  /** What the section's address must be a multiple of. */
  alignment?: number;
  /** Set if a linker keeps the section although nothing refers to it. */
  isRetained?: boolean;
  /** The position of another section that this one describes. A linker keeps or drops the two together. */
  describes?: number;
  /** Set if a linker stores equal entries only once. The entries are strings of such units, or single units. */
  merging?: { unitSize: number; holdsStrings: boolean };
  /**
   * The variant of the calling standard that the code follows, with a phrase for each aspect, such as "26-bit
   * addresses".
   */
  callingStandard?: readonly string[];
  /** Gives the names of the section's flags. */
  attributes?: () => string[];
  /** The section's header in the file. */
  record: ByteRange;
}

/** What an object asks of the linker, besides its symbols. */
export interface LinkerDirectives {
  /** The symbols to link in even if nothing refers to them. */
  required: string[];
  /** Pairs of a symbol and the symbol to use instead if the first stays undefined. */
  alternates: [name: string, alternate: string][];
  /** The names of libraries that the linker should search by itself. */
  libraries: string[];
  /** The names of libraries that it should not search by itself, although another object asks for them. */
  excludedLibraries?: string[];
  /** The symbols that the program or shared library exports. */
  exported?: string[];
  /** Every directive that has a value, with its name in lower case, for those that only one family of linkers heeds. */
  options?: { name: string; value: string }[];
}

/** A symbol that a shared library offers to other files, or needs from them. */
export interface DynamicSymbol extends Pick<
  ObjectSymbol,
  'name' | 'kind' | 'definition' | 'binding' | 'version' | 'isThreadLocal'
> {
  record: ByteRange;
}

/** What a linker reads of a shared library. */
export interface DynamicInterface {
  /** The name by which other files need this library, if it states one. */
  soname?: string;
  /** The names of the shared libraries that this one needs. */
  needed: string[];
  /** The folders in which to look for those first. */
  runPaths: string[];
  /** Set if the file is a position-independent program, which only looks like a shared library. */
  isProgram?: boolean;
  symbols: Sequence<DynamicSymbol>;
  /** A sentence on why the symbols could not be read, if they could not. */
  damage?: string;
  /** Present if the library has a hash table, which finds the symbols from `firstPosition` on by their names. */
  hashTable?: { firstPosition: number; candidatesFor(name: string): number[] };
}

/** An object, shared library or program. Its sections and symbols are decoded when they are asked for. */
export interface ObjectFile {
  architecture: Architecture;
  toolchain: Toolchain;
  sections: Sequence<Section>;
  symbols: Sequence<ObjectSymbol>;
  /** The same symbols without their `documentation`, where a format can make those much faster. */
  undocumentedSymbols?: Sequence<ObjectSymbol>;
  /** Present where a section's name costs much less than the whole section. */
  sectionNameOf?: (section: number) => string | undefined;
  /** Present where a format can read the same symbols straight into arrays. Callers use `symbolColumnsOf`. */
  symbolColumns?: (task: Task) => Promise<SymbolColumns>;
  /** Present where a format can tell where its sections lie without making them. */
  sectionColumns?: (task: Task) => Promise<SectionColumns>;
  /** Set if the file is the output of a linker, and not a relocatable object. */
  linked?: 'shared library' | 'program';
  directives?: () => LinkerDirectives;
  /** Present for a shared library that a linker can take as an input. */
  dynamicInterface?: () => Promise<DynamicInterface>;
  /** The position of the section in which a program starts, where the object itself says so. */
  entrySection?: number;
  /** Absent where the format has no place for debug information that Libscope reads. */
  debugInfo?: DebugInfoReader;
  linkConstraints?: () => Promise<LinkConstraint[]>;
  /** Gives undefined for an object that has machine code only. */
  linkTimeCode?: () => LinkTimeCode | undefined;
  /** Whether the object may define more symbols than `symbols` lists, as bitcode can in module-level assembly. */
  hidesSymbols?: boolean;
  /**
   * The object's own symbol table, to which its relocations refer. It is set only where `symbols` lists the symbols
   * of GCC's intermediate code instead.
   */
  storedSymbols?: Sequence<ObjectSymbol>;
  /** A sentence on how to index an archive of such objects, where an ordinary librarian cannot read their symbols. */
  indexRemedy?: string;
  /** Prints the code in the sections where the instruction set belongs to the format, and not to a processor. */
  bytecode?: (options: CodeOptions, task: Task) => Promise<Code>;
  /** Prints the code of an object that holds a compiler's intermediate representation instead of sections. */
  intermediateCode?: (options: CodeOptions, task: Task) => Promise<Code>;
}

/** A common symbol counts as defined, as it does for nm. */
export function isDefined({ definition }: Pick<ObjectSymbol, 'definition'>): boolean {
  return definition !== 'undefined';
}

/** A weak symbol counts as global, as it does for nm. */
export function isGlobal({ binding }: Pick<ObjectSymbol, 'binding'>): boolean {
  return binding !== 'local';
}

/** Whether a symbol is a label inside a function or a mapping symbol, rather than a function or variable. */
export function isLabel(
  { kind, binding, name }: Pick<ObjectSymbol, 'kind' | 'binding' | 'name'>,
  toolchain: Toolchain,
): boolean {
  return (
    (kind === 'label' && binding === 'local') || name.startsWith('$') || isTemporaryLabel(name, toolchain)
  );
}

/** Whether a symbol is unnamed, or has a name that the compiler made up. */
export function isTemporaryLabel(name: string, { temporaryLabels }: Toolchain): boolean {
  return name === '' || temporaryLabels?.test(name) === true;
}

/** Sums up a symbol's definition and binding in the one word that JSON and comparisons use. */
export function scopeOf(
  symbol: Pick<ObjectSymbol, 'definition' | 'binding'>,
): 'undefined' | 'global' | 'local' {
  if (!isDefined(symbol)) return 'undefined';
  return isGlobal(symbol) ? 'global' : 'local';
}

/** A symbol's version as nm writes it after the name: "@@V2" for a default version, and otherwise "@V1". */
export function versionSuffix({ version }: Pick<ObjectSymbol, 'version'>): string {
  return version ? `${version.isDefault ? '@@' : '@'}${version.name}` : '';
}

/** Describes a symbol's visibility and version, where they restrict its use. */
export function restrictionsOf({
  visibility,
  version,
}: Pick<ObjectSymbol, 'visibility' | 'version'>): string[] {
  const words: string[] = visibility ? [visibility] : [];
  return version ? [...words, `version ${versionSuffix({ version })}`] : words;
}

/** Translates a range in a section to file offsets, clipped to the bytes that exist. Undefined if none of them do. */
export function rangeInSection(
  section: Section | undefined,
  offset: number,
  size: number,
): ByteRange | undefined {
  if (!section || offset < 0) return undefined;
  const stored = available(section.bytes.size, offset, size);
  return stored > 0 ? { offset: section.offset + offset, size: stored } : undefined;
}

/** Whether a symbol names code that "Show Code" can display. */
export function namesCode(
  { sections, toolchain, intermediateCode }: ObjectFile,
  symbol: ObjectSymbol,
): boolean {
  const { kind, binding, section } = symbol;
  if (intermediateCode) return kind === 'function';
  if (kind === 'label' || (kind === 'data' && binding === 'local') || isLabel(symbol, toolchain))
    return false;
  return section !== undefined && sections.at(section)?.kind === 'code';
}
