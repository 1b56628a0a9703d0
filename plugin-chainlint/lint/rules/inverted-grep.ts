import type { ByteString } from '../../../runner/text/bytes.js';
import {
  innerInvocation,
  type Invocation,
  mayHaveOption,
  parseInvocation,
} from '../../analysis/commands/invocation.js';
import { inputsOf } from '../../analysis/commands/operands.js';
import { hasOption } from '../../analysis/commands/options.js';
import { commandsWhere } from '../../analysis/commands/table.js';
import { inputRedirect, savedOutputs } from '../../analysis/files/redirects.js';
import { callsEndingIn } from '../../analysis/files/writes.js';
import { assertedStatus } from '../../analysis/status/assertions.js';
import { pipelineOf, textOf } from '../../syntax/queries.js';
import type { Call, Command, Tree, Word } from '../../syntax/tree.js';
import type { Message, Rule } from './rule.js';

function messageFor({ name, info }: Invocation): Message {
  const negation = info.takesNegation ? `${name} !` : `! ${name}`;
  return {
    text: `'${name} -v' passes if any line differs`,
    advice: `it does not show that the pattern is absent, only that some other line is there; write '${negation}' without the '-v'`,
  };
}

/** Patterns for a blank line or a comment. With these, `-v` is meant to find some other line. */
const BLANK_OR_COMMENT = /^\^(?:\$|(?:\[[^\]]*\]+|\\s| )\*[$#]|#)$/;

export const invertedGrep: Rule = {
  name: 'inverted-grep',
  level: 'warn',
  summary: "'grep -v' is used to assert that something is absent, but passes if any line differs.",
  commands: commandsWhere(({ operands }) => operands === 'search'),
  checkCall(code, call) {
    const { tree } = code;
    const { text } = tree;
    if (!mayHaveOption(text, call, 'invert')) return;
    const search = parseInvocation(text, call.words);
    if (search.negated || !hasOption(search, 'invert') || assertedStatus(code, call) !== 'success') return;
    const { patterns, files } = inputsOf(search);
    if (patterns.some((pattern) => BLANK_OR_COMMENT.test(pattern))) return;
    // On input of one line, `grep -v` does assert that the pattern is absent.
    const isOneLine =
      files.length > 0 ? files.every((file) => hasOneLine(tree, call, file)) : mayReadOneLine(text, call);
    if (!isOneLine) code.report({ start: call.start, end: call.end, message: messageFor(search) });
  },
};

/** A check of the line count is looked for within this many bytes of the search. */
const NEARBY = 500;

/** Whether a nearby command checks that the file has one line, or writes one line to it. */
function hasOneLine(tree: Tree, search: Call, file: Word): boolean {
  const { text } = tree;
  const name = textOf(text, file);
  return callsEndingIn(tree, search.start - NEARBY, search.end + NEARBY).some((call) => {
    if (!textOf(text, pipelineOf(call)).includes(name)) return false;
    const invocation = innerInvocation(text, call);
    return (
      checksForOneLine(text, call, invocation) ||
      (keepsOneLine(invocation) && savedOutputs(text, call.redirects).length > 0)
    );
  });
}

/** Returns whether a call is like `test_line_count = 1 FILE` or `test $(wc -l <FILE) -eq 1`. */
function checksForOneLine(text: string, call: Call, { name, values }: Invocation): boolean {
  const operator = values.findIndex((value) => value === '=' || value === '==' || value === '-eq');
  const comparesWithOne = operator > 0 && (values[operator - 1] === '1' || values[operator + 1] === '1');
  return comparesWithOne && (name.endsWith('line_count') || textOf(text, call).includes('wc -l'));
}

/** Returns whether a command limits its output to one line, as `head -1`, `tail -n 1` and `git log -1` do. */
function keepsOneLine({ values }: Invocation): boolean {
  return values.some(
    (value, index) => value === '-1' || value === '-n1' || (value === '-n' && values[index + 1] === '1'),
  );
}

/**
 * Returns whether a call's standard input may be a single line. A pipe is assumed to carry one line, unless the command
 * that writes to it is known to print more.
 */
function mayReadOneLine(text: ByteString, call: Call): boolean {
  const { commands } = pipelineOf(call);
  const writer = commands[commands.indexOf(call) - 1];
  if (writer) return !printsLines(text, writer);
  const input = inputRedirect(text, call.redirects);
  return input !== undefined && textOf(text, input.operator) === '<<<';
}

/** Subcommands and options, of any program, that ask for a listing. */
const LISTING = /^(?:--)?(?:cat|ls|list|log|show|diff|status|find|sort|help|dump)\b/;

function printsLines(text: ByteString, writer: Command): boolean {
  if (writer.kind === 'function') return false;
  const addsErrors = writer.redirects.some((redirect) => textOf(text, redirect) === '2>&1');
  if (writer.kind !== 'call')
    return (
      addsErrors ||
      writer.lists.some(({ pipelines }) =>
        pipelines.some(({ commands }) => commands.some((each) => printsLines(text, each))),
      )
    );
  const invocation = innerInvocation(text, writer);
  const { name, info, values } = invocation;
  if (name === 'printf') return values.some((value) => /\\n./s.test(value));
  if (name === 'echo' || keepsOneLine(invocation)) return false;
  return addsErrors || info.printsLines === true || values.some((value) => LISTING.test(value));
}
