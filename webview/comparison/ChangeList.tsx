// The list of changes, with its filter and the pane of the selected change.
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { counted, grouped } from '../../src/core/base/text';
import type { ChangeView, UpdateSummary } from '../../src/protocol';
import { ROOM_IN_ROW, withoutTemplateArguments } from '../controls/abbreviate';
import { gridRow, Icon, TEXT_INPUT_MENU } from '../controls/basics';
import { pendingRow, VirtualList } from '../controls/VirtualList';
import { request } from '../store/host';
import { useRows } from '../store/pages';
import { state, update } from '../store/state';
import { filterChanges, findSelectedChange, selectChange } from './actions';
import { ChangePane } from './ChangePane';

export const FILTER_ID = 'change-filter';

const COLUMNS = { effect: 'Effect', what: 'Change', name: 'Name', message: 'Description' };

function ChangeFilter({ summary, listed }: { summary: UpdateSummary; listed?: number }): JSX.Element {
  const { changeCount, breakingCount } = summary;
  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === 'Escape') filterChanges('');
    else if (event.key === 'ArrowDown' || event.key === 'Enter') update({ focus: { on: 'changes' } });
  }
  return (
    <div class="box filters">
      <input
        id={FILTER_ID}
        data-vscode-context={TEXT_INPUT_MENU}
        type="text"
        aria-label="Filter changes"
        placeholder="Filter by name, kind, member or description"
        spellcheck={false}
        value={state.changeFilter}
        onInput={({ currentTarget }) => filterChanges(currentTarget.value)}
        onKeyDown={onKeyDown}
      />
      <span class="symbol-status muted" role="status">
        {listed !== undefined && listed < changeCount
          ? `${grouped(listed)} of ${counted(changeCount, 'change')}`
          : `${counted(changeCount, 'change')}, ${breakingCount > 0 ? grouped(breakingCount) : 'none'} breaking`}
      </span>
    </div>
  );
}

function Header(): JSX.Element {
  return (
    <div role="row" class="row columns" aria-rowindex={1}>
      {Object.entries(COLUMNS).map(([column, label]) => (
        <span role="columnheader" class={column}>
          {label}
        </span>
      ))}
    </div>
  );
}

export function ChangeList({ summary }: { summary: UpdateSummary }): JSX.Element {
  const { generation, changeFilter: filter, changeFocus } = state;
  const rows = useRows((range) => request('changes', { ...range, filter }), [generation, filter]);
  useEffect(() => void findSelectedChange(), [generation, filter]);

  const select = (index: number): void => void selectChange(index, rows.get(index));

  async function show(index: number, takesFocus: boolean, view?: ChangeView): Promise<void> {
    const row = await rows.get(index);
    if (row) await request('showChange', { address: row.address, view, takesFocus });
  }

  /** As in VS Code's own lists, Space leaves the focus here, and Enter takes it along. */
  function onKey({ key, shiftKey }: KeyboardEvent): boolean {
    if (key !== 'Enter' && key !== ' ') return false;
    void show(Math.max(0, state.changeFocus), key === 'Enter', shiftKey ? 'lines' : undefined);
    return true;
  }

  function renderRow(index: number): JSX.Element {
    const row = rows.peek(index);
    if (!row) return pendingRow(index);
    return (
      <div
        key={index}
        {...gridRow('change', index, changeFocus)}
        onClick={({ detail: clickCount }) => {
          // The first click may split the editor area, so that a second would land on another row.
          if (clickCount > 1) return;
          select(index);
          void show(index, false);
        }}
      >
        <span role="gridcell" class="effect">
          {row.breaking && (
            <>
              <Icon name="error" /> breaking
            </>
          )}
        </span>
        <span role="gridcell" class="what muted">
          {row.change} {row.kind}
        </span>
        <span role="gridcell" class="name code" title={row.name}>
          {row.name.length <= ROOM_IN_ROW ? row.name : withoutTemplateArguments(row.name)}
        </span>
        <span role="gridcell" class="message muted">
          {row.message}
        </span>
      </div>
    );
  }

  return (
    <>
      <ChangeFilter summary={summary} listed={rows.latest?.total} />
      <div class="change-panes">
        <VirtualList
          name="changes"
          {...{ onKey, renderRow }}
          attributes={{ role: 'grid', 'aria-label': 'Changes', 'aria-rowcount': rows.total + 1 }}
          count={rows.total}
          header={<Header />}
          active={changeFocus}
          activeId={rows.peek(changeFocus) && `change-${changeFocus}`}
          onMove={select}
        />
        <ChangePane />
      </div>
    </>
  );
}
