import { bypassFix } from '../fix/flow.js';
import { alwaysFails } from '../../analysis/status/failure.js';
import { isAwaited } from '../../analysis/status/jobs.js';
import { textOf } from '../../syntax/queries.js';
import type { Pipeline } from '../../syntax/tree.js';
import type { Message, Rule } from './rule.js';

const MESSAGES = {
  '||': {
    text: "'||' hides earlier failures",
    advice:
      "'||' also catches a failure of any command before it in the chain; put its two sides in braces: { a || b; }",
  },
  '&': {
    text: "'&' hides earlier failures",
    advice:
      "'&' sends the whole chain before it to the background, where its failure is lost; put the one command in braces: { a & }",
  },
} satisfies Record<string, Message>;

export const bypassedChain: Rule = {
  name: 'bypassed-chain',
  level: 'error',
  summary: "An outermost '||' or '&' swallows the failure of an earlier link of the chain.",
  skipsPlain: true,
  checkBody(code) {
    const { tree, scope } = code;
    const { pipelines } = tree.root;
    // Whether an `&&` has put an earlier link at the mercy of the next operator.
    let chained = false;
    for (let index = 0; index < pipelines.length; index++) {
      const pipeline = pipelines[index];
      if (!pipeline) break;
      const { operator, operatorAt: start } = pipeline;
      // An assignment that goes to the background is lost itself.
      if (operator === '&' && pipelines[index - 1]?.operator === '&&') chained = true;
      if (chained && (operator === '||' || operator === '&')) {
        const next = pipelines[index + 1];
        const kept =
          operator === '||' ? !next || alwaysFails(tree, next, scope) : isAwaited(tree.text, pipelines, index);
        if (!kept)
          code.report({
            start,
            end: start + operator.length,
            message: MESSAGES[operator],
            fix: bypassFix.bind(undefined, code, index),
          });
        chained = kept;
      } else chained = operator === '&&' && (chained || !onlyAssigns(tree.text, pipeline));
    }
  },
};

/** `name=value` has no failure to lose, unless an expansion in it has. */
function onlyAssigns(text: string, { commands, negated }: Pipeline): boolean {
  const [command] = commands;
  if (command.kind !== 'call' || command.words.length > 0 || command.redirects.length > 0) return false;
  return !negated && commands.length === 1 && !/[(`?\0]/.test(textOf(text, command));
}
