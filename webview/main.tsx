import { render } from 'preact';
import type { EditorAction } from '../src/protocol';
import { App } from './App';
import { closeBox, onFound, openBox, startSearch, stepMatch } from './find/search';
import { listen } from './store/host';
import { followHost, load, loadProblems, mainListOf, stepProblem, travel } from './store/navigation';
import { state, update } from './store/state';
import { migrateSymbolFocus } from './symbols/arrangement';
import './styles/index.css';

const actions: Record<EditorAction, () => unknown> = {
  find: () => openBox('find'),
  goToOffset: () => openBox('goToOffset'),
  back: () => travel('back'),
  forward: () => travel('forward'),
  nextProblem: () => stepProblem(1),
  previousProblem: () => stepProblem(-1),
};

const isMac = navigator.userAgent.includes('Mac');

function shortcut({ key, ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent): (() => unknown) | undefined {
  const letter = altKey || shiftKey ? '' : key.toLowerCase();
  if (letter === 'f' && (isMac ? metaKey : ctrlKey)) return actions.find;
  if (letter === 'g' && ctrlKey) return actions.goToOffset;
  if (key === 'F3' && state.box === 'find') return () => stepMatch(shiftKey ? -1 : 1);
  return key === 'Escape' && state.box ? closeBox : undefined;
}

// These keys are followed by typing, which a round trip through a keybinding would lose.
document.addEventListener('keydown', (event) => {
  const action = shortcut(event);
  if (!action) return;
  event.preventDefault();
  event.stopPropagation();
  action();
});

window.addEventListener('focus', () => {
  // After any click that brought the focus here has placed it.
  setTimeout(
    () =>
      document.hasFocus() &&
      document.activeElement === document.body &&
      update({ focus: { on: mainListOf(state.view) } }),
  );
});

listen((event) => {
  if (event.type === 'changed')
    void load()
      .then(migrateSymbolFocus)
      .then(() => (state.box === 'find' ? startSearch(false) : undefined));
  else if (event.type === 'checked') void loadProblems();
  else if (event.type === 'target' && state.summary) void followHost();
  else if (event.type === 'action') actions[event.action]();
  else if (event.type === 'progress' && state.busy) update({ busy: { fraction: event.fraction } });
  else if (event.type === 'found') onFound(event);
});

void load().then(() => {
  if (document.hasFocus() && !state.box) update({ focus: { on: mainListOf(state.view) } });
  return Promise.all([followHost(), migrateSymbolFocus()]);
});
render(<App />, document.getElementById('editor')!);
