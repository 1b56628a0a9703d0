import type { Span } from './tree.js';

/** The index of the last item whose key is at most `offset`, or -1. The items are sorted by key. */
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

/** The same for spans, by their starts. It is asked so often that a `keyOf` would be felt. */
export function lastStarted(spans: readonly Span[], offset: number): number {
  let low = 0;
  for (let high = spans.length; low < high;) {
    const middle = (low + high) >>> 1;
    if ((spans[middle]?.start ?? Infinity) <= offset) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** The one that holds `offset`, of spans that are in order and apart. */
export function holding<T extends Span>(spans: readonly T[], offset: number): T | undefined {
  const index = lastStarted(spans, offset);
  const nearest = index < 0 ? undefined : spans[index];
  return nearest && offset < nearest.end ? nearest : undefined;
}
