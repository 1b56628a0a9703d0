/** A fix is offered only where the result will parse. */
import type { Span, Tree } from '../../syntax/tree.js';
import type { Site } from './reported.js';

const CLOSER =
  /(?:\s|\\\n|#.*(?!.))*(?:$|[)`]|;[;&]|(?:\}|done|fi|esac|then|elif|else|do)(?![^\s;&|)<>`]))|[ \t]*(?:;|&&)/y;

/** Whether a dangling operator is an `&&` that nothing would miss. */
export function isDroppable(text: string, { start, end }: Span): boolean {
  CLOSER.lastIndex = end;
  return text.startsWith('&&', start) && CLOSER.test(text);
}

/** Whether a tree parses up to `reach`, but for the operators that `excused` accepts. */
export function parses(
  { errors, heredocs, dangling }: Tree,
  reach: number,
  excused: (operator: Span) => boolean = () => false,
): boolean {
  return (
    errors.every(({ start }) => start >= reach) &&
    heredocs.every(({ start, closed }) => closed || start >= reach) &&
    dangling.every((operator) => operator.start >= reach || excused(operator))
  );
}

const known = new WeakMap<Tree, boolean>();

export function isMendable({ tree, file }: Site): boolean {
  const mendable = (each: Tree, reach: number): boolean => {
    const answer = known.get(each) ?? parses(each, reach, (operator) => isDroppable(each.text, operator));
    known.set(each, answer);
    return answer;
  };
  return mendable(file.tree, file.reach) && mendable(tree, Infinity);
}
