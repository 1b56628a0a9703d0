/** Whether a chain holds a command whose failure would mean something, and could go by unnoticed. */
import type { Scope } from '../../script/scope.js';
import { lastCommand, nameOf, someCommand, textOf } from '../../syntax/queries.js';
import type { Command, Part, Pipeline, Tree } from '../../syntax/tree.js';
import { isCallOf, lastChain } from './chains.js';
import { alwaysFails, FATAL } from './failure.js';

export const JUMPS = ['break', 'continue', 'return', 'exit'];
export const PREDICATES = ['test', '[', 'test_have_prereq'];
const BOOKKEEPING = [
  '',
  ':',
  'local',
  'export',
  'declare',
  'typeset',
  'unset',
  'sane_unset',
  'set',
  'shift',
  'sleep',
  'trap',
  ...JUMPS,
];

export function mayFail(tree: Tree, chain: readonly Pipeline[], scope: Scope): boolean {
  // In `a && b && break`, the links are the condition of the jump.
  if (jumpsOnSuccess(tree.text, chain)) return false;
  for (let index = chain.length - 1; index >= 0; index--) {
    const pipeline = chain[index];
    if (!pipeline || pipeline.operator === '&') return false;
    const rescues = chain[index - 1]?.operator === '||';
    if (rescues && alwaysFails(tree, pipeline, scope)) return !leaves(tree.text, pipeline);
    if (rescues && isCallOf(tree.text, pipeline, ['true'])) return false;
    if (pipeline.negated || pipeline.commands.length > 1 || commandMayFail(tree, lastCommand(pipeline), scope))
      return true;
    if (rescues) return false;
  }
  return false;
}

function commandMayFail(tree: Tree, command: Command, scope: Scope): boolean {
  if (command.kind === 'function') return false;
  if (command.kind === 'call') {
    const name = nameOf(tree.text, command);
    if (name === '') return command.redirects.length > 0 || command.assignments.some(({ parts }) => substitutes(parts));
    const isRemark = name === 'echo' && command.redirects.some((redirect) => textOf(tree.text, redirect) === '>&2');
    return !isRemark && !BOOKKEEPING.includes(name) && !FATAL.includes(name);
  }
  // An `exit` leaves only the subshell.
  if (command.kind === 'subshell' || command.kind === '[[') return true;
  return command.lists.some((list) => list.role !== 'condition' && mayFail(tree, lastChain(list), scope));
}

export function substitutes(parts: readonly Part[]): boolean {
  return parts.some((part) => part.kind === 'substitution' || ('parts' in part && substitutes(part.parts)));
}

/** Whether a chain ends in `&& break`, or in `&& { …; break; }` or the like. */
export function jumpsOnSuccess(text: string, chain: readonly Pipeline[]): boolean {
  const last = chain.at(-1);
  if (!last || chain.at(-2)?.operator !== '&&') return false;
  const [command] = last.commands;
  const inner = command.kind === 'group' ? command.lists[0]?.pipelines : undefined;
  return inner ? inner.at(-2)?.operator !== '||' && isCallOf(text, inner.at(-1), JUMPS) : isCallOf(text, last, JUMPS);
}

/** Given that it always fails: whether it also ends the test, as all but a mere `false` do. */
function leaves(text: string, { commands: [command] }: Pipeline): boolean {
  if (command.kind === 'call') return nameOf(text, command) !== 'false';
  if (command.kind === 'function' || command.kind === 'subshell') return false;
  return command.lists.some(
    (list) =>
      someCommand(list, (each) => JUMPS.includes(nameOf(text, each))) ||
      !isCallOf(text, list.pipelines.at(-1), ['false']),
  );
}
