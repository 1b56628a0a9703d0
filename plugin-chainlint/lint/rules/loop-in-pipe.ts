import { holderOf, isCallOf } from '../../analysis/status/chains.js';
import { pipesKeepStatus } from '../../analysis/shell-options.js';
import { textOf } from '../../syntax/queries.js';
import { lastStarted } from '../../syntax/search.js';
import type { List, Tree } from '../../syntax/tree.js';
import type { Message, Rule } from './rule.js';

const MESSAGE: Message = {
  text: "pipe drops the loop's failure",
  advice:
    "'return' and 'exit' end only the left side of a pipe, whose status is lost; write the loop's output to a file, then '&&' and read that",
};

export const loopInPipe: Rule = {
  name: 'loop-in-pipe',
  level: 'off',
  summary: "A loop's '|| return 1' is on the left of a pipe, which drops the failure.",
  skipsPlain: true,
  checkBody(code) {
    const { tree } = code;
    let pipes: Set<number> | undefined;
    for (const list of tree.lists) {
      const pipe = list.role === 'loop' ? pipeAfter(list) : undefined;
      if (pipe !== undefined && hasSilentGuard(tree, list)) (pipes ??= new Set()).add(pipe);
    }
    if (pipes && !pipesKeepStatus(code))
      for (const start of pipes) code.report({ start, end: start + 1, message: MESSAGE });
  },
};

/** The nearest pipe that the loop is on the left of. */
function pipeAfter(body: List): number | undefined {
  for (let holder = holderOf(body); holder && holder.command.kind !== 'function'; holder = holderOf(holder.list)) {
    const { pipeline, command } = holder;
    const pipe = pipeline.pipes[lastStarted(pipeline.commands, command.start)];
    if (pipe !== undefined) return pipe;
    if (holder.list.role === 'substitution') break;
  }
  return undefined;
}

/** A guard that first prints something sends its failure down the pipe. */
function hasSilentGuard({ text }: Tree, { pipelines }: List): boolean {
  return pipelines.some((pipeline, index) => {
    return (
      pipelines[index - 1]?.operator === '||' &&
      isCallOf(text, pipeline, ['return', 'exit']) &&
      !/\s0$/.test(textOf(text, pipeline))
    );
  });
}
