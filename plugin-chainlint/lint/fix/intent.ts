/**
 * Distinguishes a mistake from a failure that the author means to allow. Fixing the latter would make a correct test
 * fail. Each function returns why its fix must be declined, or undefined if the finding looks like a mistake.
 */
import { type ByteString, readable } from '../../../runner/text/bytes.js';
import { enablesOption } from '../../analysis/shell-options.js';
import { alwaysFails } from '../../analysis/status/always-fails.js';
import {
  calledFunction,
  commandsIn,
  doesNothing,
  infoOf,
  isCallWhere,
  isJump,
  isLoopJump,
  onlyPrints,
  type ParsedCode,
} from '../../analysis/status/calls.js';
import { canFail, jumpsOnSuccess, lastInBraces } from '../../analysis/status/can-fail.js';
import { chainUpTo, isCallOf, nextOf, previousOf } from '../../analysis/status/chains.js';
import { hasFailureHandling, isPolling, retries } from '../../analysis/status/loops.js';
import { readsPreviousStatus, startsByReadingStatus } from '../../analysis/status/status-reads.js';
import { HOLE } from '../../script/decoded.js';
import { fact, keyedFact } from '../../script/facts.js';
import { parse } from '../../syntax/parse.js';
import { commandOwning, lastCommand, nameOf, textOf } from '../../syntax/queries.js';
import type { Command, FunctionDefinition, Pipeline, Tree } from '../../syntax/tree.js';
import type { DeclinedFix } from '../rules/rule.js';
import { IF_THEN, isCaptured, POLLING, whyMayFail } from './allowed-failures.js';
import { whyMeantToFail } from './expected-failures.js';
import { continuesStatement, isQuestion, onlyAssigns } from './layout.js';
import { guardFor } from './operators.js';
import { changesShell } from './pipes.js';

const ONLY_EXPANSION: DeclinedFix = {
  reason: 'a command here comes from an expansion, which may be empty or contain its own operator',
  suggestion: "put the expansion in 'eval' or in a function, then run --fix again",
};
const USE_IF = "write it as 'if ...; then ...; fi'";

/** Returns why the `;` or newline between two pipelines must not be replaced with `&&`. */
export function whyNotJoin(code: ParsedCode, before: Pipeline, after: Pipeline): DeclinedFix | undefined {
  const { text } = code.tree;
  const { list } = before;
  const chain = chainUpTo(before);
  const isLast = after === list.pipelines.at(-1);
  const command = quotable(text, before);
  const allowIt = `write '{ ${command} || true; } &&'`;
  if (jumpsOnSuccess(text, chain))
    return {
      reason: "what follows is meant to run when the command before the '&&' fails",
      suggestion: `${USE_IF} and add '&&'`,
    };
  if (looksAtStatus(code, after))
    return {
      reason: "the next command reads '$?'",
      suggestion: `write 'test_expect_code STATUS ${command} &&' instead`,
    };
  const allowed = whyMayFail(code, chain, isCaptured(text, list));
  if (allowed) return { reason: allowed, suggestion: allowed === IF_THEN ? `${USE_IF} and add '&&'` : allowIt };
  if (list.role !== 'root' && before.operator === ';' && isLast && isCallWhere(text, after, doesNothing))
    return {
      reason: "the final 'true' or ':' says that the command is allowed to fail",
      suggestion: "replace the ';' with '||'",
    };
  if (isPolling(code.tree, list) && canFail(code, chain) && !hasFailureHandling(code, list))
    return { reason: POLLING, suggestion: allowIt };
  const expected = before.negated ? undefined : whyMeantToFail(code, lastCommand(before));
  if (expected)
    return {
      reason: expected,
      suggestion: `write '! ${command} &&' or use 'test_must_fail' if it must fail, and add only '&&' if it must succeed`,
    };
  if (isOnlyExpansion(text, before) || (isLast && isOnlyExpansion(text, after))) return ONLY_EXPANSION;
  return whyErrexitMatters(code, before);
}

