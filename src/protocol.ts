// The messages between the extension host and the webview. The webview requests what is on screen, and the host keeps
// no view state.
import type { ByteRange } from './core/bytes/source';
import type { Versions } from './core/compare/change';
import type { LinkVerdict } from './core/link/types';
import type { Diagnostic } from './core/model/diagnostic';
import type { SourcePosition } from './core/model/source-position';
import type { SymbolAddress } from './core/model/symbol';
import type {
  ChangeAddress,
  ChangeDetails,
  ChangeRow,
  ChangeView,
  UpdateSummary,
} from './core/views/change-table';
import type {
  SymbolDeclaration,
  TypeAddress,
  TypeDetails,
  TypeOverview,
  TypeQuery,
  TypeRow,
} from './core/views/debug-rows';
import type { PartReasons, PlaceInLink } from './core/views/program-size';
import type {
  BuildFactRow,
  ExpandedRows,
  ExternalNeeds,
  FindMode,
  LibrarySummary,
  MemberRow,
  MemberSort,
  MemberTargets,
  NavigationTarget,
  OutlineLocation,
  OutlineRow,
  PageRange,
  ReferenceGroup,
  RowPage,
  SiteAddress,
  SizeColumn,
  SizeMap,
  SizeQuery,
  SizePage,
  SortOrder,
  SymbolPage,
  SymbolQuery,
  ViewName,
} from './core/views/types';

export { REGIONS } from './core/model/node';
export type { Versions };
export type * from './core/views/change-table';
export type * from './core/views/debug-rows';
export type * from './core/views/types';
export type { ByteRange, Diagnostic, SymbolAddress };

export interface FindStatus {
  /** The id that the webview gave the search, by which it ignores news of earlier searches. */
  search: number;
  count: number;
  /** "capped" means that the search stopped at the limit on matches. */
  state: 'running' | 'done' | 'capped' | 'cancelled';
  /** Why the query cannot be searched for. */
  complaint?: string;
}

/** What a menu command or button applies to. */
export type CommandSubject =
  | Exclude<NavigationTarget, { kind: 'link' }>
  | { kind: 'members'; sort: MemberSort; rows: [first: number, last: number][] };

export type ReferenceSubject = Extract<NavigationTarget, { kind: 'symbol' | 'member' }>;

/** What VS Code hands to a command from the webview's context menu. */
export interface MenuContext {
  libscopeEditor: string;
  /** The version of the file that `subject` refers to. */
  libscopeVersion: number;
  subject: CommandSubject;
}

export type ButtonCommand =
  | 'openMember'
  | 'showCode'
  | 'extract'
  | 'extractAll'
  | 'openListing'
  | 'openMetadata'
  | 'copyBytes'
  | 'copyValue';

/** What the webview can ask of the host, written as functions from a request's parameters to its result. */
export interface Requests {
  summary(): LibrarySummary;
  /** Checks every member for problems. The host then sends a `checked` event. */
  checkMembers(): void;
  /** What the members were compiled for. This reads every member, so the webview asks after its first paint. */
  targets(): MemberTargets | undefined;
  /** How the file was built. This decodes every member, so the webview asks after its first paint. */
  build(): BuildFactRow[];
  outline(request: PageRange & { expansion: ExpandedRows }): RowPage<OutlineRow>;
  locate(request: { target: NavigationTarget; expansion: ExpandedRows }): OutlineLocation | undefined;
  /** Finds outline rows again after the file has changed. The result maps each old key to the new key. */
  rematch(request: { labels: ExpandedRows }): Record<string, string>;
  bytes(request: ByteRange): Uint8Array;
  /**
   * The colour of each byte: twice the index of its region in `REGIONS`, plus 1 in every second field so that
   * neighbouring fields differ in shade.
   */
  tints(request: ByteRange): Uint8Array;
  members(request: PageRange & { sort: MemberSort }): RowPage<MemberRow>;
  memberRow(request: { member: number; sort: MemberSort }): number;
  /**
   * With a query, gives rows of the symbol table, as it is when read up to `extent` or to the end. Without a query,
   * gives rows of the list by kind.
   */
  symbols(request: PageRange & { query?: SymbolQuery; extent?: number }): SymbolPage;
  /** Reads the symbol table to its end. */
  readSymbols(request: { query: SymbolQuery }): void;
  /**
   * Says how far the table has been read, after reading for a moment if it `mayRead`. A complete table has no extent.
   * `rows` are where the `known` rows of another extent are now, and are absent if that extent has not been reached.
   */
  symbolExtent(request: {
    query: SymbolQuery;
    mayRead: boolean;
    known: { extent?: number; rows: number[] };
    symbol?: SymbolAddress;
  }): { extent?: number; rows?: number[]; symbolRow?: { row: number; collapsed: string[] } };
  /** Gives a symbol's row, and the groups that can stay collapsed. Undefined if the query's filters hide the symbol. */
  symbolRow(request: {
    address: SymbolAddress;
    query?: SymbolQuery;
  }): { row: number; collapsed: string[] } | undefined;
  /** Reads from debug information the declarations of some rows of the symbol table. Rows without one are left out. */
  declarations(request: PageRange & { query: SymbolQuery; extent?: number }): SymbolDeclaration[];
  goToSource(request: SourcePosition): void;
  /** This reads the debug information of every member, so the webview asks only when the Types tab is shown. */
  typeOverview(): TypeOverview;
  types(request: PageRange & { query: TypeQuery }): RowPage<TypeRow>;
  /** Gives -1 if the type is not listed. */
  typeRow(request: { address: TypeAddress; query: TypeQuery }): number;
  typeDetails(request: TypeAddress): TypeDetails;
  needs(): ExternalNeeds;
  /** Gives the references within the file or, with `elsewhere`, the references in the workspace's other files. */
  references(request: { subject: ReferenceSubject; elsewhere: boolean }): ReferenceGroup[];
  showSite(request: SiteAddress): void;
  sizes(
    request: PageRange & { query: SizeQuery; sort: SortOrder<SizeColumn>; selectedKey?: string },
  ): SizePage;
  sizeRow(request: { query: SizeQuery; sort: SortOrder<SizeColumn>; key: string }): number;
  /** A new `step` only makes the page ask again. */
  sizeMap(request: SizeQuery & { step?: number }): SizeMap;
  /** Measures until the answers for that grouping are no longer partial. */
  measureSizes(request: Pick<SizeQuery, 'grouping'>): void;
  /** Searches until done or cancelled, and sends `found` events meanwhile. */
  find(request: {
    search: number;
    query: string;
    mode: FindMode;
    view: ViewName;
    symbolQuery?: SymbolQuery;
  }): FindStatus;
  /** Gives one match of the latest search. */
  match(request: { index: number }): NavigationTarget | undefined;
  /** Gives, once only, the target that the host was asked to show, perhaps before the webview was listening. */
  takeTarget(): NavigationTarget | undefined;
  runCommand(request: { command: ButtonCommand; version: number; subject?: CommandSubject }): void;
  /** Shows the explanation of a diagnostic code. */
  explain(request: { code: string }): void;
  /** Offers to open the file in another editor. */
  reopen(): void;
}

