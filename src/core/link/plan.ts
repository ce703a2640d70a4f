// Everything that a link check needs to know of a link, in terms that are the same for every linker. The folders of
// src/linkers make a plan from a command line, or from a list of files.
import type { LinkTimeCode } from '../model/build';
import type { Library } from '../model/library';
import type { ObjectSymbol, Section } from '../model/object';
import type { Processor } from '../model/processor';
import type { RelocationDemand } from '../model/relocation';
import type { Linker, Toolchain } from '../model/toolchain';
import type { LinkFile, LinkFinding, LinkObject } from './types';

export interface LinkPlan {
  /** The linker's name for people. It is absent for a bare list of files, which is linked by no linker in particular. */
  linkerName?: string;
  inputs: PlannedInput[];
  search: LibrarySearch;
  requests: SymbolRequest[];
  assignments: SymbolAssignment[];
  /** Pairs of a symbol and the symbol to use instead if the first stays undefined. */
  alternates?: [name: string, alternate: string][];
  /** These replace the rules of the linker that goes with the objects' format. */
  rules: Partial<LinkRules>;
  /** What is wrong or doubtful about the command itself. */
  findings: LinkFinding[];
  /** Set if the inputs are not all known, so that resolving their symbols would mislead. */
  isIncomplete?: boolean;
}

/** The options that hold for an input because of its place on the command line. */
export interface InputState {
  /** Inputs with the same value are searched again and again, until none of them adds a member. */
  group?: string;
  /** Whether every member of an archive is linked, needed or not. */
  isWhole?: boolean;
  /** Whether a shared library counts only if something needs it. */
  isAsNeeded?: boolean;
  /** Whether shared libraries are ruled out. */
  isStatic?: boolean;
  /** Picks the members of an archive that are linked like objects. The rest of the archive takes no part. */
  selectsMember?: (name: string) => boolean;
  /** Whether a linker with a queue of files turns to this input only after it has emptied the queue. */
  isDeferred?: boolean;
}

export type PlannedInput = InputState & ({ file: LinkFile } | { path: string } | { libraryName: string });

/** How the linker finds a library by its name, and how its user spells that. */
export interface LibrarySearch {
  folders: string[];
  /** The file names to try in each folder, best first. */
  fileNamesOf(libraryName: string, state: InputState): string[];
  /** The argument that links a library file by its name, such as "-lm". Undefined if the file cannot be named so. */
  argumentFor(fileName: string): string | undefined;
  /** The argument that adds a folder to the search. */
  argumentForFolder(folder: string): string;
  /** The option that links every member of a library, in a phrase that can follow "Link it". */
  wholeArchiveAdvice: string;
  /** The file names that are most often forgotten. The search for a symbol's library tries these first. */
  likeliest: RegExp;
  /** Whether a path lies among the system's or the compiler's libraries, which the user did not write. */
  isSystemPath: (path: string) => boolean;
  /** Whether a file that is not found by its path is looked for in the folders too. */
  findsPaths?: boolean;
  /** Whether it passes over a library for another target, and goes on searching. */
  skipsIncompatible?: boolean;
  /** Set if the linker searches more folders than Libscope knows of. It is a sentence that says which. */
  unknownFolders?: string;
  /** The folder that stands for the root in the absolute paths of its own linker scripts. */
  sysroot?: string;
}

/** Stands for who asks, in the request for the symbol at which the program starts. */
export const ENTRY_POINT = 'the entry point';

/** A symbol that the command line, a script or a directive asks for. */
export interface SymbolRequest {
  name: string;
  /** Who asks, such as the option. */
  by: string;
  /** What follows if nothing defines it. An entry point that is missing gets a warning. */
  ifUndefined: 'error' | 'no entry point' | 'nothing';
  /** Whether a linker with a queue of files asks for the symbol only after it has read all inputs. */
  isDeferred?: boolean;
  /** Whether the symbol's section is removed all the same if nothing uses it. */
  isRemovable?: boolean;
}

/** A symbol that a linker script or an option defines. */
export interface SymbolAssignment {
  name: string;
  /** Whether it is defined only if something refers to it and no object defines it. */
  isProvided: boolean;
  /** The symbols that its value is made from. */
  uses: SymbolRequest[];
}

