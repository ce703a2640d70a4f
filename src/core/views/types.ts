import type { ByteRange } from '../bytes/source';
import type { Diagnostic } from '../model/diagnostic';
import type { Region } from '../model/node';

// What the views hand to the webview: plain data, in which all text is already fit to show.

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
  /** Such as "1 error, 2 warnings". */
  tally: string;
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

export interface Page<T> {
  total: number;
  rows: T[];
}
