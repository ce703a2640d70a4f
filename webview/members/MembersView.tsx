// The Members tab: a sortable table with multiple selection, above a footer that acts on the selected members.
import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { counted, grouped, utcTime } from '../../src/core/base/text';
import type { MemberColumn, MemberRow, MemberSort, CommandSubject } from '../../src/protocol';
import { classes, Icon, LinkButton } from '../controls/basics';
import { References } from '../controls/References';
import { SortHeader } from '../controls/SortHeader';
import { pendingRow, VirtualList } from '../controls/VirtualList';
import { menuContext, request, runCommand } from '../store/host';
import { jump, revealIn } from '../store/navigation';
import { useRows } from '../store/pages';
import { state, update } from '../store/state';
import { countRows, includesRow, toggleRow, type RowRanges } from './row-selection';

const RIGHT_BUTTON = 2;

const COLUMNS: Record<MemberColumn, string> = {
  position: '#',
  name: 'Name',
  size: 'Size',
  time: 'Time',
  kind: 'Kind',
};

function sortBy(sort: MemberSort): void {
  // The selection is a set of row numbers, and after sorting those rows hold other members.
  update({ sort, memberRows: [], memberFocus: -1, ...revealIn({ members: 0 }) });
}

/** "keep" moves the keyboard cursor and leaves the selection as it is. */
type SelectionChange = 'only' | 'extend' | 'toggle' | 'keep';

function changeForClick({ shiftKey, ctrlKey, metaKey }: MouseEvent): SelectionChange {
  if (shiftKey) return 'extend';
  return ctrlKey || metaKey ? 'toggle' : 'only';
}

function changeForKey({ key, shiftKey, ctrlKey }: KeyboardEvent): SelectionChange {
  if (shiftKey) return 'extend';
  return ctrlKey && key.startsWith('Arrow') ? 'keep' : 'only';
}

function selectionText(selectedCount: number, soleMember: MemberRow | undefined): string {
  if (soleMember) return soleMember.defect ? `${soleMember.name}: ${soleMember.defect}` : soleMember.name;
  return selectedCount > 0
    ? `${counted(selectedCount, 'member')} selected`
    : 'Select members to open or extract them.';
}

export function MembersView(): JSX.Element {
  const { sort, generation, memberRows, memberFocus } = state;
  const rows = useRows((span) => request('members', { ...span, sort }), [sort, generation]);
  // The row from which Shift extends the selection.
  const anchor = useRef(Math.max(0, memberFocus));
  const selection = (): CommandSubject => ({ kind: 'members', sort, rows: state.memberRows });
  const selectedCount = countRows(memberRows);
  const hasObjects = state.summary!.symbolTable !== undefined;
  const soleMember = selectedCount === 1 ? rows.peek(memberRows[0]![0]) : undefined;

  function select(index: number, change: SelectionChange): void {
    if (change === 'only' || change === 'toggle') anchor.current = index;
    let ranges: RowRanges;
    if (change === 'keep') ranges = state.memberRows;
    else if (change === 'toggle') ranges = toggleRow(state.memberRows, index);
    else ranges = [[Math.min(anchor.current, index), Math.max(anchor.current, index)]];
    update({ memberRows: ranges, memberFocus: index, ...revealIn({ members: index }) });
  }

  function onKey({ key, ctrlKey, metaKey }: KeyboardEvent): boolean {
    if (key === 'a' && (ctrlKey || metaKey)) update({ memberRows: [[0, rows.total - 1]] });
    else if (key === ' ' && memberFocus >= 0) select(memberFocus, 'toggle');
    else if (key === 'Enter' && selectedCount > 0)
      runCommand(ctrlKey || metaKey ? 'showCode' : 'openMember', selection());
    else return false;
    return true;
  }

  function renderRow(row: MemberRow, index: number): JSX.Element {
    const isSelected = includesRow(memberRows, index);
    return (
      <div
        key={index}
        id={`member-${index}`}
        role="row"
        class={classes('row', index === memberFocus && 'active')}
        aria-rowindex={index + 2}
        aria-selected={isSelected}
        onClick={(event) => select(index, changeForClick(event))}
        onMouseDown={({ button }) => {
          if (button === RIGHT_BUTTON && !isSelected) select(index, 'only');
        }}
        onDblClick={() => runCommand('openMember', { kind: 'member', member: row.member })}
      >
        <span role="gridcell" class="position muted">
          {grouped(row.member + 1)}
        </span>
        <span role="gridcell" class="name" title={row.name}>
          {row.defect && <Icon name="warning" label="not whole" />} {row.name}
        </span>
        <span role="gridcell" class="size">
          {row.size === null ? '–' : grouped(row.size)}
        </span>
        <span role="gridcell" class="time muted">
          {row.time === undefined ? '–' : utcTime(row.time)}
        </span>
        <span role="gridcell" class="kind muted" title={row.kind}>
          {row.kind}
        </span>
      </div>
    );
  }

  const menuOffers = {
    name: true,
    member: true,
    bytes: selectedCount === 1,
    compressed: selectedCount > 1 || soleMember?.compressed,
    code: selectedCount > 1 || soleMember?.hasCode,
  };
  const attributes = {
    role: 'grid',
    'aria-label': 'Members',
    'aria-multiselectable': true,
    'aria-rowcount': rows.total + 1,
    'data-vscode-context': menuContext(selectedCount > 0 ? selection() : undefined, menuOffers),
  } as const;
  return (
    <>
      <VirtualList
        name="members"
        {...{ attributes, onKey }}
        count={rows.total}
        header={<SortHeader labels={COLUMNS} sort={sort} onSort={sortBy} />}
        active={memberFocus}
        activeId={rows.peek(memberFocus) && `member-${memberFocus}`}
        onMove={(index, event) => select(index, changeForKey(event))}
        renderRow={(index) => {
          const row = rows.peek(index);
          return row ? renderRow(row, index) : pendingRow(index);
        }}
      />
      <section
        class={classes('footer', hasObjects && selectedCount > 0 && 'with-references')}
        aria-label="Selected members"
        tabIndex={hasObjects ? 0 : undefined}
      >
        <div class="details-title">
          <span class="path" role="status">
            {selectionText(selectedCount, soleMember)}
          </span>
          {soleMember?.hasCode && (
            <LinkButton title="Ctrl+Enter" onClick={() => runCommand('showCode', selection())}>
              Show Code
            </LinkButton>
          )}
          {soleMember && (
            <LinkButton onClick={() => jump({ kind: 'member', member: soleMember.member }, 'outline')}>
              Show Bytes
            </LinkButton>
          )}
          {selectedCount > 0 && (
            <LinkButton onClick={() => runCommand('openMember', selection())}>Open Member</LinkButton>
          )}
          {selectedCount > 0 && (
            <LinkButton onClick={() => runCommand('extract', selection())}>Extract…</LinkButton>
          )}
        </div>
        {hasObjects && soleMember?.hasCode && (
          <References subject={{ kind: 'member', member: soleMember.member }} />
        )}
      </section>
    </>
  );
}
