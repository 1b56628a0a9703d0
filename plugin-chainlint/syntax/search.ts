/** Binary searches in sorted arrays. */
import type { Span } from './tree.js';

/** Returns the index of the last item whose key is at most `offset`, or -1. The items must be sorted by key. */
export function lastUpTo<T>(items: readonly T[], offset: number, keyOf: (item: T) => number): number {
  let low = 0;
  for (let high = items.length; low < high;) {
    const middle = (low + high) >>> 1;
    const item = items[middle];
    if (item !== undefined && keyOf(item) <= offset) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** Returns the index of the last span that starts at or before `offset`, or -1. It is a faster form of `lastUpTo`. */
export function lastStarted(spans: readonly Span[], offset: number): number {
  let low = 0;
  for (let high = spans.length; low < high;) {
    const middle = (low + high) >>> 1;
    if ((spans[middle]?.start ?? Infinity) <= offset) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** Returns the span that contains `offset`. The spans must be sorted and must not overlap. */
export function spanContaining<T extends Span>(spans: readonly T[], offset: number): T | undefined {
  const index = lastStarted(spans, offset);
  const nearest = index < 0 ? undefined : spans[index];
  return nearest && offset < nearest.end ? nearest : undefined;
}
