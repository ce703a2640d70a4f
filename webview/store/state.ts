// The page's state: one object that `update` changes, which redraws the page and saves the view state in VS Code.
import { useState } from 'preact/hooks';
import type {
  ByteRange,
  ChangeAddress,
  ComparedFile,
  ExpandedRows,
  FindMode,
  FindStatus,
  LibrarySummary,
  MemberSort,
  OutlineRow,
  ProgramSummary,
  SizeColumn,
  SizeQuery,
  SortOrder,
  SymbolAddress,
  SymbolQuery,
  NavigationTarget,
  TypeAddress,
  TypeQuery,
  UpdateSummary,
  Versions,
  ViewName,
} from '../../src/protocol';

interface VsCodeApi {
  postMessage(message: unknown): void;
  getState(): (Partial<SavedViewState> & { scroll?: Record<string, number> }) | undefined;
  setState(state: object): void;
}

declare function acquireVsCodeApi(): VsCodeApi;

export const vscode = acquireVsCodeApi();

export type ListName = 'outline' | 'hex' | 'members' | 'symbols' | 'types' | 'size' | 'changes';

/** A position that Back and Forward can return to. */
export interface HistoryEntry {
  view: ViewName;
  target?: NavigationTarget;
  type?: TypeAddress;
}

/** The selected row and the first visible row of the symbol table, or else a `symbol` to select. */
export interface SymbolPlace {
  /** How far the table that the rows belong to had been read. Undefined if it was complete. */
  extent?: number;
  focus: number;
  top: number;
  symbol?: SymbolAddress;
}

/**
 * The part of the state that outlives a hidden tab and a window reload. Released versions have stored it, so its keys
 * and their values must not change.
 */
interface SavedViewState {
  /** The version of this layout. Version 1 had no such key. */
  version: number;
  view: ViewName;
  /** Undefined until the file has been loaded once. */
  expansion: ExpandedRows | undefined;
  /** The keys of the rows that only the last jump expanded, and that the next jump collapses again. */
  openedByJump: string[];
  /** The selected outline row. */
  selected: OutlineRow | undefined;
  /** The index of `selected`. Like the indexes of the other lists, it is -1 for no row. */
  selectedIndex: number;
  /** The bytes that the hex view highlights. */
  range: ByteRange | undefined;
  /** The two ends of a selection of bytes. The anchor stays in place while Shift moves the focus. */
  byteCursor: { anchor: number; focus: number } | undefined;
  /** The order of the Members tab. */
  sort: MemberSort;
  /** The selected rows of the Members tab. */
  memberRows: [first: number, last: number][];
  /** The row that has the keyboard cursor in the Members tab. `symbolFocus` and `sizeFocus` do the same in theirs. */
  memberFocus: number;
  symbolFocus: number;
  /** The extent of the table in which `symbolFocus` and the scroll position count. Undefined for a complete table. */
  symbolExtent: number | undefined;
  /** Where to go once enough of the table has been read. */
  awaitedSymbolPlace: SymbolPlace | undefined;
  /** Undefined until the user changes the arrangement that the table starts with. */
  symbolQuery: SymbolQuery | undefined;
  /** Undefined until the user changes the parts that the tab starts with. */
  sizeQuery: SizeQuery | undefined;
  sizeSort: SortOrder<SizeColumn>;
  sizeFocus: number;
  typeQuery: TypeQuery;
  /** The type whose layout is shown. `typeFocus` is its row. */
  selectedType: TypeAddress | undefined;
  typeFocus: number;
  /** The outline's share of the structure view, once the divider has been moved. */
  split: number | undefined;
  /** The text in the Find box. */
  query: string;
  findMode: FindMode;
  /** The files of a comparison page, from which the host restores it. */
  comparedUris: Versions<string> | undefined;
  changeFilter: string;
  /** The change whose details are shown. `changeFocus` is its row. */
  selectedChange: ChangeAddress | undefined;
  changeFocus: number;
}

