import type { LintSettings } from '../../../runner/plugin.js';
import { type RuleSet, ruleSetOf } from './apply.js';
import { argumentCount } from './argument-count.js';
import { bareGrep } from './bare-grep.js';
import { brokenChain } from './broken-chain.js';
import { bypassedChain } from './bypassed-chain.js';
import { constantTest } from './constant-test.js';
import { danglingOperator } from './dangling-operator.js';
import { emptyBody } from './empty-body.js';
import { invertedGrep } from './inverted-grep.js';
import { loopInPipe } from './loop-in-pipe.js';
import { lostQuotes } from './lost-quotes.js';
import { maskedBreak } from './masked-break.js';
import { maskedExit } from './masked-exit.js';
import { maskedLoop } from './masked-loop.js';
import { missingInput } from './missing-input.js';
import { misspeltFile } from './misspelt-file.js';
import { misspeltTest } from './misspelt-test.js';
import { misspeltVariable } from './misspelt-variable.js';
import { quotedCommand } from './quoted-command.js';
import { repeatedBody } from './repeated-body.js';
import type { Rule } from './rule.js';
import { RUN_TIME_RULES } from './run-time.js';
import { selfComparison } from './self-comparison.js';
import { staleComparison } from './stale-comparison.js';
import { strayEcho } from './stray-echo.js';
import { strayQuote } from './stray-quote.js';
import { swallowedChain } from './swallowed-chain.js';
import { syntaxError } from './syntax-error.js';
import { unchainedHelper } from './unchained-helper.js';
import { uncheckedJq } from './unchecked-jq.js';
import { uncheckedLoop } from './unchecked-loop.js';
import { unclosedHeredoc } from './unclosed-heredoc.js';
import { unknownCommand } from './unknown-command.js';
import { unknownPrerequisite } from './unknown-prerequisite.js';
import { unreadExpectation } from './unread-expectation.js';
import { unreadOutput } from './unread-output.js';
import { unspacedNegation } from './unspaced-negation.js';
import { unwrittenFile } from './unwritten-file.js';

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
  constantTest,
  selfComparison,
  unreadExpectation,
  unknownCommand,
  unwrittenFile,
  missingInput,
  invertedGrep,
  uncheckedJq,
  unknownPrerequisite,
  emptyBody,
  repeatedBody,
  swallowedChain,
  unreadOutput,
  strayEcho,
  staleComparison,
  misspeltVariable,
  misspeltFile,
  quotedCommand,
  unspacedNegation,
  ...RUN_TIME_RULES,
];

/** Returns the rules that the settings turn on, each with its severity. */
export function activeRules({ enabled, strict, rules }: LintSettings): RuleSet {
  const active = RULES.flatMap((rule) => {
    const severity = rules[rule.name] ?? (strict ? (rule.strictLevel ?? 'error') : rule.level);
    return enabled && severity !== 'off' ? [{ rule, severity }] : [];
  });
  return ruleSetOf(active);
}
