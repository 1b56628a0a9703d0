/** How a loop's body deals with a failure. */
import type { Scope } from '../../script/scope.js';
import { nameOf, pipelineAt, someCommand } from '../../syntax/queries.js';
import type { List, Operator, Tree } from '../../syntax/tree.js';
import { endsScript } from './failure.js';
import { readsStatus } from './status.js';

/** Whether the body returns, exits or reads `$?`, anywhere. */
export function handlesFailure(text: string, body: List): boolean {
  return (
    someCommand(body, (command) => ['return', 'exit'].includes(nameOf(text, command))) ||
    someCommand(body, (command) => readsStatus(text, command))
  );
}

/** Whether the body may end the script, as `|| error why` does. */
export function mayEndScript(tree: Tree, body: List, scope: Scope): boolean {
  return someCommand(body, (command) => endsScript(tree, command, scope));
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
