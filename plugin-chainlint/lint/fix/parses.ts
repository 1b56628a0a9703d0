/** Checks that code parses. A fix is offered only if it does, before and after. */
import type { FileCode } from '../../script/code.js';
import { keyedFact } from '../../script/facts.js';
import type { Span, Tree } from '../../syntax/tree.js';

/** Matches what can follow the end of a list. The tree does not record what comes after a dangling operator. */
const CLOSER =
  /(?:\s|\\\n|#.*(?!.))*(?:$|[)`]|;[;&]|(?:\}|done|fi|esac|then|elif|else|do)(?![^\s;&|)<>`]))|[ \t]*(?:;|&&)/y;

/** Returns whether a dangling operator is an `&&` whose removal leaves valid code. */
export function isRemovable(text: string, { start, end }: Span): boolean {
  CLOSER.lastIndex = end;
  return text.startsWith('&&', start) && CLOSER.test(text);
}

/** Returns whether a tree has no error before the offset `reach`, apart from dangling operators that `isAllowed` accepts. */
export function parses(
  { errors, heredocs, dangling }: Tree,
  reach: number,
  isAllowed: (operator: Span) => boolean = () => false,
): boolean {
  return (
    errors.every(({ start }) => start >= reach) &&
    heredocs.every(({ start, closed }) => closed || start >= reach) &&
    dangling.every((operator) => operator.start >= reach || isAllowed(operator))
  );
}

/** Returns whether a piece of code and its file both parse, apart from any dangling `&&` that can be removed. */
export function isFixable({ tree, file }: FileCode): boolean {
  return parsesUpTo(file.tree, file.reach) && parsesUpTo(tree, Infinity);
}

const parsesUpTo = keyedFact((tree: Tree, reach: number): boolean =>
  parses(tree, reach, (operator) => isRemovable(tree.text, operator)),
);
