import { isCallWhere } from '../../analysis/status/calls.js';
import { previousOf } from '../../analysis/status/chains.js';
import { hasFailureHandling, isAllowedToFail, printsFailures } from '../../analysis/status/loops.js';
import { recordsFailures } from '../../analysis/status/recorded-failures.js';
import { terminatedEnd } from '../../syntax/queries.js';
import { loopFix } from '../fix/chains.js';
import { guardFor } from '../fix/operators.js';
import type { Message, Rule } from './rule.js';

const missing = (guard: string): Message => ({
  text: `missing '${guard}'`,
  advice: `a loop has the status of its last iteration, so a failure in an earlier one is lost; add '${guard}' here`,
  atEnd: true,
});

export const uncheckedLoop: Rule = {
  name: 'unchecked-loop',
  level: 'error',
  summary: 'A loop does not end the test when one of its iterations fails.',
  skipsPlain: true,
  checkBody(code) {
    const { text, lists } = code.tree;
    for (const list of lists) {
      const last = list.role === 'loop' ? list.pipelines.at(-1) : undefined;
      if (!last || hasFailureHandling(code, list)) continue;
      const retries = previousOf(last)?.operator === '&&' && isCallWhere(text, last, ({ leaves }) => leaves === 'loop');
      if (retries || printsFailures(text, list) || isAllowedToFail(code, list) || recordsFailures(code, list)) continue;
      code.report({
        start: last.start,
        end: terminatedEnd(last),
        message: missing(guardFor(list)),
        fix: loopFix.bind(undefined, code, list),
      });
    }
  },
};
