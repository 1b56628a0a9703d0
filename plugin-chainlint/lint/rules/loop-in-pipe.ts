import { isGuard } from '../../analysis/status/always-fails.js';
import { isCallWhere, isReturnOrExit } from '../../analysis/status/calls.js';
import { failureOf, firstObstacle } from '../../analysis/status/failure-effect.js';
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
    const { text, lists } = code.tree;
    let pipes: Set<number> | undefined;
    for (const list of lists) {
      if (list.role !== 'loop') continue;
      // A guard that prints something first is left out, because its message goes down the pipe.
      const guard = list.pipelines.find((each) => isCallWhere(text, each, isReturnOrExit) && isGuard(code, each));
      const obstacle = guard && firstObstacle(failureOf(code, guard), ['missing-and', 'loop', 'uncertain']);
      if (obstacle?.kind !== 'pipe' || !obstacle.command) continue;
      const { pipeline, command } = obstacle;
      (pipes ??= new Set()).add(pipeline.pipes.find((at) => at >= command.end) ?? command.end);
    }
    for (const start of pipes ?? []) code.report({ start, end: start + 1, message: MESSAGE });
  },
};
