// Everything that moves the selection in the outline and the hex view: jumps, the Back and Forward history, stepping
// through problems, and keeping the user's position when the file is loaded again.
import type {
  ExpandedRows,
  LibrarySummary,
  OutlineLocation,
  OutlineRow,
  NavigationTarget,
  TypeAddress,
  ViewName,
} from '../../src/protocol';
import { request } from './host';
import { state, update, type HistoryEntry, type ListName } from './state';

const HISTORY_LENGTH = 100;

/** Counts moves of the selection, so that a late response to an earlier move is dropped. */
let lastMove = 0;

/** Gives the change of state that makes each named list scroll to a row or, for the hex view, to a byte. */
export function revealIn(rows: Partial<Record<ListName, number>>): Pick<typeof state, 'reveal'> {
  return {
    reveal: {
      ...state.reveal,
      ...Object.fromEntries(Object.entries(rows).map(([list, index]) => [list, { index }])),
    },
  };
}

/** The tabs that a file has. */
export function viewsOf({
  memberCount,
  symbolCount,
  symbolTable,
  canHaveDebugInfo,
}: LibrarySummary): ViewName[] {
  const views: ViewName[] = ['structure'];
  if (memberCount > 0) views.push('members');
  if (symbolCount > 0 || symbolTable) views.push('symbols');
  if (canHaveDebugInfo) views.push('types');
  return [...views, 'size'];
}

export function mainListOf(view: ViewName): ListName {
  return view === 'structure' ? 'outline' : view;
}

/** The current expansion, with the given rows and all their descendants collapsed. */
function expansionWithout(keys: string[]): ExpandedRows {
  const isKept = ([key]: [string, string]): boolean =>
    !keys.some((collapsedKey) => key === collapsedKey || key.startsWith(`${collapsedKey}/`));
  return Object.fromEntries(Object.entries(state.expansion ?? {}).filter(isKept));
}

/** Gives the current expansion if it has the same rows, since a new object makes the outline fetch its rows again. */
function reuseIfUnchanged(expansion: ExpandedRows): ExpandedRows {
  const keys = Object.keys(expansion);
  const old = state.expansion ?? {};
  return keys.length === Object.keys(old).length && keys.every((key) => key in old) ? old : expansion;
}

/** Selects the outline row that stands for a target. */
async function selectTarget(target: NavigationTarget): Promise<OutlineLocation | undefined> {
  const move = ++lastMove;
  const kept = expansionWithout(state.openedByJump);
  const location = await request('locate', { target, expansion: kept });
  if (!location || move !== lastMove) return undefined;
  const { row, rowIndex, ancestors } = location;
  update({
    expansion: reuseIfUnchanged({ ...kept, ...ancestors }),
    openedByJump: Object.keys(ancestors).filter((key) => !(key in kept)),
    selected: row,
    selectedIndex: rowIndex,
    ...revealIn({ outline: rowIndex }),
  });
  return location;
}

function currentHistoryEntry(): HistoryEntry {
  const { view, selected, range, byteCursor, selectedType } = state;
  if (view === 'types') return { view, type: selectedType };
  if (byteCursor && range) return { view, target: { kind: 'bytes', ...range } };
  return { view, target: selected && { kind: 'row', key: selected.key } };
}

/** Shows a target in the Structure tab, without adding to the history. */
export async function show(target: NavigationTarget): Promise<void> {
  const range = (await selectTarget(target))?.range;
  if (!range) return;
  const byteCursor =
    target.kind === 'bytes'
      ? { anchor: range.offset + Math.max(0, range.size - 1), focus: range.offset }
      : undefined;
  update({ view: 'structure', range, byteCursor, ...revealIn({ hex: range.offset }) });
}

function addToHistory(): void {
  update({ back: [...state.back.slice(-HISTORY_LENGTH), currentHistoryEntry()], forward: [] });
}

/** Selects a type in the Types tab. The filters are cleared, since they may hide it. */
function showType(type: TypeAddress): void {
  update({
    view: 'types',
    selectedType: type,
    typeQuery: { filter: '', sort: state.typeQuery.sort },
    typeFocus: -1,
    focus: { on: 'types' },
  });
}

/** Shows a type as a step that Back can undo. */
export function followType(type: TypeAddress): void {
  addToHistory();
  showType(type);
}

/** Shows a target as a step that Back can undo, and then gives the keyboard focus to the list `focus`. */
export async function jump(target: NavigationTarget, focus?: ListName): Promise<void> {
  addToHistory();
  await show(target);
  if (focus) update({ focus: { on: focus } });
}

export async function selectMember(member: number): Promise<void> {
  const row = await request('memberRow', { member, sort: state.sort });
  update({ memberFocus: row, memberRows: [[row, row]], ...revealIn({ members: row }) });
}

/** Jumps to the bytes that a relocation patches. */
export function showPatched({ patches }: OutlineRow): void {
  if (patches) void jump({ kind: 'bytes', ...patches });
}

export async function stepHistory(direction: 'back' | 'forward'): Promise<void> {
  const destination = state[direction].at(-1);
  if (!destination) return;
  const opposite = direction === 'back' ? 'forward' : 'back';
  update({
    [direction]: state[direction].slice(0, -1),
    [opposite]: [...state[opposite], currentHistoryEntry()],
  });
  if (destination.target && destination.view === 'structure') await show(destination.target);
  if (destination.type) showType(destination.type);
  if (destination.view !== state.view || document.activeElement === document.body)
    update({ view: destination.view, focus: { on: mainListOf(destination.view) } });
}

