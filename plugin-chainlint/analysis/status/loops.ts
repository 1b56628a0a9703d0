/** Finds out how a loop's body handles a failure. In this file, `body` is a list whose role is `loop`. */
import { keyedFact } from '../../script/facts.js';
import { commandOwning, lastCommand, nameOf, someCommand } from '../../syntax/queries.js';
import type { List, Pipeline, Tree } from '../../syntax/tree.js';
import { endsScript } from './always-fails.js';
import {
  commandsIn,
  doesNothing,
  infoOf,
  isCallWhere,
  isLoopJump,
  isReturnOrExit,
  onlyPrints,
  type ParsedCode,
} from './calls.js';
import { canFail, jumpsOnSuccess, lastInBraces } from './can-fail.js';
import { chainUpTo, nextOf, previousOf } from './chains.js';
import { failureAfter, firstObstacle } from './failure-effect.js';
import { readsStatus } from './status-reads.js';
import { outwardsFrom } from './streams.js';

/** Returns whether the body, at any depth, returns, exits, reads `$?` or calls something like `error`. */
export function hasFailureHandling(code: ParsedCode, body: List): boolean {
  const { tree } = code;
  return (
    someCommand(body, (command) => isReturnOrExit(infoOf(tree.text, command))) ||
    someCommand(body, (command) => readsStatus(tree, command) || endsScript(code, command))
  );
}

/** Returns whether the body ends in `|| echo …`, and the loop's output goes into a pipe or a substitution. */
export function printsFailures(text: string, body: List): boolean {
  const [before, last] = body.pipelines.slice(-2);
  if (before?.operator !== '||' || !last || !onlyPrints(infoOf(text, last.commands[0]))) return false;
  return outwardsFrom(last.commands[0])
    .slice(1)
    .some(
      (command) =>
        command.parent.kind === 'pipeline' &&
        (command !== lastCommand(command.parent) || command.parent.list.role === 'substitution'),
    );
}

/** Returns whether the author has allowed the whole loop to fail, as in `for …; done || true`. */
export function isAllowedToFail(code: ParsedCode, body: List): boolean {
  const last = body.pipelines.at(-1);
  if (!last) return false;
  const atEnd = failureAfter(code, last).obstacle;
  const obstacle = atEnd && firstObstacle(atEnd.beyond, ['loop', 'missing-and', 'uncertain']);
  const rightSide = obstacle?.kind === 'or' && !obstacle.skipped ? nextOf(obstacle.pipeline) : undefined;
  const [command] = rightSide?.commands ?? [];
  return (
    isCallWhere(code.tree.text, rightSide, doesNothing) &&
    !rightSide?.negated &&
    command?.kind === 'call' &&
    command.redirects.length === 0
  );
}

/**
 * Returns the right side of each `|| break` that hides the failure of a check in the body, and that of a final
 * `|| continue`. Loops that retry or wait are left out, and so is `while true`, which has no other way to end.
 */
export function jumpsOnFailure(code: ParsedCode, body: List): Pipeline[] {
  const { tree } = code;
  if (!someCommand(body, (command) => isLoopJump(infoOf(tree.text, command)))) return [];
  if (isPolling(tree, body) || isEndless(tree.text, body)) return [];
  return commandsIn(body.pipelines).flatMap(({ parent: jump }) => {
    const check = jump.kind === 'pipeline' ? previousOf(jump) : undefined;
    if (jump.kind !== 'pipeline' || check?.operator !== '||' || loopAround(jump) !== body) return [];
    const { leaves } = infoOf(tree.text, lastInBraces(jump).commands[0]);
    const isLast = jump === body.pipelines.at(-1);
    if (leaves !== 'loop' && !(leaves === 'iteration' && isLast)) return [];
    // `test $n -lt 5 || break` and `read line || break` only decide whether the loop goes on.
    const { status } = infoOf(tree.text, lastCommand(check));
    const asks = status === 'condition' || status === 'answer' || ['[[', '(('].includes(lastCommand(check).kind);
    if (asks && !(isLast && commandOwning(body)?.kind === 'for')) return [];
    return canFail(code, chainUpTo(check)) ? [jump] : [];
  });
}

function loopAround({ list }: Pipeline): List | undefined {
  let each: List | undefined = list;
  while (each && each.role !== 'loop') each = each.parent;
  return each;
}

/** Returns whether the loop is `while true` or `while :`. */
export function isEndless(text: string, body: List): boolean {
  const loop = commandOwning(body);
  const [condition, another] = loop?.kind === 'while' ? (loop.lists[0]?.pipelines ?? []) : [];
  return !another && isCallWhere(text, condition, doesNothing);
}

/** Returns whether a list is the body of a loop that waits or retries, where a command is allowed to fail. */
export const isPolling = keyedFact(
  ({ text }: Tree, list: List): boolean =>
    list.role === 'loop' &&
    (waitsForSuccess(list) || retries(text, list) || someCommand(list, (each) => nameOf(text, each) === 'sleep')),
);

function waitsForSuccess(body: List): boolean {
  const loop = commandOwning(body);
  if (loop?.kind !== 'while') return loop?.kind === 'until';
  return loop.lists[0]?.pipelines.some(({ negated }) => negated) === true;
}

/** Returns whether the body contains `… && break` or another jump that happens on success. */
export function retries(text: string, { pipelines }: List): boolean {
  return pipelines.some((_, index) => index > 0 && jumpsOnSuccess(text, pipelines.slice(index - 1, index + 1)));
}
