// The row of tabs, and the buttons beside it.
import type { JSX } from 'preact';
import { grouped } from '../../src/core/base/text';
import type { LibrarySummary, ViewName } from '../../src/protocol';
import { IconButton } from '../controls/basics';
import { openBox } from '../find/search';
import { runCommand } from '../store/host';
import { stepHistory, viewsOf } from '../store/navigation';
import { state, update } from '../store/state';

export function Toolbar({ summary }: { summary: LibrarySummary }): JSX.Element {
  const allTabs: { view: ViewName; label: string; count?: number }[] = [
    { view: 'structure', label: 'Structure' },
    { view: 'members', label: 'Members', count: summary.memberCount },
    { view: 'symbols', label: 'Symbols', count: summary.symbolCount },
    { view: 'types', label: 'Types' },
    { view: 'size', label: 'Size' },
  ];
  const tabs = allTabs.filter(({ view }) => viewsOf(summary).includes(view));

  function onKeyDown(event: KeyboardEvent): void {
    const current = tabs.findIndex(({ view }) => view === state.view);
    const moves: Record<string, number> = {
      ArrowRight: current + 1,
      ArrowLeft: current - 1,
      Home: 0,
      End: -1,
    };
    const next = moves[event.key];
    if (next === undefined || event.altKey) return;
    event.preventDefault();
    // The moves wrap round at both ends, since `at(-1)` is the last tab.
    const { view } = tabs.at(next % tabs.length)!;
    update({ view });
    document.getElementById(`tab-${view}`)?.focus();
  }

  return (
    <nav class="toolbar" aria-label="Views and actions">
      <div role="tablist" aria-label="Views" onKeyDown={onKeyDown}>
        {tabs.map(({ view, label, count }) => (
          <button
            key={view}
            id={`tab-${view}`}
            role="tab"
            aria-selected={view === state.view}
            aria-controls="view"
            tabIndex={view === state.view ? 0 : -1}
            onClick={() => update({ view })}
          >
            {label} {!!count && <span class="badge">{grouped(count)}</span>}
          </button>
        ))}
      </div>
      <IconButton
        icon="arrow-left"
        label="Back"
        disabled={state.back.length === 0}
        onClick={() => stepHistory('back')}
      />
      <IconButton
        icon="arrow-right"
        label="Forward"
        disabled={state.forward.length === 0}
        onClick={() => stepHistory('forward')}
      />
      <IconButton icon="search" label="Find" onClick={() => openBox('find')} />
      <IconButton icon="symbol-numeric" label="Go to offset" onClick={() => openBox('goToOffset')} />
      {summary.hasMetadata && (
        <IconButton icon="json" label="Open metadata as JSON" onClick={() => runCommand('openMetadata')} />
      )}
      {summary.memberCount > 0 && (
        <IconButton icon="export" label="Extract all…" onClick={() => runCommand('extractAll')} />
      )}
    </nav>
  );
}
