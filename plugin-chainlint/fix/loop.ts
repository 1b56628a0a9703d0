/** Mends a loop with `|| return 1` or `|| exit 1`. */
import { holderOf, isCallOf, lastChain } from '../flow/chains.js';
import { mayFail, PREDICATES } from '../flow/fallible.js';
import type { Code, Fix } from '../rules/rule.js';
import { isWithin } from '../syntax/queries.js';
import type { List, Pipeline } from '../syntax/tree.js';
import { isOnlyExpansion } from './braces.js';
import { append, fixOf } from './edits.js';
import { isPolling, retries } from '../flow/polling.js';

export function guardFor(body: List): string {
  return isWithin(body, 'subshell') ? '|| exit 1' : '|| return 1';
}

export function loopFix(code: Code, body: List): Fix {
  const { tree, scope } = code;
  const { text } = tree;
  const chain = lastChain(body);
  const last = chain.at(-1);
  if (!last || last.operator === '&' || last.operator === '&&' || isOnlyExpansion(text, last)) return undefined;
  if (retries(text, body) || (isPolling(text, body) && mayFail(tree, chain, scope)) || isFilter(text, body, chain))
    return undefined;
  return fixOf(code, [append(last.end, ` ${guardFor(body)}`)]);
}

/** `test -f "$x" && echo "$x"` picks some of the rounds. In a counting loop, an assignment is only the step. */
function isFilter(text: string, body: List, [first, second, third]: readonly Pipeline[]): boolean {
  const picks = holderOf(body)?.command.kind === 'for' ? ['echo', 'printf', ''] : ['echo', 'printf'];
  return (
    !third &&
    first?.operator === '&&' &&
    isCallOf(text, first, [...PREDICATES, 'grep']) &&
    isCallOf(text, second, picks)
  );
}
