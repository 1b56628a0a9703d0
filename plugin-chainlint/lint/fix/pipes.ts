/** Decides whether the commands of a pipe can instead run one after another, in the test's own shell. */
import type { ByteString } from '../../../runner/text/bytes.js';
import { innerInvocation } from '../../analysis/commands/invocation.js';
import { hasOption } from '../../analysis/commands/options.js';
import { inputRedirect } from '../../analysis/files/redirects.js';
import { calledFunction, type ParsedCode } from '../../analysis/status/calls.js';
import { destinationsOf } from '../../analysis/status/streams.js';
import { HOLE } from '../../script/decoded.js';
import { maySplit } from '../../script/words.js';
import { parameterOf } from '../../syntax/parameters.js';
import { nameOf, someCommand, textOf } from '../../syntax/queries.js';
import type { Command, Part } from '../../syntax/tree.js';
import { ARITHMETIC_ASSIGNMENT, checksStatus } from './allowed-failures.js';

/** Arguments with which sed or awk may stop early. A program that is in a file or a variable may do anything. */
const SED_MAY_STOP = /(?<![a-zA-Z])[qQ](?![a-zA-Z])|\$[{a-zA-Z_]{2}|\$\d|"\$\w"/;
const AWK_MAY_STOP = /exit|nextfile|BEGIN|(?:^| )"?\$/;

/** Returns whether a command reads all its input. One that stops early may be all that ends an endless writer. */
export function readsAllInput(text: ByteString, command: Command): boolean {
  if (command.kind !== 'call' || inputRedirect(text, command.redirects)) return false;
  const invocation = innerInvocation(text, command);
  const { name, info } = invocation;
  const args = invocation.words.slice(1);
  if (info.operands === 'program' && !info.readsAllInput) {
    const written = args.map((word) => textOf(text, word)).join(' ');
    const mayStop = name === 'sed' ? SED_MAY_STOP : AWK_MAY_STOP;
    return !hasOption(invocation, 'patternFile') && !written.includes(HOLE) && !mayStop.test(written);
  }
  // GNU grep stops at the first match if its output goes to /dev/null. An expansion may contain an option.
  const mayBeOption = args.some((word) => word.parts[0]?.start === word.start && maySplit(text, word));
  if (info.operands === 'search' && (destinationsOf(text, command).stdout === '-' || mayBeOption)) return false;
  // Git's test library has many filters with names such as `q_to_tab`.
  return (info.readsAllInput === true && !hasOption(invocation, 'stopsEarly')) || /^\w+_to_\w+$/.test(name);
}

/** The maximum number of function calls that one check follows. */
const MAX_CALLS = 4;

/** Returns whether a command may change the shell that runs it, which a pipe or a `$( )` prevents. */
export function changesShell(code: ParsedCode, command: Command, depth = 0): boolean {
  const { text } = code.tree;
  if (command.kind === 'function' || command.kind === 'for' || command.kind === '((') return true;
  if (command.words.some(({ parts }) => assigns(text, parts))) return true;
  if (command.kind !== 'call') return false;
  const name = nameOf(text, command);
  const { info } = innerInvocation(text, command);
  // `local` and `shift` only affect the function that they are in.
  const isLocal = name === 'local' || info.changes?.every((state) => state === 'parameters');
  if (name === '' || name === 'exec' || info.leaves === 'shell' || (info.changes && !isLocal)) return true;
  const called = calledFunction(code, command);
  // The library's assertions only use variables of their own.
  if (!called || checksStatus(text, command) || name === 'test_cmp') return false;
  const { body } = called.definition;
  // In some shells, an assignment before a function call outlasts the call.
  if (command.assignments.length > 0 || depth >= MAX_CALLS) return true;
  if (body.kind === 'subshell') return false;
  const changes = (each: Command): boolean => changesShell(called, each, depth + 1);
  return body.kind !== 'group' || body.lists.some((list) => someCommand(list, changes));
}

/** Returns whether an expansion assigns a variable, as `$((n += 1))` and `${name:=value}` do. */
export function assigns(text: string, parts: readonly Part[]): boolean {
  return parts.some((part) => {
    if (part.kind === 'arithmetic') return ARITHMETIC_ASSIGNMENT.test(textOf(text, part));
    return parameterOf(text, part)?.operator.endsWith('=') || ('parts' in part && assigns(text, part.parts));
  });
}
