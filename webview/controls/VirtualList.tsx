// A scrolling list of rows of equal height, of which only the visible rows are in the DOM. The scroll position is
// kept in `scrollRows`, and the element's own `scrollTop` only mirrors it.
import type { ComponentChild, JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { save, scrollRows, state, update, useRedraw, type ListName } from '../store/state';

const ROW_HEIGHT = 22;
/** Chromium clamps heights near 33 million pixels, and at high zoom sooner. Longer lists scroll to scale. */
const MAX_HEIGHT = 4_000_000;
/**
 * Chromium rounds large scroll positions, and may leave a scrollbar a pixel or two short of its end, which to scale is
 * many rows. One pixel of dragging moves by thousands, so this tolerance puts no row out of reach.
 */
const SCALED_END_TOLERANCE = 16;

/** The requests in `state.reveal` that a list has already scrolled to. */
const handledReveals = new WeakSet<object>();

interface VirtualListProps {
  name: ListName;
  count: number;
  /** The index of the row that has the keyboard cursor. */
  active: number;
  /** The DOM id of the active row or cell, for `aria-activedescendant`. */
  activeId?: string;
  /** How many of the units in `state.reveal` and `scrollRows` make a row. The hex view counts in bytes. */
  unitsPerRow?: number;
  header?: JSX.Element;
  attributes: JSX.IntrinsicElements['div'];
  renderRow: (index: number) => ComponentChild;
  /** Called when a navigation key asks for another row. */
  onMove: (index: number, event: KeyboardEvent) => void;
  /** Sees each key before the list does, and returns true if it handled the key. */
  onKey: (event: KeyboardEvent) => boolean;
}

function clamp(value: number, max: number): number {
  return Math.max(0, Math.min(value, max));
}

export function VirtualList(props: VirtualListProps): JSX.Element {
  const { name, count, active, unitsPerRow = 1, header } = props;
  const element = useRef<HTMLDivElement>(null);
  // The `scrollTop` that this component last set, by which it tells its own scroll events from the user's.
  const ownScrollTop = useRef(-1);
  const lastSynced = useRef('');
  const lastRender = useRef({ geometry: '', showedActive: false });
  const [height, setHeight] = useState(0);
  const redraw = useRedraw();

  const headerHeight = header ? ROW_HEIGHT : 0;
  const viewportHeight = Math.max(0, (height || window.innerHeight) - headerHeight);
  const contentHeight = count * ROW_HEIGHT;
  const isScaled = contentHeight > MAX_HEIGHT;
  const maxPosition = Math.max(0, contentHeight - viewportHeight);
  const maxScrollTop = Math.max(0, Math.min(contentHeight, MAX_HEIGHT) - viewportHeight);
  // A position is the number of pixels of content above the viewport. Beyond MAX_HEIGHT it differs from `scrollTop`.
  const position = (): number => clamp(((scrollRows[name] ?? 0) / unitsPerRow) * ROW_HEIGHT, maxPosition);
  function moveTo(pixels: number): void {
    scrollRows[name] = (clamp(pixels, maxPosition) / ROW_HEIGHT) * unitsPerRow;
    save();
    redraw();
  }

  useLayoutEffect(() => {
    const measure = (): void => setHeight(element.current?.clientHeight ?? 0);
    const observer = new ResizeObserver(measure);
    observer.observe(element.current!);
    measure();
    return () => observer.disconnect();
  }, []);

  function scrollToRevealedRow(): void {
    const reveal = state.reveal[name];
    if (!reveal || handledReveals.has(reveal)) return;
    const row = Math.floor(reveal.index / unitsPerRow);
    // The request waits until the list has been measured, and until `count` has grown to include the row.
    const canReveal = height > 0 && row < count;
    if (!canReveal) return;
    handledReveals.add(reveal);
    const rowTop = row * ROW_HEIGHT;
    const current = position();
    // A row near the viewport is scrolled just into view. A distant row is put a third of the way down.
    const isFar = rowTop < current - 2 * ROW_HEIGHT || rowTop > current + viewportHeight + ROW_HEIGHT;
    const justInView = Math.min(rowTop, Math.max(current, rowTop + ROW_HEIGHT - viewportHeight));
    const thirdOfWayDown = Math.max(0, row - Math.floor(viewportHeight / ROW_HEIGHT / 3)) * ROW_HEIGHT;
    if (justInView !== current) moveTo(isFar ? thirdOfWayDown : justInView);
  }

  /** When the list is resized or its rows are rewrapped, an active row that was visible stays visible. */
  function keepActiveRowInView(): void {
    const geometry = `${viewportHeight}/${unitsPerRow}`;
    const activeAtBottom = (active + 1) * ROW_HEIGHT - viewportHeight;
    const previous = lastRender.current;
    if (previous.showedActive && previous.geometry !== geometry && activeAtBottom > position())
      moveTo(activeAtBottom);
    lastRender.current = {
      geometry,
      showedActive: height > 0 && active * ROW_HEIGHT >= position() && activeAtBottom <= position() + 1,
    };
  }

  function syncScrollbar(list: HTMLElement): void {
    const scrollTop = maxPosition > 0 ? (position() / maxPosition) * maxScrollTop : 0;
    // The user may have scrolled since the last scroll event. A redraw that changes nothing here must not undo that.
    const wanted = `${scrollRows[name]}/${scrollTop}/${maxScrollTop}`;
    if (wanted === lastSynced.current) return;
    lastSynced.current = wanted;
    if (Math.abs(list.scrollTop - scrollTop) >= 1) {
      list.scrollTop = scrollTop;
      ownScrollTop.current = list.scrollTop;
    }
  }

  useLayoutEffect(() => {
    const list = element.current!;
    scrollToRevealedRow();
    keepActiveRowInView();
    syncScrollbar(list);
    if (state.focus?.on === name) {
      list.focus();
      update({ focus: undefined });
    }
  });

  function onScroll(): void {
    const { scrollTop } = element.current!;
    // A `scrollTop` that the list set itself is not read back: it is rounded to a pixel, which may stand for many
    // rows.
    if (scrollTop === ownScrollTop.current || maxScrollTop === 0) return;
    ownScrollTop.current = -1;
    const tolerance = isScaled ? SCALED_END_TOLERANCE : 1;
    if (scrollTop < tolerance) moveTo(0);
    else if (scrollTop > maxScrollTop - tolerance) moveTo(maxPosition);
    else moveTo((scrollTop / maxScrollTop) * maxPosition);
  }

  /** In a list that scrolls to scale, the browser's own wheel scrolling would skip rows. */
  function onWheel(event: WheelEvent): void {
    if (event.ctrlKey || event.shiftKey) return;
    event.preventDefault();
    // `deltaMode` is DOM_DELTA_PIXEL, DOM_DELTA_LINE or DOM_DELTA_PAGE.
    const pixelsPerUnit = [1, ROW_HEIGHT, viewportHeight][event.deltaMode]!;
    moveTo(position() + event.deltaY * pixelsPerUnit);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.target !== element.current || event.altKey) return;
    if (!props.onKey(event)) {
      const page = Math.max(1, Math.floor(viewportHeight / ROW_HEIGHT) - 1);
      const moves: Record<string, number> = {
        ArrowDown: active + 1,
        ArrowUp: active - 1,
        PageDown: active + page,
        PageUp: active - page,
        Home: 0,
        End: count - 1,
      };
      const target = moves[event.key];
      const switchesEditorTab = event.key.startsWith('Page') && (event.ctrlKey || event.metaKey);
      if (target === undefined || count === 0 || switchesEditorTab) return;
      props.onMove(clamp(target, count - 1), event);
    }
    event.preventDefault();
    event.stopPropagation();
  }

  const top = Math.round(position());
  const first = Math.floor(top / ROW_HEIGHT);
  const length = Math.min(count - first, Math.ceil(viewportHeight / ROW_HEIGHT) + 1);
  return (
    <div
      {...props.attributes}
      ref={element}
      class={`list ${name}`}
      tabIndex={0}
      aria-activedescendant={active >= first && active < first + length ? props.activeId : undefined}
      onScroll={onScroll}
      onWheel={isScaled ? onWheel : undefined}
      onKeyDown={onKeyDown}
    >
      <div role="presentation" style={{ height: `${Math.min(contentHeight, MAX_HEIGHT) + headerHeight}px` }}>
        <div
          role="presentation"
          class="list-window"
          style={{ height: `${Math.min(contentHeight, viewportHeight) + headerHeight}px` }}
        >
          {header}
          <div role="presentation" style={{ transform: `translateY(${first * ROW_HEIGHT - top}px)` }}>
            {Array.from({ length }, (_, index) => props.renderRow(first + index))}
          </div>
        </div>
      </div>
    </div>
  );
}

/** How many rows fit in a list that has a header. */
export function visibleRowCount(name: ListName): number {
  const height = document.querySelector(`.list.${name}`)?.clientHeight ?? 0;
  return Math.max(1, Math.ceil(height / ROW_HEIGHT) - 1);
}

/** Stands in for a row that has not arrived yet. */
export function pendingRow(index: number): JSX.Element {
  return <div key={`pending-${index}`} class="row pending" aria-hidden="true" />;
}
