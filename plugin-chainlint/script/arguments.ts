/** Checks that the arguments of a test function are `[PREREQUISITES] TITLE BODY`. */
import type { ByteString } from '../../runner/text/bytes.js';
import { expandsToList } from '../syntax/parameters.js';
import { textOf } from '../syntax/queries.js';
import type { Call, Word } from '../syntax/tree.js';
import { decodeWord } from './decode.js';

export type ArgumentError =
  | { readonly kind: 'too-many' | 'too-few'; readonly count: number }
  /** There are three arguments, but the first looks like a title and not like a prerequisite. */
  | { readonly kind: 'title-first' }
  /** The line ends after the title, and the next one starts with the body. */
  | { readonly kind: 'body-apart' };

const QUOTE_ON_NEXT_LINE = /[ \t]*\n\s*["'](?:\n|[^\n"'$/]* )/y;

/** Returns what is wrong with the arguments of a call, or undefined if they may be right. */
export function argumentErrorOf(text: ByteString, { words, end }: Call): ArgumentError | undefined {
  const [, first] = words;
  const count = words.length - 1;
  if (count > 3) {
    const certain = words.filter((word) => !mayBeAnyNumber(text, word)).length - 1;
    return certain > 3 ? { kind: 'too-many', count: certain } : undefined;
  }
  if (count === 3) {
    const isMisplaced = first && isPhrase(text, first) && !words.some((word) => mayBeAnyNumber(text, word));
    return isMisplaced ? { kind: 'title-first' } : undefined;
  }
  if (first && (count === 1 || first.parts.length === 0)) {
    QUOTE_ON_NEXT_LINE.lastIndex = end;
    if ((count === 1 || /^[A-Z_\d,!]+$/.test(textOf(text, first))) && QUOTE_ON_NEXT_LINE.test(text))
      return { kind: 'body-apart' };
  }
  if (count === 2 || (first && first.parts.some((part) => mayBeAnyNumber(text, { ...part, parts: [part] }))))
    return undefined;
  return { kind: 'too-few', count };
}

/**
 * Returns whether a word may expand to any number of words, including none: it has only unquoted expansions, `"$@"` or
 * arrays.
 */
function mayBeAnyNumber(text: ByteString, word: Word): boolean {
  let at = word.start;
  for (const part of word.parts) {
    const expands = part.kind === 'parameter' || part.kind === 'substitution';
    if (part.start > at || !(expands || expandsToList(text, part))) return false;
    at = part.end;
  }
  return at === word.end;
}

/**
 * Returns whether a word has spaces and lower-case words. Some libraries separate prerequisites with spaces, but their
 * names are not in lower case.
 */
function isPhrase(text: ByteString, word: Word): boolean {
  if (word.parts.length === 0) return false;
  const phrase = decodeWord(text, word).text.trim();
  return /[^\s,]\s+[^\s,]/.test(phrase) && /(?:^|\s)[^\sA-Z]*[A-Z]?[a-z][^\sA-Z]*(?!\S)/.test(phrase);
}
