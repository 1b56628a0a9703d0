/** Mends a break with `&&`. */
import type { Break } from '../flow/breaks.js';
import { chainFrom, chainUpTo, fateOf, indexIn, isCallOf } from '../flow/chains.js';
import { jumpsOnSuccess, mayFail, PREDICATES } from '../flow/fallible.js';
import { isAwaited } from '../flow/jobs.js';
import { handlesFailure } from '../flow/loops.js';
import type { Code, Fix } from '../rules/rule.js';
import { nameOf } from '../syntax/queries.js';
import type { List, Pipeline } from '../syntax/tree.js';
import { braces, isOnlyExpansion } from './braces.js';
import { append, type Change, fixOf, replace } from './edits.js';
import { isPolling } from '../flow/polling.js';

export function chainFix(code: Code, { list, before, after }: Break): Fix {
  const { tree, scope } = code;
  const { text } = tree;
  const index = indexIn(list, before);
  const chain = chainUpTo(list, index);
  // After `a && break`, what follows is meant to run when `a` fails.
  if (jumpsOnSuccess(text, chain)) return undefined;
  if (assignsOnCondition(text, chain)) return undefined;
  // `{ a; true; }` says that `a` may fail.
  if (
    list.role !== 'root' &&
    before.operator === ';' &&
    after === list.pipelines.at(-1) &&
    isCallOf(text, after, ['true', ':'])
  )
    return undefined;
  if (isPolling(text, list) && mayFail(tree, chain, scope) && !handlesFailure(text, list)) return undefined;
  if (isOnlyExpansion(text, before) || (isOnlyExpansion(text, after) && after === list.pipelines.at(-1)))
    return undefined;
  return fixOf(code, [join(text, before), ...fence(code, list, index + 1)]);
}

/** On one line, `test … && name=value` is an if-then, whose test may rightly fail. */
function assignsOnCondition(text: string, chain: readonly Pipeline[]): boolean {
  const [condition, last] = chain.slice(-2);
  if (!last || condition?.operator !== '&&' || text.slice(condition.end, last.start).includes('\n')) return false;
  const [command] = last.commands;
  return (
    command.kind === 'call' &&
    nameOf(text, command) === '' &&
    (condition.commands[0].kind === '[[' || isCallOf(text, condition, PREDICATES))
  );
}

const BLANKS_TO_END_OF_LINE = /[ \t]+\n/y;

function join(text: string, { end, operator, operatorAt }: Pipeline): Change {
  if (operator === ';') {
    const pad = (at: number): string => (/\s/.test(text.charAt(at)) ? '' : ' ');
    return replace({ start: operatorAt, end: operatorAt + 1 }, `${pad(operatorAt - 1)}&&${pad(operatorAt + 1)}`);
  }
  BLANKS_TO_END_OF_LINE.lastIndex = end;
  return BLANKS_TO_END_OF_LINE.test(text) ? append(operatorAt, '&&') : append(end, ' &&');
}

/** Once joined, an `||` or an `&` in the chain at `index` would swallow the failure all over again. */
function fence({ tree, scope }: Code, list: List, index: number): Change[] {
  const swallowed = (at: number): boolean => fateOf(tree, list, at, scope) === 'swallowed';
  if (!swallowed(index)) return [];
  const chain = chainFrom(list, index);
  let length = chain.findLastIndex((_, at) => swallowed(index + at)) + 2;
  // At the outermost level, one that comes after an `&&` is bypassed-chain's to mend, unless it is a job that is waited for.
  const awaited = chain.at(-1)?.operator === '&' && isAwaited(tree.text, list.pipelines, index + chain.length - 1);
  const shared = list.role === 'root' && !awaited;
  const firstAnd = chain.findIndex(({ operator }) => operator === '&&');
  if (shared && firstAnd === 0) return [];
  if (shared && firstAnd > 0) length = Math.min(length, firstAnd + 1);
  const fenced = chain.slice(0, length);
  const [first, last] = [fenced[0], fenced.at(-1)];
  return first && last ? braces(first, last, index + fenced.length < list.pipelines.length) : [];
}
