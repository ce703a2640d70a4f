import { useState } from 'preact/hooks';
import type {
  ByteRange,
  Expansion,
  FindMode,
  FindStatus,
  MemberSort,
  OutlineRow,
  SizeColumn,
  SizeQuery,
  Sort,
  Summary,
  SymbolQuery,
  Target,
  ViewName,
} from '../../src/protocol';

interface VsCodeApi {
  postMessage(message: unknown): void;
  getState(): (Partial<Saved> & { scroll?: Record<string, number> }) | undefined;
  setState(state: object): void;
}

declare function acquireVsCodeApi(): VsCodeApi;

export const vscode = acquireVsCodeApi();

export type ListName = 'outline' | 'hex' | 'members' | 'symbols' | 'size';

export interface Place {
  view: ViewName;
  target?: Target;
}

/** What outlives a hidden tab and a window reload. */
interface Saved {
  /** Of this layout. Version 1 had no such key. */
  version: number;
  view: ViewName;
  expansion: Expansion | undefined;
  /** Rows that only the last jump opened, and that the next one closes again. */
  openedByJump: string[];
  selected: OutlineRow | undefined;
  selectedIndex: number;
  /** The lit bytes. */
  range: ByteRange | undefined;
  /** The two ends of a selection made in the hex view. */
  byteCursor: { anchor: number; focus: number } | undefined;
  sort: MemberSort;
  memberRows: [first: number, last: number][];
  memberFocus: number;
  symbolFocus: number;
  /** Once it differs from the one that the table starts with. */
  symbolQuery: SymbolQuery | undefined;
  /** Once it differs from the one that the tab starts with. */
  sizeQuery: SizeQuery | undefined;
  sizeSort: Sort<SizeColumn>;
  sizeFocus: number;
  /** The outline's share of the structure view, once the divider has been moved. */
  split: number | undefined;
  query: string;
  findMode: FindMode;
}

interface State extends Saved {
  summary: Summary | undefined;
  /** Grows whenever everything must be fetched again. */
  generation: number;
  busy: { fraction?: number } | undefined;
  /** Why the last work did not finish. */
  interruption: string | undefined;
  box: 'find' | 'goToOffset' | undefined;
  found: FindStatus | undefined;
  matchIndex: number;
  problemIndex: number;
  /** Whether the user has asked for what takes reading all of a large file. */
  readsAll: boolean;
  back: Place[];
  forward: Place[];
  /** What each list should scroll to: a row or, in the hex view, a byte. A new object is a new request. */
  reveal: Partial<Record<ListName, { index: number }>>;
  /** What should take the keyboard focus next. */
  focus: { on: ListName | 'box' } | undefined;
}

export const STATE_VERSION = 2;

const defaults: Saved = {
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
  symbolQuery: undefined,
  sizeQuery: undefined,
  sizeSort: { column: 'size', descending: true },
  sizeFocus: -1,
  split: undefined,
  query: '',
  findMode: 'names',
};

const stored = vscode.getState();

/** Each list's first visible row. Kept apart from the state, since scrolling must not redraw the page. */
export const scrollRows: Partial<Record<ListName, number>> = stored?.scroll ?? {};

export const state: Readonly<State> = {
  ...defaults,
  ...(stored && { version: 1, ...stored }),
  summary: undefined,
  generation: 0,
  busy: undefined,
  interruption: undefined,
  box: undefined,
  found: undefined,
  matchIndex: -1,
  problemIndex: -1,
  readsAll: false,
  back: [],
  forward: [],
  reveal: {},
  focus: undefined,
};

const SAVE_DELAY_MS = 30;
let redraw: (() => void) | undefined;
let saveTimer: ReturnType<typeof setTimeout> | undefined;

export function save(): void {
  saveTimer ??= setTimeout(() => {
    saveTimer = undefined;
    const saved = Object.fromEntries(Object.keys(defaults).map((key) => [key, state[key as keyof Saved]]));
    vscode.setState({ ...saved, scroll: scrollRows });
  }, SAVE_DELAY_MS);
}

export function update(change: Partial<State>): void {
  Object.assign(state, change);
  redraw?.();
  save();
}

/** Gives a function that redraws the calling component. */
export function useRedraw(): () => void {
  const [, setCount] = useState(0);
  return () => setCount((count) => count + 1);
}

/** Makes the calling component, the root, follow the state. */
export function useStateUpdates(): void {
  redraw = useRedraw();
}
