// The list of the Types tab, with its filters and the pane of the selected type.
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { counted, grouped } from '../../src/core/base/text';
import type { SortOrder, TypeColumn, TypeOverview, TypeQuery } from '../../src/protocol';
import { ROOM_IN_ROW, withoutTemplateArguments } from '../controls/abbreviate';
import { gridRow, Icon, TEXT_INPUT_MENU } from '../controls/basics';
import { goToSource } from '../controls/Code';
import { SortHeader } from '../controls/SortHeader';
import { pendingRow, VirtualList } from '../controls/VirtualList';
import { request, SKIP_REQUEST, useAnswer, useLatest } from '../store/host';
import { useRows } from '../store/pages';
import { state, update } from '../store/state';
import { findSelectedType, rearrangeTypes, selectTypeRow } from './selection';
import { TypePane } from './TypePane';

const COLUMNS = { name: 'Name', kind: 'Kind', size: 'Size', padding: 'Padding' };
const KINDS = { record: 'Structures', enum: 'Enums', typedef: 'Typedefs' };

function TypeFilters({ overview, listed }: { overview: TypeOverview; listed?: number }): JSX.Element {
  const { filter, only } = state.typeQuery;
  const { typeCount, conflictCount } = overview;
  const showsConflicts = conflictCount > 0 || only === 'conflict';
  const choices = { ...KINDS, ...(showsConflicts && { conflict: counted(conflictCount, 'conflict') }) };
  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === 'Escape') rearrangeTypes({ filter: '' });
    if (event.key !== 'ArrowDown' && event.key !== 'Enter') return;
    event.preventDefault();
    update({ focus: { on: 'types' } });
  }
  return (
    <div class="box filters">
      <input
        id="type-filter"
        data-vscode-context={TEXT_INPUT_MENU}
        type="text"
        aria-label="Filter types by name"
        placeholder="Filter by name"
        spellcheck={false}
        value={filter}
        onInput={({ currentTarget }) => rearrangeTypes({ filter: currentTarget.value })}
        onKeyDown={onKeyDown}
      />
      <span role="group" class="toggles" aria-label="Filter by kind">
        {(Object.entries(choices) as [TypeQuery['only'], string][]).map(([choice, label]) => (
          <button
            aria-pressed={only === choice}
            onClick={() => rearrangeTypes({ only: only === choice ? undefined : choice })}
          >
            {label}
          </button>
        ))}
      </span>
      <span class="symbol-status muted" role="status">
        {listed !== undefined && listed < typeCount && `${grouped(listed)} of `}
        {counted(typeCount, 'type')}
      </span>
    </div>
  );
}

function sortTypes(sort: SortOrder<TypeColumn>): void {
  // People look for the largest types and the most padding, so those columns are first sorted in descending order.
  const isNumeric = sort.column === 'size' || sort.column === 'padding';
  const startsDescending = isNumeric && sort.column !== state.typeQuery.sort.column;
  rearrangeTypes({ sort: startsDescending ? { ...sort, descending: true } : sort });
}

export function TypeList({ overview }: { overview: TypeOverview }): JSX.Element {
  const { generation, typeQuery: query, typeFocus, selectedType } = state;
  const rows = useRows((span) => request('types', { ...span, query }), [generation, query]);
  const answer = useAnswer('typeDetails', selectedType ?? SKIP_REQUEST);
  const details = useLatest(answer);
  const pane = useRef<HTMLElement>(null);
  useEffect(() => void findSelectedType(), [generation, query]);
  useEffect(() => pane.current?.scrollTo(0, 0), [details?.name]);

  const select = (index: number): void => void selectTypeRow(index, rows.get(index));
  const showSource = (): void => goToSource(answer?.definitions[0]?.source);

  function onKey({ key }: KeyboardEvent): boolean {
    if (key === 'Enter') showSource();
    return key === 'Enter';
  }

  function renderRow(index: number): JSX.Element {
    const row = rows.peek(index);
    if (!row) return pendingRow(index);
    return (
      <div
        key={index}
        {...gridRow('type', index, typeFocus)}
        onMouseDown={() => select(index)}
        onDblClick={showSource}
      >
        <span role="gridcell" class="name code" title={row.name}>
          {row.hasConflict && <Icon name="warning" label="defined in different ways" />}{' '}
          {row.name.length <= ROOM_IN_ROW ? row.name : withoutTemplateArguments(row.name)}{' '}
          {row.origin && <span class="muted">{row.origin}</span>}
        </span>
        <span role="gridcell" class="kind muted">
          {row.kind}
        </span>
        <span role="gridcell" class="size">
          {row.size === undefined ? '–' : grouped(row.size)}
        </span>
        <span role="gridcell" class="padding muted">
          {row.padding ? grouped(row.padding) : '–'}
        </span>
      </div>
    );
  }

  return (
    <>
      <TypeFilters overview={overview} listed={rows.latest?.total} />
      <div class="type-panes">
        <VirtualList
          name="types"
          {...{ onKey, renderRow }}
          attributes={{ role: 'grid', 'aria-label': 'Types', 'aria-rowcount': rows.total + 1 }}
          count={rows.total}
          header={<SortHeader labels={COLUMNS} sort={query.sort} onSort={sortTypes} />}
          active={typeFocus}
          activeId={rows.peek(typeFocus) && `type-${typeFocus}`}
          onMove={select}
        />
        <section ref={pane} class="type-pane" aria-label="Layout" tabIndex={0}>
          {selectedType && details ? (
            <TypePane details={details} />
          ) : (
            <p class="muted">
              {rows.latest?.total === 0 ? 'No type matches the filter.' : 'Select a type to see its layout.'}
            </p>
          )}
        </section>
      </div>
    </>
  );
}
