/** Finds the commands that may get probes: those whose failure can be the failure of their body or function. */
import type { ProbeSite } from '../../../runner/language/probes.js';
import { isGuard } from '../../analysis/status/always-fails.js';
import type { ParsedCode } from '../../analysis/status/calls.js';
import { endOfChain, isInBackground, previousOf } from '../../analysis/status/chains.js';
import { failureOf } from '../../analysis/status/failure-effect.js';
import { lastCommand, nameOf, someCommand } from '../../syntax/queries.js';
import type { Command, Compound, List, Pipeline, Tree } from '../../syntax/tree.js';

/** A command whose failure can fail its body or function. */
export interface Outcome {
  readonly pipeline: Pipeline;
  readonly followedBy: ProbeSite['followedBy'];
  /** The compound commands that contain it, outermost first. */
  readonly within: readonly Compound[];
  /** The previous command of the chain, which has just succeeded when this one starts. */
  readonly previous: Pipeline | undefined;
  /** The compound command that it ends in, if the outcomes inside that command come next. */
  readonly opens: Compound | undefined;
}

/**
 * Returns the outcomes of a body or of a function's body, in the order of the text. Under `pipefail` it does not look
 * inside a pipe, because the last command may not be the one that failed.
 */
export function outcomesOf(code: ParsedCode, root: List | Compound, pipefail: boolean): Outcome[] {
  const outcomes: Outcome[] = [];

  function visitList({ pipelines }: List, within: readonly Compound[]): void {
    for (const pipeline of pipelines) {
      if (isInBackground(code.tree, pipeline) || isGuard(code, pipeline)) continue;
      const command = lastCommand(pipeline);
      const isOpaque = pipeline.commands[0].start > pipeline.start || (pipeline.commands.length > 1 && pipefail);
      const opens = !isOpaque && isCompound(command) && command.lists.length > 0 ? command : undefined;
      const { may, followedBy } = failureOf(code, pipeline);
      if (may && !isLoopFilter(code.tree, pipeline))
        outcomes.push({ pipeline, followedBy, within, previous: succeededBefore(pipeline), opens });
      if (opens) visitCompound(opens, [...within, opens]);
    }
  }

  function visitCompound({ lists }: Compound, within: readonly Compound[]): void {
    for (const list of lists) if (list.role !== 'condition') visitList(list, within);
  }

  if ('kind' in root) visitCompound(root, [root]);
  else visitList(root, []);
  return outcomes;
}

/** Returns whether a pipeline is the `test …` of a `test … && action` that ends a loop. It fails in most iterations. */
function isLoopFilter(tree: Tree, pipeline: Pipeline): boolean {
  const { role, pipelines } = pipeline.list;
  if (role !== 'loop' || endOfChain(tree, pipeline) !== pipelines.at(-1)) return false;
  return (
    pipeline !== pipelines.at(-1) && pipelines.slice(pipeline.index, -1).every(({ operator }) => operator === '&&')
  );
}

function succeededBefore(pipeline: Pipeline): Pipeline | undefined {
  const previous = previousOf(pipeline);
  return previous?.operator === '&&' && previousOf(previous)?.operator !== '||' ? previous : undefined;
}

export function isCompound(command: Command): command is Compound {
  return command.kind !== 'call' && command.kind !== 'function';
}

/** Returns whether `command` is, or contains, a call of one of `names`. */
export function containsCall({ text }: Tree, command: Command, names: readonly string[]): boolean {
  const test = (each: Command): boolean => names.includes(nameOf(text, each));
  return isCompound(command) ? command.lists.some((list) => someCommand(list, test)) : test(command);
}
