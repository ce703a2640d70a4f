// Opens and closes the boxes, runs searches in the host, and steps through their matches.
import type { FindStatus } from '../../src/protocol';
import { cancel, request } from '../store/host';
import { mainListOf, selectMember, show } from '../store/navigation';
import { state, update } from '../store/state';
import { currentQuery, selectSymbol } from '../symbols/arrangement';

const TYPING_PAUSE_MS = 200;

/** News of any other search is ignored. Starting from the time keeps the ids apart from an earlier page's. */
let currentSearchId = Date.now();
let typingTimer: ReturnType<typeof setTimeout> | undefined;
let showsFirstMatch = true;

export function openBox(box: 'find' | 'goToOffset'): void {
  // Types are not among the names that Find searches, so their tab's own filter stands in for it.
  const typeFilter = document.querySelector<HTMLInputElement>('#type-filter');
  if (box === 'find' && typeFilter) {
    typeFilter.focus();
    typeFilter.select();
    return;
  }
  const wasClosed = state.box !== box;
  update({ box, focus: { on: 'box' } });
  if (box === 'find' && wasClosed) void startSearch({ showFirstMatch: false });
}

export function closeBox(): void {
  stopSearch();
  update({ box: undefined, found: undefined, focus: { on: mainListOf(state.view) } });
}

export function stopSearch(): void {
  clearTimeout(typingTimer);
  typingTimer = undefined;
  currentSearchId++;
  cancel('find');
  if (state.found?.state === 'running') update({ found: { ...state.found, state: 'cancelled' } });
}

export function setQuery(query: string): void {
  stopSearch();
  update({ query });
  typingTimer = setTimeout(() => void startSearch(), TYPING_PAUSE_MS);
}

export async function startSearch({ showFirstMatch = true } = {}): Promise<void> {
  stopSearch();
  const { query, findMode: mode, view } = state;
  const search = currentSearchId;
  const isEmpty = (mode === 'text' ? query : query.trim()) === '';
  showsFirstMatch = showFirstMatch;
  update({ found: isEmpty ? undefined : { search, count: 0, state: 'running' }, matchIndex: -1 });
  if (isEmpty) return;
  const cancelled: FindStatus = { search, count: 0, state: 'cancelled' };
  const params = { search, query, mode, view, symbolQuery: currentQuery() };
  onFound(await request('find', params).catch(() => cancelled));
}

export function onFound(found: FindStatus): void {
  if (found.search !== currentSearchId) return;
  update({ found });
  if (showsFirstMatch && state.matchIndex < 0 && found.count > 0) void stepMatch(1);
}

export async function stepMatch(step: 1 | -1): Promise<void> {
  // The query has been edited and not yet searched for, so the matches are out of date.
  if (typingTimer !== undefined) return startSearch();
  const count = state.found?.count ?? 0;
  if (count === 0) return;
  const index = state.matchIndex < 0 && step < 0 ? count - 1 : (state.matchIndex + step + count) % count;
  update({ matchIndex: index });
  const target = await request('match', { index });
  if (!target || state.matchIndex !== index) return;
  // A match is shown in the current tab if that tab lists it, and otherwise in the Structure tab.
  if (target.kind === 'member' && state.view === 'members') return selectMember(target.member);
  if (target.kind === 'symbol' && state.view === 'symbols') {
    const isListed = await selectSymbol(target);
    if (isListed) return;
  }
  await show(target);
}
