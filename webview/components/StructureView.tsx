import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Summary } from '../../src/protocol';
import { state, update } from '../state';
import { Details } from './Details';
import { HexView } from './HexView';
import { OutlineView } from './OutlineView';

const narrow = window.matchMedia('(max-width: 640px)');
const [LEAST, MOST, KEY_STEP] = [0.15, 0.85, 0.05];

function setSplit(share: number): void {
  update({ split: Math.max(LEAST, Math.min(share, MOST)) });
}

export function StructureView({ summary }: { summary: Summary }): JSX.Element {
  const panes = useRef<HTMLDivElement>(null);
  const [stacked, setStacked] = useState(narrow.matches);
  useEffect(() => {
    const follow = (): void => setStacked(narrow.matches);
    narrow.addEventListener('change', follow);
    follow();
    return () => narrow.removeEventListener('change', follow);
  }, []);

  function onPointerMove({ currentTarget, pointerId, clientX, clientY }: PointerEvent): void {
    if (!(currentTarget as Element).hasPointerCapture(pointerId)) return;
    const { left, top, width, height } = panes.current!.getBoundingClientRect();
    setSplit(stacked ? (clientY - top) / height : (clientX - left) / width);
  }

  function onKeyDown({ key, altKey }: KeyboardEvent): void {
    const direction = altKey ? undefined : { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[key];
    if (direction) setSplit(state.split + direction * KEY_STEP);
  }

  return (
    <>
      <div
        ref={panes}
        class={stacked ? 'panes stacked' : 'panes'}
        style={{ '--split': `${100 * state.split}%` }}
      >
        <OutlineView />
        <div
          role="separator"
          class="divider"
          tabIndex={0}
          aria-label="Divider between the outline and the bytes"
          aria-orientation={stacked ? 'horizontal' : 'vertical'}
          aria-valuenow={Math.round(100 * state.split)}
          aria-valuemin={100 * LEAST}
          aria-valuemax={100 * MOST}
          onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
          onPointerMove={onPointerMove}
          onKeyDown={onKeyDown}
          onDblClick={() => setSplit(0.5)}
        />
        <HexView summary={summary} />
      </div>
      <Details />
    </>
  );
}
