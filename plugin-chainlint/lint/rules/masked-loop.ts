import { loopFix } from '../fix/flow.js';
import { guardFor } from '../fix/operators.js';
import { lastChain } from '../../analysis/status/chains.js';
import { mayFail } from '../../analysis/status/fallible.js';
import { endsIn, feedsPipe, handlesFailure, mayEndScript } from '../../analysis/status/loops.js';
import { terminatedEnd } from '../../syntax/queries.js';
import type { Message, Rule } from './rule.js';

const missing = (guard: string): Message => ({
  text: `missing '${guard}'`,
  advice: `the loop's other checks do not cover its last command, so a failure here in any round but the last is lost; add '${guard}'`,
  atEnd: true,
});

export const maskedLoop: Rule = {
  name: 'masked-loop',
  level: 'off',
  summary: "A loop is excused by a 'return', 'exit' or '$?' that does not guard its last command.",
  skipsPlain: true,
  checkBody(code) {
    const { tree, scope } = code;
    for (const list of tree.lists) {
      const last = list.role === 'loop' ? list.pipelines.at(-1) : undefined;
      if (!last || !mayFail(tree, lastChain(list), scope)) continue;
      if (!handlesFailure(tree.text, list) && !mayEndScript(tree, list, scope)) continue;
      if (endsIn(tree.text, list, '||', 'echo') && feedsPipe(list)) continue;
      code.report({
        start: last.start,
        end: terminatedEnd(last),
        message: missing(guardFor(list)),
        fix: loopFix.bind(undefined, code, list),
      });
    }
  },
};
