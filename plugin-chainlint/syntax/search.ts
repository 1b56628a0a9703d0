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
