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

/** Standard input, a device, a process substitution, a glob or `$@`: two copies of these are not one file. */
const NOT_ONE_FILE = /^-|^\/dev\/|<\(|[*?]|\$[@*]/;

export const selfComparison: Rule = {
  name: 'self-comparison',
  level: 'warn',
  summary: 'A file is compared with itself.',
  commands: commandsWhere(({ operands }) => operands === 'compare'),
  checkCall(code, call) {
    const { text } = code.tree;
    if (comparesTwoPlainNames(text, call.words)) return;
    const comparison = parseInvocation(text, call.words);
    const [first, second] = comparedFiles(comparison)?.map((word) => spellingOf(code, word).replace(/^\.\//, '')) ?? [];
    if (first === undefined || first !== second || mayVary(first) || NOT_ONE_FILE.test(first)) return;
    // A suite that tests `diff` itself may do this on purpose.
    if (code.settings.programs.includes(comparison.name)) return;
    if (comparison.info.origin !== 'library' && isOutputUsed(text, call)) return;
    code.report({ start: call.start, end: call.end, message: MESSAGE });
  },
};

/** A quick check that settles most calls: two unquoted names that end in different characters. */
function comparesTwoPlainNames(text: string, words: readonly Word[]): boolean {
  const first = words[1];
  const second = words[2];
  if (words.length !== 3 || first?.parts.length !== 0 || second?.parts.length !== 0) return false;
  return text.charCodeAt(first.end - 1) !== text.charCodeAt(second.end - 1);
}
