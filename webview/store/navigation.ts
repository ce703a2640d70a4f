import type { Expansion, Location, OutlineRow, Summary, Target, ViewName } from '../../src/protocol';
import { request } from './host';
import { state, update, type ListName, type Place } from './state';

const HISTORY_LENGTH = 100;

/** Counts moves of the selection, so that a late answer to an earlier one is dropped. */
let lastMove = 0;

export function revealIn(rows: Partial<Record<ListName, number>>): Pick<typeof state, 'reveal'> {
  return {
    reveal: {
      ...state.reveal,
      ...Object.fromEntries(Object.entries(rows).map(([list, index]) => [list, { index }])),
    },
  };
}

export function viewsOf({ memberCount, symbolCount, symbolTable }: Summary): ViewName[] {
  const views: ViewName[] = ['structure'];
  if (memberCount > 0) views.push('members');
  if (symbolCount > 0 || symbolTable) views.push('symbols');
  return [...views, 'size'];
}

export function mainListOf(view: ViewName): ListName {
  return view === 'structure' ? 'outline' : view;
}

/** The expansion without some rows and all that is below them. */
function without(keys: string[]): Expansion {
  const isKept = ([key]: [string, string]): boolean =>
    !keys.some((gone) => key === gone || key.startsWith(`${gone}/`));
  return Object.fromEntries(Object.entries(state.expansion ?? {}).filter(isKept));
}

/** Keeps the same object for the same rows, since a new one makes the outline fetch again. */
function stable(expansion: Expansion): Expansion {
  const keys = Object.keys(expansion);
  const old = state.expansion ?? {};
  return keys.length === Object.keys(old).length && keys.every((key) => key in old) ? old : expansion;
}

/** Selects the outline row that stands for a target. */
async function selectTarget(target: Target): Promise<Location | undefined> {
  const move = ++lastMove;
  const kept = without(state.openedByJump);
  const location = await request('locate', { target, expansion: kept });
  if (!location || move !== lastMove) return undefined;
  const { row, rowIndex, ancestors } = location;
  update({
    expansion: stable({ ...kept, ...ancestors }),
    openedByJump: Object.keys(ancestors).filter((key) => !(key in kept)),
    selected: row,
    selectedIndex: rowIndex,
    ...revealIn({ outline: rowIndex }),
  });
  return location;
}

function here(): Place {
  const { view, selected, range, byteCursor } = state;
  return {
    view,
    target:
      byteCursor && range ? { kind: 'bytes', ...range } : selected && { kind: 'row', key: selected.key },
  };
}

/** Shows a target in the structure view, without a step in the history. */
export async function show(target: Target): Promise<void> {
  const range = (await selectTarget(target))?.range;
  if (!range) return;
  const byteCursor =
    target.kind === 'bytes'
      ? { anchor: range.offset + Math.max(0, range.size - 1), focus: range.offset }
      : undefined;
  update({ view: 'structure', range, byteCursor, ...revealIn({ hex: range.offset }) });
}

export async function jump(target: Target, focus?: ListName): Promise<void> {
  update({ back: [...state.back.slice(-HISTORY_LENGTH), here()], forward: [] });
  await show(target);
  if (focus) update({ focus: { on: focus } });
}

export async function selectMember(member: number): Promise<void> {
  const row = await request('memberRow', { member, sort: state.sort });
  update({ memberFocus: row, memberRows: [[row, row]], ...revealIn({ members: row }) });
}

export function showPatched({ patches }: OutlineRow): void {
  if (patches) void jump({ kind: 'bytes', ...patches });
}

export async function travel(direction: 'back' | 'forward'): Promise<void> {
  const place = state[direction].at(-1);
  if (!place) return;
  const opposite = direction === 'back' ? 'forward' : 'back';
  update({ [direction]: state[direction].slice(0, -1), [opposite]: [...state[opposite], here()] });
  if (place.target && place.view === 'structure') await show(place.target);
  if (place.view !== state.view || document.activeElement === document.body)
    update({ view: place.view, focus: { on: mainListOf(place.view) } });
}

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

export function setExpanded(row: OutlineRow, expanded: boolean): void {
  if (row.expanded === undefined) return;
  update({
    expansion: expanded ? { ...state.expansion, [row.key]: row.label } : without([row.key]),
    openedByJump: [],
  });
}

export function isExpanded(row: OutlineRow): boolean {
  return row.key in (state.expansion ?? {});
}

export function selectBytes(anchor: number, focus: number): void {
  const range = { offset: Math.min(anchor, focus), size: Math.abs(focus - anchor) + 1 };
  update({ range, byteCursor: { anchor, focus }, ...revealIn({ hex: focus }) });
  void selectTarget({ kind: 'bytes', ...range });
}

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

/** Goes where the host was asked to, if anywhere. */
export async function followHost(): Promise<void> {
  const target = await request('takeTarget');
  if (!target) return;
  const problem =
    state.summary?.diagnostics.findIndex(
      ({ offset }) => target.kind === 'bytes' && offset === target.offset,
    ) ?? -1;
  if (problem >= 0) update({ problemIndex: problem });
  await jump(target);
}

/** Takes in what the check of the members found, and leaves all else as it is. */
export async function loadProblems(): Promise<void> {
  const summary = await request('summary');
  const old = state.summary;
  // Otherwise a `load` is under way, which may have asked too early.
  if (old?.version !== summary.version) return load();
  if (summary.diagnostics.length === old.diagnostics.length)
    return update({ summary: { ...old, isChecked: true } });
  const problemIndex = summary.diagnostics.findIndex(({ offset }) => offset === state.range?.offset);
  update({ summary, problemIndex, generation: state.generation + 1 });
}

/** A half-written file lacks rows that the finished one will have again. They return unless the user has moved on. */
let beforeDamage: (Pick<typeof state, 'expansion' | 'selected'> & { move: number }) | undefined;

/** Fetches the file, keeping the expansion and selection on the rows of the same names. */
export async function load(): Promise<void> {
  const summary = await request('summary');
  const fresh = { summary, interruption: undefined, generation: state.generation + 1, problemIndex: -1 };
  const { expansion, selected } = beforeDamage?.move === lastMove ? beforeDamage : state;
  const isDamaged = summary.diagnostics.some(({ severity }) => severity === 'error');
  beforeDamage = isDamaged ? { expansion, selected, move: lastMove } : undefined;
  if (summary.notice || summary.size === 0) return update(fresh);
  if (!expansion) return update({ ...fresh, expansion: summary.firstExpansion });

  const keys = await request('rematch', {
    labels: { ...expansion, ...(selected && { [selected.key]: selected.label }) },
  });
  const matched = Object.fromEntries(
    Object.entries(expansion).flatMap(([key, label]) => (keys[key] ? [[keys[key], label]] : [])),
  );
  const key = selected && keys[selected.key];
  const location = key
    ? await request('locate', { target: { kind: 'row', key }, expansion: matched })
    : undefined;
  const keepsBytes = state.byteCursor && state.range && state.range.offset + state.range.size <= summary.size;
  const hasView = viewsOf(summary).includes(state.view);
  const keepsMembers = state.memberRows.every(([, last]) => last < summary.memberCount);
  update({
    ...fresh,
    expansion: { ...matched, ...location?.ancestors },
    openedByJump: [],
    selected: location?.row,
    selectedIndex: location?.rowIndex ?? -1,
    ...(!keepsBytes && { range: location?.range, byteCursor: undefined }),
    ...(!hasView && { view: 'structure' }),
    ...(!keepsMembers && { memberRows: [], memberFocus: -1 }),
  });
}
