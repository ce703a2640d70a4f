// The page that tells whether a new build of a library can replace the old one. It shares the store, the controls and
// the styles of the editor's page. `Verdict.tsx` is its top, `ChangeList.tsx` and `ChangePane.tsx` show the changes,
// and `actions.ts` changes its state.
import { render, type JSX } from 'preact';
import { Activity } from '../header/Banners';
import { listen } from '../store/host';
import { state, update, useStateUpdates } from '../store/state';
import { reload } from './actions';
import { ChangeList, FILTER_ID } from './ChangeList';
import { Verdict } from './Verdict';

function ComparisonPage(): JSX.Element {
  useStateUpdates();
  const { files, summary } = state.comparison ?? {};
  return (
    <>
      <main class="comparison">
        {files && <Verdict {...{ files, summary }} />}
        {summary && summary.changeCount > 0 && <ChangeList summary={summary} />}
      </main>
      <Activity label="Comparing…" onRetry={reload} />
    </>
  );
}

listen((event) => {
  if (event.type === 'changed') void reload();
  if (event.type === 'progress' && state.busy) update({ busy: { fraction: event.fraction } });
});

function focusList(): void {
  const hasList = (state.comparison?.summary?.changeCount ?? 0) > 0;
  if (hasList && document.hasFocus() && document.activeElement === document.body)
    update({ focus: { on: 'changes' } });
}

// The delay lets a click that brought the focus to the page put it on an element first.
window.addEventListener('focus', () => setTimeout(focusList));

document.addEventListener('keydown', (event) => {
  const isFind = event.key === 'f' && (event.ctrlKey || event.metaKey) && !event.shiftKey && !event.altKey;
  if (!isFind) return;
  event.preventDefault();
  event.stopPropagation();
  document.getElementById(FILTER_ID)?.focus();
});

void reload().then(focusList);
render(<ComparisonPage />, document.getElementById('editor')!);
