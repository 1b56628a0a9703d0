/** Decides which of the errors in a test are findings. */
import type { TestError, TestWithErrors } from '../../../runner/language/errors.js';
import { bytesOf } from '../../../runner/text/bytes.js';
import type { Invocation } from '../../analysis/commands/invocation.js';
import { hasOption } from '../../analysis/commands/options.js';
import { type LocatedCode, type ReachedCall, reachedCalls, stackOf } from '../../analysis/errors/reached-calls.js';
import { type ErrorSource, hasComputedName, mayBeOutput, sourcesOf } from '../../analysis/errors/sources.js';
import type { ParsedFile } from '../../script/file.js';
import { lastCommand, pipelineOf } from '../../syntax/queries.js';
import { negatedError, unfixableFailure } from '../rules/run-time.js';
import { unknownCommand } from '../rules/unknown-command.js';
import { commandOf, type RunProblem } from './problem.js';

/** Matches a misspelt helper of the library, or a `!` with no space after it. No test means to look for those. */
const NEVER_A_PROGRAM = /^(?:!|test_)/;

/**
 * Returns the problems that a test's error messages show. `body` is the test's code as it ran. `loaded` are the sourced
 * files whose paths were not known before the run.
 */
export function problemsInTest(test: TestWithErrors, body: LocatedCode, loaded: readonly ParsedFile[]): RunProblem[] {
  const { errors, prepared, passed } = test;
  const calls = reachedCalls(body, [body.tree.root], loaded);
  return errors.flatMap((error) => {
    if (!passed && mayBeProvided(error, calls)) return [];
    const running = calls.filter((reached) => {
      const inBody = stackOf(reached).at(-1) ?? reached;
      return prepared.mayRunDuring?.(error.link, inBody.call.start) !== false;
    });
    const sources = sourcesOf(error, running).filter(
      ({ reached }) => (error.certain === true || reached.showsErrors) && !(passed && reached.failsTest),
    );
    const problems = sources.map((source) => problemOf(source, error, passed, running));
    // If a command that may fail can have printed the message, nothing is known about the others.
    return problems.includes(undefined) ? [] : (problems[0] ?? []);
  });
}

function problemOf(
  { reached, isMissing }: ErrorSource,
  error: TestError,
  passed: boolean,
  calls: readonly ReachedCall[],
): RunProblem | undefined {
  if (reached.isHandled && !(isMissing && NEVER_A_PROGRAM.test(error.subject))) return undefined;
  const stack = stackOf(reached);
  // For a helper that runs its arguments, the mistake is in the call that has the name.
  const named = hasComputedName(reached)
    ? stack.findIndex(({ invocation }) => invocation.values.includes(bytesOf(error.subject)))
    : 0;
  // The program under test may have supplied the name.
  if (!passed && named < 0) return undefined;
  const shown = stack.slice(Math.max(0, named)).filter(({ code, call }) => code.locate(call.start));
  const where = {
    locations: shown.flatMap(({ code, call }) => code.locate(call.start) ?? []),
    command: commandOf(shown[0] ?? reached),
  };
  if (!isMissing) {
    if (!passed || !reached.isNegated || !isCheckOrItsInput(reached, calls)) return undefined;
    if (mayBeOutput(error, reached, calls)) return undefined;
    const message = `a negated check passed because of an error: ${error.text}`;
    return { ...where, rule: negatedError, message };
  }
  const [what, status] = error.kind === 'not-found' ? ['was not found', 127] : ['could not be run', undefined];
  const outcome = !passed
    ? 'so this known breakage can never start to pass'
    : pipelineOf(reached.call).negated
      ? "and '!' took that for success"
      : 'and the test passed anyway';
  const message = `'${error.subject}' ${what}, ${outcome}${spaceHint(error.subject)}`;
  return { ...where, rule: passed ? unknownCommand : unfixableFailure, message, status };
}

/**
 * Returns whether fixing the program under test may make a missing command work: the command is a file that the program
 * may create or make executable, or the test loads code that may define it.
 */
function mayBeProvided({ subject }: TestError, calls: readonly ReachedCall[]): boolean {
  if (subject.includes('/')) return true;
  const loadsCode = calls
    .map(({ invocation }) => invocation.info.runs)
    .some((runs) => runs?.kind === 'source' || (runs?.kind === 'code' && runs.when === 'now'));
  return loadsCode && !NEVER_A_PROGRAM.test(subject);
}

function spaceHint(name: string): string {
  return name.startsWith('!') ? "; put a space after '!'" : '';
}

/** Returns whether a call is a check, or only prints files into one, as in `cat FILE | grep PATTERN`. */
function isCheckOrItsInput({ call, invocation, caller }: ReachedCall, calls: readonly ReachedCall[]): boolean {
  if (isCheck(invocation)) return true;
  const last = lastCommand(pipelineOf(call));
  return calls.some((each) => each.call === last && each.caller === caller && isCheck(each.invocation));
}

/** Returns whether a command has one status for "no", and reports any other failure with a message. */
function isCheck(invocation: Invocation): boolean {
  const { status, noStatus, operands } = invocation.info;
  // `which` and `type` print a message for "no" too.
  if (noStatus !== undefined) return status === 'answer' || operands !== 'text';
  return operands === 'compare' || hasOption(invocation, 'exitStatus');
}
