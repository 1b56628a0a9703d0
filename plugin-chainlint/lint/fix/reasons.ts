/** What to tell the user when a fix is declined because the failure would still not fail the test. */
import type { ObstacleKind } from '../../analysis/status/failure-effect.js';
import type { DeclinedFix } from '../rules/rule.js';

export const OBSTACLES: Readonly<Record<ObstacleKind, DeclinedFix>> = {
  'missing-and': {
    reason: "a later command has no '&&' either and cannot be given one, so the failure would still be lost",
    suggestion: 'fix that command first, then run --fix again',
  },
  loop: {
    reason: 'the loop around this command would still lose the failure',
    suggestion: "end the loop's body with '|| return 1' ('|| exit 1' in a subshell), then run --fix again",
  },
  'status-read': {
    reason: "a later command reads '$?', and the fix would change which status it gets",
    suggestion: "check this command separately, with '|| return 1' or 'test_expect_code'",
  },
  or: {
    reason: "a later '||' would still hide the failure",
    suggestion: "move the commands that must succeed out of the left side of that '||', and join them with '&&'",
  },
  background: {
    reason: 'this code runs in the background, where a failure is lost anyway',
    suggestion: "join the commands with '&&', and check the job's status with 'wait $!'",
  },
  negation: {
    reason: "this code is inside a '!', where one more way to fail would make the test pass",
    suggestion: "negate each command separately, as in '! a && ! b'",
  },
  condition: {
    reason: 'this code is a condition, so a failure would choose a branch instead of failing the test',
    suggestion: "move the commands that must succeed before the 'if' or the loop, and join them with '&&'",
  },
  pipe: {
    reason: 'this code is on the left of a pipe, which discards its status',
    suggestion: "write the output to a file, as in '{ a && b; } >out && c <out'",
  },
  substitution: {
    reason: "this code is in a '$(...)' whose status is discarded",
    suggestion: 'assign the output first, as in \'output=$(a && b) && c "$output"\'',
  },
  uncertain: {
    reason: "the failure might not fail the test, because of a later ';&', 'break', 'continue', 'test_done' or pipe",
    suggestion: "add '|| return 1' to each command that must succeed",
  },
};

export const CALLERS = {
  notInTest: {
    reason: 'this code is not part of a test, so a new failure could skip tests instead of failing one',
    suggestion: "add '&&' or '|| return 1' yourself if the command must succeed",
  },
  unknown: {
    reason: 'not every call of this function can be found, and a caller may expect it to fail',
    suggestion:
      "name all the scripts that use it on the command line, or check its callers and add '&&' or '|| return 1'",
  },
  mayPass: {
    reason: 'a caller of this function ignores its failure or expects it',
    suggestion: "check its callers, then add '&&' or '|| return 1' yourself",
  },
} satisfies Record<string, DeclinedFix>;

export const TOO_MANY_JOBS: DeclinedFix = {
  reason: 'too many background jobs follow',
  suggestion: "write each job as '{ a & } &&'",
};
