import type { ByteString } from '../../../runner/text/bytes.js';
import { hasOption } from '../../analysis/commands/options.js';
import { innerInvocation } from '../../analysis/commands/invocation.js';
import { isGuard } from '../../analysis/status/always-fails.js';
import { isAwaited } from '../../analysis/status/bypasses.js';
import {
  commandsIn,
  doesNothing,
  infoOf,
  isCallWhere,
  isJump,
  isLoopJump,
  isReturnOrExit,
  onlyPrints,
} from '../../analysis/status/calls.js';
import { canFail } from '../../analysis/status/can-fail.js';
import { chainFrom, isCallOf, isJoined, nextOf, previousOf } from '../../analysis/status/chains.js';
import { expectedStatus } from '../../analysis/status/failure-effect.js';
import { isEndless, isPolling } from '../../analysis/status/loops.js';
import { readsPreviousStatus } from '../../analysis/status/status-reads.js';
import { discardsErrors, isOutputUsed } from '../../analysis/status/streams.js';
import { HOLE } from '../../script/decoded.js';
import { commandOwning, lastCommand, nameOf, pipelineOf, textOf } from '../../syntax/queries.js';
import type { List, Pipeline } from '../../syntax/tree.js';
import type { Code, Message, Rule } from './rule.js';

const MESSAGES = {
  '||': {
    text: "'||' hides earlier failures",
    advice:
      "'||' also catches a failure of any command before it in this block; put its two sides in braces: { a || b; }",
  },
  '&': {
    text: "'&' hides earlier failures",
    advice:
      "'&' sends all of this block before it to the background, where its failure is lost; put the one command in braces: { a & }",
  },
  success: {
    text: 'a failure ends the test as passed',
    advice: 'the rest of the loop and of the test is skipped, and the status is 0; write 1 instead of 0',
  },
} satisfies Record<string, Message>;

export const swallowedChain: Rule = {
  name: 'swallowed-chain',
  level: 'warn',
  summary: "Inside a block, '||' or '&' hides the failure of an earlier command, or a loop returns 0 on failure.",
  skipsPlain: true,
  checkBody(code) {
    for (const list of code.tree.lists) {
      if (!list.parent) continue;
      for (const pipeline of list.pipelines) {
        // A final `a && b &` is one job, which is sent to the background on purpose.
        const next = pipeline.operator === '||' || pipeline.operator === '&' ? nextOf(pipeline) : undefined;
        if (next) check(code, pipeline, next);
      }
    }
  },
};

/** Checks the `||` or `&` between two pipelines. */
function check(code: Code, pipeline: Pipeline, next: Pipeline): void {
  const { text } = code.tree;
  const { list, operator, operatorAt: start } = pipeline;
  if (operator === '||' && list.role === 'loop' && explicitStatusOf(text, next) === '0') {
    if (mustSucceed(code, list) && !mayStopOnFailure(code, pipeline))
      code.report({ start: next.start, end: next.end, message: MESSAGES.success });
  } else if (previousOf(pipeline)?.operator === '&&') {
    const hides = operator === '||' ? ignoresFailure(code, pipeline, next) : !isManagedJob(text, pipeline, next);
    if (hides && mustSucceed(code, list) && followsCheck(code, pipeline, next))
      code.report({ start, end: start + operator.length, message: MESSAGES[operator === '&' ? '&' : '||'] });
  }
}

/** Returns the argument of a pipeline that is only `return N` or `exit N`. */
function explicitStatusOf(text: string, pipeline: Pipeline): string | undefined {
  const [call] = pipeline.commands;
  const status = call.kind === 'call' && isCallWhere(text, pipeline, isReturnOrExit) ? call.words[1] : undefined;
  return status && textOf(text, status);
}

function mustSucceed(code: Code, list: List): boolean {
  const owner = list.role === 'condition' || list.role === 'substitution' ? undefined : commandOwning(list);
  return owner !== undefined && expectedStatus(code, owner) === 'success';
}

