/**
 * SARIF's `primaryLocationLineHash`, by which GitHub follows an alert as lines move. GitHub's upload action works it out
 * too, and warns of a value that differs, so this is the same sum: a polynomial in 37, modulo 2^64, over the first 100
 * characters from the start of a line that are not blanks, and then a count of the lines so far with that sum.
 */
import type { Source } from '../../script/source/source.js';

const WINDOW = 100;
const END_OF_FILE = '\uffff';

/** The fingerprint of each of these lines, which count from 1. */
export function lineFingerprints(source: Source, lines: readonly number[]): Map<number, string> {
  const decoded = (source.bom ? '\ufeff' : '') + Buffer.from(source.text, 'latin1').toString();
  const text = decoded.replace(/[ \t]/g, '') + END_OF_FILE;
  const wanted = new Set(lines);
  const seen = new Map<string, number>();
  const fingerprints = new Map<number, string>();
  for (let line = 1, start = 0; fingerprints.size < wanted.size; line++) {
    const window = text.slice(start, start + WINDOW).replaceAll('\r', '\n');
    const count = (seen.get(window) ?? 0) + 1;
    seen.set(window, count);
    if (wanted.has(line)) fingerprints.set(line, `${sumOf(window)}:${count}`);
    start = text.indexOf('\n', start) + 1;
    if (start === 0) break;
  }
  return fingerprints;
}

function sumOf(window: string): string {
  let sum = 0n;
  for (let at = 0; at < WINDOW; at++) sum = BigInt.asUintN(64, sum * 37n + BigInt(window.charCodeAt(at) || 0));
  return sum.toString(16);
}
