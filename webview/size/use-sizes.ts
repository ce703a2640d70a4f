// Fetches the rows and the treemap of one level of parts, and fetches them again while the host is still measuring.
import { useRef } from 'preact/hooks';
import type { PageRange, SizeMap, SizePage, SizeQuery, SizeRow } from '../../src/protocol';
import { useGrowth, type Growth } from '../store/growth';
import { request, SKIP_REQUEST, useAnswer } from '../store/host';
import { useRows, type PagedRows } from '../store/pages';
import { state, update, useRedraw } from '../store/state';

interface Sizes {
  map?: SizeMap;
  rows: PagedRows<SizeRow, SizePage>;
  /** Present while the sizes are partial. */
  growth?: Growth;
}

/** What is remembered for as long as one list is shown: that of one query, in one order and one version of the file. */
interface ShownList {
  id: string;
  hasRows?: boolean;
  selected?: { row: number; key: string };
}

export function useSizes(query: SizeQuery): Sizes {
  const { generation, sizeSort: sort, sizeFocus } = state;
  const redraw = useRedraw();
  const wasPartial = useRef(false);
  const measured = wasPartial.current ? { grouping: query.grouping } : SKIP_REQUEST;
  const growth = useGrowth('measureSizes', measured, ['sizes', 'sizeMap']);

  const levelId = JSON.stringify([generation, query]);
  const answer = useAnswer('sizeMap', { ...query, step: growth.step });
  const lastMap = useRef<{ levelId: string; map: SizeMap } | undefined>(undefined);
  if (answer) lastMap.current = { levelId, map: answer };
  const map = lastMap.current?.levelId === levelId ? lastMap.current.map : undefined;

  const listId = JSON.stringify([levelId, sort]);
  const shown = useRef<ShownList>({ id: listId });
  if (shown.current.id !== listId) shown.current = { id: listId };
  const list = shown.current;

  /** Rows change places as they grow, and the selection stays with its part. */
  async function fetchRows(span: PageRange): Promise<SizePage> {
    const { selected } = list;
    const page = await request('sizes', { ...span, query, sort, selectedKey: selected?.key });
    list.hasRows = true;
    const isStillSelected = shown.current.selected === selected && selected?.row === state.sizeFocus;
    if (isStillSelected && page.selectedRow !== undefined && page.selectedRow !== selected.row) {
      selected.row = page.selectedRow;
      update({ sizeFocus: selected.row });
    }
    return page;
  }
  const rows = useRows<SizeRow, SizePage>(fetchRows, [listId, growth.step]);
  if (list.hasRows && list.selected?.row !== sizeFocus) {
    const key = rows.peek(sizeFocus)?.key;
    list.selected = key === undefined ? undefined : { row: sizeFocus, key };
  }

  const isPartial = map?.isPartial === true || rows.latest?.isPartial === true;
  if (isPartial !== wasPartial.current) {
    wasPartial.current = isPartial;
    redraw();
  }
  return { map, rows, growth: isPartial ? growth : undefined };
}