export interface LinkRules extends Linker {
  /** Says why the linker would not take a file at all. `target` is the link's first object. */
  refusalOf?(library: Library, target: Library | undefined): string | undefined;
  /** Whether an input without any bytes is no fault. */
  ignoresEmptyFiles?: boolean;
  /** The processor that the command links for. */
  processor?: Processor;
  /** Whether it never returns to a library once it has passed it or its group. */
  makesOnePass?: boolean;
  /** Whether it keeps one queue of files, as `queued-search.ts` describes. This replaces `searchOrder`. */
  queuesFiles?: boolean;
  /** Set if it can read members that Libscope cannot. It is a sentence that says which. */
  readsOtherMembers?: string;
  /** Whether a library that is linked whole brings in a second time the members that it has given already. */
  repeatsWholeLibraries?: boolean;
  /** Whether it reads the members' own symbols, so that an archive's index may be missing or stale. */
  ignoresIndex?: boolean;
  /** Whether it takes a linked image with exports in place of that image's import library. */
  linksImagesDirectly?: boolean;
  /** Gives another name whose member the linker pulls in for an undefined one. */
  alsoSearchedAs?(name: string): string;
  /** Whether the default of a weak reference serves only that reference, and not those of other objects. */
  keepsFallbacksPrivate?: boolean;
  /** Gives the names that serve for an undefined one, if the link happens to define them. */
  standInsFor?: (name: string) => string[];
  /** Gives the name without decoration by which a request, but no reference, may ask for a symbol. */
  requestableAs?: (name: string) => string | undefined;
  /** The symbols whose undefined references go to a wrapper. Both names are given as the source code spells them. */
  renamedReferences?: ReadonlyMap<string, string>;
  /** Gives the requests that depend on what the inputs define, such as the entry point of a console program. */
  requestsFor?(defines: (name: string) => boolean, toolchain: Toolchain): SymbolRequest[];
  /** Gives the name by which to search for a library that an object asks for, or undefined to ignore the request. */
  requestedLibrary?(name: string): { libraryName: string; isOptional: boolean } | undefined;

  /** Whether an undefined symbol is no fault. `isHidden` is set if the loader could not supply it either. */
  toleratesUndefined?(name: string, isHidden: boolean): boolean;
  toleratesDuplicates?: boolean;
  /** Whether `toleratesUndefined` holds for the symbols that an option or a directive asks for too. */
  toleratesUnmetRequests?: boolean;
  /** Whether it is a fault if nothing defines a symbol that an object's directive exports. */
  requiresExports?: boolean;
  /** Whether the link fails on what the linker would otherwise only warn of. */
  warningsAreFatal?: boolean;
  /** Whether it refuses an ordinary reference to a thread-local variable. The reverse is always a fault. */
  refusesPlainUseOfThreadLocal?: boolean;
  /** Which of the objects' constraints it compares. */
  comparesConstraints?: 'all' | 'stated';
  sharedLibraries?: SharedLibraryRules;
  /** Whether a global symbol of default visibility is offered to other images, which also keeps its section. */
  exports?(name: string, owner: LinkObject): boolean;
  /** Whether another image's definition may take the place of an exported symbol. */
  mayBePreempted?(symbol: ObjectSymbol): boolean;
  /** Present for an image that can be loaded at any address. Gives undefined for a relocation that is fine. */
  judgeRelocation?(situation: RelocationSituation): RelocationVerdict | undefined;
  /** Tells what the linker does with intermediate code. Without this rule, it compiles all of it. */
  judgeLinkTimeCode?(code: LinkTimeCode): LinkTimeCodeVerdict;
  /** The functions that compiling such code may call, although the objects do not list them. */
  impliedCalls?: readonly string[];

  /** Present if unused sections are removed. */
  removal?: RemovalRules;
  /** Whether a linker script throws a section away. */
  discards?: (owner: LinkObject, section: Section) => boolean;
  /** Matches the sections of call frame information from which the linker drops the entries of dropped code. */
  frameSections?: RegExp;
  /** Set if the linker makes code smaller in a way that Libscope does not follow. It is a clause that says how. */
  shrinksCode?: string;
  /** The linker's own checks of the finished link, such as whether it fits the regions of a linker script. */
  checkImage?(image: LinkedImage): LinkFinding[];