function isQuestion(text: ByteString, pipeline: Pipeline): boolean {
  const command = lastCommand(pipeline);
  if (command.kind !== 'call') return command.kind === '[[' || command.kind === '((';
  const invocation = innerInvocation(text, command, []);
  const { name, info, values } = invocation;
  return (
    info.status === 'condition' ||
    (name === 'command' && hasOption(invocation, 'informs')) ||
    (name === 'kill' && values[1] === '-0')
  );
}

/** Returns whether the loop waits or searches, so that a failure of `guarded` may mean that it is done. */
function mayStopOnFailure({ tree }: Code, guarded: Pipeline): boolean {
  const { text } = tree;
  const body = guarded.list;
  const loop = commandOwning(body);
  if (!loop || isPolling(tree, body) || isEndless(text, body)) return true;
  const last = pipelineOf(loop).list.pipelines.at(-1);
  const failsAfterLoop =
    last !== undefined &&
    (infoOf(text, last.commands[0]).status === 'failure' || Number(explicitStatusOf(text, last)) > 0);
  return failsAfterLoop || (isQuestion(text, guarded) && guarded.index + 2 < body.pipelines.length);
}

/** Returns whether the right side of an `||` lets the test go on, and keeps no record of the failure. */
function ignoresFailure(code: Code, left: Pipeline, right: Pipeline): boolean {
  const { tree } = code;
  const { text } = tree;
  if (isGuard(code, right) || isCallWhere(text, right, isLoopJump) || readsPreviousStatus(tree, right)) return false;
  // In `a && exit 1 || b`, it is the success of `a` that fails the test.
  if (isCallWhere(text, left, (info) => isJump(info) || info.status === 'failure')) return false;
  return !recordsFailure(text, right) && !printsYesOrNo(text, left, right);
}

/** Returns whether a pipeline may set a variable or a prerequisite, write a file, or print output that is kept. */
function recordsFailure(text: string, pipeline: Pipeline): boolean {
  const outermost = lastCommand(pipeline);
  return commandsIn([pipeline]).some((command) => {
    if (command.kind !== 'call') return false;
    const info = infoOf(text, command);
    const isRedirected = command.redirects.length > 0;
    if (doesNothing(info)) return isRedirected;
    if (onlyPrints(info)) return isOutputUsed(text, outermost) || (isRedirected && command !== outermost);
    const name = nameOf(text, command);
    return name === '' || name === 'touch' || name.includes(HOLE) || name.includes('prereq');
  });
}

/** Returns whether an `||` is the "else" in `a && echo yes || echo no`. */
function printsYesOrNo(text: string, left: Pipeline, right: Pipeline): boolean {
  const otherwise = lastCommand(right);
  return (
    onlyPrints(infoOf(text, otherwise)) &&
    isCallOf(text, left, [nameOf(text, otherwise)]) &&
    !isJoined(left.list.pipelines[left.index - 2])
  );
}

/** Returns whether the test waits for the job that ends with `last`, or takes its process id. */
function isManagedJob(text: string, last: Pipeline, next: Pipeline): boolean {
  return isAwaited(text, last) || chainFrom(next).some((each) => textOf(text, each).includes('$!'));
}

/** Returns whether an earlier command of the `&&` chain has to succeed, and is not only the condition of the next. */
function followsCheck(code: Code, last: Pipeline, next: Pipeline): boolean {
  const { text } = code.tree;
  if (isPolling(code.tree, last.list)) return false;
  // A condition that no action follows is itself a check.
  const onlyAsks = isQuestion(text, last) && last.operator === '||' && isCallWhere(text, next, doesNothing);
  // A value may be looked up only for a command that is expected to fail.
  const ignoresAssignments = discardsErrors(text, lastCommand(last));
  for (let each = previousOf(last); each?.operator === '&&'; each = previousOf(each)) {
    const isIncidental =
      isCallWhere(text, each, ({ controlsJobs }) => controlsJobs) || (ignoresAssignments && isCallOf(text, each, ['']));
    if (!isIncidental && (onlyAsks || !isQuestion(text, each)) && canFail(code, [each])) return true;
  }
  return false;
}
