import { canFail } from '../../analysis/status/can-fail.js';
import { lastChain } from '../../analysis/status/chains.js';
import { hasFailureHandling, isAllowedToFail, jumpsOnFailure, printsFailures } from '../../analysis/status/loops.js';
import { terminatedEnd } from '../../syntax/queries.js';
import { loopFix } from '../fix/chains.js';
import { guardFor } from '../fix/operators.js';
import type { Message, Rule } from './rule.js';

const missing = (guard: string): Message => ({
  text: `missing '${guard}'`,
  advice: `the loop's other checks do not cover its last command, so a failure here in any iteration but the last is lost; add '${guard}'`,
  atEnd: true,
});

export const maskedLoop: Rule = {
  name: 'masked-loop',
  level: 'off',
  summary: "A loop has a 'return', 'exit' or '$?', but none that checks its last command.",
  skipsPlain: true,
  checkBody(code) {
    const { text, lists } = code.tree;
    for (const list of lists) {
      const last = list.role === 'loop' ? list.pipelines.at(-1) : undefined;
      if (!last || !(canFail(code, lastChain(list)) || jumpsOnFailure(code, list).includes(last))) continue;
      if (!hasFailureHandling(code, list) || printsFailures(text, list) || isAllowedToFail(code, list)) continue;
      code.report({
        start: last.start,
        end: terminatedEnd(last),
        message: missing(guardFor(list)),
        fix: loopFix.bind(undefined, code, list),
      });
    }
  },
};
