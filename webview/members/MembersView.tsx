import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { counted, grouped, utcTime } from '../../src/core/base/text';
import type { MemberColumn, MemberRow, MemberSort, Subject } from '../../src/protocol';
import { classes, Icon, LinkButton } from '../controls/basics';
import { References } from '../controls/References';
import { SortHeader } from '../controls/SortHeader';
import { pendingRow, VirtualList } from '../controls/VirtualList';
import { menuContext, request, runCommand } from '../store/host';
import { jump, revealIn } from '../store/navigation';
import { useRows } from '../store/pages';
import { state, update } from '../store/state';
import { countRows, includesRow, toggleRow, type RowRanges } from './row-selection';

const COLUMNS: Record<MemberColumn, string> = {
  position: '#',
  name: 'Name',
  size: 'Size',
  time: 'Time',
  kind: 'Kind',
};

function sortBy(sort: MemberSort): void {
  // The selection is of rows, which now hold other members.
  update({ sort, memberRows: [], memberFocus: -1, ...revealIn({ members: 0 }) });
}

export function MembersView(): JSX.Element {
  const { sort, generation, memberRows, memberFocus } = state;
  const rows = useRows((span) => request('members', { ...span, sort }), [sort, generation]);
  const anchor = useRef(Math.max(0, memberFocus));
  const selection = (): Subject => ({ kind: 'members', sort, rows: state.memberRows });
  const count = countRows(memberRows);
  const hasObjects = state.summary!.symbolTable !== undefined;
  const only = count === 1 ? rows.peek(memberRows[0]![0]) : undefined;

  function select(index: number, how: 'only' | 'extend' | 'toggle' | 'keep'): void {
    if (how === 'only' || how === 'toggle') anchor.current = index;
    const span: RowRanges = [[Math.min(anchor.current, index), Math.max(anchor.current, index)]];
    const ranges =
      how === 'keep' ? state.memberRows : how === 'toggle' ? toggleRow(state.memberRows, index) : span;
    update({ memberRows: ranges, memberFocus: index, ...revealIn({ members: index }) });
  }

  function onKey({ key, ctrlKey, metaKey }: KeyboardEvent): boolean {
    if (key === 'a' && (ctrlKey || metaKey)) update({ memberRows: [[0, rows.total - 1]] });
    else if (key === ' ' && memberFocus >= 0) select(memberFocus, 'toggle');
    else if (key === 'Enter' && count > 0)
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
        onClick={({ shiftKey, ctrlKey, metaKey }) =>
          select(index, shiftKey ? 'extend' : ctrlKey || metaKey ? 'toggle' : 'only')
        }
        onMouseDown={({ button }) => button === 2 && !isSelected && select(index, 'only')}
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

  const offers = {
    name: true,
    member: true,
    bytes: count === 1,
    compressed: count > 1 || only?.compressed,
    code: count > 1 || only?.hasCode,
  };
  const attributes = {
    role: 'grid',
    'aria-label': 'Members',
    'aria-multiselectable': true,
    'aria-rowcount': rows.total + 1,
    'data-vscode-context': menuContext(count > 0 ? selection() : undefined, offers),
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
        onMove={(index, { key, shiftKey, ctrlKey }) =>
          select(index, shiftKey ? 'extend' : ctrlKey && key.startsWith('Arrow') ? 'keep' : 'only')
        }
        renderRow={(index) => {
          const row = rows.peek(index);
          return row ? renderRow(row, index) : pendingRow(index);
        }}
      />
      <section
        class={classes('footer', hasObjects && count > 0 && 'with-references')}
        aria-label="Selected members"
        tabIndex={hasObjects ? 0 : undefined}
      >
        <div class="details-title">
          <span class="path" role="status">
            {only
              ? only.name + (only.defect ? `: ${only.defect}` : '')
              : count > 0
                ? `${counted(count, 'member')} selected`
                : 'Select members to open or extract them.'}
          </span>
          {only && (
            <LinkButton onClick={() => jump({ kind: 'member', member: only.member }, 'outline')}>
              Show bytes
            </LinkButton>
          )}
          {only?.hasCode && (
            <LinkButton title="Ctrl+Enter" onClick={() => runCommand('showCode', selection())}>
              Show Code
            </LinkButton>
          )}
          {count > 0 && (
            <LinkButton onClick={() => runCommand('openMember', selection())}>Open Member</LinkButton>
          )}
          {count > 0 && <LinkButton onClick={() => runCommand('extract', selection())}>Extract…</LinkButton>}
        </div>
        {hasObjects && only?.hasCode && <References subject={{ kind: 'member', member: only.member }} />}
      </section>
    </>
  );
}
