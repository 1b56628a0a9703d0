/** Finds each `;` or newline that discards a command's exit status, where an `&&` would keep it. */
import { lastCommand } from '../../syntax/queries.js';
import type { List, Pipeline } from '../../syntax/tree.js';
import { endsScript } from './always-fails.js';
import { infoOf, isReturnOrExit, onlyPrints, type ParsedCode } from './calls.js';
import { isJoined, nextOf, previousOf } from './chains.js';
import { readsPreviousStatus } from './status-reads.js';

/** Returns the pipelines that have no `&&` after them, in the order of their lists. */
export function findMissingAnds(code: ParsedCode): Pipeline[] {
  const { tree } = code;
  const found: Pipeline[] = [];
  for (const list of tree.lists) {
    const countBefore = found.length;
    for (const pipeline of list.pipelines) {
      const next = pipeline.operator === '\n' || pipeline.operator === ';' ? nextOf(pipeline) : undefined;
      if (next && !skipsNext(tree.text, pipeline) && !readsPreviousStatus(tree, next)) found.push(pipeline);
    }
    if (found.length > countBefore && alwaysEndsScript(code, list)) found.length = countBefore;
  }
  return found;
}

/** Returns whether a pipeline ends in `return`, `exit` or `continue`. These need no `&&`, as in chainlint.pl. */
function skipsNext(text: string, pipeline: Pipeline): boolean {
  const info = infoOf(text, lastCommand(pipeline));
  return isReturnOrExit(info) || info.leaves === 'iteration';
}

/**
 * Returns whether a list always ends the script, as `{ echo why; error what; }` does, so that no status in it matters.
 * If it ends in `test_done`, which lets the script pass, only messages and assignments may come before that.
 */
function alwaysEndsScript(code: ParsedCode, { pipelines }: List): boolean {
  const { text } = code.tree;
  const last = pipelines.at(-1);
  if (last?.commands.length !== 1 || isJoined(previousOf(last))) return false;
  const { leaves, status } = infoOf(text, last.commands[0]);
  if (leaves !== 'script' || status !== 'success') return endsScript(code, last.commands[0]);
  return pipelines
    .slice(0, -1)
    .every(({ commands: [first] }) => first.kind !== 'call' || !first.words[0] || onlyPrints(infoOf(text, first)));
}

/** Returns whether the next command is `false`, `return` or `exit`, which sets the status whatever `pipeline` did. */
export function precedesExplicitStatus(text: string, pipeline: Pipeline): boolean {
  const next = nextOf(pipeline);
  if (!next || next.negated) return false;
  const info = infoOf(text, next.commands[0]);
  return info.status === 'failure' || isReturnOrExit(info);
}

/**
 * Returns a test for the missing `&&`s that chainlint.pl ignores: all those before the last `; false`, `; return` or
 * `; exit`, except one that directly precedes a compound command containing it.
 */
export function ignoredByChainlint(text: string, missing: readonly Pipeline[]): (pipeline: Pipeline) => boolean {
  const endOfNext = (pipeline: Pipeline): number => nextOf(pipeline)?.commands[0].end ?? Infinity;
  let limit = -1;
  for (const each of missing) if (precedesExplicitStatus(text, each)) limit = Math.max(limit, endOfNext(each));
  return (pipeline) => endOfNext(pipeline) <= limit;
}
