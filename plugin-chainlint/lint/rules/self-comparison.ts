import { parseInvocation } from '../../analysis/commands/invocation.js';
import { comparedFiles } from '../../analysis/commands/operands.js';
import { commandsWhere } from '../../analysis/commands/table.js';
import { isOutputUsed } from '../../analysis/status/streams.js';
import { mayVary, spellingOf } from '../../script/words.js';
import type { Word } from '../../syntax/tree.js';
import type { Message, Rule } from './rule.js';

const MESSAGE: Message = {
  text: 'file compared with itself',
  advice: 'this passes whatever the file contains; name the expected file and the actual one',
};

/**
 * Matches standard input, a device, a process substitution, a glob or `$@`. Written twice, these may not be the same
 * file.
 */
const NOT_ONE_FILE = /^-|^\/dev\/|<\(|[*?]|\$[@*]/;

export const selfComparison: Rule = {
  name: 'self-comparison',
  level: 'warn',
  summary: 'A file is compared with itself.',
  commands: commandsWhere(({ operands }) => operands === 'compare'),
  checkCall(code, call) {
    const { text } = code.tree;
    if (comparesDifferentWords(text, call.words)) return;
    const comparison = parseInvocation(text, call.words);
    const [first, second] = comparedFiles(comparison)?.map((word) => spellingOf(code, word).replace(/^\.\//, '')) ?? [];
    if (first === undefined || first !== second || mayVary(first) || NOT_ONE_FILE.test(first)) return;
    // A suite that tests `diff` itself may do this on purpose.
    if (code.settings.programs.includes(comparison.name)) return;
    if (comparison.info.origin !== 'library' && isOutputUsed(text, call)) return;
    code.report({ start: call.start, end: call.end, message: MESSAGE });
  },
};

/**
 * Returns whether there are two arguments that differ, however they are quoted. This quick check is enough for most
 * calls.
 */
function comparesDifferentWords(text: string, words: readonly Word[]): boolean {
  const first = words[1];
  const second = words[2];
  if (words.length !== 3 || !first || !second) return false;
  const plainEnd = Math.min(plainEndOf(first), plainEndOf(second));
  return plainEnd > 0 && text.slice(first.end - plainEnd, first.end) !== text.slice(second.end - plainEnd, second.end);
}

/** Returns the length of the plain text at the end of a word. */
function plainEndOf({ start, end, parts }: Word): number {
  return end - (parts.at(-1)?.end ?? start);
}
