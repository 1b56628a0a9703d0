import { asBytes } from '../../../runner/text/bytes.js';
import { ANY_WRAPPER, innerInvocation } from '../../analysis/commands/invocation.js';
import { commandInfo, commandsWhere } from '../../analysis/commands/table.js';
import { calledFunction, commandsIn } from '../../analysis/status/calls.js';
import { isOnPath } from '../../script/programs.js';
import { isDefined } from '../../script/symbols/definitions.js';
import { valueOf } from '../../script/words.js';
import { nameOf, pipelineOf, textOf } from '../../syntax/queries.js';
import type { Call, Word } from '../../syntax/tree.js';
import { fixOf, replace } from '../fix/edits.js';
import type { Code, DeclinedFix, Fix, Message, Rule } from './rule.js';

const MESSAGE: Message = {
  text: 'the whole command is in quotes',
  advice:
    'the shell looks for one command with that name and does not find it, so nothing is tested; remove the quotes',
};

const NOT_PLAIN: DeclinedFix = {
  reason: 'the text has an expansion or a character that the shell treats differently without quotes',
  suggestion: 'remove the quotes around the command, and quote each argument that needs it',
};

/** Matches a quoted text that means the same without its quotes, apart from being split into words. */
const PLAIN_WORDS = /^(["'])(\w[\w./-]*(?: +[\w./:=,+@%-]+)+)\1$/;

export const quotedCommand: Rule = {
  name: 'quoted-command',
  level: 'warn',
  summary: "'test_must_fail' or a similar helper is given a command and its arguments as one word.",
  commands: commandsWhere(({ runs, origin }) => origin === 'library' && runs?.kind === 'command'),
  checkCall(code, call) {
    const { text } = code.tree;
    // A quick check that settles most calls.
    if (!call.words.some(({ parts }, index) => parts.length > 0 && precedesCommand(text, call.words[index - 1])))
      return;
    const { words, wrappers } = innerInvocation(text, call, ANY_WRAPPER);
    const [word] = words;
    if (!word || wrappers.length === 0 || !isCommandLine(code, valueOf(text, word)) || isIntended(code, call)) return;
    const plain = PLAIN_WORDS.exec(textOf(text, word))?.[2];
    const fix = (): Fix => fixOf(code, plain ? [replace(word, plain)] : NOT_PLAIN);
    code.report({ start: word.start, end: word.end, message: MESSAGE, fix });
  },
};

/** Returns whether a word may be followed by the command to run: it is a wrapper, or one of a wrapper's own arguments. */
function precedesCommand(text: string, word: Word | undefined): boolean {
  const written = word ? textOf(text, word) : '';
  return /^(?:\d|\w+=|\$)/.test(written) || commandInfo(written)?.runs?.kind === 'command';
}

/** Returns whether a word is a command with arguments, and not a path that contains a space. */
function isCommandLine({ scope }: Code, value: string): boolean {
  const [name = '', ...args] = value.trim().split(/\s+/);
  if (args.length === 0) return false;
  if (!value.includes('/') || args.some((arg) => /^--?\w/.test(arg))) return true;
  return !name.includes('/') && (commandInfo(name) !== undefined || isDefined(scope, name) || isOnPath(asBytes(name)));
}

/** The commands that run text as code. In old versions of Git's library, `test_expect_code` defines a test. */
const EVALUATORS = ['eval', 'test_eval_', 'test_run_'];

/** Returns whether the test expects "not found", or the suite's version of the helper evaluates its arguments. */
function isIntended(code: Code, call: Call): boolean {
  if (call.words[1] && valueOf(code.tree.text, call.words[1]) === '127') return true;
  const helper = calledFunction(code, call);
  if (!helper) return false;
  const { text } = helper.tree;
  return commandsIn([pipelineOf(helper.definition)]).some(
    (command) => EVALUATORS.includes(nameOf(text, command)) && /\$\{?[@*\d]/.test(textOf(text, command)),
  );
}
