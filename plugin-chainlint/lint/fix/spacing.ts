/** The fix for `test a=$b`, where one word was meant to be three. */
import { maySplit, valueOf } from '../../script/words.js';
import type { Code, Fix } from '../rules/rule.js';
import type { Word } from '../../syntax/tree.js';
import { append, fixOf, prepend } from './edits.js';

const SUGGESTION = 'quote both sides and put spaces around the operator, as in \'test "$a" = "$b"\'';

/** Adds spaces around the operator. It adds no quotes, because they could make a test pass that word splitting fails now. */
export function spacingFix(code: Code, word: Word): Fix {
  const { text } = code.tree;
  let plain = '';
  for (const { start, end } of word.parts)
    plain += text.slice(word.start + plain.length, start) + ' '.repeat(end - start);
  plain += text.slice(word.start + plain.length, word.end);
  const [, before, operator] = /^([^=!]+)(!?=)[^=]+$/.exec(plain) ?? [];
  if (!before || !operator || /[*?[~#]/.test(plain))
    return { reason: 'it is not clear which comparison was meant', suggestion: SUGGESTION };
  const start = word.start + before.length;
  const end = start + operator.length;
  const sides = [
    { start: word.start, end: start, parts: word.parts.filter((part) => part.start < start) },
    { start: end, end: word.end, parts: word.parts.filter((part) => part.start >= end) },
  ];
  const hasText = (side: Word): boolean => /[^\0]/.test(valueOf(text, side));
  // A side that expands to nothing makes `test` fail, which is right only if the other cannot be empty and had to be equal.
  const isSafe = !sides.some((side) => maySplit(text, side)) || (operator === '=' && sides.some(hasText));
  return isSafe
    ? fixOf(code, [append(start, ' '), prepend(end, ' ')])
    : { reason: 'an unquoted side may be empty or split into several words', suggestion: SUGGESTION };
}
