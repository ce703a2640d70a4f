// Hooks that fetch a long list, or a file's bytes, from the host a page at a time as the pages come into view.
import { useMemo, useRef } from 'preact/hooks';
import { ROWS_PER_PAGE, type PageRange, type RowPage } from '../../src/protocol';
import { useRedraw } from './state';

const KEPT_PAGES = 32;
/** With this limit, most of the pages that a dragged scrollbar flies past are never requested. */
const MAX_IN_FLIGHT = 3;

class PageCache<P> {
  private readonly loaded = new Map<number, P>();
  private readonly requested = new Map<number, Promise<P>>();
  private inFlight = 0;
  /** The most recent page to arrive. */
  latest?: P;

  constructor(
    private readonly fetch: (page: number) => Promise<P>,
    private readonly onLoad: () => void,
    /**
     * The cache that this one replaces. Its pages are shown until the new pages arrive, so that a reload does not
     * flash.
     */
    private previous?: PageCache<P>,
    firstPages: Map<number, P> = new Map(),
  ) {
    this.latest = previous?.latest;
    for (const [page, content] of firstPages) {
      this.latest = content;
      this.loaded.set(page, content);
      this.requested.set(page, Promise.resolve(content));
    }
    // Whoever brings pages has avoided the flash, and the older rows may be at other indexes.
    if (firstPages.size > 0) this.previous = undefined;
    // Only one older cache is kept: the latest that has any pages.
    if (this.previous?.loaded.size === 0) this.previous = this.previous.previous;
    if (this.previous) this.previous.previous = undefined;
  }

  /** Gives the page, or an outdated copy, or undefined. A page that is missing is requested if the limit allows. */
  peek(page: number): P | undefined {
    if (!this.requested.has(page) && this.inFlight < MAX_IN_FLIGHT) void this.get(page);
    return this.loaded.get(page) ?? this.previous?.loaded.get(page);
  }

  get(page: number): Promise<P> {
    let promise = this.requested.get(page);
    if (!promise) {
      promise = this.load(page);
      this.requested.set(page, promise);
    }
    return promise;
  }

  private async load(page: number): Promise<P> {
    this.inFlight++;
    try {
      const content = await this.fetch(page);
      this.latest = content;
      this.loaded.set(page, content);
      if (this.loaded.size > KEPT_PAGES) {
        const farthest = [...this.loaded.keys()].reduce((a, b) =>
          Math.abs(a - page) >= Math.abs(b - page) ? a : b,
        );
        this.loaded.delete(farthest);
        this.requested.delete(farthest);
      }
      return content;
    } finally {
      this.inFlight--;
      if (this.inFlight === 0) this.previous = undefined;
      this.onLoad();
    }
  }
}

/** Gives a cache of pages, which starts afresh whenever one of `inputs` changes, with `firstPages` if given. */
export function usePages<P>(
  fetch: (page: number) => Promise<P>,
  inputs: unknown[],
  firstPages?: Map<number, P>,
): PageCache<P> {
  const redraw = useRedraw();
  const lastCache = useRef<PageCache<P> | undefined>(undefined);
  const pages = useMemo(() => new PageCache(fetch, redraw, lastCache.current, firstPages), inputs);
  lastCache.current = pages;
  return pages;
}

export interface PagedRows<T, P = RowPage<T>> {
  total: number;
  /** The most recent page to arrive. */
  latest?: P;
  /** Gives a row if its page is at hand, for drawing. The component is redrawn when a missing page arrives. */
  peek(index: number): T | undefined;
  get(index: number): Promise<T | undefined>;
}

export function useRows<T, P extends RowPage<T> = RowPage<T>>(
  fetch: (range: PageRange) => Promise<P & RowPage<T>>,
  inputs: unknown[],
  { rowsPerPage = ROWS_PER_PAGE, firstPages }: { rowsPerPage?: number; firstPages?: Map<number, P> } = {},
): PagedRows<T, P> {
  const pages = usePages(
    (page) => fetch({ from: page * rowsPerPage, count: rowsPerPage }),
    inputs,
    firstPages,
  );
  const pageOf = (index: number): number => Math.floor(index / rowsPerPage);
  // An empty list draws no rows, and so would never ask for any.
  if (!pages.latest?.total) pages.peek(0);
  return {
    total: pages.latest?.total ?? 0,
    latest: pages.latest,
    peek: (index) => (index < 0 ? undefined : pages.peek(pageOf(index))?.rows[index % rowsPerPage]),
    get: async (index) =>
      index < 0 ? undefined : (await pages.get(pageOf(index))).rows[index % rowsPerPage],
  };
}
