/** Decides whether one name of a file or a variable looks like a typo for another. */

const MIN_LENGTH = 3;
const MAX_LENGTH = 60;

/**
 * Returns whether two different names differ only by case or the order of their letters, by one extra character, or by
 * one wrong character. Names in a series, such as `out1` and `out2` or `file_a` and `file_b`, are not typos.
 */
export function isTypoOf(a: string, b: string): boolean {
  return a.length <= b.length ? isTypoByLength(a, b) : isTypoByLength(b, a);
}

function isTypoByLength(short: string, long: string): boolean {
  if (short.length < MIN_LENGTH || long.length > MAX_LENGTH || long.length > short.length + 1 || short === long)
    return false;
  let at = 0;
  while (short[at] === long[at]) at++;
  if (long.length > short.length)
    return short.length > MIN_LENGTH && long.slice(at + 1) === short.slice(at) && /[a-z_]/i.test(long.charAt(at));
  if (long.slice(at + 1) === short.slice(at + 1) && isReplaceable(short, at) && isReplaceable(long, at)) return true;
  return sumOf(short) === sumOf(long) && sortedLetters(short) === sortedLetters(long);
}

/** Matches a separator, or a letter that is inside a word of at least five letters. */
const REPLACEABLE = /[._-]|(?<=[a-z])[a-z]{4}|(?<=[a-z]{2})[a-z]{3}|(?<=[a-z]{3})[a-z]{2}/iy;

function isReplaceable(name: string, at: number): boolean {
  REPLACEABLE.lastIndex = at;
  return REPLACEABLE.test(name);
}

/** A checksum that ignores case and order. It is much cheaper than `sortedLetters`. */
function sumOf(name: string): number {
  let sum = 0;
  for (let at = 0; at < name.length; at++) sum += name.charCodeAt(at) & 0x1f;
  return sum;
}

function sortedLetters(name: string): string {
  return name.replace(/[a-z]+/gi, (word) => [...word.toLowerCase()].sort().join(''));
}