interface PageState extends SavedViewState {
  summary: LibrarySummary | undefined;
  /** What the page of a program's size has in place of `summary`. It is "none" if there is no link check. */
  program: ProgramSummary | 'none' | undefined;
  /** What the comparison page has in place of `summary`. */
  comparison: { files: Versions<ComparedFile>; summary?: UpdateSummary } | undefined;
  /** Goes up whenever everything on screen must be fetched again. */
  generation: number;
  /** Present while the progress bar of a slow request is showing. */
  busy: { fraction?: number } | undefined;
  /** Why the last failed request did not finish. */
  interruption: string | undefined;
  /** Which box is open under the toolbar. */
  box: 'find' | 'goToOffset' | undefined;
  found: FindStatus | undefined;
  matchIndex: number;
  problemIndex: number;
  /** Whether the user has agreed to reading every member of a large file. */
  mayReadAllMembers: boolean;
  back: HistoryEntry[];
  forward: HistoryEntry[];
  /** What each list should scroll to: a row or, in the hex view, a byte. A new object is a new request. */
  reveal: Partial<Record<ListName, { index: number }>>;
  /** What should take the keyboard focus next. */
  focus: { on: ListName | 'box' } | undefined;
}

export const STATE_VERSION = 2;

const defaults: SavedViewState = {
  version: STATE_VERSION,
  view: 'structure',
  expansion: undefined,
  openedByJump: [],
  selected: undefined,
  selectedIndex: -1,
  range: undefined,
  byteCursor: undefined,
  sort: { column: 'position', descending: false },
  memberRows: [],
  memberFocus: -1,
  symbolFocus: -1,
  symbolExtent: undefined,
  awaitedSymbolPlace: undefined,
  symbolQuery: undefined,
  sizeQuery: undefined,
  sizeSort: { column: 'size', descending: true },
  sizeFocus: -1,
  typeQuery: { filter: '', sort: { column: 'name', descending: false } },
  selectedType: undefined,
  typeFocus: -1,
  split: undefined,
  query: '',
  findMode: 'names',
  comparedUris: undefined,
  changeFilter: '',
  selectedChange: undefined,
  changeFocus: -1,
};

const stored = vscode.getState();

/** Each list's first visible row. Kept apart from the state, since scrolling must not redraw the page. */
export const scrollRows: Partial<Record<ListName, number>> = stored?.scroll ?? {};

export const state: Readonly<PageState> = {
  ...defaults,
  // A stored state without a `version` key is version 1.
  ...(stored && { version: 1, ...stored }),
  summary: undefined,
  program: undefined,
  comparison: undefined,
  generation: 0,
  busy: undefined,
  interruption: undefined,
  box: undefined,
  found: undefined,
  matchIndex: -1,
  problemIndex: -1,
  mayReadAllMembers: false,
  back: [],
  forward: [],
  reveal: {},
  focus: undefined,
};

const SAVE_DELAY_MS = 30;
let redraw: (() => void) | undefined;
let saveTimer: ReturnType<typeof setTimeout> | undefined;

/** Saves the view state after a short delay, so that a burst of changes is written once. */
export function save(): void {
  saveTimer ??= setTimeout(() => {
    saveTimer = undefined;
    const saved = Object.fromEntries(
      Object.keys(defaults).map((key) => [key, state[key as keyof SavedViewState]]),
    );
    vscode.setState({ ...saved, scroll: scrollRows });
  }, SAVE_DELAY_MS);
}

export function update(change: Partial<PageState>): void {
  Object.assign(state, change);
  redraw?.();
  save();
}

/** Gives a function that redraws the calling component. */
export function useRedraw(): () => void {
  const [, setCount] = useState(0);
  return () => setCount((count) => count + 1);
}

/** Makes every `update` redraw the calling component, which must be the root. */
export function useStateUpdates(): void {
  redraw = useRedraw();
}
