// Changes the state of the comparison page. The selection is a change's address, and its row is looked up whenever the
// list changes.
import type { ChangeRow } from '../../src/protocol';
import { request, SLOW_MS } from '../store/host';
import { state, update } from '../store/state';

/** These count loads and moves of the selection, so that a late response to an earlier one is dropped. */
let lastLoad = 0;
let lastMove = 0;

/** The last verdict stays for a moment, so that a quick comparison does not flash, but no longer: it may be wrong. */
export async function reload(): Promise<void> {
  const load = ++lastLoad;
  const files = await request('comparedFiles');
  update({ comparedUris: { before: files.before.uri, after: files.after.uri }, interruption: undefined });
  function dropVerdict(): void {
    if (load === lastLoad) update({ comparison: { files } });
  }
  const timer = setTimeout(dropVerdict, SLOW_MS);
  try {
    const summary = await request('verdict');
    if (load === lastLoad) update({ comparison: { files, summary }, generation: state.generation + 1 });
  } catch (failure) {
    dropVerdict();
    throw failure;
  } finally {
    clearTimeout(timer);
  }
}

/** The highlight moves at once, even if the row's page has yet to arrive. */
export async function selectChange(index: number, row: Promise<ChangeRow | undefined>): Promise<void> {
  const move = ++lastMove;
  update({ changeFocus: index, reveal: { changes: { index } } });
  const selected = await row;
  if (selected && move === lastMove) update({ selectedChange: selected.address });
}

export function filterChanges(changeFilter: string): void {
  lastMove++;
  update({ changeFilter, changeFocus: -1, reveal: { changes: { index: 0 } } });
}

/** Highlights the row of the selected change or, if that is gone or hidden, selects the first row. */
export async function findSelectedChange(): Promise<void> {
  const { selectedChange: address, changeFilter: filter } = state;
  const move = ++lastMove;
  const index = address ? await request('changeRow', { address, filter }) : -1;
  const selectedChange =
    index < 0 ? (await request('changes', { filter, from: 0, count: 1 })).rows[0]?.address : address;
  if (move !== lastMove) return;
  const changeFocus = selectedChange ? Math.max(0, index) : -1;
  const hasMoved = selectedChange && changeFocus !== state.changeFocus;
  update({ selectedChange, changeFocus, ...(hasMoved && { reveal: { changes: { index: changeFocus } } }) });
}
