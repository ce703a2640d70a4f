import type { ByteRange } from './core/bytes/source';
import type { Diagnostic } from './core/model/diagnostic';
import type { SymbolAddress } from './core/model/symbol';
import type {
  Expansion,
  FindMode,
  Location,
  MemberRow,
  MemberSort,
  Needs,
  OutlineRow,
  Page,
  ReferenceGroup,
  SiteAddress,
  SizeColumn,
  SizeMap,
  SizeQuery,
  SizeRow,
  Sort,
  Span,
  Summary,
  SymbolPage,
  SymbolQuery,
  Target,
  Targets,
  ViewName,
} from './core/views/types';

// The messages between the extension host and the webview. The webview pulls what is on screen; the host
// keeps no view state.

export { REGIONS } from './core/model/node';
export type * from './core/views/types';
export type { ByteRange, Diagnostic, SymbolAddress };

export interface FindStatus {
  search: number;
  count: number;
  state: 'running' | 'done' | 'capped' | 'cancelled';
  /** Why the query cannot be searched for. */
  complaint?: string;
}

/** What a menu command or button applies to. */
export type Subject =
  | Exclude<Target, { kind: 'link' }>
  | { kind: 'members'; sort: MemberSort; rows: [first: number, last: number][] };

export type ReferenceSubject = Extract<Target, { kind: 'symbol' | 'member' }>;

/** What VS Code hands to a command from the webview's context menu. */
export interface MenuContext {
  libscopeEditor: string;
  /** The version of the file that `subject` refers to. */
  libscopeVersion: number;
  subject: Subject;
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

export interface Requests {
  summary(): Summary;
  /** Ends in a `checked` event. */
  checkMembers(): void;
  /** What the members are for. It reads them all, so it is asked for after the first paint. */
  targets(): Targets | undefined;
  outline(request: Span & { expansion: Expansion }): Page<OutlineRow>;
  locate(request: { target: Target; expansion: Expansion }): Location | undefined;
  /** Finds rows again after the file has changed. Gives each old key's new one. */
  rematch(request: { labels: Expansion }): Record<string, string>;
  bytes(request: ByteRange): Uint8Array;
  /** For each byte: its region's position in `REGIONS`, times two, plus one for every other field. */
  tints(request: ByteRange): Uint8Array;
  members(request: Span & { sort: MemberSort }): Page<MemberRow>;
  memberRow(request: { member: number; sort: MemberSort }): number;
  /** With a query, the rows of the table; without, those of the list of declarations. */
  symbols(request: Span & { query?: SymbolQuery }): SymbolPage;
  /** Undefined for a symbol that the query's filters hide. */
  symbolRow(request: {
    address: SymbolAddress;
    query?: SymbolQuery;
  }): { row: number; collapsed: string[] } | undefined;
  needs(): Needs;
  /** Those within the file or, with `elsewhere`, those in the other files of the workspace. */
  references(request: { subject: ReferenceSubject; elsewhere: boolean }): ReferenceGroup[];
  showSite(request: SiteAddress): void;
  sizes(request: Span & { query: SizeQuery; sort: Sort<SizeColumn> }): Page<SizeRow>;
  sizeRow(request: { query: SizeQuery; sort: Sort<SizeColumn>; key: string }): number;
  sizeMap(request: SizeQuery): SizeMap;
  /** Runs until it is done or cancelled, sending `found` events. */
  find(request: {
    search: number;
    query: string;
    mode: FindMode;
    view: ViewName;
    symbolQuery?: SymbolQuery;
  }): FindStatus;
  match(request: { index: number }): Target | undefined;
  /** What the host was asked to show while the webview was away. */
  takeTarget(): Target | undefined;
  runCommand(request: { command: ButtonCommand; version: number; subject?: Subject }): void;
  explain(request: { code: string }): void;
  reopen(): void;
}

export type Method = keyof Requests;
export type Params<M extends Method> = Parameters<Requests[M]>[0];
export type Result<M extends Method> = ReturnType<Requests[M]>;

export type EditorAction = 'find' | 'goToOffset' | 'back' | 'forward' | 'nextProblem' | 'previousProblem';

export type ToHost =
  | { type: 'request'; id: number; method: Method; params: unknown; isQuiet?: boolean }
  | { type: 'cancel'; id: number };

export type HostEvent =
  | { type: 'changed' }
  | { type: 'checked' }
  | { type: 'target' }
  | { type: 'action'; action: EditorAction }
  | { type: 'progress'; fraction: number }
  | ({ type: 'found' } & FindStatus);

export type ToWebview = HostEvent | { type: 'response'; id: number; result?: unknown; error?: string };

export const ROWS_PER_PAGE = 100;
