// This folder turns a decoded library into what people see. This file has the plain data that the webview receives,
// in which all text is already escaped and shortened. `summary`, `build` and `file-map` feed the editor's
// header; `outline-rows` and `locate` its Structure tab; `member-table`, `size-table` and the `symbol-*` and `type-*`
// files its other tabs; and `find` its search. `listing`, `comparison`, `growth` and `link-report` make text for
// documents and the command line. `debug-rows` has the plain data that comes from debug information.
import type { ByteRange } from '../bytes/source';
import type { Diagnostic } from '../model/diagnostic';
import type { Region } from '../model/node';
import type { SymbolAddress } from '../model/symbol';
import type { SizeGrouping, SizeLocation } from '../size';
import type { SizeKind } from '../size/piece';

/** Maps the key of each expanded outline row to its label. A key is the row's path of child indexes, such as "2/0". */
export type ExpandedRows = Record<string, string>;

/** A run of bytes in the bar that maps the whole file. */
export interface FileMapSegment extends ByteRange {
  region: Region;
  label: string;
}

/** What the editor needs for its first paint: the header, which tabs there are, and the first outline rows. */
export interface LibrarySummary {
  /** Goes up each time that the file is read again. */
  version: number;
  title: string;
  size: number;
  /** A fact that is one of the file's properties has that property's `key`. */
  facts: { key?: string; label: string; value: string }[];
  /** Whether the file is or holds compiled code, so that it is worth asking how it was built. */
  hasBuild: boolean;
  diagnostics: Diagnostic[];
  /** For example, "1 error, 2 warnings". */
  diagnosticCountsText: string;
  /** Whether `diagnostics` includes the diagnostics of the members. */
  isChecked: boolean;
  map: FileMapSegment[];
  memberCount: number;
  symbolCount: number;
  /** Present when the symbols are the source-level declarations of a module. */
  declarations?: DeclarationSyntax;
  /** Present when the symbols are the linker symbols of an object or of an archive of objects. */
  symbolTable?: SymbolTableSetup;
  /** Whether the file is of a kind whose debug information is read. None has been looked for yet. */
  canHaveDebugInfo: boolean;
  hasMetadata: boolean;
  /** Whether reading every member takes so long that it is done only on request. */
  isLarge: boolean;
  /** Why there is no structure to show, if there is none. */
  notice?: 'foreign' | 'unreadable';
  firstExpansion: ExpandedRows;
  /** The first page of the outline under `firstExpansion`, which saves a round trip before the first paint. */
  firstRows: RowPage<OutlineRow>;
}

/** What the webview needs to know of a module's language in order to colour its declarations. */
export interface DeclarationSyntax {
  keywords: readonly string[];
}

export interface SymbolTableSetup {
  /** The title of the column, and of the grouping, that are called "place" in a query. */
  placeLabel: 'Member' | 'Section' | 'DLL or member';
  /** The arrangement of the table until the user changes it. */
  firstQuery: SymbolQuery;
}

/** The architectures and platforms that an archive's members were compiled for. */
export interface MemberTargets {
  text: string;
  /** Whether the members were compiled for more than one target. */
  mixed: boolean;
}

/** An object that shows the value of a build fact, and the bytes that do. */
export interface BuildWitness extends ByteRange {
  /** The name of the member. It is absent for the file itself. */
  name?: string;
  reason: string;
}

export interface BuildValue {
  text: string;
  /** How many objects have the value. `witnesses` has the first few of them, and at least one. */
  count: number;
  witnesses: BuildWitness[];
}

export interface BuildFactRow {
  label: string;
  /** There are several where the members differ, and the commonest comes first. */
  values: BuildValue[];
  /** The key of the property that says the same. */
  restates?: string;
}

/** A row of the Structure tab. The selected row is part of the saved view state, so these keys must not change. */
export interface OutlineRow extends ByteRange {
  key: string;
  label: string;
  about: string;
  value?: string;
  meaning?: string;
  flags?: string[];
  /** Where the field points, if its value is an offset or an index. */
  link?: NavigationTarget;
  /** For a relocation: the bytes that it patches. */
  patches?: ByteRange;
  region: Region;
  /** Whether the file ends before the row's bytes do. */
  cut: boolean;
  /** The depth in the tree, which is 1 at the top. */
  level: number;
  /** How many children the row's parent has, this row included. */
  siblings: number;
  /** Absent on a row without children. */
  expanded?: boolean;
  /** Present when the row stands for a member. */
  member?: { compressed: boolean };
  /** Whether "Show Code" applies. */
  hasCode: boolean;
  problems: Diagnostic[];
}

export type MemberColumn = 'position' | 'name' | 'size' | 'time' | 'kind';

export interface SortOrder<Column> {
  column: Column;
  descending: boolean;
}

export type MemberSort = SortOrder<MemberColumn>;

