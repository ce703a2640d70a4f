// A table of one level of parts, beside their treemap. It shows the size of a file, and that of a program.
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { counted, grouped, percentage } from '../../src/core/base/text';
import type {
  SizeColumn,
  SizeGrouping,
  SizeMap,
  SizeQuery,
  SizeRow,
  SortOrder,
  TreemapTile,
} from '../../src/protocol';
import { GrowthStatus } from '../controls/GrowthStatus';
import { Remarks } from '../controls/Remarks';
import { SortHeader } from '../controls/SortHeader';
import { pendingRow, VirtualList } from '../controls/VirtualList';
import { gridRow, Icon, LinkButton } from '../controls/basics';
import type { Growth } from '../store/growth';
import { state, update } from '../store/state';
import { Treemap } from './Treemap';
import { closePart, openPart, selectSizeRow, showParts } from './navigation';
import { useSizes } from './use-sizes';

/** What differs between the sizes of a file and those of a program. */
export interface SizePresentation {
  /** The first of the breadcrumbs. */
  whole: string;
  groupings: Partial<Record<SizeGrouping, string>>;
  columns: Partial<Record<SizeColumn, string>>;
  /** What to call a part that has no kind, because it is a whole file. */
  kindOfWhole(query: SizeQuery): string;
  /** Called for Enter, and for a double click on a row. */
  onEnter: (query: SizeQuery, part: TreemapTile) => void;
  /** Called for a click on a name or a tile. `isSelected` tells whether the part was selected before the click. */
  onClick: (query: SizeQuery, part: TreemapTile, click: { isSelected: boolean }) => void;
  renderFooter?(query: SizeQuery, selected: SizeRow | undefined): JSX.Element;
}

interface SizeBarProps {
  presentation: SizePresentation;
  query: SizeQuery;
  map?: SizeMap;
  growth?: Growth;
}

/** The buttons that choose the grouping, and the breadcrumbs of the opened parts. */
function SizeBar({ presentation: { whole, groupings }, query, map, growth }: SizeBarProps): JSX.Element {
  const names = [whole, ...(map?.trail.map(({ name }) => name) ?? [])];
  return (
    <div class="box filters">
      <span role="group" class="toggles" aria-label="Group by">
        {(Object.entries(groupings) as [SizeGrouping, string][]).map(([grouping, label]) => (
          <button
            aria-pressed={grouping === query.grouping}
            title={`Group by ${label.toLowerCase()}`}
            onClick={() => showParts({ grouping, path: [] })}
          >
            {label}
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
      <span class="symbol-status muted" role="status" aria-busy={growth && !growth.isStopped}>
        {map && counted(map.size, 'byte')}
        {map && growth && ' so far'}
      </span>
      {growth && <GrowthStatus growth={growth} />}
    </div>
  );
}

interface SizePanesProps {
  requestedQuery: SizeQuery;
  presentation: SizePresentation;
}

export function SizePanes({ requestedQuery, presentation }: SizePanesProps): JSX.Element {
  const { sizeSort: sort, sizeFocus } = state;
  const { columns, onEnter, onClick } = presentation;
  const wasSelectedAtPress = useRef(false);
  const { map, rows, growth } = useSizes(requestedQuery);
  // A rebuilt file may have lost the part that was open, so the path is cut to what the host found.
  const query = map ? { ...requestedQuery, path: map.trail.map(({ key }) => key) } : requestedQuery;
  // The Cancel button goes when the measuring ends, and must not take the keyboard focus with it.
  useEffect(() => {
    if (!growth) return;
    return (): void => {
      if (document.hasFocus() && document.activeElement === document.body) update({ focus: { on: 'size' } });
    };
  }, [growth !== undefined]);
  const focused = rows.peek(sizeFocus);

  function onKey({ key }: KeyboardEvent): boolean {
    function withFocusedRow(action: (query: SizeQuery, row: SizeRow) => void): void {
      void rows.get(sizeFocus).then((row) => {
        if (row) action(query, row);
      });
    }
    if (key === 'ArrowLeft' || key === 'Backspace') closePart(query);
    else if (key === 'Enter') withFocusedRow(onEnter);
    else if (key === 'ArrowRight') withFocusedRow(openPart);
    else return false;
    return true;
  }

  function renderRow(index: number): JSX.Element {
    const row = rows.peek(index);
    if (!row) return pendingRow(index);
    return (
      <div
        key={index}
        {...gridRow('size', index, sizeFocus)}
        onMouseDown={() => {
          wasSelectedAtPress.current = index === sizeFocus;
          selectSizeRow(index);
        }}
        onDblClick={({ target }) => {
          if (!(target as Element).closest('.follow, .twistie')) onEnter(query, row);
        }}
      >
        <span role="gridcell" class="name" title={row.name}>
          <span
            class="twistie"
            title={row.hasParts ? 'Show its parts (Right)' : undefined}
            onClick={() => openPart(query, row)}
          >
            {row.hasParts && <Icon name="chevron-right" label="has parts" />}
          </span>
          <span
            class="follow"
            onClick={() => onClick(query, row, { isSelected: wasSelectedAtPress.current })}
          >
            {row.name}
          </span>
        </span>
        <span role="gridcell" class="kind muted">
          <span class="swatch" data-kind={row.kind ?? 'member'} />{' '}
          {row.kind ?? presentation.kindOfWhole(query)}
        </span>
        <span role="gridcell" class="size">
          {grouped(row.size)} <span class="share muted">{map && percentage(row.size, map.size)}</span>
        </span>
        {columns.memory && (
          <span role="gridcell" class="memory muted">
            {row.memorySize > 0 ? grouped(row.memorySize) : '–'}
          </span>
        )}
      </div>
    );
  }

  const onSort = (next: SortOrder<SizeColumn>): void => {
    // People look for the largest parts, so a column of sizes is first sorted in descending order.
    const startsDescending =
      next.column !== sort.column && (next.column === 'size' || next.column === 'memory');
    update({ sizeSort: startsDescending ? { ...next, descending: true } : next });
    selectSizeRow(-1);
  };
  return (
    <>
      <SizeBar {...{ presentation, query, map, growth }} />
      {map?.remarks && <Remarks remarks={map.remarks} />}
      <div class="size-panes">
        <VirtualList
          name="size"
          {...{ onKey, renderRow }}
          attributes={{ role: 'grid', 'aria-label': 'Sizes', 'aria-rowcount': rows.total + 1 }}
          count={rows.total}
          header={<SortHeader labels={columns} sort={sort} onSort={onSort} />}
          active={sizeFocus}
          activeId={focused && `size-${sizeFocus}`}
          onMove={selectSizeRow}
        />
        <Treemap {...{ map, query }} selectedKey={focused?.key} onPick={onClick} />
      </div>
      {presentation.renderFooter?.(query, focused)}
    </>
  );
}
