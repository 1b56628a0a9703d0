/** Finds secrets, and pieces of secrets, in a text. The time is linear in the length of both. */

/** The offsets of a part of a text. `end` is just past it. */
export interface Match {
  readonly start: number;
  readonly end: number;
}

/** Quoting and line wrapping add and remove these characters, so they are ignored in both the secret and the text. */
const IGNORED = /[ \t\r\n'"\\]+/g;
const SIGNIFICANT = /[^ \t\r\n'"\\]+/g;

/** Matches where a text was shortened: `...`, or `[... 123 bytes cut ...]` without its spaces. */
const CUT = /\[\.{3}\d+bytescut\.{3}\]|\.{3}/g;

/** The number of characters that the rolling hash covers. No shorter piece can be found. */
const HASHED = 4;
const nextHash = (hash: number, code: number): number => ((hash << 4) ^ code) & 0xffff;

export class Matcher {
  /** Every piece of every secret, by length. */
  private readonly pieces = new Map<number, Set<string>>();
  /** Has a 1 at the hash of each piece's last characters, so that most offsets in a text need no look-up. */
  private hashes: Uint8Array | undefined;
  /** The starts and the ends of secrets that are shorter than a piece. They count only next to a cut. */
  private readonly prefixes = new Set<string>();
  private readonly suffixes = new Set<string>();

  /** From now on, finds the secret and every piece of it that has `pieceLength` characters or more. */
  add(secret: string, pieceLength: number): void {
    const text = secret.replace(IGNORED, '');
    const length = Math.min(pieceLength, text.length);
    if (length < HASHED) return;
    const pieces = this.pieces.get(length) ?? new Set();
    this.pieces.set(length, pieces);
    for (let count = HASHED; count < length; count++) {
      this.prefixes.add(text.slice(0, count));
      this.suffixes.add(text.slice(-count));
    }
    this.hashes ??= new Uint8Array(0x10000);
    for (let end = 1, hash = 0; end <= text.length; end++) {
      hash = nextHash(hash, text.charCodeAt(end - 1));
      if (end < length) continue;
      pieces.add(text.slice(end - length, end));
      this.hashes[hash] = 1;
    }
  }

  /** Returns the matches. Pieces that overlap make one match. */
  find(original: string): Match[] {
    const { hashes } = this;
    if (!hashes) return [];
    const text = original.replace(IGNORED, '');
    const matches: Match[] = [];
    for (let end = 1, hash = 0; end <= text.length; end++) {
      hash = nextHash(hash, text.charCodeAt(end - 1));
      if (hashes[hash] === 0) continue;
      for (const [length, pieces] of this.pieces) {
        if (end < length || !pieces.has(text.slice(end - length, end))) continue;
        let start = end - length;
        while ((matches.at(-1)?.end ?? 0) > start) start = Math.min(start, matches.pop()?.start ?? start);
        matches.push({ start, end });
      }
    }
    if (text.includes('...')) for (const match of this.findAtCuts(text)) matches.push(match);
    return matches.length > 0 ? inOriginal(matches, original) : matches;
  }

  private *findAtCuts(text: string): Generator<Match> {
    const longest = Math.max(...this.pieces.keys());
    for (const { 0: cut, index: before } of text.matchAll(CUT)) {
      const after = before + cut.length;
      for (let count = HASHED; count < longest; count++) {
        if (count <= before && this.prefixes.has(text.slice(before - count, before)))
          yield { start: before - count, end: before };
        if (after + count <= text.length && this.suffixes.has(text.slice(after, after + count)))
          yield { start: after, end: after + count };
      }
    }
  }
}

/** Converts offsets in the text without its ignored characters to offsets in the original. */
function inOriginal(matches: readonly Match[], original: string): Match[] {
  const offsets = new Uint32Array(original.length);
  let count = 0;
  for (const { 0: word, index } of original.matchAll(SIGNIFICANT))
    for (let at = 0; at < word.length; at++) offsets[count++] = index + at;
  return matches.map(({ start, end }) => ({ start: offsets[start] ?? 0, end: (offsets[end - 1] ?? 0) + 1 }));
}
