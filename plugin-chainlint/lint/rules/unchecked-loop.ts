import { loopFix } from '../fix/flow.js';
import { guardFor } from '../fix/operators.js';
import { endsIn, feedsPipe, handlesFailure, mayEndScript } from '../../analysis/status/loops.js';
import { recordsFailures } from '../../analysis/status/recording.js';
import { terminatedEnd } from '../../syntax/queries.js';
import type { Message, Rule } from './rule.js';

const missing = (guard: string): Message => ({
  text: `missing '${guard}'`,
  advice: `a loop's status is that of its last round, so a failure in an earlier one is lost; add '${guard}' here`,
  atEnd: true,
});

export const uncheckedLoop: Rule = {
  name: 'unchecked-loop',
  level: 'error',
  summary: 'A loop does not end the test when one of its rounds fails.',
  skipsPlain: true,
  checkBody(code) {
    const { tree, scope } = code;
    const { text, lists } = tree;
    for (const list of lists) {
      const last = list.role === 'loop' ? list.pipelines.at(-1) : undefined;
      if (!last || handlesFailure(text, list) || endsIn(text, list, '&&', 'break')) continue;
      if (endsIn(text, list, '||', 'echo') && feedsPipe(list)) continue;
      if (mayEndScript(tree, list, scope) || recordsFailures(code, list)) continue;
      code.report({
        start: last.start,
        end: terminatedEnd(last),
        message: missing(guardFor(list)),
        fix: loopFix.bind(undefined, code, list),
      });
    }
  },
};