  /** Explains an undefined symbol by its name alone. `readable` is the demangled name. */
  explainUndefined?(name: string, readable: string): string | undefined;
  /** Names the runtime library that a compiler driver would add for a symbol, such as "C". */
  runtimeOf?(name: string, readable: string, toolchain: Toolchain): string | undefined;
  /** Whether the verdict takes those runtime libraries for granted. */
  assumesRuntime?: boolean;
}

export interface SharedLibraryRules {
  /** Whether a library that is linked "as needed" is forgotten if nothing before it needs it. */
  dropsUnneeded: boolean;
  /** When a library's own undefined symbols are a fault. */
  checksReferences: 'always' | 'if its needs are inputs' | 'never';
  /**
   * Present if it is a fault that a library refers to a symbol which the program hides. Tells whether the command hides
   * a symbol whose own visibility does not.
   */
  hides?(name: string, owner: LinkObject): boolean;
  /** Whether `renamedReferences` holds for the references of shared libraries too. */
  renamesReferences: boolean;
  /** Present if the linker opens the libraries that a library needs. Gives the folders in which it looks. */
  foldersForNeeded?(runPaths: string[], by: LinkFile): Promise<string[]>;
  /** Whether objects may use the symbols of those libraries too. */
  linksNeeded?: boolean;
}

export interface RemovalRules {
  /** Whether a section stays although nothing refers to it. */
  retains(owner: LinkObject, section: Section): boolean;
  /** Whether an undefined symbol is no fault if only removed sections refer to it. */
  forgivesRemovedCode: boolean;
  /** Matches the sections that stay because of a reference to a symbol for their bounds. */
  retainedByBounds: RegExp;
  /** Whether nothing is removed from a program that has no entry point. */
  needsEntryPoint?: boolean;
  /** Gives the position of the section in which the command has the program start, whatever the objects say. */
  entrySectionOf?(owner: LinkObject): number | undefined;
  /** Whether the references of debug sections must be resolved even where those of removed code are forgiven. */
  checksDebugSections?: boolean;
}

/** What a relocation's target turned out to be. */
export type TargetPlacement =
  'local' | 'constant' | 'preemptible' | 'shared function' | 'shared data' | 'missing weak';

export interface RelocationSituation {
  /** It is "unknown" for a type of relocation that Libscope does not know. */
  demand: RelocationDemand | 'unknown';
  target: TargetPlacement;
  isFunction: boolean;
  isPcRelative: boolean;
  isWritable: boolean;
  processor: Processor;
}

export interface RelocationVerdict {
  outcome: 'fails' | 'text relocation' | 'cannot tell';
  /** The kind of image, such as "a shared library". */
  image: string;
  remedy: string;
}

/**
 * "ignored" means that the linker sees only the object's machine code, if it has any. `reason` is a sentence or two
 * that say why, with the remedy.
 */
export type LinkTimeCodeVerdict =
  { outcome: 'compiled' } | { outcome: 'ignored' | 'fails' | 'cannot tell'; reason: string };

export interface KeptSection {
  owner: LinkObject;
  section: Section;
  /** The section's position in its object. */
  position: number;
  /** The bytes that stay of it, after equal strings are merged and unused frame entries dropped. */
  size: number;
}

/** The outcome of a link, for the checks that only one linker makes. */
export interface LinkedImage {
  objects: readonly LinkObject[];
  /** The loaded sections that stay, in the order of the link. Each common symbol counts as a section "COMMON". */
  sections: readonly KeptSection[];
  /** Whether some code is compiled only during the link, so that its size is unknown. */
  hasLinkTimeCode: boolean;
  definitionOf: (name: string) => { owner: LinkObject; symbol: ObjectSymbol } | undefined;
  /** The names of the global symbols that the objects define. */
  definedNames(): string[];
  /** The one of `sections` that holds a symbol of an object. */
  sectionOf(owner: LinkObject, symbol: ObjectSymbol): Section | undefined;
  sharedLibraries: readonly LinkObject[];
  /** The names that fail the link for being undefined. */
  undefinedNames: readonly string[];
  hasDuplicates: boolean;
  /** Whether an object refers to a name. */
  isReferred: (name: string) => boolean;
  /** Whether the linker or a script defines a name. */
  isSupplied(name: string): boolean;
}