/** Returns why `|| return 1` or `|| exit 1` must not be added to the loop whose body ends with `last`. */
export function whyNotGuard(code: ParsedCode, last: Pipeline): DeclinedFix | undefined {
  const { text } = code.tree;
  const body = last.list;
  const chain = chainUpTo(last);
  const guard = guardFor(body);
  const unsure = (reason: string): DeclinedFix => ({
    reason,
    suggestion: `add '${guard}' if every iteration must succeed, or else a comment '# chainlint-disable' with this rule's name`,
  });
  if (last.operator === '&')
    return {
      reason: 'the loop starts background jobs',
      suggestion: `write '{ ${quotable(text, last)} & } ${guard}', and 'wait' for each job`,
    };
  if (last.operator === '&&')
    return { reason: "the loop ends in a dangling '&&'", suggestion: `replace it with '${guard}'` };
  if (isOnlyExpansion(text, last)) return ONLY_EXPANSION;
  const jump = lastInBraces(last);
  if (previousOf(last)?.operator === '||' && isCallWhere(text, jump, isLoopJump)) {
    const name = nameOf(text, jump.commands[0]);
    return {
      reason: `'${name}' always succeeds, so a '${guard}' after it would never run`,
      suggestion: `write '${guard.slice('|| '.length)}' instead of '${name}' if the command must succeed`,
    };
  }
  if (retries(text, body) || (isPolling(code.tree, body) && canFail(code, chain))) return unsure(POLLING);
  const allowed = isFilter(text, chain) ? IF_THEN : whyMayFail(code, chain, isCaptured(text, body));
  if (allowed === IF_THEN) return { reason: allowed, suggestion: `${USE_IF} and add '${guard}'` };
  const reason = allowed ?? (last.negated ? undefined : whyMeantToFail(code, lastCommand(last)));
  return reason ? unsure(reason) : whyErrexitMatters(code, last);
}

/**
 * Returns why braces must not be put around the pipelines from `first` to `last`. Their `||` or `&` may be meant for
 * the commands before them too.
 */
export function whyNotBrace(code: ParsedCode, first: Pipeline, last: Pipeline): DeclinedFix | undefined {
  const { text } = code.tree;
  const earlier = previousOf(first);
  if (!earlier || isOnlyExpansion(text, last)) return ONLY_EXPANSION;
  const startsStatement = !continuesStatement(text, earlier, first);
  if (last.operator === '&') {
    if (isOneJob(code, earlier, first))
      return {
        reason: 'the commands before this one may be meant to run in the background too',
        suggestion: "put braces around exactly the commands of the job, as in '{ a && b & } &&'",
      };
    if (startsStatement || first === last) return undefined;
  }
  const second = nextOf(first);
  if (second && !isElse(code, earlier, first, second)) return undefined;
  return {
    reason: "this looks like an if-then-else, whose '||' is meant for the earlier command too",
    suggestion: "write it as 'if ...; then ...; else ...; fi'",
  };
}

/** Returns whether the commands up to `earlier` must stay in the background with the job that starts at `first`. */
function isOneJob(code: ParsedCode, earlier: Pipeline, first: Pipeline): boolean {
  const { text } = code.tree;
  // In the foreground, these would act on the test's own shell.
  const affectsTest = (command: Command): boolean =>
    isJump(infoOf(text, command)) || (!nameOf(text, command).startsWith('test_') && changesShell(code, command));
  if (commandsIn(chainUpTo(earlier)).some(affectsTest)) return true;
  // The test could wait for ever if part of `sleep 1 && kill $pid &` ran in the foreground.
  if (!continuesStatement(text, earlier, first)) return isCallWhere(text, earlier, ({ controlsJobs }) => controlsJobs);
  let each: Pipeline | undefined = earlier;
  for (; each?.operator === '&&' && continuesStatement(text, each, nextOf(each)); each = previousOf(each))
    if (!isCallWhere(text, each, (info) => info.quick && !onlyPrints(info))) return true;
  return false;
}

