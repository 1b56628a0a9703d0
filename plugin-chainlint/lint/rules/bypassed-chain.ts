import { findBypasses } from '../../analysis/status/bypasses.js';
import { bypassFix } from '../fix/chains.js';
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
  summary: "An outermost '||' or '&' hides the failure of an earlier command in the chain.",
  skipsPlain: true,
  checkBody(code) {
    for (const pipeline of findBypasses(code)) {
      const { operator, operatorAt: start } = pipeline;
      code.report({
        start,
        end: start + operator.length,
        message: MESSAGES[operator === '&' ? '&' : '||'],
        fix: () => bypassFix(code, pipeline),
      });
    }
  },
};
