/** Conditions of `test`, `[` and `[[` whose result is known before they run. */
import { HOLE } from '../../script/decoded.js';
import { literalOf, maySplit, mayVary, spellingOf, valueOf } from '../../script/words.js';
import type { FileCode } from '../../script/code.js';
import { textOf } from '../../syntax/queries.js';
import type { Word } from '../../syntax/tree.js';

export interface Constant {
  readonly kind: 'one-word' | 'unquoted' | 'same' | 'literal';
  readonly result: boolean;
  /** Whether it holds no expansion, and so may be meant to be constant. */
  readonly literal: boolean;
}

/** The result of each operator on equal operands. */
const ON_EQUALS = new Map([
  ...['=', '==', '-eq', '-le', '-ge'].map((operator) => [operator, true] as const),
  ...['!=', '-ne', '-lt', '-gt', '-nt', '-ot'].map((operator) => [operator, false] as const),
]);

/** `operands` hold no `-a` or `-o`. `splits` is false inside `[[`, where an expansion is always one word. */
export function constantOf(code: FileCode, operands: readonly Word[], splits: boolean): Constant | undefined {
  const { text } = code.tree;
  const [first, second, third] = operands;
  if (!first || operands.length > 4) return undefined;
  if (!second) return oneWord(text, first);
  if (third && operands.length === 3) {
    const found = comparison(code, first, textOf(text, second), third, splits);
    if (found || ON_EQUALS.has(textOf(text, second))) return found;
  }
  const operator = textOf(text, first);
  if (operator === '!') {
    const inner = constantOf(code, operands.slice(1), splits);
    return inner && { ...inner, result: !inner.result };
  }
  if (third || (operator !== '-n' && operator !== '-z')) return undefined;
  if (hasText(text, second))
    return { kind: 'literal', result: operator === '-n', literal: literalOf(text, second) !== undefined };
  const unquoted = splits && operator === '-n' && isBareExpansion(text, second);
  return unquoted ? { kind: 'unquoted', result: true, literal: false } : undefined;
}

function oneWord(text: string, word: Word): Constant | undefined {
  const value = valueOf(text, word);
  // An expansion may bring the rest of a condition with it, but not after an `=`.
  if (!hasText(text, word) || (maySplit(text, word) && !value.includes('='))) return undefined;
  return { kind: 'one-word', result: true, literal: !value.includes(HOLE) && !/.=./.test(value) };
}

/** Whether some of it is plain text, so that it is never empty. */
function hasText(text: string, word: Word): boolean {
  const value = valueOf(text, word);
  return /[^\0]/.test(value) && !/[*?]/.test(value) && !textOf(text, word).includes('@');
}

/** `${name:?}` checks for itself that it is not empty. */
function isBareExpansion(text: string, word: Word): boolean {
  return (
    word.parts.every(({ kind }) => kind === 'parameter' || kind === 'substitution') &&
    !/\$\{\w+:?[?=-]/.test(textOf(text, word)) &&
    /^\0+$/.test(valueOf(text, word))
  );
}

function comparison(code: FileCode, left: Word, operator: string, right: Word, splits: boolean): Constant | undefined {
  const { text } = code.tree;
  const onEquals = ON_EQUALS.get(operator);
  if (onEquals === undefined) return undefined;
  const [a, b] = [valueOf(text, left), valueOf(text, right)];
  const literal = !a.includes(HOLE) && !b.includes(HOLE);
  if (a !== b) {
    const differ = literal && /^!?==?$/.test(operator) && !/[*?[~(]/.test(a + b);
    return differ ? { kind: 'literal', result: !onEquals, literal } : undefined;
  }
  // `test "$n" -eq "$n"` is the way to ask whether it is a number.
  if (!literal && splits && operator === '-eq') return undefined;
  const spelling = spellingOf(code, left);
  if (spelling !== spellingOf(code, right) || mayVary(spelling) || /[*?[~]/.test(a)) return undefined;
  return { kind: 'same', result: onEquals, literal };
}
