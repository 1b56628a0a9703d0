import { closest, distance } from 'fastest-levenshtein';

/** "did you mean 'x'?", if one of `known` is near enough to be what was meant. */
export function didYouMean(typed: string, known: readonly string[]): string | undefined {
  if (known.length === 0) return undefined;
  const nearest = closest(typed, known);
  return distance(typed, nearest) <= Math.max(2, typed.length / 3) ? `did you mean '${nearest}'?` : undefined;
}
