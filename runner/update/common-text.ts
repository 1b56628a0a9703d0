/** Compares an expected text with the actual one, first by lines and then by words. */
import { diffArrays } from 'diff';
import type { CommonText } from '../language/expectations.js';

/** With more differences than this, the texts count as having nothing in common. */
const MAX_DIFFERENCES = 3000;
const LINES = /[^\n]*\n|[^\n]+/g;
const WORDS = /[\w\x80-\xff]+|[^]/g;

/** Returns the runs that two byte strings share, in order. */
export function commonText(expected: string, actual: string): CommonText[] {
  const runs: CommonText[] = [];
  const at = { expected: 0, actual: 0 };
  function keep(length: number): void {
    const last = runs.at(-1);
    const continues = last && last.expected + last.length === at.expected && last.actual + last.length === at.actual;
    if (continues) runs[runs.length - 1] = { ...last, length: last.length + length };
    else runs.push({ ...at, length });
    at.expected += length;
    at.actual += length;
  }
  function skip(removed: readonly string[], added: readonly string[]): void {
    at.expected += removed.join('').length;
    at.actual += added.join('').length;
  }
  const byWords = (removed: string, added: string): void => compare(removed, added, WORDS, keep, skip);
  compare(expected, actual, LINES, keep, (removed, added) => {
    if (removed.length !== added.length) return byWords(removed.join(''), added.join(''));
    removed.forEach((line, index) => byWords(line, added[index] ?? ''));
  });
  return runs;
}

/** Splits two texts into tokens, and calls `same` or `differ` for each stretch of them, in order. */
function compare(
  before: string,
  after: string,
  token: RegExp,
  same: (length: number) => void,
  differ: (removed: readonly string[], added: readonly string[]) => void,
): void {
  const [old, fresh] = [before.match(token) ?? [], after.match(token) ?? []];
  const changes = diffArrays<string>(old, fresh, { maxEditLength: MAX_DIFFERENCES });
  if (!changes) return differ(old, fresh);
  let removed: readonly string[] = [];
  let added: readonly string[] = [];
  for (const change of changes) {
    if (change.removed) removed = [...removed, ...change.value];
    else if (change.added) added = [...added, ...change.value];
    else {
      differ(removed, added);
      removed = added = [];
      same(change.value.join('').length);
    }
  }
  differ(removed, added);
}
