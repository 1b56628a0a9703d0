import type { LintSettings, Severity } from '../../runner/plugin.js';
import { argumentCount } from './argument-count.js';
import { bareGrep } from './bare-grep.js';
import { brokenChain } from './broken-chain.js';
import { bypassedChain } from './bypassed-chain.js';
import { danglingOperator } from './dangling-operator.js';
import { loopInPipe } from './loop-in-pipe.js';
import { lostQuotes } from './lost-quotes.js';
import { maskedBreak } from './masked-break.js';
import { maskedExit } from './masked-exit.js';
import { maskedLoop } from './masked-loop.js';
import { misspeltTest } from './misspelt-test.js';
import type { Rule } from './rule.js';
import { strayQuote } from './stray-quote.js';
import { syntaxError } from './syntax-error.js';
import { unchainedHelper } from './unchained-helper.js';
import { uncheckedLoop } from './unchecked-loop.js';
import { unclosedHeredoc } from './unclosed-heredoc.js';

export const RULES: readonly Rule[] = [
  brokenChain,
  uncheckedLoop,
  unclosedHeredoc,
  danglingOperator,
  bypassedChain,
  syntaxError,
  misspeltTest,
  strayQuote,
  argumentCount,
  maskedBreak,
  maskedLoop,
  loopInPipe,
  maskedExit,
  bareGrep,
  lostQuotes,
  unchainedHelper,
];

export interface ActiveRule {
  readonly rule: Rule;
  readonly severity: Severity;
}

export function activeRules({ enabled, strict, rules }: LintSettings): ActiveRule[] {
  return RULES.flatMap((rule) => {
    const severity = rules[rule.name] ?? (strict ? (rule.strictLevel ?? 'error') : rule.level);
    return enabled && severity !== 'off' ? [{ rule, severity }] : [];
  });
}
