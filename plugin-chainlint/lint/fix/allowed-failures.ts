/** Recognises commands that can fail in a correct test, because their status is an answer and not an error. */
import type { ByteString } from '../../../runner/text/bytes.js';
import { innerInvocation } from '../../analysis/commands/invocation.js';
import { hasOption } from '../../analysis/commands/options.js';
import { redirectionOf } from '../../analysis/files/redirects.js';
import { calledFunction, infoOf, isCallWhere, onlyPrints, type ParsedCode } from '../../analysis/status/calls.js';
import { canFail } from '../../analysis/status/can-fail.js';
import { lastChain } from '../../analysis/status/chains.js';
import { isPolling } from '../../analysis/status/loops.js';
import { destinationsOf, discardsErrors, outwardsFrom } from '../../analysis/status/streams.js';
import { statusSubstitution } from '../../analysis/status/substitutions.js';
import { commandOwning, lastCommand, nameOf, pipelineOf, textOf } from '../../syntax/queries.js';
import type { Call, Command, List, Pipeline } from '../../syntax/tree.js';
import { isIfThen } from './layout.js';

/** The maximum number of function calls that one check follows. */
const MAX_CALLS = 4;

/** Matches an operator that assigns in an arithmetic expression, which the tree has only as text. */
export const ARITHMETIC_ASSIGNMENT = /\+\+|--|(?:^|[^=!<>]|<<|>>)=(?!=)/;

export const IF_THEN = "this looks like an if-then written with '&&', which fails whenever its condition is false";
export const POLLING = 'the loop waits or retries, so its commands are allowed to fail';
export const DISCARDS_ERRORS = "the command's error messages are discarded, which suggests that it is allowed to fail";

/** Counts the function calls that have been followed. */
interface Budget {
  calls: number;
}

/** Returns why a chain or a command may fail in a correct test, if it may. `captured` says that its output is kept. */
export function whyMayFail(code: ParsedCode, node: Pipeline[] | Command, captured: boolean): string | undefined {
  const budget = { calls: 0 };
  return Array.isArray(node)
    ? whyChainMayFail(code, node, captured, budget)
    : whyCommandMayFail(code, node, captured, budget);
}

/** Returns whether what a list prints goes into a file or a substitution. */
export function isCaptured(text: string, list: List): boolean {
  const owner = commandOwning(list);
  return (
    list.role === 'substitution' ||
    (owner !== undefined &&
      outwardsFrom(owner).some((each) => writesToFile(text, each) || pipelineOf(each).list.role === 'substitution'))
  );
}

function writesToFile(text: string, command: Command): boolean {
  return typeof destinationsOf(text, command).stdout !== 'string';
}

function whyChainMayFail(code: ParsedCode, chain: Pipeline[], captured: boolean, budget: Budget): string | undefined {
  const { text } = code.tree;
  const last = chain.at(-1);
  if (!last || last.operator === '&') return undefined;
  const command = lastCommand(last);
  // `$(a && echo yes)` gives its answer as text.
  const printsOneWord = isCallWhere(text, last, onlyPrints) && /^\w+ \w+$/.test(textOf(text, last));
  if (isIfThen(text, chain) || (captured && chain.length === 2 && chain[0]?.operator === '&&' && printsOneWord))
    return IF_THEN;
  return last.negated ? undefined : whyCommandMayFail(code, command, captured, budget);
}

function whyCommandMayFail(code: ParsedCode, command: Command, outer: boolean, budget: Budget): string | undefined {
  const { text } = code.tree;
  if (command.kind === 'function') return undefined;
  if (command.kind === '((')
    return ARITHMETIC_ASSIGNMENT.test(textOf(text, command)) ? "'((...))' fails when its value is 0" : undefined;
  if (discardsErrors(text, command) && !checksStatus(text, command)) return DISCARDS_ERRORS;
  const captured = outer || writesToFile(text, command);
  if (command.kind !== 'call') {
    for (const list of command.lists.filter(({ role }) => role !== 'condition')) {
      const reason = whyChainMayFail(code, lastChain(list), captured, budget);
      if (reason) return reason;
      if (command.kind !== 'for' && isPolling(code.tree, list) && canFail(code, lastChain(list))) return POLLING;
    }
    return undefined;
  }
  const substitution = statusSubstitution(command);
  if (substitution) return whyChainMayFail(code, lastChain(substitution.list), true, budget);
  const called = calledFunction(code, command);
  if (!called) return whyProgramMayFail(text, command, captured);
  // A test library's helpers are assertions.
  if (nameOf(text, command).startsWith('test_') || ++budget.calls > MAX_CALLS) return undefined;
  return whyCommandMayFail(called, called.definition.body, captured, budget);
}

/** Returns whether a command is a wrapper such as `test_must_fail`, which has already dealt with the failure. */
export function checksStatus(text: string, command: Command): boolean {
  const { runs } = infoOf(text, command);
  return runs?.kind === 'command' && runs.status !== 'same' && runs.status !== 'combined';
}

function whyProgramMayFail(text: ByteString, call: Call, captured: boolean): string | undefined {
  const invocation = innerInvocation(text, call);
  const { name, info, values, wrappers } = invocation;
  if (wrappers.some(({ status }) => status === 'answer')) return "'timeout' fails when the time is up";
  if (name === 'read') {
    // Only a here-doc or a here-string is certain to end in a newline.
    const readsText = call.redirects.some((each) => redirectionOf(text, each).mode === 'text');
    return readsText && !hasOption(invocation, 'stopsEarly')
      ? undefined
      : "'read' fails at the end of its input, even if it has read something";
  }
  // The `kill` may be in a string, as in `test_when_finished "kill $pid"`.
  if (name === 'wait')
    return values.length > 1 && /\bkill\b/.test(text) ? "'wait' fails if the job was killed" : undefined;
  const isLookUp =
    name === 'command' || (info.status === 'condition' && info.operands === 'text' && info.origin !== 'library');
  const givesAnswer =
    info.status === 'answer' ||
    isLookUp ||
    (name === 'git' && values[1] === 'grep') ||
    values.includes('--no-index') ||
    values.includes('--exit-code');
  const computes = info.changes !== undefined || (name === 'expr' && values.some((each) => /^[-+*/%]$/.test(each)));
  return givesAnswer && (captured || computes)
    ? `'${name}' can fail although nothing is wrong, because its status is also its result`
    : undefined;
}
