import type { ComponentChild, JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { save, scrollRows, state, update, useRedraw, type ListName } from '../store/state';

const ROW_HEIGHT = 22;
/** Chromium clamps heights near 33 million pixels, and at high zoom sooner. Longer lists scroll to scale. */
const MAX_HEIGHT = 4_000_000;

const served = new WeakSet<object>();

interface Props {
  name: ListName;
  count: number;
  /** The row that the keyboard is on. */
  active: number;
  activeId?: string;
  /** How many of the units in `state.reveal` and `scrollRows` make a row. */
  unitsPerRow?: number;
  header?: JSX.Element;
  attributes: JSX.IntrinsicElements['div'];
  renderRow: (index: number) => ComponentChild;
  /** A key asks to go to another row. */
  onMove: (index: number, event: KeyboardEvent) => void;
  /** Gets each key first, and returns true for those that it handles. */
  onKey: (event: KeyboardEvent) => boolean;
}

function clamp(value: number, most: number): number {
  return Math.max(0, Math.min(value, most));
}

/** A scrolling list of rows of one height, of which only the visible ones exist. */
export function VirtualList(props: Props): JSX.Element {
  const { name, count, active, unitsPerRow = 1, header } = props;
  const element = useRef<HTMLDivElement>(null);
  const setByUs = useRef(-1);
  const last = useRef({ shape: '', showedActive: false });
  const [height, setHeight] = useState(0);
  const redraw = useRedraw();

  const headerHeight = header ? ROW_HEIGHT : 0;
  const viewport = Math.max(0, (height || window.innerHeight) - headerHeight);
  const content = count * ROW_HEIGHT;
  const range = Math.max(0, content - viewport);
  const scrollRange = Math.max(0, Math.min(content, MAX_HEIGHT) - viewport);
  const position = (): number => clamp(((scrollRows[name] ?? 0) / unitsPerRow) * ROW_HEIGHT, range);
  function moveTo(pixels: number): void {
    scrollRows[name] = (clamp(pixels, range) / ROW_HEIGHT) * unitsPerRow;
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

  useLayoutEffect(() => {
    const list = element.current!;
    const wanted = state.reveal[name];
    const row = wanted && Math.floor(wanted.index / unitsPerRow);
    // The row may be in a part of the list that has not been counted yet.
    if (wanted && !served.has(wanted) && height > 0 && row! < count) {
      served.add(wanted);
      const [top, now] = [row! * ROW_HEIGHT, position()];
      const isFar = top < now - 2 * ROW_HEIGHT || top > now + viewport + ROW_HEIGHT;
      const least = Math.min(top, Math.max(now, top + ROW_HEIGHT - viewport));
      const centred = Math.max(0, row! - Math.floor(viewport / ROW_HEIGHT / 3)) * ROW_HEIGHT;
      if (least !== now) moveTo(isFar ? centred : least);
    }
    // A list that shrinks keeps the active row in view, if it was.
    const shape = `${viewport}/${unitsPerRow}`;
    const overhang = (active + 1) * ROW_HEIGHT - viewport;
    if (last.current.showedActive && last.current.shape !== shape && overhang > position()) moveTo(overhang);
    last.current = {
      shape,
      showedActive: height > 0 && active * ROW_HEIGHT >= position() && overhang <= position() + 1,
    };

    const scrollTop = range > 0 ? (position() / range) * scrollRange : 0;
    if (Math.abs(list.scrollTop - scrollTop) >= 1) {
      list.scrollTop = scrollTop;
      setByUs.current = list.scrollTop;
    }
    if (state.focus?.on === name) {
      list.focus();
      update({ focus: undefined });
    }
  });

  function onScroll(): void {
    const { scrollTop } = element.current!;
    // Our own scrolling is rounded to pixels, each of which may stand for many rows.
    if (scrollTop === setByUs.current || scrollRange === 0) return;
    setByUs.current = -1;
    moveTo(scrollTop > scrollRange - 1 ? range : (scrollTop / scrollRange) * range);
  }

  function onWheel(event: WheelEvent): void {
    if (event.ctrlKey || event.shiftKey) return;
    event.preventDefault();
    moveTo(position() + event.deltaY * [1, ROW_HEIGHT, viewport][event.deltaMode]!);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.target !== element.current || event.altKey) return;
    if (!props.onKey(event)) {
      const page = Math.max(1, Math.floor(viewport / ROW_HEIGHT) - 1);
      const moves: Record<string, number> = {
        ArrowDown: active + 1,
        ArrowUp: active - 1,
        PageDown: active + page,
        PageUp: active - page,
        Home: 0,
        End: count - 1,
      };
      const target = moves[event.key];
      // With Ctrl, the page keys switch editor tabs.
      if (
        target === undefined ||
        count === 0 ||
        (event.key.startsWith('Page') && (event.ctrlKey || event.metaKey))
      )
        return;
      props.onMove(clamp(target, count - 1), event);
    }
    event.preventDefault();
    event.stopPropagation();
  }

  const top = Math.round(position());
  const first = Math.floor(top / ROW_HEIGHT);
  const length = Math.min(count - first, Math.ceil(viewport / ROW_HEIGHT) + 1);
  return (
    <div
      {...props.attributes}
      ref={element}
      class={`list ${name}`}
      tabIndex={0}
      aria-activedescendant={active >= first && active < first + length ? props.activeId : undefined}
      onScroll={onScroll}
      onWheel={content > MAX_HEIGHT ? onWheel : undefined}
      onKeyDown={onKeyDown}
    >
      <div role="presentation" style={{ height: `${Math.min(content, MAX_HEIGHT) + headerHeight}px` }}>
        <div
          role="presentation"
          class="list-window"
          style={{ height: `${Math.min(content, viewport) + headerHeight}px` }}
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

/** Stands in for a row that has not arrived yet. */
export function pendingRow(index: number): JSX.Element {
  return <div key={`pending-${index}`} class="row pending" aria-hidden="true" />;
}
