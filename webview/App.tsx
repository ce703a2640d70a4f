// The root component, which lays out the header, the toolbar and the current tab.
import type { JSX } from 'preact';
import type { LibrarySummary } from '../src/protocol';
import { Tooltip } from './controls/Tooltip';
import { FindBox, GoToBox } from './find/Boxes';
import { Activity, Notice, ProblemBanner } from './header/Banners';
import { Overview } from './header/Overview';
import { Toolbar } from './header/Toolbar';
import { MembersView } from './members/MembersView';
import { SizeView } from './size/SizeView';
import { load } from './store/navigation';
import { state, useStateUpdates } from './store/state';
import { StructureView } from './structure/StructureView';
import { SymbolsView } from './symbols/SymbolsView';
import { TypesView } from './types/TypesView';

function Views({ summary }: { summary: LibrarySummary }): JSX.Element {
  const { view, box } = state;
  return (
    <>
      <Toolbar summary={summary} />
      {box === 'find' && <FindBox />}
      {box === 'goToOffset' && <GoToBox size={summary.size} />}
      <main>
        <div id="view" role="tabpanel" aria-labelledby={`tab-${view}`}>
          {view === 'structure' && <StructureView summary={summary} />}
          {view === 'members' && <MembersView />}
          {view === 'symbols' && <SymbolsView summary={summary} />}
          {view === 'types' && <TypesView />}
          {view === 'size' && <SizeView summary={summary} />}
        </div>
      </main>
    </>
  );
}

export function App(): JSX.Element {
  useStateUpdates();
  const { summary } = state;
  return (
    <>
      {summary?.notice && <Notice summary={summary} />}
      {summary && !summary.notice && (
        <>
          <Overview summary={summary} />
          <ProblemBanner problems={summary.diagnostics} />
          {summary.size > 0 && <Views summary={summary} />}
        </>
      )}
      <Activity onRetry={load} />
      <Tooltip />
    </>
  );
}
