import type { Sequence } from '../base/sequence';
import type { Page, Span } from './types';

export function pageOf<T>(list: Sequence<T>, { from, count }: Span): Page<T> {
  const length = Math.max(0, Math.min(count, list.length - from));
  return { total: list.length, rows: Array.from({ length }, (_, index) => list.at(from + index)!) };
}
