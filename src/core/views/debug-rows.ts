// The plain data that the webview receives from debug information: declarations, and the Types tab. As in `types.ts`,
// all text is already escaped and shortened.
import type { NamedType } from '../model/debug-types';
import type { SourcePosition } from '../model/source-position';
import type { SymbolAddress } from '../model/symbol';
import type { Remark, SortOrder } from './types';

export type TypeKind = NamedType['kind'];

/** Names a type in a way that outlasts a rebuild. It is part of the saved view state. */
export interface TypeAddress {
  /** The name as the debug information has it, and so not escaped. */
  name: string;
  /** The position of a member that uses the type, which tells apart different types of one name. */
  member?: number;
  /** Which of the types of this name it is. A name that is followed from a declaration has none. */
  ordinal?: number;
}

/** A stretch of source text. If it is the name of a type, it can be followed to `type`. */
export interface CodeRun {
  text: string;
  type?: TypeAddress;
}

export interface SourceLink {
  /** The recorded path, and the line. */
  text: string;
  /** The same without the folders. */
  shortText: string;
  position: SourcePosition;
}

export interface SymbolDeclaration extends SymbolAddress {
  /** It is absent if the compiler recorded no types. */
  code?: CodeRun[];
  /** The declared name, without its scope. */
  name: string;
  /** Set for an alias, or for a part or copy that the compiler made, which the declaration alone would not identify. */
  isUnderOtherName: boolean;
  source?: SourceLink;
}

export type TypeColumn = 'name' | 'kind' | 'size' | 'padding';

/** Which types the Types tab lists, and in what order. It is part of the saved view state. */
export interface TypeQuery {
  /** Text that a name must contain, in any letter case. */
  filter: string;
  /** "record" stands for structures, classes and unions. */
  only?: 'record' | 'enum' | 'typedef' | 'conflict';
  sort: SortOrder<TypeColumn>;
}

/** What the Types tab says of a file's debug information as a whole. */
export interface TypeOverview {
  typeCount: number;
  /** How many types the members define in different ways. */
  conflictCount: number;
  hasDebugInfo: boolean;
  remarks: Remark[];
}

export interface TypeRow {
  address: TypeAddress;
  name: string;
  kind: TypeKind;
  size?: number;
  /** How many whole bytes of a structure, class or union hold nothing. */
  padding?: number;
  /** Where the type is declared, if another type has the same name. */
  origin?: string;
  hasConflict: boolean;
}

/** A line of a type's layout, or one of its enumerators. */
export interface LayoutLine {
  role: 'base' | 'field' | 'padding' | 'variant' | 'enumerator';
  code: CodeRun[];
  /** What the picture of the bytes calls it. */
  label: string;
  /** How many anonymous structures, unions or variants enclose it. */
  depth: number;
  /** As text, such as "12" or, for a bit field, "12:5". */
  offset: string;
  size: string;
  /** The bits that it takes, counted from the start of the whole type. It is absent if they are not known. */
  extent?: { start: number; end: number };
  /** Set if a conflicting definition has no such line. */
  differs?: boolean;
}

/** One definition of a type. */
export interface TypeDefinition {
  heading: CodeRun[];
  /** Its size and padding in words. */
  facts: string;
  size?: number;
  lines: LayoutLine[];
  /** How many further lines there are. */
  omittedLines: number;
  source?: SourceLink;
  /** The first few of the members that define it. An object file has none. */
  members: { member: number; name: string }[];
  memberCount: number;
}

export interface TypeDetails {
  name: string;
  /** There are several in a conflict or an ambiguity, and none for a type that the file only declares. */
  definitions: TypeDefinition[];
  /** A warning for each pair of members that define the type differently. */
  conflicts: string[];
  /** Says so if the name that was followed may mean any of several types. */
  ambiguity?: string;
}
