// The Find box and the Go to Offset box, which open under the toolbar.
import type { JSX, RefObject } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { grouped, hex } from '../../src/core/base/text';
import type { FindMode } from '../../src/protocol';
import { IconButton, TEXT_INPUT_MENU } from '../controls/basics';
import { jump } from '../store/navigation';
import { state, update } from '../store/state';
import { parseOffset } from './offsets';
import { closeBox, setQuery, startSearch, stepMatch, stopSearch } from './search';

const MODE_LABELS: Record<FindMode, string> = {
  names: 'Names and values',
  text: 'Bytes as text',
  hex: 'Bytes as hex',
};

/** Gives a ref for a box's input, which takes the focus and selects its text whenever `state.focus` asks for that. */
function useBoxFocus(): RefObject<HTMLInputElement | null> {
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    if (state.focus?.on !== 'box') return;
    input.current!.focus();
    input.current!.select();
    update({ focus: undefined });
  });
  return input;
}

function findStatusText(): string {
  const { found, matchIndex } = state;
  if (!found) return '';
  if (found.complaint) return found.complaint;
  if (found.count === 0)
    return { running: 'Searching…', cancelled: 'Stopped', done: 'No results', capped: '' }[found.state];
  const current = matchIndex < 0 ? '?' : grouped(matchIndex + 1);
  const mayBeMore = found.state !== 'done';
  return `${current} of ${grouped(found.count)}${mayBeMore ? '+' : ''}`;
}

export function FindBox(): JSX.Element {
  const { query, findMode, found } = state;
  const hasNoMatches = !found?.count;
  function changeMode(mode: string): void {
    update({ findMode: mode as FindMode });
    void startSearch();
  }
  return (
    <div class="box" role="search" data-vscode-context={TEXT_INPUT_MENU}>
      <input
        ref={useBoxFocus()}
        type="text"
        aria-label="Find"
        placeholder="Find"
        spellcheck={false}
        aria-invalid={found?.complaint !== undefined}
        value={query}
        onInput={({ currentTarget }) => setQuery(currentTarget.value)}
        onKeyDown={({ key, shiftKey }) => {
          if (key === 'Enter') void stepMatch(shiftKey ? -1 : 1);
        }}
      />
      <select
        aria-label="Search in"
        value={findMode}
        onChange={({ currentTarget }) => changeMode(currentTarget.value)}
      >
        {Object.entries(MODE_LABELS).map(([mode, label]) => (
          <option value={mode}>{label}</option>
        ))}
      </select>
      <span class="box-status" role="status">
        {findStatusText()}
      </span>
      {found?.state === 'running' && (
        <IconButton icon="debug-stop" label="Stop searching" onClick={stopSearch} />
      )}
      <IconButton
        icon="arrow-up"
        label="Previous match"
        disabled={hasNoMatches}
        onClick={() => stepMatch(-1)}
      />
      <IconButton icon="arrow-down" label="Next match" disabled={hasNoMatches} onClick={() => stepMatch(1)} />
      <IconButton icon="close" label="Close" onClick={closeBox} />
    </div>
  );
}

export function GoToBox({ size }: { size: number }): JSX.Element {
  const [complaint, setComplaint] = useState('');
  function go(text: string): void {
    const offset = parseOffset(text);
    if (offset === undefined) {
      setComplaint('Enter an offset such as 0x1F, &1F or 31');
    } else if (offset >= size) {
      setComplaint(`The last byte is at ${hex(size - 1)} (${grouped(size - 1)})`);
    } else {
      update({ box: undefined });
      void jump({ kind: 'bytes', offset, size: 1 }, 'hex');
    }
  }
  return (
    <div class="box" role="search" data-vscode-context={TEXT_INPUT_MENU}>
      <input
        ref={useBoxFocus()}
        type="text"
        aria-label="Go to offset"
        placeholder="Offset: 0x1F, &1F or 31"
        spellcheck={false}
        aria-invalid={complaint !== ''}
        onInput={() => setComplaint('')}
        onKeyDown={({ key, currentTarget }) => {
          if (key === 'Enter') go(currentTarget.value);
        }}
      />
      <span class="box-status" role="status">
        {complaint || 'Press Enter to go'}
      </span>
      <IconButton icon="close" label="Close" onClick={closeBox} />
    </div>
  );
}
