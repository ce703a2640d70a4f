import { useMemo, useRef } from 'preact/hooks';
import { ROWS_PER_PAGE, type Page, type Span } from '../../src/protocol';
import { useRedraw } from './state';

const KEPT_PAGES = 32;
/** While the scrollbar is dragged, the pages that it flies past are never asked for. */
const MAX_IN_FLIGHT = 3;

/** Pages of something long, fetched as they come into view. */
class Pages<P> {
  private readonly loaded = new Map<number, P>();
  private readonly asked = new Map<number, Promise<P>>();
  private inFlight = 0;
  /** The most recent page to arrive. */
  latest?: P;

  constructor(
    private readonly fetch: (page: number) => Promise<P>,
    private readonly onLoad: () => void,
    /** Shown until its replacement arrives, so that a reload does not flash. */
    private previous?: Pages<P>,
  ) {
    this.latest = previous?.latest;
    if (previous?.loaded.size === 0) this.previous = previous.previous;
    if (this.previous) this.previous.previous = undefined;
  }

  /** The page, or an outdated copy, or nothing yet. */
  peek(page: number): P | undefined {
    if (!this.asked.has(page) && this.inFlight < MAX_IN_FLIGHT) void this.get(page);
    return this.loaded.get(page) ?? this.previous?.loaded.get(page);
  }

  get(page: number): Promise<P> {
    let asked = this.asked.get(page);
    if (!asked) this.asked.set(page, (asked = this.load(page)));
    return asked;
  }

  private async load(page: number): Promise<P> {
    this.inFlight++;
    try {
      const content = (this.latest = await this.fetch(page));
      this.loaded.set(page, content);
      if (this.loaded.size > KEPT_PAGES) {
        const farthest = [...this.loaded.keys()].reduce((a, b) =>
          Math.abs(a - page) >= Math.abs(b - page) ? a : b,
        );
        this.loaded.delete(farthest);
        this.asked.delete(farthest);
      }
      return content;
    } finally {
      if (--this.inFlight === 0) this.previous = undefined;
      this.onLoad();
    }
  }
}

/** Pages that are fetched anew whenever one of `inputs` changes. */
export function usePages<P>(fetch: (page: number) => Promise<P>, inputs: unknown[]): Pages<P> {
  const redraw = useRedraw();
  const last = useRef<Pages<P> | undefined>(undefined);
  return (last.current = useMemo(() => new Pages(fetch, redraw, last.current), inputs));
}

export interface Rows<T, P = Page<T>> {
  total: number;
  /** The most recent page to arrive. */
  latest?: P;
  peek(index: number): T | undefined;
  get(index: number): Promise<T | undefined>;
}

export function useRows<T, P extends Page<T> = Page<T>>(
  fetch: (span: Span) => Promise<P & Page<T>>,
  inputs: unknown[],
): Rows<T, P> {
  const pages = usePages((page) => fetch({ from: page * ROWS_PER_PAGE, count: ROWS_PER_PAGE }), inputs);
  const pageOf = (index: number): number => Math.floor(index / ROWS_PER_PAGE);
  // An empty list draws no rows, and so would never ask for any.
  if (!pages.latest?.total) pages.peek(0);
  return {
    total: pages.latest?.total ?? 0,
    latest: pages.latest,
    peek: (index) => (index < 0 ? undefined : pages.peek(pageOf(index))?.rows[index % ROWS_PER_PAGE]),
    get: async (index) =>
      index < 0 ? undefined : (await pages.get(pageOf(index))).rows[index % ROWS_PER_PAGE],
  };
}