export interface MemberRow {
  member: number;
  name: string;
  size: number | null;
  time?: number;
  kind: string;
  compressed: boolean;
  hasCode: boolean;
  /** Why the member's bytes are not all there, if they are not. */
  defect?: string;
}

/** "place" is where a symbol lives: its member or DLL in an archive, and its section in an object. */
export type SymbolColumn = 'name' | 'kind' | 'size' | 'place';
export type SymbolGrouping = 'namespace' | 'place' | 'none';

/** How the table of an object's or an archive's symbols is arranged. It is part of the saved view state. */
export interface SymbolQuery {
  sort: SortOrder<SymbolColumn>;
  grouping: SymbolGrouping;
  /** "outside" selects the symbols that some member needs and no member defines. */
  definition?: 'defined' | 'undefined' | 'outside';
  /** As with nm, "global" includes the weak symbols. */
  binding?: 'global' | 'weak' | 'local';
  /** The keys of the groups that show only their heading. */
  collapsed: string[];
}

export interface SymbolHeading {
  heading: string;
  count: number;
  /** Present only when the group can be collapsed. */
  key?: string;
}

export interface SymbolEntry extends SymbolAddress {
  name: string;
  /** The stored name, where `name` is its demangled form. */
  rawName?: string;
  signature?: string;
  documentation?: string;
  member?: number;
  memberName?: string;
  dll?: string;
  hasCode?: boolean;
  // Only the rows of the symbol table have the remaining fields.
  kind?: string;
  size?: number;
  sizeIsInferred?: boolean;
  section?: string;
  /** The code or data that the symbol names. */
  contents?: ByteRange;
}

export type SymbolRow = SymbolHeading | SymbolEntry;

export interface SymbolPage extends RowPage<SymbolRow> {
  /** How many symbols pass the filters, and where they come from. */
  status?: string;
}

/** The symbols that a library needs from outside: the first few names, and how many there are in all. */
export interface ExternalNeeds {
  names: string[];
  count: number;
}

/** A function or variable in an object of this or another file. */
export interface SiteAddress {
  file: string;
  /** The positions of the nested members that lead from the file to the object. */
  path: number[];
  /** The stored (mangled) name of the function or variable. */
  name: string;
  /** The stored name of the symbol that the function or variable refers to. */
  mention?: string;
}

export interface ReferenceLink {
  text: string;
  note?: string;
  to?: SiteAddress | { member: number };
}

/** One line of references in the details, such as all that use a symbol. */
export interface ReferenceGroup {
  title: string;
  links: ReferenceLink[];
  /** Whether there are more references than `links` holds. */
  isCut?: boolean;
}

export type { SizeGrouping, SizeKind };
export type SizeColumn = 'name' | 'kind' | 'size' | 'memory';

/** Which parts the Size tab shows. It is part of the saved view state. */
export interface SizeQuery {
  grouping: SizeGrouping;
  /** The keys of the parts that have been opened, the outermost first. */
  path: string[];
}

export interface SizeRow {
  key: string;
  name: string;
  kind?: SizeKind;
  size: number;
  memorySize: number;
  hasParts: boolean;
  place?: SizeLocation;
}

/** A part in the treemap. A tile without a key stands for all the parts that are too small to draw. */
export interface TreemapTile extends Omit<SizeRow, 'key'> {
  key?: string;
  tiles?: TreemapTile[];
}

/** A sentence on debug information that is not read, is kept elsewhere or is damaged. A warning has a code. */
export interface Remark {
  text: string;
  code?: string;
}

export interface SizeMap {
  /** The parts along the query's path, as far as the file still has them. */
  trail: { key: string; name: string }[];
  size: number;
  tiles: TreemapTile[];
  /** In a grouping by source file, what debug information was missing or damaged. */
  remarks?: Remark[];
  /** Set while there are members left to measure. */
  isPartial?: boolean;
}

export interface SizePage extends RowPage<SizeRow>, Pick<SizeMap, 'isPartial'> {
  /** Where the row is that the request named as selected. */
  selectedRow?: number;
}

/**
 * Something in the file that the editor can select. A "link" is the record that starts at an offset, where "bytes" is
 * exactly the given range.
 */
export type NavigationTarget =
  | { kind: 'bytes'; offset: number; size: number }
  | { kind: 'link'; offset: number; size?: number }
  | { kind: 'row'; key: string }
  | { kind: 'member'; member: number }
  | ({ kind: 'symbol' } & SymbolAddress);

/** Where a target is in the outline. */
export interface OutlineLocation {
  row: OutlineRow;
  rowIndex: number;
  /** The rows that must be expanded for `row` to be visible. */
  ancestors: ExpandedRows;
  range: ByteRange;
}

export type ViewName = 'structure' | 'members' | 'symbols' | 'types' | 'size';

export type FindMode = 'names' | 'text' | 'hex';

export interface RowPage<T> {
  /** How many rows the whole list has. */
  total: number;
  rows: T[];
}

/** Which rows of a list a page should hold. */
export interface PageRange {
  from: number;
  count: number;
}
