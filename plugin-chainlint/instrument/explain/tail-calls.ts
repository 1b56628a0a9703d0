/**
 * Decides where code may be inserted after a command.
 *
 * A shell may run the last command of a subshell in place of that subshell. If the command is a function that sets an
 * EXIT trap, the trap then still sees the function's local variables and arguments. Any code that is inserted into the
 * subshell can change that. mksh does this when the subshell has only one command, and yash for any last command.
 */
import { infoOf } from '../../analysis/status/calls.js';
import { lastCommand } from '../../syntax/queries.js';
import type { Command, Pipeline, Tree } from '../../syntax/tree.js';

/** Returns whether a command is a subshell that contains only one simple command or one pipe of them, as in `(helper)`. */
export function isSingleCallSubshell(command: Command): boolean {
  if (command.kind !== 'subshell') return false;
  const [only, second] = command.lists[0]?.pipelines ?? [];
  if (!only || second || only.operator === '&' || only.commands[0].start > only.start) return false;
  const [first, piped] = only.commands;
  return only.commands.every(({ kind }) => kind === 'call') || (!piped && isSingleCallSubshell(first));
}

/**
 * Returns the pipeline that code can be put around in order to observe `pipeline`. For `(helper)` that is the whole
 * subshell. Returns undefined if there is no safe place.
 */
export function pipelineToWrap(pipeline: Pipeline, protectsLastCommand: boolean): Pipeline | undefined {
  const { owner } = pipeline.list;
  if (owner && owner.kind !== 'substitution' && isSingleCallSubshell(owner)) {
    const { parent } = owner;
    const isAlone = parent.kind === 'pipeline' && parent.commands.length === 1;
    return isAlone ? pipelineToWrap(parent, protectsLastCommand) : undefined;
  }
  return protectsLastCommand && mayEndSubshell(pipeline) ? undefined : pipeline;
}

/** Returns whether a pipeline's last command is known to run no function and no long-lived program. */
export function isKnownUtility({ text }: Tree, pipeline: Pipeline): boolean {
  const info = infoOf(text, lastCommand(pipeline));
  const runsShellCode = info.runs !== undefined && info.origin !== undefined;
  return Object.keys(info).length > 0 && !runsShellCode && !info.controlsJobs;
}

/**
 * Returns whether a pipeline may be the last command of a subshell. The last command of a function counts too, because
 * the call of that function may be the last in a subshell.
 */
function mayEndSubshell({ list, index }: Pipeline): boolean {
  const { owner } = list;
  if (!owner || index < list.pipelines.length - 1 || list.role === 'condition') return false;
  if (owner.kind === 'subshell' || owner.kind === 'substitution' || owner.parent.kind === 'function') return true;
  return owner.parent.commands.length > 1 || mayEndSubshell(owner.parent);
}
