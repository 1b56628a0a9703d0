import { parseInvocation } from '../../analysis/commands/invocation.js';
import { inputsOf } from '../../analysis/commands/operands.js';
import { commandsWhere } from '../../analysis/commands/table.js';
import { inputRedirect } from '../../analysis/files/redirects.js';
import { mayHaveInput } from '../../analysis/status/streams.js';
import { HOLE } from '../../script/decoded.js';
import { fact } from '../../script/facts.js';
import { isPartOfLibrary } from '../../script/library.js';
import { definitionsOf } from '../../script/symbols/definitions.js';
import { maySplit } from '../../script/words.js';
import { nameOf } from '../../syntax/queries.js';
import type { Call, Tree, Word } from '../../syntax/tree.js';
import type { Code, Message, Rule } from './rule.js';

const messageFor = (name: string): Message => ({
  text: `'${name}' has no input`,
  advice: "no file is given and a test's standard input is empty, so nothing is searched; name the file to search",
});

export const missingInput: Rule = {
  name: 'missing-input',
  level: 'warn',
  summary: "'grep' is given no file and no input, so it never finds anything.",
  commands: commandsWhere(({ operands }) => operands === 'search'),
  checkCall(code, call) {
    const { tree, definition } = code;
    const { text } = tree;
    if (endsInFile(text, call.words)) return;
    if (!definition || definition.wrapped || mayHaveInput(text, call)) return;
    const search = parseInvocation(text, call.words);
    const { patterns, source } = inputsOf(search);
    if (patterns.length === 0 || source !== 'stdin') return;
    if (call.words.some((word) => maySplit(text, word)) || firstInputChange(tree) < call.start) return;
    if (search.info.origin === 'library' && isRedefined(code, search.name)) return;
    code.report({ start: call.start, end: call.end, message: messageFor(search.name) });
  },
};

/**
 * Returns whether the last argument is clearly a file, as in `grep PATTERN FILE`, `test_grep ! PATTERN FILE` and `…
 * "PATTERN" FILE`. This quick check is enough for most calls.
 */
function endsInFile(text: string, words: readonly Word[]): boolean {
  const pattern = words[words.length - 2];
  if (pattern && text[pattern.start] === '"' && text[pattern.end + 1] !== '-') return true;
  const count = text[words[1]?.start ?? 0] === '!' ? 4 : 3;
  return words.length === count && words.every(({ start }) => text[start] !== '-');
}

/** Returns whether the suite has its own version of a library helper, which may have a default file. */
function isRedefined({ scope }: Code, name: string): boolean {
  return definitionsOf(scope, name).some(({ code }) => !isPartOfLibrary(scope, code.file));
}

/** Returns the offset after which standard input may no longer be empty. */
const firstInputChange = fact(({ text, calls }: Tree): number => {
  // An expansion in a double-quoted body may be any code, including code that ends in a pipe.
  const changesInput = (call: Call): boolean =>
    text[call.start] === HOLE || (nameOf(text, call) === 'exec' && inputRedirect(text, call.redirects) !== undefined);
  return calls.find(changesInput)?.start ?? Infinity;
});
