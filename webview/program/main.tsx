// The page that shows what a program would weigh. It shares the store, the controls and the styles of the editor's
// page, and the table and the treemap of its Size tab. `ProgramView.tsx` lays it out, and `Reasons.tsx` tells why the
// selected part is kept.
import { render } from 'preact';
import { listen } from '../store/host';
import { state, update } from '../store/state';
import { ProgramPage, reload } from './ProgramView';

listen((event) => {
  if (event.type === 'changed') void reload();
});

function focusTable(): void {
  if (document.hasFocus() && document.activeElement === document.body) update({ focus: { on: 'size' } });
}

// The delay lets a click that brought the focus to the page put it on an element first.
window.addEventListener('focus', () => setTimeout(focusTable));

update({ sizeFocus: Math.max(0, state.sizeFocus) });
void reload().then(focusTable);
render(<ProgramPage />, document.getElementById('editor')!);
