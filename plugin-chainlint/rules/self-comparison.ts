import { mayVary, spellingOf } from '../definitions/words.js';
import { comparedFiles, COMPARERS } from '../flow/comparisons.js';
import { isOutputTaken, placeOf } from '../flow/demands.js';
import { nameOf, textOf } from '../syntax/queries.js';
import type { Word } from '../syntax/tree.js';
import type { Message, Rule } from './rule.js';

const MESSAGE: Message = {
  text: 'file compared with itself',
  advice: 'this passes whatever the file holds; name the expected file and the actual one',
};

export const selfComparison: Rule = {
  name: 'self-comparison',
  level: 'warn',
  summary: 'A file is compared with itself.',
  commands: COMPARERS,
  checkCall(code, call) {
    const { text } = code.tree;
    const { words } = call;
    if (plainlyDiffer(text, words[words.length - 2], words[words.length - 1])) return;
    const [first, second] =
      comparedFiles(text, words)?.map((word) => spellingOf(code, word).replace(/^\.\//, '')) ?? [];
    if (first === undefined || first !== second || mayVary(first) || /^-|^\/dev\/|<\(|[*?]|\$[@*]/.test(first)) return;
    const name = nameOf(text, call);
    // A suite for `diff` itself has its reasons.
    if (code.settings.programs.includes(name) || (!name.startsWith('test_') && isOutputTaken(text, placeOf(call))))
      return;
    code.report({ start: call.start, end: call.end, message: MESSAGE });
  },
};

const SPELLING = /["'\\{}./]/g;

/** Settles nearly every call, and most without making a string. */
function plainlyDiffer(text: string, first: Word | undefined, second: Word | undefined): boolean {
  if (!first || !second) return true;
  if (
    first.parts.length + second.parts.length === 0 &&
    text.charCodeAt(first.end - 1) !== text.charCodeAt(second.end - 1)
  )
    return true;
  const [a, b] = [textOf(text, first), textOf(text, second)];
  return a.replace(SPELLING, '') !== b.replace(SPELLING, '');
}
