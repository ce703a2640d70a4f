import { type JSX } from 'preact';
import { counted, grouped, percentage } from '../../src/core/base/text';
import type {
  SizeColumn,
  SizeGrouping,
  SizeMap,
  SizeQuery,
  SizeRow,
  Sort,
  Summary,
} from '../../src/protocol';
import { SortHeader } from '../controls/SortHeader';
import { pendingRow, VirtualList } from '../controls/VirtualList';
import { classes, Icon, LinkButton } from '../controls/basics';
import { request, useAnswer } from '../store/host';
import { useRows } from '../store/pages';
import { state, update } from '../store/state';
import { Treemap } from './Treemap';
import { closePart, currentSizeQuery, goToPart, openPart, selectSizeRow, showParts } from './navigation';

const GROUPINGS: Record<SizeGrouping, string> = { member: 'Member', section: 'Section', symbol: 'Symbol' };
const COLUMNS: Record<SizeColumn, string> = {
  name: 'Name',
  kind: 'Kind',
  size: 'In the file',
  memory: 'In memory',
};

function SizeBar({
  summary,
  query,
  map,
}: {
  summary: Summary;
  query: SizeQuery;
  map?: SizeMap;
}): JSX.Element {
  const groupings = (Object.keys(GROUPINGS) as SizeGrouping[]).filter(
    (each) => each !== 'member' || summary.memberCount > 0,
  );
  const names = ['Whole file', ...(map?.trail.map(({ name }) => name) ?? [])];
  return (
    <div class="box filters">
      <span role="group" class="toggles" aria-label="Group by">
        {groupings.map((grouping) => (
          <button
            aria-pressed={grouping === query.grouping}
            title={`Group by ${grouping}`}
            onClick={() => showParts({ grouping, path: [] })}
          >
            {GROUPINGS[grouping]}
          </button>
        ))}
      </span>
      <span class="trail">
        {names.slice(0, -1).map((name, depth) => (
          <>
            <LinkButton onClick={() => closePart(query, depth)}>{name}</LinkButton>
            {' › '}
          </>
        ))}
        <strong>{names.at(-1)}</strong>
      </span>
      <span class="symbol-status muted" role="status">
        {map && counted(map.size, 'byte')}
      </span>
    </div>
  );
}

/** What takes the space: a table of one level of parts, beside their treemap. */
export function SizeView({ summary }: { summary: Summary }): JSX.Element {
  const { generation, sizeSort: sort, sizeFocus } = state;
  const wanted = currentSizeQuery(summary);
  const map = useAnswer('sizeMap', wanted);
  // A rebuilt file may have lost the part that was open.
  const query = map ? { ...wanted, path: map.trail.map(({ key }) => key) } : wanted;
  const rows = useRows(
    (span) => request('sizes', { ...span, query: wanted, sort }),
    [generation, JSON.stringify(wanted), sort],
  );
  const focused = rows.peek(sizeFocus);

  function onKey({ key }: KeyboardEvent): boolean {
    const actions: Record<string, (row: SizeRow) => void> = {
      Enter: (row) => goToPart(query, row),
      ArrowRight: (row) => openPart(query, row),
    };
    if (key === 'ArrowLeft' || key === 'Backspace') closePart(query);
    else if (actions[key]) void rows.get(sizeFocus).then((row) => row && actions[key]!(row));
    else return false;
    return true;
  }

  function renderRow(index: number): JSX.Element {
    const row = rows.peek(index);
    if (!row) return pendingRow(index);
    return (
      <div
        key={index}
        id={`size-${index}`}
        role="row"
        class={classes('row', index === sizeFocus && 'active')}
        aria-rowindex={index + 2}
        aria-selected={index === sizeFocus}
        onMouseDown={() => selectSizeRow(index)}
        onDblClick={({ target }) => !(target as Element).closest('.follow, .twistie') && goToPart(query, row)}
      >
        <span role="gridcell" class="name" title={row.name}>
          <span
            class="twistie"
            title={row.hasParts ? 'Show its parts (Right)' : undefined}
            onClick={() => openPart(query, row)}
          >
            {row.hasParts && <Icon name="chevron-right" label="has parts" />}
          </span>
          <span class="follow" onClick={() => goToPart(query, row)}>
            {row.name}
          </span>
        </span>
        <span role="gridcell" class="kind muted">
          <span class="swatch" data-kind={row.kind ?? 'member'} /> {row.kind ?? 'member'}
        </span>
        <span role="gridcell" class="size">
          {grouped(row.size)} <span class="share muted">{map && percentage(row.size, map.size)}</span>
        </span>
        <span role="gridcell" class="memory muted">
          {row.memorySize > 0 ? grouped(row.memorySize) : '–'}
        </span>
      </div>
    );
  }

  const onSort = (next: Sort<SizeColumn>): void => {
    // The largest is what one looks for.
    const startsDescending =
      next.column !== sort.column && (next.column === 'size' || next.column === 'memory');
    update({ sizeSort: startsDescending ? { ...next, descending: true } : next });
    selectSizeRow(-1);
  };
  return (
    <>
      <SizeBar {...{ summary, query, map }} />
      <div class="size-panes">
        <VirtualList
          name="size"
          {...{ onKey, renderRow }}
          attributes={{ role: 'grid', 'aria-label': 'Sizes', 'aria-rowcount': rows.total + 1 }}
          count={rows.total}
          header={<SortHeader labels={COLUMNS} sort={sort} onSort={onSort} />}
          active={sizeFocus}
          activeId={focused && `size-${sizeFocus}`}
          onMove={selectSizeRow}
        />
        <Treemap {...{ map, query }} selectedKey={focused?.key} />
      </div>
    </>
  );
}
