/** Whether a command is bound to fail, as the right side of `|| { echo why; false; }` is. */
import { findFunction, type Scope } from '../../script/scope.js';
import { functionNamed, lastCommand, nameOf, someCommand, textOf } from '../../syntax/queries.js';
import type { Call, Command, List, Pipeline, Tree } from '../../syntax/tree.js';

/** What the libraries, which may be out of sight, end a script with. */
export const FATAL = ['error', 'die', 'BUG', 'BAIL_OUT', 'test_done'];

/** How many calls of functions are followed from one pipeline. */
const MAX_CALLS = 8;

interface Search {
  readonly scope: Scope;
  calls: number;
}

/** The pipeline stands after `||`, so `$?` is not 0 when it starts. */
export function alwaysFails(tree: Tree, pipeline: Pipeline, scope: Scope): boolean {
  return pipelineFails(tree, pipeline, true, { scope, calls: 0 });
}

/** Whether a command is a call that never comes back: of `error` or the like, or of a function that ends in one or in `exit`. */
export function endsScript(tree: Tree, command: Command, scope: Scope, calls = 0): boolean {
  const name = nameOf(tree.text, command);
  if (name === '' || calls > MAX_CALLS) return false;
  const found = functionOf(tree, name, scope);
  if (!found) return FATAL.includes(name) || (calls > 0 && name === 'exit');
  const { text } = found.tree;
  const { body } = found.definition;
  const list = body.kind === 'group' ? body.lists[0] : undefined;
  if (!list) return false;
  const ends = (each: Command): boolean => endsScript(found.tree, each, scope, calls + 1);
  // The libraries' own take several ways out.
  if (FATAL.includes(name)) return /exit|\b(?:error|die|BUG|BAIL_OUT|kill)\b|test_done/.test(textOf(text, body));
  const [before, last] = [list.pipelines.at(-2), list.pipelines.at(-1)];
  return (
    last?.commands.length === 1 &&
    before?.operator !== '||' &&
    (before?.operator !== '&&' || list.pipelines.slice(0, -1).every((each) => isRemark(text, each))) &&
    !someCommand(list, (each) => nameOf(text, each) === 'return') &&
    ends(last.commands[0])
  );
}

function isRemark(text: string, { commands }: Pipeline): boolean {
  return ['echo', 'printf', 'say', 'cat'].includes(nameOf(text, commands[0]));
}

function functionOf(tree: Tree, name: string, scope: Scope): ReturnType<typeof findFunction> {
  const own = functionNamed(tree, name);
  return own ? { tree, definition: own } : findFunction(scope, name);
}

function pipelineFails(tree: Tree, pipeline: Pipeline, failed: boolean, search: Search): boolean {
  const command = lastCommand(pipeline);
  return pipeline.negated
    ? ['true', ':', 'echo', 'printf'].includes(nameOf(tree.text, command))
    : commandFails(tree, command, failed, search);
}

function commandFails(tree: Tree, command: Command, failed: boolean, search: Search): boolean {
  if (command.kind === 'call') return callFails(tree, command, failed, search);
  if (command.kind === 'function') return false;
  const { kind, lists, words } = command;
  if (kind === 'group' || kind === 'subshell') return lists.some((list) => listFails(tree, list, failed, search));
  const exhaustive =
    kind === 'if' ? lists.length % 2 === 1 : kind === 'case' && words.some((word) => textOf(tree.text, word) === '*');
  return exhaustive && lists.every((list) => list.role === 'condition' || listFails(tree, list, false, search));
}

function listFails(tree: Tree, { pipelines }: List, failedBefore: boolean, search: Search): boolean {
  let failed = failedBefore;
  let operator = '';
  for (const pipeline of pipelines) {
    const fails = pipelineFails(tree, pipeline, operator === '||' || (failed && operator !== '&&'), search);
    if (operator === '&&') failed ||= fails;
    else if (operator === '||') failed &&= fails;
    else if (fails && leaves(nameOf(tree.text, pipeline.commands[0]))) return true;
    else failed = fails;
    operator = pipeline.operator;
  }
  return failed && pipelines.length > 0 && operator !== '&';
}

function leaves(name: string): boolean {
  return name === 'return' || name === 'exit' || FATAL.includes(name);
}

function callFails(tree: Tree, call: Call, failed: boolean, search: Search): boolean {
  const name = nameOf(tree.text, call);
  if (name === 'return' || name === 'exit') {
    const status = call.words[1] && textOf(tree.text, call.words[1]).replace(/["']/g, '');
    // A variable is taken to hold the failure, as in `|| { status=$?; tidy; return $status; }`.
    return status === undefined || status === '$?' ? failed : status !== '0';
  }
  const program = (name === 'command' || name === 'builtin') && call.words[1] ? textOf(tree.text, call.words[1]) : name;
  if (program === 'false' || program.endsWith('/false') || FATAL.includes(name)) return true;
  const found = functionOf(tree, name, search.scope);
  if (!found || ++search.calls > MAX_CALLS) return false;
  return commandFails(found.tree, found.definition.body, failed, search);
}
