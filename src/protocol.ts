import type { Diagnostic } from './core/model/diagnostic';
import type { Region } from './core/model/library';

// The messages between the extension host and the webview. They hold plain data only, and all text in
// them is already fit to show. The webview pulls what is on screen; the host keeps no view state.

export type { Diagnostic, Region };

export interface ByteRange {
  offset: number;
  size: number;
}

/** The expanded outline rows: each row's label by its key, which is its path of positions, as "2/0". */
export type Expansion = Record<string, string>;

export interface Segment extends ByteRange {
  region: Region;
  label: string;
}

export interface Summary {
  /** Counts the readings of the file. */
  version: number;
  title: string;
  size: number;
  facts: { label: string; value: string }[];
  diagnostics: Diagnostic[];
  map: Segment[];
  memberCount: number;
  symbolCount: number;
  /** Present when the symbols are declarations. */
  keywords?: readonly string[];
  hasMetadata: boolean;
  /** Why there is no structure to show, if there is none. */
  notice?: 'foreign' | 'unreadable';
  firstExpansion: Expansion;
  /** The first page of the outline under `firstExpansion`, which saves a round trip before the first paint. */
  firstRows: Page<OutlineRow>;
}

export interface OutlineRow extends ByteRange {
  key: string;
  label: string;
  about: string;
  value?: string;
  meaning?: string;
  flags?: string[];
  link?: Target;
  region: Region;
  /** The file ends before it does. */
  cut: boolean;
  level: number;
  siblings: number;
  /** Absent on a row without children. */
  expanded?: boolean;
  member?: { compressed: boolean };
  problems: Diagnostic[];
}

export type MemberColumn = 'position' | 'name' | 'size' | 'time' | 'kind';

export interface MemberSort {
  column: MemberColumn;
  descending: boolean;
}

export interface MemberRow {
  member: number;
  name: string;
  size: number | null;
  time?: number;
  kind: string;
  compressed: boolean;
  defect?: string;
}

export type SymbolRow =
  | { heading: string; count: number }
  | {
      symbol: number;
      name: string;
      rawName?: string;
      signature?: string;
      documentation?: string;
      member?: number;
      memberName?: string;
    };

/** Somewhere to go. */
export type Target =
  | { kind: 'bytes'; offset: number; size: number }
  | { kind: 'link'; offset: number; size?: number }
  | { kind: 'row'; key: string }
  | { kind: 'member'; member: number }
  | { kind: 'symbol'; symbol: number };

export interface Location {
  row: OutlineRow;
  rowIndex: number;
  /** The rows that had to be expanded to show it. */
  ancestors: Expansion;
  range: ByteRange;
}

export type ViewName = 'structure' | 'members' | 'symbols';
export type FindMode = 'names' | 'text' | 'hex';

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

/** What VS Code hands to a command from the webview's context menu. */
export interface MenuContext {
  libscopeEditor: string;
  /** The reading of the file that `subject` refers to. */
  libscopeVersion: number;
  subject: Subject;
}

export interface Page<T> {
  total: number;
  rows: T[];
}

interface Span {
  from: number;
  count: number;
}

export type ButtonCommand =
  'openMember' | 'extract' | 'extractAll' | 'openListing' | 'openMetadata' | 'copyBytes' | 'copyValue';

export interface Requests {
  summary(): Summary;
  outline(request: Span & { expansion: Expansion }): Page<OutlineRow>;
  locate(request: { target: Target; expansion: Expansion }): Location | undefined;
  /** Finds rows again after the file has changed. Gives each old key's new one. */
  rematch(request: { labels: Expansion }): Record<string, string>;
  bytes(request: ByteRange): Uint8Array;
  /** For each byte: its region's position in `REGIONS`, times two, plus one for every other field. */
  tints(request: ByteRange): Uint8Array;
  members(request: Span & { sort: MemberSort }): Page<MemberRow>;
  memberRow(request: { member: number; sort: MemberSort }): number;
  symbols(request: Span): Page<SymbolRow>;
  symbolRow(request: { symbol: number }): number;
  /** Runs until it is done or cancelled, sending `found` events. */
  find(request: { search: number; query: string; mode: FindMode; view: ViewName }): FindStatus;
  match(request: { index: number }): Target | undefined;
  /** What the host was asked to show while the webview was away. */
  takeTarget(): Target | undefined;
  run(request: { command: ButtonCommand; version: number; subject?: Subject }): void;
  explain(request: { code: string }): void;
  reopen(): void;
}

export type Method = keyof Requests;
export type Params<M extends Method> = Parameters<Requests[M]>[0];
export type Result<M extends Method> = ReturnType<Requests[M]>;

export type EditorAction = 'find' | 'goToOffset' | 'back' | 'forward' | 'nextProblem' | 'previousProblem';

export type ToHost =
  { type: 'request'; id: number; method: Method; params: unknown } | { type: 'cancel'; id: number };

export type HostEvent =
  | { type: 'changed' }
  | { type: 'target' }
  | { type: 'action'; action: EditorAction }
  | { type: 'progress'; fraction: number }
  | ({ type: 'found' } & FindStatus);

export type ToWebview = HostEvent | { type: 'response'; id: number; result?: unknown; error?: string };

export const ROWS_PER_PAGE = 100;

export const REGIONS: readonly Region[] = [
  'header',
  'directory',
  'symbols',
  'members',
  'content',
  'padding',
  'unexplained',
  'damaged',
];
