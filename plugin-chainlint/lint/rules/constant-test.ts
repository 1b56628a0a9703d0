import {
  conditionsOfDoubleBrackets,
  conditionsOfTest,
  type Constant,
  constantOf,
  TEST_COMMANDS,
} from '../../analysis/commands/conditions.js';
import { calledFunction } from '../../analysis/status/calls.js';
import { expectedStatus } from '../../analysis/status/failure-effect.js';
import { Char } from '../../syntax/characters.js';
import { textOf } from '../../syntax/queries.js';
import type { Command, Redirect, Word } from '../../syntax/tree.js';
import { spacingFix } from '../fix/spacing.js';
import type { Code, Message, Rule } from './rule.js';

const ADVICE: Readonly<Record<Constant['kind'], string>> = {
  'one-word':
    'with one argument, it only checks that the argument is not empty; put spaces around the operator, or add one',
  unquoted: "an empty expansion disappears, and '-n' alone is true; put the expansion in double quotes",
  same: 'both sides are the same word; compare the expected value with the actual one',
  literal: "the plain text in it decides the result; a '$' or a '$(cat ...)' may be missing",
};

const REDIRECTED: Message = {
  text: 'a redirection, not a comparison',
  advice:
    "the shell reads '>' and '<' as redirections, so this only checks that a word is not empty; write '-gt' or '-lt'",
};

export const constantTest: Rule = {
  name: 'constant-test',
  level: 'warn',
  summary: "The result of 'test', '[' or '[[' is the same whatever happened.",
  commands: TEST_COMMANDS,
  checkCall(code, call) {
    const { text } = code.tree;
    if (isClearlyVariable(text, call.words)) return;
    const operands = call.words.slice(1, text[call.words[0]?.start ?? 0] === '[' ? -1 : undefined);
    const redirect = operands.length === 1 ? call.redirects.find((each) => isMeantToCompare(text, each)) : undefined;
    if (redirect) code.report({ start: redirect.start, end: redirect.end, message: REDIRECTED });
    else checkConditions(code, call, conditionsOfTest(text, operands));
  },
  skipsPlain: true,
  checkBody(code) {
    const { text, lists } = code.tree;
    if (!text.includes('[[')) return;
    for (const { pipelines } of lists)
      for (const {
        commands: [command],
      } of pipelines)
        if (command.kind === '[[') checkConditions(code, command, conditionsOfDoubleBrackets(text, command));
  },
};

const QUOTES_AND_BRACES = /["'\\{}]/g;

/**
 * Returns whether a condition is clearly not constant, as with `test -f x` or a comparison of an expansion with
 * something else. This quick check is enough for most calls.
 */
function isClearlyVariable(text: string, words: readonly Word[]): boolean {
  const first = words[1];
  const second = words[2];
  const third = words[3];
  if (!first || !second || words.length > 4 || text.charCodeAt(first.start) === Char.Bang) return false;
  if (!third)
    return text[second.start] !== ']' && first.end - first.start === 2 && !'nz'.includes(text.charAt(first.end - 1));
  const left = textOf(text, first);
  const right = textOf(text, third);
  const compares = right !== ']' && !'ao'.includes(text.charAt(second.end - 1));
  return (
    compares &&
    (left + right).includes('$') &&
    left.replace(QUOTES_AND_BRACES, '') !== right.replace(QUOTES_AND_BRACES, '')
  );
}

/**
 * Returns whether a redirection looks like a comparison: true for `test $a > 0`, false for `>/dev/null` and `2>err`.
 */
function isMeantToCompare(text: string, redirect: Redirect): boolean {
  const operator = text.slice(redirect.start, redirect.operator.end);
  return (operator === '<' || operator === '>') && !textOf(text, redirect.target).startsWith('/dev/');
}

function checkConditions(code: Code, command: Command, conditions: readonly (readonly Word[])[]): void {
  for (const words of conditions) {
    const constant = constantOf(code, words, command.kind === 'call');
    const [first, last] = [words[0], words.at(-1)];
    if (!constant || !first || !last || calledFunction(code, command)) continue;
    const expected = expectedStatus(code, command);
    // `while test 1`, and a `test 1 = 2` that is there to fail, are intended.
    if (constant.literal && expected !== (constant.result ? 'success' : 'failure')) continue;
    const isOneWord = constant.kind === 'one-word' && conditions.length === 1 && first === last;
    code.report({
      start: first.start,
      end: last.end,
      message: { text: `always ${constant.result}`, advice: ADVICE[constant.kind] },
      fix: isOneWord && expected === 'success' && command.kind === 'call' ? () => spacingFix(code, first) : undefined,
    });
  }
}
