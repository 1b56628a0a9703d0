/** Braces that keep an `||` or an `&` from reaching back over the links before it. */
import { HOLE } from '../definitions/decoded.js';
import { isCallOf } from '../flow/chains.js';
import { PREDICATES } from '../flow/fallible.js';
import type { Code, Fix } from '../rules/rule.js';
import { nameOf, textOf } from '../syntax/queries.js';
import type { Pipeline } from '../syntax/tree.js';
import { append, type Change, fixOf, prepend } from './edits.js';

/** `followed` says that another pipeline comes after `last`. */
export function braces(first: Pipeline, last: Pipeline, followed: boolean): Change[] {
  // The `&` that parted the two is now inside, so something else must join them.
  const close =
    last.operator === '&' ? append(last.operatorAt + 1, followed ? ' } &&' : ' }') : append(last.end, '; }');
  return [prepend(first.start, '{ '), close];
}

/** Mends the operator after the outermost pipeline at `index`. */
export function bypassFix(code: Code, index: number): Fix {
  const { text, root } = code.tree;
  const { pipelines } = root;
  let from = index;
  let to = index;
  while (pipelines[from - 1]?.operator === '||') from--;
  while (pipelines[to]?.operator === '||') to++;
  const [first, last] = [pipelines[from], pipelines[to]];
  if (!first || !last || isOnlyExpansion(text, last)) return undefined;
  // `test … && echo a || echo b` is an if-then-else, which braces would break.
  const isChoice =
    from < to && isCallOf(text, pipelines[from - 1], PREDICATES) && isCallOf(text, first, ['', 'echo', 'printf']);
  if (isChoice && isCallOf(text, last, [nameOf(text, first.commands[0])])) return undefined;
  return fixOf(code, braces(first, last, to + 1 < pipelines.length));
}

/** Such a command may expand to nothing, or bring an operator of its own. */
export function isOnlyExpansion(text: string, pipeline: Pipeline): boolean {
  return text[pipeline.start] === HOLE && /^[\0\s]+$/.test(textOf(text, pipeline));
}