/** Returns whether, in `earlier && first || second`, `second` looks like the "else" of the condition `earlier`. */
function isElse(code: ParsedCode, earlier: Pipeline, first: Pipeline, second: Pipeline): boolean {
  const { text } = code.tree;
  const startsStatement = !continuesStatement(text, earlier, first);
  // If `first` cannot fail, or always does, then the `||` must be there for `earlier`.
  if (onlyAssigns(first) || isCallWhere(text, first, isJump) || (alwaysFails(code, first) && !startsStatement))
    return true;
  const onlyAllowsFailure = isCallWhere(text, second, doesNothing);
  const cannotFail = isCallWhere(text, first, ({ status, declares }) => status === 'success' || declares);
  if (!onlyAllowsFailure && (isQuestion(text, earlier) || cannotFail)) return true;
  if (startsStatement && continuesStatement(text, first, second)) return false;
  const isSameCommand = isCallOf(text, second, [nameOf(text, first.commands[0])]);
  return isQuestion(text, earlier) || onlyAssigns(second) || (!onlyAllowsFailure && isSameCommand);
}

/** The longest command that a suggestion quotes. */
const MAX_QUOTED = 60;

/** Returns a pipeline's text for use in a suggestion, or a placeholder if it is too long. */
function quotable(text: ByteString, pipeline: Pipeline): string {
  const written = textOf(text, pipeline);
  return written.length > MAX_QUOTED || written.includes('\n') || written.includes(HOLE)
    ? 'COMMAND'
    : readable(written);
}

function isOnlyExpansion(text: string, pipeline: Pipeline): boolean {
  return text[pipeline.start] === HOLE && textOf(text, pipeline).replaceAll(HOLE, '').trim() === '';
}

/** Returns whether a pipeline reads `$?`, itself or as the first thing that the function it calls does. */
function looksAtStatus(code: ParsedCode, pipeline: Pipeline): boolean {
  if (readsPreviousStatus(code.tree, pipeline)) return true;
  const called = calledFunction(code, pipeline.commands[0]);
  return called !== undefined && startsByReadingStatus(called.tree, called.definition.body);
}

/**
 * Returns whether a chain only selects some iterations of a loop, as `test -f "$x" && echo "$x"` does. An assignment
 * counts as the action only in a `for` loop, because in a `while` loop it may just advance the loop.
 */
function isFilter(text: string, [first, second, third]: readonly Pipeline[]): boolean {
  if (third || first?.operator !== '&&') return false;
  const mayAssign = commandOwning(first.list)?.kind === 'for';
  return (
    isCallWhere(
      text,
      first,
      ({ status, operands }) => status === 'condition' || (status === 'answer' && operands === 'search'),
    ) &&
    (isCallWhere(text, second, onlyPrints) || (mayAssign && isCallOf(text, second, [''])))
  );
}

/**
 * Returns a declined fix if the command relies on `set -e`. An `&&` or `||` after a command turns `set -e` off inside
 * it, so a failure that counts now would be lost.
 */
function whyErrexitMatters(code: ParsedCode, pipeline: Pipeline): DeclinedFix | undefined {
  if (!reliesOnErrexit(code, lastCommand(pipeline))) return undefined;
  return {
    reason: "the command relies on 'set -e' or an ERR trap, which an '&&' or '||' after it would turn off",
    suggestion: "join the commands inside it with '&&' first, then add the operator",
  };
}

function reliesOnErrexit(code: ParsedCode, command: Command): boolean {
  const { tree } = code;
  if (command.kind === 'function') return false;
  const { runs } = infoOf(tree.text, command);
  const containsCommands =
    command.kind !== 'call' || runs?.kind === 'source' || (runs?.kind === 'code' && runs.when === 'now');
  if (containsCommands) return stopsOnError(tree);
  const called = nameOf(tree.text, command).startsWith('test_') ? undefined : calledFunction(code, command);
  return called !== undefined && (stopsOnError(tree) || functionStopsOnError(called.tree, called.definition));
}

const stopsOnError = fact(
  (tree: Tree): boolean =>
    enablesOption(tree, 'errexit') ||
    tree.calls.some(
      (call) => nameOf(tree.text, call) === 'trap' && call.words.some((word) => textOf(tree.text, word) === 'ERR'),
    ),
);

const functionStopsOnError = keyedFact(({ text }: Tree, definition: FunctionDefinition): boolean =>
  stopsOnError(parse(textOf(text, definition))),
);
