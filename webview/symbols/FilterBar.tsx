// The bar above the symbol table, with its filters, its grouping and the count of symbols.
import type { JSX } from 'preact';
import type { SymbolGrouping, SymbolQuery } from '../../src/protocol';
import { GrowthStatus } from '../controls/GrowthStatus';
import type { Growth } from '../store/growth';

interface FilterBarProps {
  query: SymbolQuery;
  placeLabel: string;
  status?: string;
  /** Present while only a part of the symbols has been read. */
  growth?: Growth;
  onChange: (change: Partial<SymbolQuery>) => void;
}

/** In each set of filters, at most one is on. */
const FILTERS = {
  definition: { defined: 'Defined', undefined: 'Undefined', outside: 'From outside' },
  binding: { global: 'Global', weak: 'Weak', local: 'Local' },
};

export function FilterBar({ query, placeLabel, status, growth, onChange }: FilterBarProps): JSX.Element {
  const groupings: Record<SymbolGrouping, string> = {
    namespace: 'Namespace',
    place: placeLabel,
    none: 'Nothing',
  };
  return (
    <div class="box filters">
      {(['definition', 'binding'] as const).map((key) => (
        <span role="group" class="toggles" aria-label={`Filter by ${key}`}>
          {Object.entries(FILTERS[key]).map(([value, label]) => (
            <button
              aria-pressed={query[key] === value}
              onClick={() => onChange({ [key]: query[key] === value ? undefined : value })}
            >
              {label}
            </button>
          ))}
        </span>
      ))}
      <label>
        Group by{' '}
        <select
          value={query.grouping}
          onChange={({ currentTarget }) =>
            onChange({ grouping: currentTarget.value as SymbolGrouping, collapsed: [] })
          }
        >
          {Object.entries(groupings).map(([grouping, label]) => (
            <option value={grouping}>{label}</option>
          ))}
        </select>
      </label>
      <span class="symbol-count">
        <span class="symbol-status muted" role="status" aria-busy={growth?.isStopped === false}>
          {status}
        </span>
        {growth && <GrowthStatus growth={growth} />}
      </span>
    </div>
  );
}
