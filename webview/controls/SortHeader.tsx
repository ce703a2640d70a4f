import type { JSX } from 'preact';
import type { Sort } from '../../src/protocol';
import { Icon } from './basics';

interface Props<Column extends string> {
  labels: Record<Column, string>;
  sort: Sort<Column>;
  onSort: (sort: Sort<Column>) => void;
}

/** The column headers of a table. A click sorts by one, and a second click turns the order round. */
export function SortHeader<Column extends string>({ labels, sort, onSort }: Props<Column>): JSX.Element {
  return (
    <div role="row" class="row columns" aria-rowindex={1}>
      {(Object.entries(labels) as [Column, string][]).map(([column, label]) => (
        <span
          role="columnheader"
          class={column}
          aria-sort={sort.column !== column ? undefined : sort.descending ? 'descending' : 'ascending'}
        >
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
