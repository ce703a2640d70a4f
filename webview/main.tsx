// The editor's page, in Preact. `store` holds the view state and talks to the extension host. `header` is everything
// above the tabs; `structure`, `members`, `symbols`, `types` and `size` are one tab each; `find` has the Find and Go to
// Offset boxes; and `controls` has the components that they share. This file starts the page, and routes the page-wide
// keys and the host's events. `program` is a page of its own, for the size of a linked program.
import { render } from 'preact';
import type { EditorAction, HostEvent } from '../src/protocol';
import { App } from './App';
import { closeBox, onFound, openBox, startSearch, stepMatch } from './find/search';
import { listen } from './store/host';
import { load, loadProblems, mainListOf, showHostTarget, stepHistory, stepProblem } from './store/navigation';
import { state, update } from './store/state';
import { migrateSymbolFocus } from './symbols/arrangement';
import './styles/index.css';

const actions: Record<EditorAction, () => unknown> = {
  find: () => openBox('find'),
  goToOffset: () => openBox('goToOffset'),
  back: () => stepHistory('back'),
  forward: () => stepHistory('forward'),
  nextProblem: () => stepProblem(1),
  previousProblem: () => stepProblem(-1),
};

const isMac = navigator.userAgent.includes('Mac');

function actionForKey({
  key,
  ctrlKey,
  metaKey,
  altKey,
  shiftKey,
}: KeyboardEvent): (() => unknown) | undefined {
  const letter = altKey || shiftKey ? '' : key.toLowerCase();
  if (letter === 'f' && (isMac ? metaKey : ctrlKey)) return actions.find;
  if (letter === 'g' && ctrlKey) return actions.goToOffset;
  if (key === 'F3' && state.box === 'find') return () => stepMatch(shiftKey ? -1 : 1);
  return key === 'Escape' && state.box ? closeBox : undefined;
}

// The page handles these keys itself. The user types straight after them, and a round trip through a VS Code
// keybinding would lose the first characters.
document.addEventListener('keydown', (event) => {
  const action = actionForKey(event);
  if (!action) return;
  event.preventDefault();
  event.stopPropagation();
  action();
});

window.addEventListener('focus', () => {
  // The delay lets a click that brought the focus to the page put it on an element first.
  setTimeout(() => {
    const isNothingFocused = document.hasFocus() && document.activeElement === document.body;
    if (isNothingFocused) update({ focus: { on: mainListOf(state.view) } });
  });
});

async function reloadChangedFile(): Promise<void> {
  await load();
  await migrateSymbolFocus();
  if (state.box === 'find') await startSearch({ showFirstMatch: false });
}

function onHostEvent(event: HostEvent): void {
  switch (event.type) {
    case 'changed':
      void reloadChangedFile();
      break;
    case 'checked':
      void loadProblems();
      break;
    case 'target':
      if (state.summary) void showHostTarget();
      break;
    case 'action':
      actions[event.action]();
      break;
    case 'progress':
      if (state.busy) update({ busy: { fraction: event.fraction } });
      break;
    case 'found':
      onFound(event);
      break;
  }
}

listen(onHostEvent);

void load().then(() => {
  if (document.hasFocus() && !state.box) update({ focus: { on: mainListOf(state.view) } });
  return Promise.all([showHostTarget(), migrateSymbolFocus()]);
});
render(<App />, document.getElementById('editor')!);
