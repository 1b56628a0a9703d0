/** Finds the commands whose failure is that of their body or function. Any other failure is expected, or lost. */
import type { ProbeSite } from '../../../runner/language/probes.js';
import type { Scope } from '../../script/scope.js';
import { alwaysFails, FATAL } from '../../analysis/status/failure.js';
import { lastCommand, nameOf, someCommand } from '../../syntax/queries.js';
import type { Command, Compound, List, Pipeline, Tree } from '../../syntax/tree.js';

/** Undefined where a failure goes no further. */
type Follower = ProbeSite['followedBy'] | undefined;

export interface Outcome {
  readonly pipeline: Pipeline;
  readonly followedBy: ProbeSite['followedBy'];
  /** The compound commands that stand around it, from the outside in. */
  readonly within: readonly Compound[];
  /** The link that has just succeeded when it starts. */
  readonly previous: Pipeline | undefined;
  /** The compound command whose own outcomes follow, if it ends in one. */
  readonly opens: Compound | undefined;
}

interface Surroundings {
  /** What follows if the list ends with a failure, and if it is left by `return` or `exit`. */
  readonly atEnd: Follower;
  readonly onLeaving: Follower;
  readonly within: readonly Compound[];
}

/** In the order of the text. Under `pipefail`, a pipeline's last command may not be the one that failed. */
export function outcomesOf(tree: Tree, code: List | Compound, scope: Scope, pipefail: boolean): Outcome[] {
  const outcomes: Outcome[] = [];
  const isGuard = (pipelines: readonly Pipeline[], index: number): boolean => {
    const pipeline = pipelines[index];
    return pipelines[index - 1]?.operator === '||' && pipeline !== undefined && alwaysFails(tree, pipeline, scope);
  };

  function visitList({ pipelines, role }: List, { atEnd, onLeaving, within }: Surroundings): void {
    const guards = pipelines.map((_, index) => isGuard(pipelines, index));
    const followers: Follower[] = [];
    for (let index = pipelines.length - 1, next = pipelines[index]; index >= 0; next = pipelines[index--]) {
      const operator = pipelines[index]?.operator;
      const isLast = index === pipelines.length - 1;
      // `test … && action` often ends a loop's body, and then fails in most iterations.
      const endsLoop = role === 'loop' && index === pipelines.length - 2;
      if (operator === '&&') followers[index] = endsLoop ? undefined : followers[index + 1];
      else if (operator !== '||') followers[index] = isLast && operator !== '&' ? atEnd : undefined;
      else if (next && guards[index + 1]) followers[index] = afterGuard(tree, next, followers[index + 1], onLeaving);
    }
    let background = false;
    pipelines.forEach((pipeline, index) => {
      const before = pipelines[index - 1];
      if (before?.operator !== '&&' && before?.operator !== '||') background = isInBackground(pipelines, index);
      if (background || guards[index]) return;
      const command = lastCommand(pipeline);
      const piped = pipeline.commands.length > 1;
      const leaves = piped ? undefined : leavingBy(tree, command);
      const followedBy = leaves ? later(leaves, onLeaving) : followers[index];
      const isClear = pipeline.commands[0].start === pipeline.start && !(piped && pipefail);
      const opens = isClear && isCompound(command) && command.lists.length > 0 ? command : undefined;
      const follows = before?.operator === '&&' && pipelines[index - 2]?.operator !== '||';
      if (followedBy) outcomes.push({ pipeline, followedBy, within, previous: follows ? before : undefined, opens });
      if (opens)
        visitCompound(opens, {
          atEnd: followedBy,
          onLeaving: piped || opens.kind === 'subshell' ? followedBy : onLeaving,
          within: [...within, opens],
        });
    });
  }

  function visitCompound({ lists }: Compound, surroundings: Surroundings): void {
    for (const list of lists) if (list.role !== 'condition') visitList(list, surroundings);
  }

  if ('kind' in code) visitCompound(code, { atEnd: 'none', onLeaving: 'none', within: [code] });
  else visitList(code, { atEnd: 'none', onLeaving: 'none', within: [] });
  return outcomes;
}

export function isCompound(command: Command): command is Compound {
  return command.kind !== 'call' && command.kind !== 'function';
}

function leavingBy(tree: Tree, command: Command): Follower {
  const name = nameOf(tree.text, command);
  return name === 'exit' ? 'exit' : name === 'return' ? 'none' : undefined;
}

/** `guard` stands after `||`, and always fails. */
function afterGuard(tree: Tree, guard: Pipeline, ifItEnds: Follower, onLeaving: Follower): Follower {
  if (containsCall(tree, lastCommand(guard), ['exit', ...FATAL])) return later('exit', onLeaving);
  return later('failure', containsCall(tree, lastCommand(guard), ['return']) ? onLeaving : ifItEnds);
}

function later(first: ProbeSite['followedBy'], then: Follower): Follower {
  return then && (then === 'exit' || first === 'none' ? then : first);
}

/** Whether `command` is, or holds, a call of one of these. */
export function containsCall({ text }: Tree, command: Command, names: readonly string[]): boolean {
  const test = (each: Command): boolean => names.includes(nameOf(text, each));
  return isCompound(command) ? command.lists.some((list) => someCommand(list, test)) : test(command);
}

/** Whether an `&` ends the chain that starts at `index`. */
export function isInBackground(pipelines: readonly Pipeline[], index: number): boolean {
  let at = index;
  while (pipelines[at]?.operator === '&&' || pipelines[at]?.operator === '||') at++;
  return pipelines[at]?.operator === '&';
}
