/** How a loop's body deals with a failure. */
import { nameOf, pipelineAt, someCommand } from '../syntax/queries.js';
import type { List, Operator } from '../syntax/tree.js';
import { readsStatus } from './status.js';

/** Whether the body returns, exits or reads `$?`, anywhere. */
export function handlesFailure(text: string, body: List): boolean {
  return (
    someCommand(body, (command) => ['return', 'exit'].includes(nameOf(text, command))) ||
    someCommand(body, (command) => readsStatus(text, command))
  );
}

/** Whether the body ends in `operator` and then a call of `name`. */
export function endsIn(text: string, { pipelines }: List, operator: Operator, name: string): boolean {
  const last = pipelines.at(-1);
  return last !== undefined && pipelines.at(-2)?.operator === operator && nameOf(text, last.commands[0]) === name;
}

/** Whether what the body prints goes into a pipe or a substitution. */
export function feedsPipe(body: List): boolean {
  for (let list = body; list.parent; list = list.parent) {
    const lastPipe = pipelineAt(list.parent, list.start)?.pipes.at(-1) ?? -1;
    if (list.role === 'substitution' || lastPipe > list.start) return true;
  }
  return false;
}
