// The Symbols tab, which shows declarations as a list, and the symbols of an object or an archive as a table.
import type { JSX } from 'preact';
import type {
  LibrarySummary,
  CommandSubject,
  SymbolDeclaration,
  SymbolEntry,
  SymbolHeading,
} from '../../src/protocol';
import { classes } from '../controls/basics';
import { goToSource } from '../controls/Code';
import { SortHeader } from '../controls/SortHeader';
import { tooltipHandlers } from '../controls/Tooltip';
import { pendingRow, VirtualList } from '../controls/VirtualList';
import { menuContext, runCommand } from '../store/host';
import { state } from '../store/state';
import { currentQuery, isCollapsed, rearrange, selectSymbolRow, setCollapsed } from './arrangement';
import { DeclarationCells, HeadingCell, TableCells } from './cells';
import { useDeclarations } from './declarations';
import { FilterBar } from './FilterBar';
import { useGrowingRows } from './growing-rows';
import { showCode, showContents, showRecord, SymbolDescription, SymbolDetails } from './SymbolDetails';

const subjectOf = ({ symbol, inMember }: SymbolEntry): CommandSubject => ({
  kind: 'symbol',
  symbol,
  inMember,
});

function onHeadingKey(heading: SymbolHeading, { key }: KeyboardEvent): boolean {
  const collapse = {
    ArrowLeft: true,
    ArrowRight: false,
    Enter: !isCollapsed(heading),
    ' ': !isCollapsed(heading),
  }[key];
  if (collapse !== undefined) setCollapsed(heading, collapse);
  return collapse !== undefined;
}

/** What Enter and a double click do. */
function activate(entry: SymbolEntry): void {
  if (entry.hasCode) showCode(entry);
  else showRecord(entry);
}

function onEntryKey(
  entry: SymbolEntry,
  declaration: SymbolDeclaration | undefined,
  { key, shiftKey, ctrlKey, metaKey }: KeyboardEvent,
): boolean {
  if (key === 'Enter' && shiftKey && (ctrlKey || metaKey)) goToSource(declaration?.source);
  else if (key === 'Enter' && shiftKey) showContents(entry);
  else if (key === 'Enter' && (ctrlKey || metaKey)) showRecord(entry);
  else if (key === 'Enter') activate(entry);
  else if (key === 'c' && (ctrlKey || metaKey)) runCommand('copyValue', subjectOf(entry));
  else return false;
  return true;
}

export function SymbolsView({
  summary: { declarations, symbolTable },
}: {
  summary: LibrarySummary;
}): JSX.Element {
  const { symbolFocus } = state;
  const query = currentQuery();
  const { rows, shown, growth } = useGrowingRows(query);
  const isPartial = shown?.extent !== undefined;
  const focused = rows.peek(symbolFocus);
  const entry = focused && 'symbol' in focused ? focused : undefined;
  // Reading the debug information of rows that are about to be replaced would only hold up the table.
  const declarationAt = useDeclarations(isPartial && !growth.isStopped ? undefined : shown);
  const declaration = entry && declarationAt(symbolFocus, entry);
  const headerRows = query ? 1 : 0;

  function onKey(event: KeyboardEvent): boolean {
    if (!focused) return false;
    return 'heading' in focused ? onHeadingKey(focused, event) : onEntryKey(focused, declaration, event);
  }

  function renderRow(index: number): JSX.Element {
    const row = rows.peek(index);
    if (!row) return pendingRow(index);
    const rowAttributes = {
      id: `symbol-${index}`,
      role: 'row',
      class: classes('row', 'heading' in row && 'heading', index === symbolFocus && 'active'),
      'aria-rowindex': index + 1 + headerRows,
      'aria-selected': index === symbolFocus,
      onMouseDown: () => selectSymbolRow(index),
    } as const;
    if ('heading' in row) {
      return (
        <div key={index} {...rowAttributes} onClick={() => setCollapsed(row, !isCollapsed(row))}>
          <HeadingCell row={row} />
        </div>
      );
    }
    const description = { entry: row, declaration: declarationAt(index, row) };
    return (
      <div
        key={index}
        {...rowAttributes}
        onDblClick={() => activate(row)}
        {...tooltipHandlers(() => <SymbolDescription {...description} syntax={declarations} />)}
      >
        {query ? <TableCells {...description} /> : <DeclarationCells entry={row} syntax={declarations} />}
      </div>
    );
  }

  const attributes = {
    role: 'grid',
    'aria-label': 'Symbols',
    'aria-rowcount': rows.total + headerRows,
    'data-table': query !== undefined,
    'data-vscode-context': menuContext(entry && subjectOf(entry), {
      name: true,
      value: true,
      bytes: true,
      code: entry?.hasCode,
    }),
  } as const;
  const placeLabel = symbolTable?.placeLabel ?? '';
  const labels = { name: 'Name', kind: 'Kind', size: 'Size', place: placeLabel };
  return (
    <>
      {query && (
        <FilterBar
          {...{ query, placeLabel }}
          status={rows.latest?.status}
          growth={isPartial ? growth : undefined}
          onChange={(change) => rearrange(change, entry)}
        />
      )}
      <VirtualList
        name="symbols"
        {...{ attributes, onKey, renderRow }}
        count={rows.total}
        header={
          query && <SortHeader labels={labels} sort={query.sort} onSort={(sort) => rearrange({ sort })} />
        }
        active={symbolFocus}
        activeId={focused && `symbol-${symbolFocus}`}
        onMove={selectSymbolRow}
      />
      <SymbolDetails {...{ entry, declaration }} syntax={declarations} />
    </>
  );
}
