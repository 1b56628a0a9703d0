import { closest, distance } from 'fastest-levenshtein';

/** Returns "did you mean 'x'?" if one of `known` is similar to what was typed. */
export function didYouMean(typed: string, known: readonly string[]): string | undefined {
  if (known.length === 0) return undefined;
  const nearest = closest(typed, known);
  return distance(typed, nearest) <= Math.max(2, typed.length / 3) ? `did you mean '${nearest}'?` : undefined;
}
