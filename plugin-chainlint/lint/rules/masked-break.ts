import { alwaysFails } from '../../analysis/status/always-fails.js';
import { findMissingAnds, ignoredByChainlint, precedesExplicitStatus } from '../../analysis/status/missing-and.js';
import { terminatedEnd } from '../../syntax/queries.js';
import type { List } from '../../syntax/tree.js';
import { missingAndFix } from '../fix/chains.js';
import type { Code, Message, Rule } from './rule.js';

const MESSAGE: Message = {
  text: "missing '&&'",
  advice:
    "the 'false', 'return' or 'exit' further down has nothing to do with this command, whose failure is lost; join it to the next with '&&'",
  atEnd: true,
};

export const maskedBreak: Rule = {
  name: 'masked-break',
  level: 'off',
  summary: "A missing '&&' is hidden from broken-chain by an unrelated 'false', 'return' or 'exit' further down.",
  skipsPlain: true,
  checkBody(code) {
    const { text } = code.tree;
    const missing = findMissingAnds(code);
    if (missing.length === 0) return;
    const isIgnored = ignoredByChainlint(text, missing);
    const known = new Map<List, boolean>();
    for (const pipeline of missing) {
      if (!isIgnored(pipeline) || precedesExplicitStatus(text, pipeline) || failsAnyway(code, pipeline.list, known))
        continue;
      code.report({
        start: pipeline.start,
        end: terminatedEnd(pipeline),
        message: MESSAGE,
        fix: () => missingAndFix(code, pipeline),
      });
    }
  },
};

/** Returns whether a list, or one that contains it, always fails, as `{ echo why; cat log; false; }` does. */
function failsAnyway(code: Code, list: List, known: Map<List, boolean>): boolean {
  const fails =
    known.get(list) ??
    (alwaysFails(code, list) || (list.parent !== undefined && failsAnyway(code, list.parent, known)));
  known.set(list, fails);
  return fails;
}
