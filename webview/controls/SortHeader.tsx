// The column headers of a table. A click sorts by a column, and a second click reverses the order.
import type { JSX } from 'preact';
import type { SortOrder } from '../../src/protocol';
import { Icon } from './basics';

interface SortHeaderProps<Column extends string> {
  labels: Partial<Record<Column, string>>;
  sort: SortOrder<Column>;
  onSort: (sort: SortOrder<Column>) => void;
}

export function SortHeader<Column extends string>({
  labels,
  sort,
  onSort,
}: SortHeaderProps<Column>): JSX.Element {
  const direction = sort.descending ? 'descending' : 'ascending';
  return (
    <div role="row" class="row columns" aria-rowindex={1}>
      {(Object.entries(labels) as [Column, string][]).map(([column, label]) => (
        <span role="columnheader" class={column} aria-sort={sort.column === column ? direction : undefined}>
          <button
            title={`Sort by ${label === '#' ? column : label.toLowerCase()}`}
            onClick={() => onSort({ column, descending: sort.column === column && !sort.descending })}
          >
            {label}
            {sort.column === column && <Icon name={sort.descending ? 'chevron-down' : 'chevron-up'} />}
          </button>
        </span>
      ))}
    </div>
  );
}
