/** Recognises a command that the test means to fail, as `ls nosuch 2>err` is when `grep nosuch err` follows. */
import type { ByteString } from '../../../runner/text/bytes.js';
import { innerInvocation } from '../../analysis/commands/invocation.js';
import { savedOutputs } from '../../analysis/files/redirects.js';
import { calledFunction, infoOf, type ParsedCode } from '../../analysis/status/calls.js';
import { nextOf, previousOf } from '../../analysis/status/chains.js';
import { type Destination, destinationsOf, isOutputUsed, outwardsFrom } from '../../analysis/status/streams.js';
import { statusSubstitution } from '../../analysis/status/substitutions.js';
import type { FileCode } from '../../script/code.js';
import { valueOf } from '../../script/words.js';
import { parameterOf } from '../../syntax/parameters.js';
import { lastCommand, nameOf, pipelineOf, textOf } from '../../syntax/queries.js';
import { lastStarted } from '../../syntax/search.js';
import type { Call, Command, Pipeline, Substitution, Word } from '../../syntax/tree.js';
import { walk } from '../../syntax/walk.js';
import { checksStatus } from './allowed-failures.js';

/** The maximum number of function calls that one check follows. */
const MAX_CALLS = 4;
/** How many later pipelines of each enclosing list are searched for a use of the output. */
const MAX_LOOKAHEAD = 50;

const PREDICTS_FAILURE =
  /\b(?:should|must|will|may|might|can|(?:expected|supposed|meant|allowed) to) fail\b|\bfails\b|\bexpect(?:ed|s)? (?:a )?failure\b/i;
