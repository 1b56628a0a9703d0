/** What is known about a word's value without running anything. */
import type { ByteString } from '../../runner/text/bytes.js';
import { expandsToList } from '../syntax/parameters.js';
import { textOf } from '../syntax/queries.js';
import type { Word } from '../syntax/tree.js';
import type { FileCode } from './code.js';
import { decodeWord } from './decode.js';
import { HOLE, spanInFile } from './decoded.js';

/** Returns a word without its quotes, and with a `HOLE` in place of each expansion. */
export function valueOf(text: ByteString, word: Word): ByteString {
  return word.parts.length === 0 ? textOf(text, word) : decodeWord(text, word).text;
}

/** Returns a word without its quotes, or undefined if it has an expansion. */
export function literalOf(text: ByteString, word: Word): ByteString | undefined {
  const value = valueOf(text, word);
  return value.includes(HOLE) ? undefined : value;
}

/** Returns whether a word may expand to several words, or to none. */
export function maySplit(text: ByteString, word: Word): boolean {
  const written = textOf(text, word);
  if (word.parts.length === 0) return /[\0*?]|\{.*,/.test(written);
  return (
    written.includes(HOLE) ||
    word.parts.some((part) => part.kind === 'parameter' || part.kind === 'substitution' || expandsToList(text, part))
  );
}

/**
 * Returns a key for comparing words. It is the same for two words that differ only in their quotes or in the braces of
 * `${x}`.
 */
export function spellingOf({ tree, decoded, file }: FileCode, word: Word): string {
  const written = textOf(tree.text, word);
  if (written.includes(HOLE)) return HOLE + textOf(file.source.text, spanInFile(file.source.text, decoded, word));
  if (word.parts.length === 0) return written;
  const { text, pieces } = decodeWord(tree.text, word);
  const holes = pieces.filter(({ kind }) => kind === 'hole').reverse();
  return text.replaceAll(HOLE, () => {
    const hole = holes.pop();
    return HOLE + (hole ? textOf(tree.text, hole).replace(/^\$\{(\w+)\}$/, '$$$1') : '') + HOLE;
  });
}

/** Returns whether a result of `spellingOf` may have a different value each time, as a command substitution may. */
export function mayVary(spelling: string): boolean {
  return /\$\((?!cat [\w./-]+\))|`|RANDOM|SECONDS|EPOCH/.test(spelling);
}

/**
 * Returns a function that tests whether a word may expand to a text. Each `HOLE`, `*` and `?` in `value` matches
 * anything.
 */
export function matcherOf(value: string): (text: string) => boolean {
  const [head = '', ...rest] = value.split(/[\0*?]+/);
  const tail = rest.pop();
  if (tail === undefined) return (text) => text === head;
  return (text) => text.startsWith(head) && text.endsWith(tail) && rest.every((piece) => text.includes(piece));
}
