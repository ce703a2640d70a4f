import type { JSX } from 'preact';
import type { Summary } from '../../src/protocol';
import { state, useStateUpdates } from '../state';
import { Activity, Notice, ProblemBanner } from './Banners';
import { FindBox, GoToBox } from './Boxes';
import { MembersView } from './MembersView';
import { Overview } from './Overview';
import { StructureView } from './StructureView';
import { SymbolsView } from './SymbolsView';
import { Toolbar } from './Toolbar';
import { Tooltip } from './Tooltip';

function Views({ summary }: { summary: Summary }): JSX.Element {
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
      <Activity />
      <Tooltip />
    </>
  );
}
