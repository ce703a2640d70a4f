// What a file holds, as a tagged union. Code that needs one kind of file tests `kind`, and the compiler then says
// what that kind has.
import type { Sequence } from '../base/sequence';
import type { Task } from '../base/task';
import type { Fault } from './diagnostic';
import type { ModuleInterface } from './interface';
import type { SourceLanguage } from './language';
import type { ObjectFile } from './object';
import { PackedMembers } from './packed-members';
import type { Processor } from './processor';
import type { LibrarySymbol } from './symbol';
import type { Toolchain } from './toolchain';

export type Contents =
  | OpaqueContents
  | TextContents
  | ArchiveContents
  | UniversalContents
  | LinkerScriptContents
  | ObjectContents
  | ModuleContents
  | ModuleWithMembersContents;

/** A file of which Libscope knows at most the outline, because it is unknown, damaged early, or in a private layout. */
export interface OpaqueContents {
  kind: 'opaque';
}

/** A text file of some other program that happens to use a library's extension. It is no damaged library. */
export interface TextContents {
  kind: 'text';
}

/** A collection of files, perhaps with an index of the symbols that they define. */
export interface ArchiveContents {
  kind: 'archive';
  members: PackedMembers;
  /** The entries of the symbol index in stored order. An archive without an index has none. */
  index: Sequence<LibrarySymbol>;
  /**
   * Present where the entries from `firstEntry` on are an index of their own. A link for one of `processors` searches
   * only these entries, and any other link only the earlier ones.
   */
  separateIndex?: { firstEntry: number; processors: readonly Processor[] };
  /** Absent where the index could not be read, or where the format's linker does without one. */
  indexRule?: IndexRule;
  /** The toolchain of the members, where the names in the index follow conventions of their own. */
  toolchain?: Toolchain;
  /** Whether some entries of the index name a `dll`. */
  importsFromDlls: boolean;
  /** Present where only the compiler that made the library can use it. `consequence` says what any other does. */
  compilerTie?: { compiler: string; consequence: string };
  /** The namespace of what the library itself declares, as against what it instantiates from other libraries. */
  namespace?: string;
  /** The languages whose source files may use the library. */
  languages: readonly SourceLanguage[];
  /** Present in a thin archive, whose members are only the paths of other files. */
  thin?: {
    /** For each member that lies inside another archive, by its position: that archive, and the member's header in it. */
    nestedMembers: Map<number, { path: string; headerOffset: number }>;
  };
}

/** What a linker demands of an archive's symbol index, and the faults for an index that falls short. */
export interface IndexRule {
  /** Tells an empty index from a missing one. */
  isPresent: boolean;
  /** A sentence on how to make a new index. */
  remedy: string;
  stale: Fault;
  /** Absent where the format's own tools write archives without an index. */
  missing?: Fault;
  /** Absent where the format's own tools store a member twice. */
  memberTwice?: { fault: Fault; remedy: string };
}

/** One library or program that was built for several processors. Each member is the slice for one of them. */
export interface UniversalContents {
  kind: 'universal';
  members: PackedMembers;
}

/** A text that sends the linker to other files. Its members are the names of those files. */
export interface LinkerScriptContents {
  kind: 'linker script';
  members: PackedMembers;
  /** One entry for each member, in the same order. */
  inputs: ScriptInput[];
}

export interface ScriptInput {
  /** The paths that the name may stand for, in the order in which a linker tries them. */
  paths: string[];
  /** For an input such as "-lm", the name by which the linker searches its folders. */
  libraryName?: string;
  /** Whether a shared library counts only if something needs it. */
  isAsNeeded?: boolean;
  /** Inputs with the same number are searched again and again, until none of them adds a member. */
  group?: number;
}

export interface ObjectContents {
  kind: 'object';
  object: ObjectFile;
}

interface Declarations {
  declarations: Sequence<LibrarySymbol>;
  /** The keywords that the signatures of the declarations use, for syntax colouring. */
  keywords: readonly string[];
  /** The languages whose source files may import the module. */
  languages: readonly SourceLanguage[];
  /** Describes the declarations for a comparison. Absent if the file is too damaged. */
  readInterface?: (task: Task) => Promise<ModuleInterface>;
}

/** The interface of a library, as declarations in its source language. */
export interface ModuleContents extends Declarations {
  kind: 'module';
}

/** A module that is an archive too: beside its declarations it carries files, such as its source and its code. */
export interface ModuleWithMembersContents extends Declarations {
  kind: 'module with members';
  members: PackedMembers;
  /** Gives the lines that the language's own compiler prints for the module. Absent if the metadata is too damaged. */
  report?: () => Iterable<string>;
  /** Gives the metadata as pieces of JSON text. Absent if none of it could be read. */
  metadataJson?: () => Iterable<string>;
  /** Finds a declaration in the source code among the members. Line and column count from 0. */
  findInSource?: (symbol: LibrarySymbol) => { member: number; line: number; column: number } | undefined;
}

/** The contents with which the decoder of an archive starts. */
export function emptyArchive(): ArchiveContents {
  return { kind: 'archive', members: new PackedMembers(), index: [], importsFromDlls: false, languages: [] };
}

/** Whether the symbols of a file are declarations in a source language, and not names for a linker. */
export function isModule(contents: Contents): contents is ModuleContents | ModuleWithMembersContents {
  return contents.kind === 'module' || contents.kind === 'module with members';
}

const NO_MEMBERS = new PackedMembers();

export function membersIn(contents: Contents): PackedMembers {
  return 'members' in contents ? contents.members : NO_MEMBERS;
}

export function symbolsIn(contents: Contents): Sequence<LibrarySymbol> {
  switch (contents.kind) {
    case 'archive':
      return contents.index;
    case 'object':
      return contents.object.symbols;
    case 'module':
    case 'module with members':
      return contents.declarations;
    default:
      return [];
  }
}

export function languagesOf(contents: Contents): readonly SourceLanguage[] {
  return 'languages' in contents ? contents.languages : [];
}

type ContentsOfKind<Kind extends Contents['kind']> = Extract<Contents, { kind: Kind }>;

/** The contents of a file if they are of the given kind, for a caller that has an answer for all other files too. */
export function contentsAs<Kind extends Contents['kind']>(
  { contents }: { contents: Contents },
  kind: Kind,
): ContentsOfKind<Kind> | undefined {
  return contents.kind === kind ? (contents as ContentsOfKind<Kind>) : undefined;
}

/** The object that a file is, if it is one. */
export function objectOf(file: { contents: Contents }): ObjectFile | undefined {
  return contentsAs(file, 'object')?.object;
}
