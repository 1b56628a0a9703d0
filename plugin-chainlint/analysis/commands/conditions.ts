/** Finds conditions of `test`, `[` and `[[` whose result is known before they run. */
import type { ByteString } from '../../../runner/text/bytes.js';
import type { FileCode } from '../../script/code.js';
import { HOLE } from '../../script/decoded.js';
import { literalOf, maySplit, mayVary, spellingOf, valueOf } from '../../script/words.js';
import { parameterOf } from '../../syntax/parameters.js';
import { textOf } from '../../syntax/queries.js';
import type { Compound, Part, Word } from '../../syntax/tree.js';
import { commandsWhere } from './table.js';

/** The names of the `test` command. */
export const TEST_COMMANDS = commandsWhere(({ status, operands }) => status === 'condition' && operands === 'inspect');

export interface Constant {
  /**
   * Why the result is constant: there is only one argument (`one-word`), the argument of `-n` is not quoted
   * (`unquoted`), both sides are the same word (`same`), or the literal text decides it (`literal`).
   */
  readonly kind: 'one-word' | 'unquoted' | 'same' | 'literal';
  readonly result: boolean;
  /** Whether it contains no expansion, so that the author may have meant it to be constant. */
  readonly literal: boolean;
}

/** The result of each operator when its operands are equal. */
const RESULT_IF_EQUAL = new Map([
  ...['=', '==', '-eq', '-le', '-ge'].map((operator) => [operator, true] as const),
  ...['!=', '-ne', '-lt', '-gt', '-nt', '-ot'].map((operator) => [operator, false] as const),
]);

/**
 * Returns the result of a condition if it is constant. `operands` must not contain `-a` or `-o`.
 * `splits` is false inside `[[`, where an expansion always gives one word.
 */
export function constantOf(code: FileCode, operands: readonly Word[], splits: boolean): Constant | undefined {
  const { text } = code.tree;
  const [first, second, third] = operands;
  if (!first || operands.length > 4) return undefined;
  if (!second) return constantOfOneWord(text, first);
  if (third && operands.length === 3 && RESULT_IF_EQUAL.has(textOf(text, second)))
    return constantOfComparison(code, first, textOf(text, second), third, splits);
  const operator = textOf(text, first);
  if (operator === '!') {
    const inner = constantOf(code, operands.slice(1), splits);
    return inner && { ...inner, result: !inner.result };
  }
  if (third || (operator !== '-n' && operator !== '-z')) return undefined;
  if (isNeverEmpty(text, second))
    return { kind: 'literal', result: operator === '-n', literal: literalOf(text, second) !== undefined };
  const unquoted = splits && operator === '-n' && mayVanish(text, second);
  return unquoted ? { kind: 'unquoted', result: true, literal: false } : undefined;
}

function constantOfOneWord(text: ByteString, word: Word): Constant | undefined {
  const value = valueOf(text, word);
  // An unquoted expansion may supply the rest of a condition, but not after an `=`.
  if (!isNeverEmpty(text, word) || (maySplit(text, word) && !value.includes('='))) return undefined;
  return { kind: 'one-word', result: true, literal: !value.includes(HOLE) && !/.=./.test(value) };
}

/** Whether a word contains plain text, and no glob or `$@` that could make several words of it. */
function isNeverEmpty(text: ByteString, word: Word): boolean {
  const value = valueOf(text, word);
  return /[^\0]/.test(value) && !/[*?]/.test(value) && !textOf(text, word).includes('@');
}

/** Whether a word consists of unquoted expansions that may be empty. `${name:?}` and `${name:-text}` may not. */
function mayVanish(text: ByteString, word: Word): boolean {
  const mayBeEmpty = (part: Part): boolean =>
    part.kind === 'substitution' ||
    ![undefined, '-', ':-', '=', ':=', '?', ':?'].includes(parameterOf(text, part)?.operator);
  return word.parts.every(mayBeEmpty) && /^\0+$/.test(valueOf(text, word));
}

function constantOfComparison(
  code: FileCode,
  left: Word,
  operator: string,
  right: Word,
  splits: boolean,
): Constant | undefined {
  const { text } = code.tree;
  const resultIfEqual = RESULT_IF_EQUAL.get(operator) === true;
  const [leftValue, rightValue] = [valueOf(text, left), valueOf(text, right)];
  const literal = !leftValue.includes(HOLE) && !rightValue.includes(HOLE);
  if (leftValue !== rightValue) {
    const differ = literal && !operator.startsWith('-') && !/[*?[~(]/.test(leftValue + rightValue);
    return differ ? { kind: 'literal', result: !resultIfEqual, literal } : undefined;
  }
  // `test "$n" -eq "$n"` is the usual check that `$n` is a number.
  if (!literal && splits && operator === '-eq') return undefined;
  const spelling = spellingOf(code, left);
  if (spelling !== spellingOf(code, right) || mayVary(spelling) || /[*?[~]/.test(leftValue)) return undefined;
  return { kind: 'same', result: resultIfEqual, literal };
}

/** Splits the arguments of `test` at each `-a` and `-o`. Returns nothing if those words may not be operators. */
export function conditionsOfTest(text: ByteString, operands: readonly Word[]): (readonly Word[])[] {
  if (operands.length <= 2) return [operands];
  const conditions: Word[][] = [[]];
  for (const word of operands) {
    const written = textOf(text, word);
    if (written === '-a' || written === '-o') conditions.push([]);
    else conditions.at(-1)?.push(word);
  }
  if (conditions.length === 1) return conditions;
  const isOperator = (word: Word): boolean => /^(?:-\w+|!|!?==?)$/.test(textOf(text, word));
  const isUnclear = (words: Word[]): boolean =>
    words.slice(-1).every(isOperator) || words.some((word) => /^[()]/.test(valueOf(text, word)));
  return conditions.some(isUnclear) ? [] : conditions;
}

/** Splits `[[ … ]]` at each `&&` and `||`. Returns nothing if it has parentheses, `<` or `>`, which the tree omits. */
export function conditionsOfDoubleBrackets(text: string, { start, words }: Compound): (readonly Word[])[] {
  const conditions: Word[][] = [[]];
  let end = start + '[['.length;
  for (const word of words) {
    const gap = text.slice(end, word.start).replace(/[\s\\]/g, '');
    if (gap === '&&' || gap === '||') conditions.push([]);
    else if (gap !== '') return [];
    conditions.at(-1)?.push(word);
    end = word.end;
  }
  return conditions;
}
