import type { FindStatus } from '../../src/protocol';
import { cancel, request } from '../store/host';
import { mainListOf, selectMember, show } from '../store/navigation';
import { state, update } from '../store/state';
import { currentQuery, selectSymbol } from '../symbols/arrangement';

const TYPING_PAUSE_MS = 200;

let lastSearch = Date.now();
let typingTimer: ReturnType<typeof setTimeout> | undefined;
let showsFirstMatch = true;

export function openBox(box: 'find' | 'goToOffset'): void {
  const isNew = state.box !== box;
  update({ box, focus: { on: 'box' } });
  if (box === 'find' && isNew) void startSearch(false);
}

export function closeBox(): void {
  stopSearch();
  update({ box: undefined, found: undefined, focus: { on: mainListOf(state.view) } });
}

export function stopSearch(): void {
  clearTimeout(typingTimer);
  typingTimer = undefined;
  lastSearch++;
  cancel('find');
  if (state.found?.state === 'running') update({ found: { ...state.found, state: 'cancelled' } });
}

export function setQuery(query: string): void {
  stopSearch();
  update({ query });
  typingTimer = setTimeout(() => void startSearch(), TYPING_PAUSE_MS);
}

export async function startSearch(showFirst = true): Promise<void> {
  stopSearch();
  const { query, findMode: mode, view } = state;
  const search = lastSearch;
  const isEmpty = (mode === 'text' ? query : query.trim()) === '';
  showsFirstMatch = showFirst;
  update({ found: isEmpty ? undefined : { search, count: 0, state: 'running' }, matchIndex: -1 });
  if (isEmpty) return;
  onFound(
    await request('find', { search, query, mode, view, symbolQuery: currentQuery() }).catch(
      (): FindStatus => ({
        search,
        count: 0,
        state: 'cancelled',
      }),
    ),
  );
}

export function onFound(found: FindStatus): void {
  if (found.search !== lastSearch) return;
  update({ found });
  if (showsFirstMatch && state.matchIndex < 0 && found.count > 0) void stepMatch(1);
}

export async function stepMatch(step: 1 | -1): Promise<void> {
  if (typingTimer !== undefined) return startSearch();
  const count = state.found?.count ?? 0;
  if (count === 0) return;
  const index = state.matchIndex < 0 && step < 0 ? count - 1 : (state.matchIndex + step + count) % count;
  update({ matchIndex: index });
  const target = await request('match', { index });
  if (!target || state.matchIndex !== index) return;
  if (target.kind === 'member' && state.view === 'members') await selectMember(target.member);
  else {
    const isListed = target.kind === 'symbol' && state.view === 'symbols' && (await selectSymbol(target));
    if (!isListed) await show(target);
  }
}