const ERROR_MESSAGE = /\b(?:error|fatal|usage|invalid|cannot|denied|not found|no such|unknown|unrecognized)\b/i;
const HARMLESS_MESSAGE = /\b(?:warn|warning|hint|deprecated)\b/i;
const MENTIONS_SUCCESS = /\b(?:warn(?:s|ings?)?|succeeds)\b/i;
const MENTIONS_FAILURE =
  /\b(?:fail|error|reject|refus|abort|den[iy]|die|bad|missing|exit|status|stop|crash|(?:but|no|never|instead)\b)|n[o']t (?:warn|succeed)/i;

export const CHECKS_ERROR =
  "the test goes on to check the command's error message, so the command may be meant to fail";

/** Where a command's output is kept: the name of a file, or `$` and the name of a variable. */
interface Outputs {
  readonly stdout?: string | undefined;
  readonly stderr?: string | undefined;
}

/** Code, with the test whose body it is, if that is known. */
type TitledCode = ParsedCode & Pick<FileCode, 'definition'>;

/** Returns the evidence that a command is meant to fail, if there is any. */
export function whyMeantToFail(code: TitledCode, command: Command): string | undefined {
  const { text } = code.tree;
  // A call's redirections do not apply to the substitutions in its arguments.
  const inherited = outwardsFrom(command)
    .slice(1)
    .filter(({ kind }) => kind !== 'call')
    .reduceRight((outer: Outputs, each) => redirected(text, each, outer), {});
  const substitution = pipelineOf(command).list.owner;
  const start =
    substitution?.kind === 'substitution' ? { ...inherited, stdout: variableOf(text, substitution) } : inherited;
  const outputs = outputsOf(code, command, start, { calls: 0 });
  if (outputs.length === 0) return undefined;
  if (commentsOn(code, pipelineOf(command)).some((comment) => PREDICTS_FAILURE.test(comment)))
    return 'a comment says that the command can fail';
  const isHarmless = (use: string): boolean =>
    HARMLESS_MESSAGE.test(use) || (titlePromisesSuccess(code, command) && !mentionsFailure(use));
  const isChecked = outputs.some(
    ({ stdout, stderr }) =>
      (stderr !== undefined && usesOf(code, command, stderr).some((use) => !isHarmless(use))) ||
      (stdout !== undefined && usesOf(code, command, stdout).some((use) => ERROR_MESSAGE.test(use))),
  );
  return isChecked ? CHECKS_ERROR : undefined;
}

function mentionsFailure(text: string): boolean {
  return MENTIONS_FAILURE.test(text) || ERROR_MESSAGE.test(text);
}

/** Returns whether the test's title says that something warns or succeeds, and only checks follow the command. */
function titlePromisesSuccess({ tree: { text, calls }, definition }: TitledCode, command: Command): boolean {
  const title = definition?.title.text ?? '';
  if (!MENTIONS_SUCCESS.test(title) || mentionsFailure(title)) return false;
  return calls.every((call) => call.start < command.end || infoOf(text, call).operands !== undefined);
}

/** Returns the outputs of each program whose failure would be that of `command`. Assertions are left out. */
function outputsOf(code: ParsedCode, command: Command, outer: Outputs, budget: { calls: number }): Outputs[] {
  const { text } = code.tree;
  if (command.kind === 'function' || command.kind === '[[' || command.kind === '((') return [];
  const own = redirected(text, command, outer);
  const ofLast = (last: Pipeline | undefined, outputs: Outputs): Outputs[] =>
    last && !last.negated ? outputsOf(code, lastCommand(last), outputs, budget) : [];
  if (command.kind !== 'call')
    return command.lists.flatMap(({ role, pipelines }) => (role === 'condition' ? [] : ofLast(pipelines.at(-1), own)));
  const substitution = statusSubstitution(command);
  if (substitution)
    return ofLast(substitution.list.pipelines.at(-1), { ...own, stdout: variableOf(text, substitution) });
  const { status, origin } = infoOf(text, command);
  const name = nameOf(text, command);
  const isAssertion = checksStatus(text, command) || status === 'assertion' || (name.startsWith('test_') && !origin);
  if (name === '' || isAssertion || status === 'success' || status === 'bookkeeping') return [];
  const called = origin || ++budget.calls > MAX_CALLS ? undefined : calledFunction(code, command);
  return called ? outputsOf(called, called.definition.body, own, budget) : [own];
}

function redirected(text: string, command: Command, outer: Outputs): Outputs {
  const nameFor = (to: Destination): string | undefined => {
    if (typeof to !== 'string') return spellingOf(text, to.target);
    return to === '1' ? outer.stdout : to === '2' ? outer.stderr : undefined;
  };
  const { stdout, stderr } = destinationsOf(text, command);
  return { stdout: nameFor(stdout), stderr: nameFor(stderr) };
}

/** Returns the same text for `err`, `./err`, `"err"` and `../err`, and for `$log` and `"${log}"`. */
function spellingOf(text: string, word: Word): string {
  const path = textOf(text, word).replace(/["'{}]/g, '');
  return path.slice(path.lastIndexOf('/') + 1);
}

/** Returns `$name` for the substitution in `name=$(…)`. */
function variableOf(text: string, { command, start }: Substitution): string | undefined {
  const assignment = command?.kind === 'call' ? command.assignments.findLast((word) => word.start < start) : undefined;
  return assignment && `$${text.slice(assignment.start, text.indexOf('=', assignment.start))}`;
}

/** Returns the comments on the last line of a pipeline, and those on their own lines directly above it. */
function commentsOn({ tree: { text, comments } }: ParsedCode, pipeline: Pipeline): string[] {
  const from = previousOf(pipeline)?.end ?? pipeline.list.start;
  const to = nextOf(pipeline)?.start ?? text.length;
  return comments
    .slice(lastStarted(comments, from - 1) + 1, lastStarted(comments, to) + 1)
    .filter(({ start }) =>
      start < pipeline.start
        ? pipeline.index === 0 || text.slice(from, start).includes('\n')
        : start >= pipeline.end && !text.slice(pipeline.end, start).includes('\n'),
    )
    .map((comment) => textOf(text, comment));
}

/** Returns the text of each later command that checks what is in a file or a variable, until it is overwritten. */
function usesOf(code: ParsedCode, writer: Command, name: string): string[] {
  const later = outwardsFrom(writer).flatMap((each) => {
    const { list, index } = pipelineOf(each);
    return list.pipelines.slice(index + 1, index + 1 + MAX_LOOKAHEAD);
  });
  const uses: string[] = [];
  const budget = { calls: 0 };
  let isOverwritten = false;
  const search = (within: ParsedCode, node: Pipeline | Command): void =>
    walk(node, {
      command(command) {
        const { text } = within.tree;
        if (isOverwritten || command.kind === 'function') return 'skip';
        if (reads(text, command, name)) {
          if (!expectsNothing(text, command)) uses.push(textOf(text, pipelineOf(command)));
        } else if (savedOutputs(text, command.redirects).some(({ target }) => spellingOf(text, target) === name))
          isOverwritten = true;
        const called = infoOf(text, command).origin ? undefined : calledFunction(within, command);
        if (called && ++budget.calls <= MAX_CALLS) search(called, called.definition.body);
        return undefined;
      },
    });
  for (const pipeline of later) search(code, pipeline);
  return uses;
}

function reads(text: string, command: Exclude<Command, { kind: 'function' }>, name: string): boolean {
  const written = savedOutputs(text, command.redirects);
  const inputs = command.redirects.filter((each) => !written.includes(each)).map(({ target }) => target);
  const expands = ({ parts }: Pick<Word, 'parts'>): boolean =>
    parts.some((part) => `$${parameterOf(text, part)?.name}` === name || ('parts' in part && expands(part)));
  return [...command.words, ...inputs].some((word) => spellingOf(text, word) === name || expands(word));
}

/** Returns whether a command only shows or removes the output, or checks that a message is not in it. */
function expectsNothing(text: ByteString, command: Command): boolean {
  if (command.kind !== 'call') return false;
  const { name, info, negated } = innerInvocation(text, command);
  if (info.operands === 'remove' || name === 'test_must_be_empty' || checksForEmpty(text, command)) return true;
  if (name === 'cat' || info.printsArguments) return !isOutputUsed(text, command);
  return negated || pipelineOf(command).negated;
}

/** Returns whether a call checks that something is empty, as `test -z`, `test ! -s` and `test_line_count = 0` do. */
export function checksForEmpty(text: ByteString, { words }: Call): boolean {
  const [name, first, second, third] = words.map((word) => valueOf(text, word));
  if (name === 'test_line_count') return second === '0' && (first === '=' || first === '-eq');
  if (name !== 'test' && name !== '[') return false;
  return first === '-z' || (first === '!' && second === '-s') || (second === '=' && (first === '' || third === ''));
}
