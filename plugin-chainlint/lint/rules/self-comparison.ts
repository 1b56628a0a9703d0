import { mayVary, spellingOf } from '../../script/words.js';
import { comparedFiles, COMPARERS } from '../../analysis/commands/comparisons.js';
import { isOutputTaken, placeOf } from '../../analysis/status/demands.js';
import { nameOf } from '../../syntax/queries.js';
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
  // Two names that end the command, and differ but for their quotes.
  sound: /\w+ "?([\w$][\w$./-]*)"? (?!"?\1"?(?:\s|$))"?[\w$][\w$./-]*"?(?: &&|\n)/y,
  checkCall(code, call) {
    const { text } = code.tree;
    const { words } = call;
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
