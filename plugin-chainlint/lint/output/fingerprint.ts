/**
 * Computes SARIF's `primaryLocationLineHash`, which GitHub uses to track an alert when lines move. GitHub's upload
 * action warns if the value differs from its own, so this is the same hash: a polynomial in 37, modulo 2^64, over the
 * first 100 non-blank characters from the start of a line, followed by the number of lines so far with that hash.
 */
import type { Source } from '../../script/source/source.js';

const WINDOW = 100;
const END_OF_FILE = '\uffff';

/** Returns the fingerprint of each of these lines. Line numbers start at 1. */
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