export interface ProgramSummary {
  verdict: LinkVerdict;
  verdictText: string;
  /** The bytes in memory. It is absent if the check ended before it chose the program's objects. */
  size?: number;
  /** Sentences on what the size leaves out. */
  caveats: string[];
}

/** What the page of a program's size can ask. Its parts come in the same form as those of a file. */
export interface ProgramRequests extends Pick<Requests, 'sizes' | 'sizeRow' | 'sizeMap'> {
  /** Gives undefined if there is no link check. */
  program(): ProgramSummary | undefined;
  partReasons(request: { query: SizeQuery; key: string }): PartReasons | undefined;
  showPlace(request: PlaceInLink): void;
  /** Shows the report or, if there is no link check, asks for a command. */
  showReport(): void;
}

export interface ComparedFile {
  uri: string;
  label: string;
}

/** What the comparison page can ask. */
export interface ComparisonRequests {
  /** Is answered at once, whereas the next four wait for the comparison. */
  comparedFiles(): Versions<ComparedFile>;
  verdict(): UpdateSummary;
  changes(request: PageRange & { filter: string }): RowPage<ChangeRow>;
  /** Gives -1 if the change is not listed. */
  changeRow(request: { filter: string; address: ChangeAddress }): number;
  changeDetails(address: ChangeAddress): ChangeDetails | undefined;
  /** Opens the diff editor on `view` if the change has that, and otherwise on its first view. */
  showChange(request: { address: ChangeAddress; view?: ChangeView; takesFocus: boolean }): void;
  swapFiles(): void;
  compareFurther(request: { command: 'compareListings' | 'compareCode' }): void;
}

type AnyRequests = Requests & Omit<ProgramRequests, RequestMethod> & ComparisonRequests;

export type RequestMethod = keyof Requests;
export type ProgramMethod = keyof ProgramRequests;
export type ComparisonMethod = keyof ComparisonRequests;
export type AnyMethod = keyof AnyRequests;
export type RequestParams<M extends AnyMethod> = Parameters<AnyRequests[M]>[0];
export type RequestResult<M extends AnyMethod> = ReturnType<AnyRequests[M]>;

export type EditorAction = 'find' | 'goToOffset' | 'back' | 'forward' | 'nextProblem' | 'previousProblem';

/**
 * The host sends no `progress` events for a request that `isQuiet`. A request that `grows` does the work by which
 * partial answers to other requests become complete, and reports its progress in `grown` events.
 */
export type ToHost =
  | { type: 'request'; id: number; method: AnyMethod; params: unknown; isQuiet?: boolean; grows?: boolean }
  | { type: 'cancel'; id: number };

/**
 * What the host says unasked. "changed" means that the file or the link check has changed, "checked" that its members have been
 * checked, and "target" that `takeTarget` has something to give.
 */
export type HostEvent =
  | { type: 'changed' }
  | { type: 'checked' }
  | { type: 'target' }
  | { type: 'action'; action: EditorAction }
  | { type: 'progress'; fraction: number }
  | ({ type: 'found' } & FindStatus);

export type ToWebview =
  | HostEvent
  | { type: 'grown'; id: number; fraction: number }
  | { type: 'response'; id: number; result?: unknown; error?: string };

export const ROWS_PER_PAGE = 100;
