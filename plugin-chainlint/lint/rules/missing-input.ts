import { parseInvocation } from '../../analysis/commands/invocation.js';
import { inputsOf } from '../../analysis/commands/operands.js';
import { commandsWhere } from '../../analysis/commands/table.js';
import { inputRedirect } from '../../analysis/files/redirects.js';
import { mayHaveInput } from '../../analysis/status/streams.js';
import { HOLE } from '../../script/decoded.js';
import { fact } from '../../script/facts.js';
import { maySplit } from '../../script/words.js';
import { nameOf } from '../../syntax/queries.js';
import type { Call, Tree } from '../../syntax/tree.js';
import type { Message, Rule } from './rule.js';

const messageFor = (name: string): Message => ({
  text: `'${name}' has no input`,
  advice: "a test's standard input is empty, so this never finds anything; name the file to search",
});

export const missingInput: Rule = {
  name: 'missing-input',
  level: 'warn',
  summary: "'grep' is given no file and no input, so it never finds anything.",
  commands: commandsWhere(({ operands, origin }) => operands === 'search' && origin !== 'library'),
  checkCall(code, call) {
    const { tree, definition } = code;
    const { text } = tree;
    // Most calls are `grep PATTERN FILE`.
    if (call.words.length === 3 && call.words.every(({ start }) => text[start] !== '-')) return;
    if (!definition || definition.wrapped || mayHaveInput(text, call)) return;
    const search = parseInvocation(text, call.words);
    const { patterns, source } = inputsOf(search);
    if (patterns.length === 0 || source !== 'stdin') return;
    if (call.words.some((word) => maySplit(text, word)) || firstInputChange(tree) < call.start) return;
    code.report({ start: call.start, end: call.end, message: messageFor(search.name) });
  },
};

/** Returns the offset after which standard input may no longer be empty. */
const firstInputChange = fact(({ text, calls }: Tree): number => {
  // An expansion in a double-quoted body may be any code, including code that ends in a pipe.
  const changesInput = (call: Call): boolean =>
    text[call.start] === HOLE || (nameOf(text, call) === 'exec' && inputRedirect(text, call.redirects) !== undefined);
  return calls.find(changesInput)?.start ?? Infinity;
});
