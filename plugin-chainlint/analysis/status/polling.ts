import { holderOf } from './chains.js';
import { jumpsOnSuccess } from './fallible.js';
import { nameOf, someCommand } from '../../syntax/queries.js';
import type { List } from '../../syntax/tree.js';

const known = new WeakMap<List, boolean>();

/** Whether a loop waits or retries, so that a command of its body may rightly fail. */
export function isPolling(text: string, body: List): boolean {
  const answer =
    known.get(body) ?? (body.role === 'loop' && (waitsForSuccess(body) || retries(text, body) || sleeps(text, body)));
  known.set(body, answer);
  return answer;
}

function waitsForSuccess(body: List): boolean {
  const loop = holderOf(body)?.command;
  return (
    loop?.kind === 'until' ||
    (loop?.kind === 'while' && loop.lists[0]?.pipelines.some(({ negated }) => negated) === true)
  );
}

export function retries(text: string, { pipelines }: List): boolean {
  return pipelines.some((_, index) => index > 0 && jumpsOnSuccess(text, pipelines.slice(index - 1, index + 1)));
}

function sleeps(text: string, body: List): boolean {
  return someCommand(body, (command) => nameOf(text, command) === 'sleep');
}
