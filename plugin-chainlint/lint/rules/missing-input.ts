import { maySplit } from '../../script/words.js';
import { isInputGiven, placeOf } from '../../analysis/status/demands.js';
import { GREPS, readGrep } from '../../analysis/commands/grep.js';
import { textOf } from '../../syntax/queries.js';
import type { Tree } from '../../syntax/tree.js';
import type { Message, Rule } from './rule.js';

const MESSAGE: Message = {
  text: "'grep' has no input",
  advice: "a test's standard input is empty, so this never finds anything; name the file to search",
};

export const missingInput: Rule = {
  name: 'missing-input',
  level: 'warn',
  summary: "'grep' is given no file and no input, so it never finds anything.",
  commands: GREPS,
  checkCall(code, call) {
    const { tree, definition } = code;
    const { text } = tree;
    if (call.words.length === 3 && text[call.words[1]?.start ?? 0] !== '-') return;
    if (!definition || definition.wrapped || isInputGiven(text, placeOf(call))) return;
    const args = call.words.slice(1);
    const { flags, patterns, files } = readGrep(text, args);
    if (patterns.length === 0 || files.length > 0 || /[rRdV]/.test(flags)) return;
    if (args.some((word) => maySplit(text, word)) || mayBeFed(tree, call.start)) return;
    code.report({ start: call.start, end: call.end, message: MESSAGE });
  },
};

const fedFrom = new WeakMap<Tree, number>();

/** By an `exec <file`, or by a pipe that ends an expansion of the script's. */
function mayBeFed(tree: Tree, at: number): boolean {
  const { text, calls } = tree;
  const from = fedFrom.get(tree) ?? calls.find((call) => /^exec\b.*<|^\0/.test(textOf(text, call)))?.start ?? Infinity;
  fedFrom.set(tree, from);
  return from < at;
}
