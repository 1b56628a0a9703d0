/**
 * Finds a stray quote: one that was meant as text, but ends a test's title or body. The parse is wrong after such a
 * quote, so these checks look at the text.
 */
import { lastStarted, lastUpTo } from '../syntax/search.js';
import type { Call, Part, Tree, Word } from '../syntax/tree.js';

export interface StrayQuote {
  /** The index of the word that the quote ends too early. */
  readonly index: number;
  /** The offset of the quote. */
  readonly at: number;
  /** Whether it is only a problem in a shell that has brace expansion. */
  readonly byBraces?: boolean;
}

/** The last quoted part of a word that uses the same kind of quotes as its first. */
interface Ending {
  readonly quote: string;
  readonly at: number;
  readonly quoted: string;
  /** Whether plain text follows the quote in the same word, as in `'echo 'hello`. */
  readonly isFollowedByText: boolean;
}

/** Matches text that a quoted argument would follow: `tr `, `cut -d`, `IFS=`, or a comment. */
const UNFINISHED = /\S[ \t]+$|\\\n[ \t]*$|\s-\w+$|=$|(?:^|\s)#.*$/;
/** Matches at the start of a line, after any indentation. It is only tried at the end of a text, which is faster. */
const AT_LINE_START = /(?<=(?<!\\)\n[ \t]*)/y;
const NEXT_TEST = /(?:^|[\s;&|({])test_(?:expect_(?!code)|done\b|lazy_prereq\b)/;
const UP_TO_NEXT_TEST = /^["']\n\s*test_(?:expect_\w+ (?:\S+ )?["']$|done\s*$)/;
const PREREQUISITES = /^[A-Z!][A-Z\d_,!]+$/;
const BRACE_LIST = /\{[^{}]*,[^{}]*\}|\{(?:\d+\.\.\d+|\w\.\.\w)\}/;
/** Only this many words of a call are checked. */
const MAX_WORDS = 8;

/**
 * Returns the stray quote in a call, if any. `hasWrongArguments` says that the arguments are already known to be wrong, so weaker
 * evidence is enough.
 */
export function findStrayQuote(tree: Tree, { words }: Call, hasWrongArguments: boolean): StrayQuote | undefined {
  const { text } = tree;
  for (let index = 1; index < Math.min(words.length, MAX_WORDS); index++) {
    const word = words[index];
    if (!word || word.parts.length === 0) continue;
    const inner = word.parts.length > 1 ? strayQuoteWithin(text, word, index) : undefined;
    if (inner) return inner;
    const ending = endingOf(text, word);
    if (!ending) continue;
    const endsEarly =
      index + 1 < words.length
        ? isSplit(text, words, index, ending, hasWrongArguments)
        : continuesAfter(tree, word, ending);
    if (endsEarly) return { index, at: ending.at };
  }
  return undefined;
}

/** Returns whether a text ends with a newline that is not escaped, and then only spaces and tabs. */
export function endsAtLineStart(text: string): boolean {
  AT_LINE_START.lastIndex = text.length;
  return AT_LINE_START.test(text);
}

function endingOf(text: string, { start, end, parts }: Word): Ending | undefined {
  const kind = parts.find((part) => part.kind === 'single' || part.kind === 'double')?.kind;
  const last = parts.findLast((part) => part.kind === kind);
  // Nearly every body ends with a quote on a line of its own.
  if (!last || (last.end === end && text[end - 2] === '\n' && last.start === start)) return undefined;
  const quote = kind === 'single' ? "'" : '"';
  if (text[last.end - 1] !== quote || last.end - last.start < 2) return undefined;
  const isFollowedByText = last.end < end && !/[$`]|^(?:\\?["'])/.test(text.slice(last.end, end));
  return { quote, at: last.end - 1, quoted: text.slice(last.start + 1, last.end - 1), isFollowedByText };
}

/**
 * Finds a stray quote inside one word: either bash expands the braces after it, or the word extends into the next test.
 */
function strayQuoteWithin(text: string, { parts }: Word, index: number): StrayQuote | undefined {
  for (let position = 1, part; (part = parts[position]); position++) {
    const before = parts[position - 1];
    if (before?.kind !== 'single' && before?.kind !== 'double') continue;
    const at = before.end - 1;
    if (BRACE_LIST.test(unquoted(text, parts, position))) return { index, at, byBraces: true };
    if (part.start > before.end && UP_TO_NEXT_TEST.test(text.slice(part.start, part.end))) return { index, at };
  }
  return undefined;
}

/** Returns the unquoted text from the quotes before the part at index `from` up to the next quotes. */
function unquoted(text: string, parts: readonly Part[], from: number): string {
  let plain = '';
  for (let index = from, part; (part = parts[index]); index++) {
    plain += text.slice(parts[index - 1]?.end, part.start);
    if (part.kind === 'single' || part.kind === 'double') break;
  }
  return plain;
}

/** Returns whether the space after a word is between two quotes that were meant as a pair, as in `'echo 'a b' >f'`. */
function isSplit(
  text: string,
  words: readonly Word[],
  index: number,
  ending: Ending,
  hasWrongArguments: boolean,
): boolean {
  const { quote, quoted, isFollowedByText } = ending;
  const first = words[1];
  const word = words[index];
  const next = words[index + 1];
  if (!first || !word || !next || (!isFollowedByText && endsAtLineStart(quoted))) return false;
  const following = text.slice(next.start, next.end);
  const reopened = following.indexOf(quote);
  const hasHead = reopened > 0 && !/^["']|[$`\\]/.test(following.slice(0, reopened));
  if (isFollowedByText && (hasHead || hasWrongArguments)) return true;
  const reopener =
    hasWrongArguments && words.find((each, at) => at > index && each.parts.some(({ start }) => text[start] === quote));
  if (reopener && text[reopener.start] !== quote) return true;
  // In `'the users' files' '`, the third quote opens a string that contains the space before the body.
  if (index === 1) return hasHead && /^[ \t]+(?:\\\n\s*)?(?:["']|- )/.test(following.slice(reopened + 1));
  // The remaining words look like a prerequisite, a title and a body.
  const name = text.slice(first.start, first.end);
  if (hasHead || (text[word.start + 1] === '\n' && (hasWrongArguments || !PREREQUISITES.test(name)))) return true;
  if (reopened !== 0 || following[1] === '\n') return false;
  return (
    isFollowedByText ||
    ((hasWrongArguments || (!/[A-Z$]/.test(name) && /^.[ \t]/.test(following))) && UNFINISHED.test(quoted))
  );
}

/**
 * Returns whether the body continues after the call, which an operator, a redirection, a comment or a newline ended too
 * early.
 */
function continuesAfter(tree: Tree, word: Word, { quote, at, quoted, isFollowedByText }: Ending): boolean {
  const { text } = tree;
  const endsLine = text[word.end] === '\n';
  if (!isFollowedByText && (endsAtLineStart(quoted) || (endsLine && word.end === at + 1 && !UNFINISHED.test(quoted))))
    return false;
  const reopened = nextQuote(tree, word.end, quote);
  const gap = text.slice(word.end, reopened);
  if (reopened < 0 || NEXT_TEST.test(gap)) return false;
  const closed = text.indexOf(quote, reopened + 1);
  const rest = text.slice(reopened + 1, closed < 0 ? text.length : closed);
  // A closing quote has text before it and a space after it. An opening quote has the opposite.
  const followsText = /[^\s=$(]$/.test(gap) && !/\s-\w+$/.test(gap);
  const looksLikeRest = /^[\s;)|&<>]/.test(rest) && /[^ \t]/.test(rest);
  if (!gap.includes('\n')) {
    if (/^[ \t]*#/.test(gap))
      return (
        looksLikeRest &&
        (isFollowedByText || UNFINISHED.test(quoted)) &&
        text[closed + 1] === '\n' &&
        !NEXT_TEST.test(rest)
      );
    if (isFollowedByText) return followsText || looksLikeRest;
    const standsAlone = /[;&|<>()][ \t]*[^\s=]*$/.test(gap);
    return (
      (looksLikeRest && (standsAlone || /&&|\S[^]*\n/.test(rest))) ||
      (rest === '' && /^[;&|<>]/.test(gap) && followsText)
    );
  }
  if (endsAtLineStart(gap)) return !/^[\w$/.]/.test(rest);
  return (followsText && (isFollowedByText || looksLikeRest)) || /^[ \t]+\S[^]*\n[ \t]*$/.test(rest);
}

/** Returns the offset of the next quote, or -1. On later lines, it skips quotes in comments and here-docs. */
function nextQuote({ text, comments, heredocs }: Tree, from: number, quote: string): number {
  const lineEnd = text.indexOf('\n', from);
  for (let at = text.indexOf(quote, from); at >= 0; at = text.indexOf(quote, at + 1)) {
    const comment = comments[lastStarted(comments, at)];
    const content = heredocs[lastUpTo(heredocs, at, (each) => each.content.start)]?.content;
    const isText = [comment, content].some((span) => span && at < span.end);
    if (text[at - 1] !== '\\' && (at < lineEnd || lineEnd < 0 || !isText)) return at;
  }
  return -1;
}
