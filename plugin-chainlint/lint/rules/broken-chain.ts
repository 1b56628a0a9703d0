import { findMissingAnds, ignoredByChainlint } from '../../analysis/status/missing-and.js';
import { terminatedEnd } from '../../syntax/queries.js';
import { missingAndFix } from '../fix/chains.js';
import type { Message, Rule } from './rule.js';

const text = "missing '&&'";
const MESSAGES = {
  newline: {
    text,
    advice: "if this command fails, the test goes on and can still pass; add '&&' after it",
    atEnd: true,
  },
  semicolon: {
    text,
    advice: "if this command fails, the test goes on and can still pass; replace the ';' with '&&'",
    atEnd: true,
  },
} satisfies Record<string, Message>;

export const brokenChain: Rule = {
  name: 'broken-chain',
  level: 'error',
  summary: "A command is followed by ';' or a newline instead of '&&', so its failure is lost.",
  skipsPlain: true,
  checkBody(code) {
    const missing = findMissingAnds(code);
    if (missing.length === 0) return;
    const isIgnored = ignoredByChainlint(code.tree.text, missing);
    for (const pipeline of missing) {
      if (isIgnored(pipeline)) continue;
      code.report({
        start: pipeline.start,
        end: terminatedEnd(pipeline),
        message: pipeline.operator === ';' ? MESSAGES.semicolon : MESSAGES.newline,
        fix: () => missingAndFix(code, pipeline),
      });
    }
  },
};
