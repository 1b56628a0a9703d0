import { chainFix } from '../fix/flow.js';
import { excuser, findBreaks } from '../../analysis/status/breaks.js';
import { terminatedEnd } from '../../syntax/queries.js';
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
    const breaks = findBreaks(code.tree, code.scope);
    if (breaks.length === 0) return;
    const isExcused = excuser(code.tree.text, breaks);
    for (const each of breaks) {
      if (isExcused(each)) continue;
      const { before } = each;
      const message = before.operator === ';' ? MESSAGES.semicolon : MESSAGES.newline;
      code.report({ start: before.start, end: terminatedEnd(before), message, fix: () => chainFix(code, each) });
    }
  },
};