/** Selects an outline row. The highlight moves at once, even if the row's page has yet to arrive. */
export async function selectRow(
  index: number,
  row: Promise<OutlineRow | undefined> | OutlineRow,
): Promise<void> {
  const move = ++lastMove;
  update({ selectedIndex: index, openedByJump: [], ...revealIn({ outline: index }) });
  const selected = await row;
  if (!selected || move !== lastMove) return;
  const { offset, size } = selected;
  update({ selected, range: { offset, size }, byteCursor: undefined, ...revealIn({ hex: offset }) });
}

export function setExpanded(row: OutlineRow, { expanded }: { expanded: boolean }): void {
  if (row.expanded === undefined) return;
  update({
    expansion: expanded ? { ...state.expansion, [row.key]: row.label } : expansionWithout([row.key]),
    openedByJump: [],
  });
}

export function isExpanded(row: OutlineRow): boolean {
  return row.key in (state.expansion ?? {});
}

export function toggleExpanded(row: OutlineRow): void {
  setExpanded(row, { expanded: !isExpanded(row) });
}

export function selectBytes(anchor: number, focus: number): void {
  const range = { offset: Math.min(anchor, focus), size: Math.abs(focus - anchor) + 1 };
  update({ range, byteCursor: { anchor, focus }, ...revealIn({ hex: focus }) });
  void selectTarget({ kind: 'bytes', ...range });
}

/** Jumps to the next or the previous problem or, with a step of 0, to the problem that the banner shows. */
export function stepProblem(step: 1 | -1 | 0): void {
  const problems = state.summary?.diagnostics ?? [];
  if (problems.length === 0) return;
  // The banner shows the first problem before any has been visited, so the first step goes there.
  const index =
    state.problemIndex < 0 && step >= 0
      ? 0
      : (Math.max(0, state.problemIndex) + step + problems.length) % problems.length;
  const { offset, length } = problems[index]!;
  update({ problemIndex: index });
  void jump({ kind: 'bytes', offset, size: Math.max(1, length) });
}

/** Jumps to the target that the host was asked to show, if there is one. */
export async function showHostTarget(): Promise<void> {
  const target = await request('takeTarget');
  if (!target) return;
  const problemIndex =
    state.summary?.diagnostics.findIndex(
      ({ offset }) => target.kind === 'bytes' && offset === target.offset,
    ) ?? -1;
  if (problemIndex >= 0) update({ problemIndex });
  await jump(target);
}

/** Fetches the diagnostics that checking the members found, and leaves the selection as it is. */
export async function loadProblems(): Promise<void> {
  const summary = await request('summary');
  const old = state.summary;
  // A different version means that a `load` is under way, whose summary may be from before the check ended.
  if (old?.version !== summary.version) return load();
  if (summary.diagnostics.length === old.diagnostics.length) {
    update({ summary: { ...old, isChecked: true } });
    return;
  }
  const problemIndex = summary.diagnostics.findIndex(({ offset }) => offset === state.range?.offset);
  update({ summary, problemIndex, generation: state.generation + 1 });
}

/**
 * The expansion and selection from before the file became damaged. A half-written file lacks rows that the finished
 * file will have again, so the next load restores these unless the user has moved the selection since.
 */
let beforeDamage: (Pick<typeof state, 'expansion' | 'selected'> & { move: number }) | undefined;

/** Fetches the file's summary, and keeps the expansion and the selection on the rows with the same labels. */
export async function load(): Promise<void> {
  const summary = await request('summary');
  const loadedState = {
    summary,
    interruption: undefined,
    generation: state.generation + 1,
    problemIndex: -1,
  };
  const { expansion, selected } = beforeDamage?.move === lastMove ? beforeDamage : state;
  const isDamaged = summary.diagnostics.some(({ severity }) => severity === 'error');
  beforeDamage = isDamaged ? { expansion, selected, move: lastMove } : undefined;
  if (summary.notice || summary.size === 0) {
    update(loadedState);
    return;
  }
  if (!expansion) {
    update({ ...loadedState, expansion: summary.firstExpansion });
    return;
  }

  const newKeys = await request('rematch', {
    labels: { ...expansion, ...(selected && { [selected.key]: selected.label }) },
  });
  const rematchedExpansion = Object.fromEntries(
    Object.entries(expansion).flatMap(([key, label]) => (newKeys[key] ? [[newKeys[key], label]] : [])),
  );
  const selectedKey = selected && newKeys[selected.key];
  const location = selectedKey
    ? await request('locate', { target: { kind: 'row', key: selectedKey }, expansion: rematchedExpansion })
    : undefined;
  const byteSelectionFits =
    state.byteCursor && state.range && state.range.offset + state.range.size <= summary.size;
  const hasView = viewsOf(summary).includes(state.view);
  const memberSelectionFits = state.memberRows.every(([, last]) => last < summary.memberCount);
  update({
    ...loadedState,
    expansion: { ...rematchedExpansion, ...location?.ancestors },
    openedByJump: [],
    selected: location?.row,
    selectedIndex: location?.rowIndex ?? -1,
    ...(!byteSelectionFits && { range: location?.range, byteCursor: undefined }),
    ...(!hasView && { view: 'structure' }),
    ...(!memberSelectionFits && { memberRows: [], memberFocus: -1 }),
  });
}
