import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Summary } from '../../src/protocol';
import { state, update } from '../store/state';
import { Details } from './Details';
import { HexView } from './HexView';
import { OutlineView } from './OutlineView';

const NARROW_PIXELS = 640;
const [LEAST, MOST, KEY_STEP] = [0.15, 0.85, 0.05];

/** Until the divider is moved, the hex view gets what 16 bytes a row need, and the outline the rest. */
const HEX_PIXELS = 560;

function setSplit(share: number): void {
  update({ split: Math.max(LEAST, Math.min(share, MOST)) });
}

export function StructureView({ summary }: { summary: Summary }): JSX.Element {
  const panes = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(window.innerWidth);
  const stacked = width <= NARROW_PIXELS;
  useLayoutEffect(() => {
    const follow = (): void => setWidth(window.innerWidth);
    window.addEventListener('resize', follow);
    return () => window.removeEventListener('resize', follow);
  }, []);

  const split = state.split ?? (stacked ? 0.5 : Math.max(0.42, 1 - HEX_PIXELS / width));

  function onPointerMove({ currentTarget, pointerId, clientX, clientY }: PointerEvent): void {
    if (!(currentTarget as Element).hasPointerCapture(pointerId)) return;
    const { left, top, height } = panes.current!.getBoundingClientRect();
    setSplit(stacked ? (clientY - top) / height : (clientX - left) / width);
  }

  function onKeyDown({ key, altKey }: KeyboardEvent): void {
    const direction = altKey ? undefined : { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[key];
    if (direction) setSplit(split + direction * KEY_STEP);
  }

  return (
    <>
      <div ref={panes} class={stacked ? 'panes stacked' : 'panes'} style={{ '--split': `${100 * split}%` }}>
        <OutlineView />
        <div
          role="separator"
          class="divider"
          tabIndex={0}
          aria-label="Divider between the outline and the bytes"
          aria-orientation={stacked ? 'horizontal' : 'vertical'}
          aria-valuenow={Math.round(100 * split)}
          aria-valuemin={100 * LEAST}
          aria-valuemax={100 * MOST}
          onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
          onPointerMove={onPointerMove}
          onKeyDown={onKeyDown}
          onDblClick={() => update({ split: undefined })}
        />
        <HexView summary={summary} />
      </div>
      <Details />
    </>
  );
}
