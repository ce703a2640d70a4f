// Changes the state of the Types tab: its selection, order and filters. The selection is a type's address, and its
// row is looked up whenever the list changes.
import type { TypeQuery, TypeRow } from '../../src/protocol';
import { request } from '../store/host';
import { revealIn } from '../store/navigation';
import { state, update } from '../store/state';

/** Counts moves of the selection, so that a late response to an earlier move is dropped. */
let lastMove = 0;

/** The highlight moves at once, even if the row's page has yet to arrive. */
export async function selectTypeRow(index: number, row: Promise<TypeRow | undefined>): Promise<void> {
  const move = ++lastMove;
  update({ typeFocus: index, ...revealIn({ types: index }) });
  const selected = await row;
  if (selected && move === lastMove) update({ selectedType: selected.address });
}

export function rearrangeTypes(change: Partial<TypeQuery>): void {
  lastMove++;
  update({ typeQuery: { ...state.typeQuery, ...change }, typeFocus: -1, ...revealIn({ types: 0 }) });
}

/** Highlights the row of the selected type. If the filters hide it, no row is highlighted and its layout stays. */
export async function findSelectedType(): Promise<void> {
  const { selectedType: address, typeQuery: query } = state;
  if (!address) return;
  const move = ++lastMove;
  const row = await request('typeRow', { address, query });
  if (move !== lastMove || row === state.typeFocus) return;
  update({ typeFocus: row, ...(row >= 0 && revealIn({ types: row })) });
}
