/** The fix that removes an `&&` with no command after it. */
import type { Code, Fix } from '../rules/rule.js';
import type { Span } from '../../syntax/tree.js';
import { fixOf, replace } from './edits.js';
import { isRemovable } from './parses.js';

const KEYWORD_ON_THIS_LINE = /(?:[ \t]|\\\n)*[a-z}]/y;

export function danglingFix(code: Code, operator: Span): Fix {
  const { text } = code.tree;
  if (!isRemovable(text, operator))
    return {
      reason: 'a command may have been lost here',
      suggestion: 'add the command that should follow, or remove the operator',
    };
  let { start } = operator;
  while ((text[start - 1] === ' ' || text[start - 1] === '\t') && text[start - 2] !== '\\') start--;
  KEYWORD_ON_THIS_LINE.lastIndex = operator.end;
  // A `#` starts a comment only at the start of a word.
  const rest = KEYWORD_ON_THIS_LINE.test(text) ? ';' : text[operator.end] === '#' ? ' ' : '';
  return fixOf(code, [replace({ start, end: operator.end }, rest)]);
}
