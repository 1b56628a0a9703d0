/** The rules that only a test run can check. ../run-time/ makes their findings, and some of `unknown-command`. */
import type { Rule } from './rule.js';

export const negatedError: Rule = {
  name: 'negated-error',
  level: 'warn',
  summary: 'A negated check failed with an error, such as a missing file, and that counted as success.',
};

export const unfixableFailure: Rule = {
  name: 'unfixable-failure',
  level: 'warn',
  summary: 'A test_expect_failure calls a command that does not exist, so it can never start to pass.',
};

export const emptyTestLoop: Rule = {
  name: 'empty-test-loop',
  level: 'warn',
  summary: 'A loop that defines tests ran zero times, because the command that lists its items failed.',
};

export const RUN_TIME_RULES: readonly Rule[] = [negatedError, unfixableFailure, emptyTestLoop];
